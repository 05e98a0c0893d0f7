/* A seed for each instruction, and for each command of each device. */
#include "emu/base/buffer.h"
#include "emu/dev/unibus/mscp_packet.h"
#include "tests/fuzz/targets/guest.h"
#include "vax/cpu.h"
#include "vax/opcodes.h"

enum { RINGS = 0x700, RESPONSE = 0x800, COMMAND = 0x900, TS11_PACKET = 0xA00, A_WHILE = 18 };

#define OWNED 0xC0000000U

const uint32_t register_blocks[BLOCK_COUNT] = {
    [BLOCK_MEMORY] = 0x20002000,
    [BLOCK_UNIBUS] = 0x20006000,
    [BLOCK_UNIBUS_MAP] = 0x20006800,
    [BLOCK_DISK_ADAPTER] = 0x20010000,
    [BLOCK_DISK] = 0x20010400,
    [BLOCK_DISK_MAP] = 0x20010800,
    [BLOCK_TAPE_ADAPTER] = 0x20012000,
    [BLOCK_TAPE] = 0x20012400,
    [BLOCK_TAPE_MAP] = 0x20012800,
    [BLOCK_UDA] = UNIBUS_SPACE + 0772150,
    [BLOCK_TS11] = UNIBUS_SPACE + 0772520,
    [BLOCK_DZ11] = UNIBUS_SPACE + 0760100,
};

static void add(Buffer *seed, Action action, uint32_t place, uint32_t value)
{
    buffer_add_number(seed, action, SIZE_BYTE);
    buffer_add_number(seed, place, SIZE_WORD);
    buffer_add_number(seed, value, SIZE_LONG);
}

static void add_write(Buffer *seed, RegisterBlock block, uint32_t index, uint32_t value)
{
    add(seed, ACTION_WRITE, block | index << 8, value);
}

static void add_wait(Buffer *seed)
{
    add(seed, ACTION_WAIT, A_WHILE, 0);
}

static void add_piece(Buffer *seed, uint32_t mode, const Buffer *code)
{
    buffer_add_number(seed, ACTION_RUN | mode << 8 | code->size << 16, 3);
    buffer_add(seed, code->bytes, code->size);
}

static void add_operand(Buffer *code, OperandKind kind, uint32_t choice)
{
    static const uint8_t memory_modes[] = {0x66, 0x87, 0x78, 0x69, 0x6A, 0x96};
    if (kind.access == OPERAND_BRANCH) {
        buffer_add_number(code, 0, type_size(kind.type));
    } else if (kind.access == OPERAND_ADDRESS || choice % 3 == 0) {
        buffer_add_number(code, memory_modes[choice % sizeof memory_modes], SIZE_BYTE);
    } else {
        const bool is_literal = kind.access == OPERAND_READ && choice % 3 == 1;
        buffer_add_number(code, is_literal ? choice % 16 : 0x50 | choice % 3, SIZE_BYTE);
    }
}

static void add_instruction(Buffer *seed, uint32_t opcode)
{
    for (uint32_t variant = 0; variant < 3; variant++) {
        Buffer code = {0};
        buffer_add_number(&code, OPCODE_PREFIX, opcode > UINT8_MAX);
        buffer_add_number(&code, opcode, SIZE_BYTE);
        for (uint32_t i = 0; opcodes[opcode].operands[i].access != OPERAND_NONE; i++) {
            add_operand(&code, opcodes[opcode].operands[i], 1 + variant + (i + opcode) * 3);
        }
        add_piece(seed, variant * PIECE_MAPPED, &code);
        buffer_release(&code);
    }
}

static void add_massbus_command(Buffer *seed, RegisterBlock adapter, uint32_t function)
{
    enum { CONTROL = 1, BYTE_COUNT = 4, FRAME_COUNT = 5, TAPE_CONTROL = 9, ACKNOWLEDGE = 023 };
    const RegisterBlock drive = adapter + 1;
    add_write(seed, adapter, CONTROL, 4);
    add_write(seed, drive, 0, ACKNOWLEDGE);
    add_write(seed, drive, TAPE_CONTROL, adapter == BLOCK_TAPE_ADAPTER ? 02300 : 0);
    add_write(seed, drive, FRAME_COUNT, adapter == BLOCK_TAPE_ADAPTER ? 0xFFFE : 1);
    add_write(seed, adapter, BYTE_COUNT - 1, DATA);
    add_write(seed, adapter, BYTE_COUNT, 0U - 600);
    add_write(seed, drive, 0, function << 1 | 1);
}

static void add_disk_command(Buffer *seed, uint32_t function)
{
    add_massbus_command(seed, BLOCK_DISK_ADAPTER, function);
}

static void add_tape_command(Buffer *seed, uint32_t function)
{
    add_massbus_command(seed, BLOCK_TAPE_ADAPTER, function);
}

static void add_packet(Buffer *seed, uint32_t opcode)
{
    add(seed, ACTION_POKE, RINGS, OWNED | RESPONSE);
    add(seed, ACTION_POKE, RINGS + SIZE_LONG, OWNED | COMMAND);
    add(seed, ACTION_POKE, COMMAND + P_OPCODE, opcode);
    add(seed, ACTION_READ, BLOCK_UDA, 0);
    add_wait(seed);
}

static void add_uda_command(Buffer *seed, uint32_t opcode)
{
    static const uint32_t steps[] = {0x8081, RINGS, 0, 1};
    add_write(seed, BLOCK_UDA, 0, 0);
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        add_wait(seed);
        add_write(seed, BLOCK_UDA, 1, steps[i]);
    }
    add_wait(seed);
    add_packet(seed, MSCP_ONLINE);
    add(seed, ACTION_POKE, COMMAND + P_BYTE_COUNT, 600);
    add(seed, ACTION_POKE, COMMAND + P_BUFFER, DATA);
    add(seed, ACTION_POKE, COMMAND + P_BLOCK, 1);
    add_packet(seed, opcode);
}

static void add_ts11_command(Buffer *seed, uint32_t number)
{
    enum { ACKNOWLEDGED = 0140200, SET_UP = 4, SETTINGS = TS11_PACKET + 0x10 };
    add(seed, ACTION_POKE, TS11_PACKET, ACKNOWLEDGED | SET_UP | SETTINGS << 16);
    add(seed, ACTION_POKE, TS11_PACKET + SIZE_LONG, 8 << 16);
    add(seed, ACTION_POKE, SETTINGS, SETTINGS + 0x10);
    add(seed, ACTION_POKE, SETTINGS + SIZE_LONG, 14);
    add_write(seed, BLOCK_TS11, 0, TS11_PACKET);
    add_wait(seed);
    add(seed, ACTION_POKE, TS11_PACKET, ACKNOWLEDGED | number % 16 | number / 16 << 8 | 2 << 16);
    add_write(seed, BLOCK_TS11, 0, TS11_PACKET);
}

static void add_terminal_traffic(Buffer *seed, uint32_t number)
{
    enum { LINE_BYTE = 2, FLOPPY_COMMAND = 0x900, FLOPPY_DATA = 0x100 };
    add_write(seed, BLOCK_DZ11, 0, 0x4060);
    add_write(seed, BLOCK_DZ11, 1, 0x1E18);
    add_write(seed, BLOCK_DZ11, 2, 0x0101);
    add_write(seed, BLOCK_DZ11, 3, 'a');
    add(seed, ACTION_INPUT, number % (LINE_BYTE + 3), 'b');
    add(seed, ACTION_READ, BLOCK_DZ11 | 1 << 8, 0);
    add(seed, ACTION_MOVE_TO_PROCESSOR, IPR_NICR, 0U - 500);
    add(seed, ACTION_MOVE_TO_PROCESSOR, IPR_ICCS, 0x51);
    for (uint32_t i = 0; i < 3; i++) {
        add(seed, ACTION_MOVE_TO_PROCESSOR, IPR_TXDB,
            i == 0 ? FLOPPY_COMMAND | number : FLOPPY_DATA | 1);
        add(seed, ACTION_WAIT, A_WHILE / 2, 0);
    }
}

static void seed_each(Seeds *seeds, void (*add_actions)(Buffer *, uint32_t), uint32_t count)
{
    for (uint32_t number = 0; number < count; number++) {
        const bool is_code = add_actions == add_instruction;
        if (is_code && number > UINT8_MAX && opcodes[number].name == NULL) {
            continue;
        }
        Buffer seed = {0};
        buffer_add_number(&seed, number, SIZE_BYTE);
        add_actions(&seed, number);
        if (!is_code) {
            add_wait(&seed);
            add_piece(&seed, 0, &(Buffer){0});
        }
        seeds->take(seeds, seed.bytes, seed.size);
        buffer_release(&seed);
    }
}

void make_guest_seeds(Seeds *seeds)
{
    seed_each(seeds, add_instruction, OPCODE_COUNT);
    seed_each(seeds, add_disk_command, 32);
    seed_each(seeds, add_tape_command, 32);
    seed_each(seeds, add_uda_command, MSCP_WRITE + 2);
    seed_each(seeds, add_ts11_command, 5 * 16);
    seed_each(seeds, add_terminal_traffic, 6);
}
