/* The 11/750's memory controller. Memory never has an error, so it only tells what boards it has.
 */
#include "emu/dev/device.h"

enum { CSR_ERRORS, CSR_CONTROL, CSR_BOARDS, CSR_COUNT };
enum { CONTROL_WRITABLE = 0x1EFFFE7F, BOARDS_COLD_START = 0x10000, BOARDS_256K_CHIPS = 0x2000000 };
enum { SLOT_COUNT = 8, SLOT_BITS = 2, MEGABYTE = 1024 * 1024 };

/* A slot's code says which of its controller's two sizes of board it holds. */
enum { LARGE_BOARD = 1, SMALL_BOARD_64K_CHIPS = 2, SMALL_BOARD_16K_CHIPS = 3 };

typedef struct Ms750 {
    uint32_t control;
    uint32_t boards;
} Ms750;

static const StateField fields[] = {
    STATE_FIELD(Ms750, control, "csr1", "error correction's control"),
    STATE_FIELD(Ms750, boards, "csr2", "the board in each slot"),
    STATE_END,
};

static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Ms750 *controller = context;
    const uint32_t registers[CSR_COUNT] = {
        [CSR_CONTROL] = controller->control, [CSR_BOARDS] = controller->boards};
    *value = index < CSR_COUNT ? registers[index] : 0;
    return index < CSR_COUNT;
}

static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Ms750 *controller = context;
    if (index == CSR_CONTROL) {
        controller->control = value & CONTROL_WRITABLE;
    }
    return index < CSR_COUNT;
}

static void reset(void *context)
{
    Ms750 *controller = context;
    controller->control = 0;
}

/* Up to 8 MB the boards hold 1 MB and 256 KB, and beyond that 4 MB and 1 MB. */
static uint32_t describe_boards(uint32_t size)
{
    const bool is_large = size > SLOT_COUNT * MEGABYTE;
    const uint32_t large = is_large ? 4 * MEGABYTE : MEGABYTE;
    const uint32_t small = large / 4;
    uint32_t boards = BOARDS_COLD_START | (is_large ? BOARDS_256K_CHIPS : 0U);
    for (uint32_t slot = 0; slot < SLOT_COUNT && size >= small; slot++) {
        const uint32_t small_code = is_large ? SMALL_BOARD_64K_CHIPS : SMALL_BOARD_16K_CHIPS;
        boards |= (size >= large ? LARGE_BOARD : small_code) << slot * SLOT_BITS;
        size -= size >= large ? large : small;
    }
    return boards;
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Ms750 *controller = device;
    Machine *machine = hardware->machine;
    controller->boards = describe_boards(machine->memory.size);
    hardware->backplane.nexus[machine->config.model->memory_nexus] =
        (Nexus){controller, look, NULL, write_register};
    machine_add_component(machine, &(Component){.name = "mcr0",
                                                .description = "MS750 memory controller",
                                                .object = controller,
                                                .fields = fields,
                                                .reset = reset});
}

const DeviceType ms750_type = {.size = sizeof(Ms750), .bus = BUS_CMI, .add = add};
