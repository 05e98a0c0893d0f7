/*
 * The input is a row of actions: pieces of guest code to run, references to devices' registers,
 * and changes to memory. The interpreter and the translator each get them all, and must end alike.
 * With detailed timing, which only the interpreter has, there is no rival.
 */
#include <sanitizer/asan_interface.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/observe/model.h"
#include "tests/fuzz/copies.h"
#include "tests/fuzz/small_machine.h"
#include "tests/fuzz/targets/guest.h"
#include "vax/jit/jit.h"
#include "vax/opcodes.h"

enum { MOST_ACTIONS = 96, CYCLES_A_PIECE = 1500, CODE_STRIDE = 0x130, GUARD_SIZE = 64 * 1024 };
enum { INTERPRETED, TRANSLATED, DETAILED, RIG_COUNT };
enum { MAPPED_PAGES = 128, ROUNDS = 3, LONGEST_WAIT = 19 };

typedef struct Rig {
    Session *session;
    Machine *machine;
    Machine *kept;
} Rig;

static Rig rigs[RIG_COUNT];

static void poke(Machine *machine, uint32_t address, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    memory_write(&machine->memory, address, bytes, sizeof bytes);
}

static void write_bus(Machine *machine, uint32_t address, uint32_t size, uint32_t value)
{
    const CpuBus *bus = &machine->cpu->bus;
    bus->write(bus->context, address, size, value);
}

/* Every region and every adapter maps the start of memory. Exceptions halt; interrupts return. */
static void lay_out(Machine *machine)
{
    for (uint32_t vector = 0; vector < PAGE_SIZE; vector += SIZE_LONG) {
        const bool is_interrupt = vector >= VECTOR_SOFTWARE && vector <= VECTOR_INTERVAL_TIMER;
        poke(machine, vector, is_interrupt ? HANDLERS + SIZE_LONG : HANDLERS + 1);
    }
    poke(machine, HANDLERS, OPCODE_HALT);
    poke(machine, HANDLERS + SIZE_LONG, OPCODE_REI);
    for (uint32_t page = 0; page < MAPPED_PAGES; page++) {
        poke(machine, PAGE_TABLE + page * SIZE_LONG,
             PTE_VALID | PTE_PROTECTION(PROTECTION_UW) | page);
        write_bus(machine, register_blocks[BLOCK_UNIBUS_MAP] + page * 4, 4, PTE_VALID | page);
        write_bus(machine, register_blocks[BLOCK_DISK_MAP] + page * 4, 4, PTE_VALID | page);
        write_bus(machine, register_blocks[BLOCK_TAPE_MAP] + page * 4, 4, PTE_VALID | page);
    }
    for (uint32_t address = DATA; address < STACK; address += SIZE_LONG) {
        poke(machine, address, address % 12 == 0 ? address * 0x9E3779B1U : DATA + address % 0x1F4);
    }
    Cpu *cpu = machine->cpu;
    cpu->mmu.map = (MapRegisters){.sbr = PAGE_TABLE,
                                  .slr = MAPPED_PAGES,
                                  .p0br = SYSTEM_BASE + PAGE_TABLE,
                                  .p0lr = MAPPED_PAGES,
                                  .p1br = SYSTEM_BASE + PAGE_TABLE,
                                  .p1lr = 0};
    for (uint32_t number = 0; number < SP; number++) {
        cpu->r[number] = number < FIRST_POINTER ? number * 3 : DATA + number * 0x1FC;
    }
    cpu->pcbb = DATA;
    machine_state_changed(machine);
}

static void prepare(void)
{
    static const char *const choices[RIG_COUNT] = {"--engine=interp", "--quiet",
                                                   "--timing=detailed"};
    for (uint32_t i = 0; i < RIG_COUNT; i++) {
        Rig *rig = &rigs[i];
        rig->session = small_machine_create((const char *const[]){"--history=0", choices[i], NULL});
        rig->machine = session_machine(rig->session);
        hardware_add_lines(rig->machine->hardware, 8, &(Error){{0}});
        lay_out(rig->machine);
        rig->kept = machine_keep(rig->machine);
        if (rig->machine->cpu->jit != NULL) {
            jit_translate_eagerly(rig->machine->cpu->jit);
        }
        /* Guest memory is mapped, not allocated, so the sanitizer must be told where it ends. */
        ASAN_POISON_MEMORY_REGION(rig->machine->memory.bytes + MEMORY_MINIMUM, GUARD_SIZE);
    }
}

/* The piece is put in a short loop, so that it also runs as code that has been seen before. */
static void run_piece(Machine *machine, Bytes *input, uint32_t address)
{
    const uint32_t mode = take_number(input, 1);
    const uint32_t size = take_number(input, 1) % LONGEST_PIECE;
    uint8_t code[LONGEST_PIECE + 4];
    take_bytes(input, code, size);
    const uint8_t loop[] = {OPCODE_SOBGTR, 0x50 | COUNTER, (uint8_t)(0 - size - 3), OPCODE_HALT};
    memcpy(code + size, loop, sizeof loop);
    memory_write(&machine->memory, address, code, size + sizeof loop);

    static const uint32_t statuses[] = {0,
                                        PSL_CURRENT | PSL_PREVIOUS,
                                        PSL_IV | PSL_DV | PSL_FU,
                                        PSL_IPL | PSL_IS,
                                        PSL_FPD,
                                        PSL_T,
                                        PSL_C | PSL_N,
                                        PSL_CM | PSL_CURRENT | PSL_PREVIOUS};
    Cpu *cpu = machine->cpu;
    cpu_poke_register(cpu, IPR_MAPEN, (mode & PIECE_MAPPED) != 0);
    cpu_set_psl(cpu, statuses[mode % PIECE_MAPPED]);
    for (uint32_t stack = 0; stack < STACK_COUNT; stack++) {
        *cpu_stack_pointer(cpu, stack) = STACK + stack * PAGE_SIZE;
    }
    cpu->r[COUNTER] = ROUNDS;
    cpu->r[PC] = address;
    machine_run(machine, machine_now(machine) + CYCLES_A_PIECE);
}

static void touch_register(Machine *machine, Bytes *input, Action action)
{
    const uint32_t block = take_number(input, 1);
    const uint32_t base = register_blocks[block % BLOCK_COUNT];
    const uint32_t usual_size = base >= UNIBUS_SPACE ? SIZE_WORD : SIZE_LONG;
    const bool is_odd = block > UINT8_MAX - 2 * BLOCK_COUNT;
    const uint32_t size = is_odd ? 1U << block % 3 : usual_size;
    const uint32_t address = base + take_number(input, 1) * (is_odd ? 1 : size);
    uint32_t value = take_number(input, SIZE_LONG);
    const CpuBus *bus = &machine->cpu->bus;
    if (action == ACTION_WRITE) {
        write_bus(machine, address, size, value & size_mask(size));
    } else {
        hardware_peek(machine->hardware, address, size, &value);
        bus->read(bus->context, address, size, &value);
    }
}

static void act(Machine *machine, Bytes *input, uint32_t number)
{
    const Action action = (Action)(take_number(input, 1) % ACTION_COUNT);
    if (action == ACTION_RUN) {
        run_piece(machine, input, CODE + number % 8 * CODE_STRIDE);
        return;
    }
    if (action == ACTION_WRITE || action == ACTION_READ) {
        touch_register(machine, input, action);
        return;
    }
    const uint32_t place = take_number(input, SIZE_WORD);
    const uint32_t value = take_number(input, SIZE_LONG);
    if (action == ACTION_POKE) {
        poke(machine, place, value);
    } else if (action == ACTION_SET_REGISTER) {
        machine->cpu->r[place % SP] = value;
    } else if (action == ACTION_MOVE_TO_PROCESSOR) {
        cpu_poke_register(machine->cpu, place % (IPR_TBCHK + 1), value);
    } else if (action == ACTION_INPUT) {
        machine_input(machine, (InputKind)(place % INPUT_KIND_COUNT), place >> 8, value);
    } else {
        machine_wait(machine, 1U << place % LONGEST_WAIT);
    }
}

static void play(const Rig *rig, Bytes input)
{
    machine_put_back(rig->machine, rig->kept);
    for (uint32_t number = 0; number < MOST_ACTIONS && input.left != 0; number++) {
        act(rig->machine, &input, number);
    }
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    if (take_number(&input, 1) % 4 == DETAILED) {
        play(&rigs[DETAILED], input);
        return;
    }
    play(&rigs[INTERPRETED], input);
    play(&rigs[TRANSLATED], input);
    require_same_state(rigs[INTERPRETED].machine, rigs[TRANSLATED].machine);
}

const Target guest_target = {.name = "guest",
                             .prepare = prepare,
                             .run = run,
                             .make_seeds = make_guest_seeds,
                             .is_positional = true};
