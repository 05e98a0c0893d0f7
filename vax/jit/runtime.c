#include "vax/jit/runtime.h"

#include "vax/interpreter.h"

/* The guest registers that compiled C changes most often. The others stay in the Cpu. */
static const HostRegister homes[PC] = {
    R8,          R9,          R10,         R11,         NO_REGISTER, NO_REGISTER, R12, R13,
    NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER, R14,
};

static const HostRegister callee_saved[] = {RBX, RBP, R12, R13, R14, R15};
enum { CALLEE_SAVED_COUNT = sizeof callee_saved / sizeof callee_saved[0] };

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

/* On entry the counts stand as they did at the block's start, and so they must if it goes on. */
static bool interpret_within(Cpu *cpu, const Block *block, uint32_t number)
{
    const Instruction *instruction = &block->instructions[number];
    cpu->cycles += instruction->cycles_before;
    cpu->instructions += number;
    interpret(cpu, instruction);
    const uint32_t counted = instruction->cycles_before + instruction->cycles;
    if (number + 1 == block->count || cpu->r[PC] != instruction->next_address ||
        cpu->cycles - counted + block->native.cycles >= cpu->deadline) {
        return false;
    }
    cpu->cycles -= counted;
    cpu->instructions -= number + 1;
    return true;
}

void emit_chain(const Runtime *runtime, Code *code)
{
    x86_move(code, SIZE_LONG, host_register(RCX), host_register(RAX));
    x86_alu(code, ALU_AND, SIZE_LONG, host_register(RCX), immediate(JUMP_SLOTS - 1));
    x86_load_address(code, SIZE_QUAD, RDX, nearby(runtime->jumps));
    x86_jump_indirect(code, indexed(RDX, RCX, sizeof(void *), 0));
}

void runtime_emit(Runtime *runtime, Code *code)
{
    /* Seven pushes, counting the return address: a call from a block then aligns the stack. */
    runtime->enter = x86_here(code);
    for (uint32_t i = 0; i < CALLEE_SAVED_COUNT; i++) {
        x86_push(code, callee_saved[i]);
    }
    x86_move(code, SIZE_QUAD, host_register(HOST_CPU), host_register(RDI));
    x86_move(code, SIZE_QUAD, host_register(HOST_PAGES), CPU_FIELD(host_pages));
    load_state(code);
    x86_jump_indirect(code, host_register(RSI));

    runtime->leave = x86_here(code);
    x86_move(code, SIZE_LONG, register_in_cpu(PC), host_register(RAX));
    save_state(code);
    for (uint32_t i = CALLEE_SAVED_COUNT; i-- > 0;) {
        x86_pop(code, callee_saved[i]);
    }
    x86_return(code);

    runtime->chain = x86_here(code);
    emit_chain(runtime, code);

    runtime->interpret = x86_here(code);
    save_state(code);
    x86_move(code, SIZE_QUAD, host_register(RDI), host_register(HOST_CPU));
    x86_load_constant(code, RAX, (uintptr_t)interpret_within);
    x86_call_indirect(code, host_register(RAX));
    x86_move(code, SIZE_LONG, host_register(RDX), host_register(RAX));
    load_state(code);
    x86_alu(code, ALU_CMP, SIZE_BYTE, host_register(RDX), immediate(0));
    x86_return(code);
}
