#include "vax/jit/runtime.h"

#include "vax/access.h"
#include "vax/interpreter.h"

/* The guest registers that compiled C changes most often. The others stay in the Cpu. */
static const HostRegister homes[PC] = {
    R8,          R9,          R10,         R11,         NO_REGISTER, NO_REGISTER, R12, R13,
    NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, R14,
};

static const HostRegister callee_saved[] = {RBX, RBP, R12, R13, R14, R15};
enum { CALLEE_SAVED_COUNT = sizeof callee_saved / sizeof callee_saved[0] };
enum {
    HOST_STACK_ALIGNMENT = 16,
    /* Calls that never return pile up on the host's stack. Past this, no budget is renewed. */
    HOST_STACK_LIMIT = 64 << 10,
};

static Place register_in_cpu(uint32_t number)
{
    return at(HOST_CPU, (uint32_t)offsetof(Cpu, r) + number * SIZE_LONG);
}

Place guest_register(uint32_t number)
{
    return homes[number] != NO_REGISTER ? host_register(homes[number]) : register_in_cpu(number);
}

static void load_state(Code *code)
{
    for (uint32_t number = 0; number < PC; number++) {
        if (homes[number] != NO_REGISTER) {
            x86_move(code, SIZE_LONG, guest_register(number), register_in_cpu(number));
        }
    }
    x86_move(code, SIZE_LONG, host_register(RAX), register_in_cpu(PC));
    x86_move(code, SIZE_QUAD, host_register(HOST_BUDGET), CPU_FIELD(deadline));
    x86_alu(code, ALU_SUB, SIZE_QUAD, host_register(HOST_BUDGET), CPU_FIELD(cycles));
}

static void save_state(Code *code)
{
    for (uint32_t number = 0; number < PC; number++) {
        if (homes[number] != NO_REGISTER) {
            x86_move(code, SIZE_LONG, register_in_cpu(number), guest_register(number));
        }
    }
    x86_move(code, SIZE_QUAD, host_register(RCX), CPU_FIELD(deadline));
    x86_alu(code, ALU_SUB, SIZE_QUAD, host_register(RCX), host_register(HOST_BUDGET));
    x86_move(code, SIZE_QUAD, CPU_FIELD(cycles), host_register(RCX));
}

static bool interpret_within(Cpu *cpu, const Instruction *instruction, Standing standing)
{
    const uint64_t cycles = (uint64_t)(int64_t)standing.unsettled_cycles;
    const uint64_t instructions = (uint64_t)(int64_t)standing.unsettled_instructions;
    cpu->cycles += cycles;
    cpu->instructions += instructions;
    interpret(cpu, instruction);
    if (standing.is_last || cpu->r[PC] != instruction->next_address ||
        cpu->cycles + standing.rest >= cpu->deadline) {
        return false;
    }
    /* The block will settle all of this later. */
    cpu->cycles -= cycles + instruction->cycles;
    cpu->instructions -= instructions + 1;
    return true;
}

static bool renew_budget(Cpu *cpu, size_t stack_used)
{
    return stack_used < HOST_STACK_LIMIT && idle_look_sooner(cpu) && cpu->cycles < cpu->deadline;
}

void admit_page(const Runtime *runtime, Cpu *cpu, uint32_t address, uint32_t physical)
{
    host_pages_set_key(&cpu->mmu.host_pages, cpu_mode(cpu), address,
                       page_key(runtime, address, physical));
}

/* Every page of a process needs this after a switch of context. */
static bool refetch_page(Cpu *cpu, const Runtime *runtime)
{
    const uint32_t pc = cpu->r[PC];
    const uint32_t *key = &cpu->mmu.host_pages.table[cpu_mode(cpu)].keys[host_page_index(pc)];
    if (*key != 0 || cpu->cycles >= cpu->deadline) {
        return false;
    }
    admit_page(runtime, cpu, pc, begin_fetch(cpu));
    return *key != 0;
}

Place emit_slot(const Runtime *runtime, Code *code)
{
    x86_move(code, SIZE_LONG, host_register(RCX), host_register(RAX));
    x86_alu(code, ALU_AND, SIZE_LONG, host_register(RCX), immediate(JUMP_SLOTS - 1));
    x86_load_address(code, SIZE_QUAD, RDX, nearby(runtime->jumps));
    return indexed(RDX, RCX, sizeof(void *), 0);
}

/* Destroys RCX. */
static Place host_stack(const Runtime *runtime, Code *code)
{
    x86_load_constant(code, RCX, (uintptr_t)&runtime->host_stack);
    return at(RCX, 0);
}

static void emit_leave(Runtime *runtime, Code *code)
{
    runtime->leave = x86_here(code);
    x86_move(code, SIZE_LONG, register_in_cpu(PC), host_register(RAX));
    save_state(code);
    x86_move(code, SIZE_QUAD, host_register(RSP), host_stack(runtime, code));
    for (uint32_t i = CALLEE_SAVED_COUNT; i-- > 0;) {
        x86_pop(code, callee_saved[i]);
    }
    x86_return(code);
}

static void emit_detour(Runtime *runtime, Code *code)
{
    runtime->detour = x86_here(code);
    const Place slot = emit_slot(runtime, code);
    x86_alu(code, ALU_CMP, SIZE_QUAD, host_register(RSI), slot);
    x86_jump_to(code, IF_EQUAL, runtime->leave);
    x86_jump_indirect(code, slot);
}

static void emit_enter(Runtime *runtime, Code *code)
{
    runtime->enter = x86_here(code);
    for (uint32_t i = 0; i < CALLEE_SAVED_COUNT; i++) {
        x86_push(code, callee_saved[i]);
    }
    x86_move(code, SIZE_QUAD, host_stack(runtime, code), host_register(RSP));
    x86_move(code, SIZE_QUAD, host_register(HOST_CPU), host_register(RDI));
    x86_move(code, SIZE_QUAD, host_register(HOST_PAGES), CPU_FIELD(host_pages));
    load_state(code);
    x86_call_indirect(code, host_register(RSI));
    /* A return from a call that was made before this run comes here. */
    const uint8_t *unmatched = x86_here(code);
    x86_call(code, runtime->chain);
    x86_jump_to(code, IF_ALWAYS, unmatched);
}

/* Calls a function of the Cpu, RSI and RDX. Ends with the PC in RAX, and "equal" for false. */
static void call_predicate(Code *code, uintptr_t function)
{
    save_state(code);
    /* C wants an aligned stack. The budget's register is free meanwhile, and C preserves it. */
    x86_move(code, SIZE_QUAD, host_register(HOST_BUDGET), host_register(RSP));
    x86_alu(code, ALU_AND, SIZE_QUAD, host_register(RSP), immediate(0U - HOST_STACK_ALIGNMENT));
    x86_move(code, SIZE_QUAD, host_register(RDI), host_register(HOST_CPU));
    x86_load_constant(code, RAX, function);
    x86_call_indirect(code, host_register(RAX));
    x86_move(code, SIZE_QUAD, host_register(RSP), host_register(HOST_BUDGET));
    x86_move(code, SIZE_LONG, host_register(RDX), host_register(RAX));
    load_state(code);
    x86_alu(code, ALU_CMP, SIZE_BYTE, host_register(RDX), immediate(0));
}

static void emit_interpret(Runtime *runtime, Code *code)
{
    runtime->interpret = x86_here(code);
    call_predicate(code, (uintptr_t)interpret_within);
    x86_return(code);
}

static void emit_renew(Runtime *runtime, Code *code)
{
    runtime->renew = x86_here(code);
    x86_move(code, SIZE_LONG, register_in_cpu(PC), host_register(RAX));
    x86_move(code, SIZE_QUAD, host_register(RSI), host_stack(runtime, code));
    x86_alu(code, ALU_SUB, SIZE_QUAD, host_register(RSI), host_register(RSP));
    call_predicate(code, (uintptr_t)renew_budget);
    x86_jump_to(code, IF_EQUAL, runtime->leave);
    x86_return(code);
}

static void emit_refetch(Runtime *runtime, Code *code)
{
    runtime->refetch = x86_here(code);
    x86_move(code, SIZE_LONG, register_in_cpu(PC), host_register(RAX));
    x86_load_constant(code, RSI, (uintptr_t)runtime);
    call_predicate(code, (uintptr_t)refetch_page);
    x86_return(code);
}

void runtime_emit(Runtime *runtime, Code *code)
{
    runtime->chain = x86_here(code);
    x86_jump_indirect(code, emit_slot(runtime, code));
    emit_leave(runtime, code);
    emit_detour(runtime, code);
    emit_enter(runtime, code);
    emit_interpret(runtime, code);
    emit_renew(runtime, code);
    emit_refetch(runtime, code);
}
