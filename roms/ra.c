/* Reading an RA disk through a UDA50 on the Unibus, one MSCP command at a time. */
#include "roms/boot.h"

#define UNIBUS_SPACE(adapter)                                                                      \
    (is_750() ? 0xfc0000U - 0x40000U * (adapter) : 0x20100000U + 0x40000U * (adapter))
#define DESCRIPTOR_OWNED 0x80000000U /* by the controller */

enum {
    FIRST_NEXUS_780 = 3,
    FIRST_NEXUS_750 = 8,
    CNFGR_INITIALIZED = 0x10000,
    CR_INITIALIZE = 1,
    MAPPED_PAGES = 64, /* the whole bootstrap */
    CONTROLLER_ADDRESS = 0772150,
    SA_STEP_1 = 0x0800, /* each further step is the next bit */
    SA_SMALLEST_RINGS = 0x8000,
    SA_GO = 1,
    SET_CONTROLLER_CHARACTERISTICS = 4,
    ONLINE = 9,
    READ = 33,
    END_MESSAGE = 0x80,
    STATUS_MASK = 0x1f,
};

typedef struct Adapter {
    uint32_t cnfgr, cr;
    uint32_t others[510];
    uint32_t map[MAPPED_PAGES];
} Adapter;

typedef struct Controller {
    uint16_t ip, sa;
} Controller;

typedef struct Message {
    uint16_t length; /* of what follows `connection` */
    uint16_t connection;
    uint32_t reference;
    uint16_t unit;
    uint16_t reserved;
    uint8_t opcode;
    uint8_t flags;
    uint16_t status;
    uint32_t byte_count;
    uint32_t buffer[3];
    uint32_t sector;
    uint32_t rest[8];
} Message;

/* What the controller shares with us: two rings of one message each. */
static volatile struct {
    uint16_t indicators[4];
    uint32_t response_ring;
    uint32_t command_ring;
    Message response;
    Message command;
} shared;

static volatile Controller *controller;
static int32_t drive;

static uint32_t unibus_address(const volatile void *pointer)
{
    return (uint32_t)pointer - (uint32_t)image_start;
}

static bool command(uint8_t opcode)
{
    shared.command.length = sizeof shared.command - 4;
    shared.command.reference++;
    shared.command.unit = drive;
    shared.command.opcode = opcode;
    shared.response.length = sizeof shared.response - 4;
    shared.response_ring = DESCRIPTOR_OWNED | unibus_address(&shared.response.reference);
    shared.command_ring = DESCRIPTOR_OWNED | unibus_address(&shared.command.reference);
    (void)controller->ip; /* reading it makes the controller look at the rings */
    for (int32_t turns = 0; turns < PATIENCE; turns++) {
        if ((shared.response_ring & DESCRIPTOR_OWNED) == 0) {
            return shared.response.opcode == (opcode | END_MESSAGE) &&
                   (shared.response.status & STATUS_MASK) == 0;
        }
    }
    return false;
}

static void answer_step(int32_t step, uint16_t answer)
{
    for (int32_t turns = 0; (controller->sa & SA_STEP_1 << (step - 1)) == 0; turns++) {
        if (turns == PATIENCE) {
            fail("no UDA50 answers; attach the disk as ra%d", drive);
        }
    }
    controller->sa = answer;
}

static void reset_unibus_780(volatile Adapter *adapter, int32_t number)
{
    adapter->cr = CR_INITIALIZE;
    for (int32_t turns = 0; (adapter->cnfgr & CNFGR_INITIALIZED) == 0; turns++) {
        if (turns == PATIENCE) {
            fail("Unibus adapter %d does not initialise", number);
        }
    }
}

static void open_adapter(int32_t number)
{
    const uint32_t address = NEXUS_ADDRESS((is_750() ? FIRST_NEXUS_750 : FIRST_NEXUS_780) + number);
    volatile Adapter *adapter = (volatile Adapter *)address;
    if (!probe(address)) {
        fail("there is no Unibus adapter %d", number);
    }
    if (is_750()) {
        reset_unibus_750();
    } else {
        reset_unibus_780(adapter, number);
    }
    for (uint32_t page = 0; page < MAPPED_PAGES; page++) {
        adapter->map[page] = MAP_VALID | (((uint32_t)image_start >> PAGE_SHIFT) + page);
    }
}

uint32_t ra_open(int32_t adapter, int32_t unit)
{
    open_adapter(adapter);
    drive = unit;
    controller = (volatile Controller *)(UNIBUS_SPACE(adapter) + CONTROLLER_ADDRESS);
    controller->ip = 0;
    answer_step(1, SA_SMALLEST_RINGS);
    answer_step(2, unibus_address(&shared.response_ring));
    answer_step(3, 0);
    answer_step(4, SA_GO);
    if (!command(SET_CONTROLLER_CHARACTERISTICS) || !command(ONLINE)) {
        fail("there is no disk in ra%d", unit);
    }
    return (uint32_t)controller;
}

bool ra_read(int32_t sector, void *buffer, int32_t size)
{
    shared.command.byte_count = size;
    shared.command.buffer[0] = unibus_address(buffer);
    shared.command.sector = sector;
    return command(READ);
}
