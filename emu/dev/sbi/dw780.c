/* The DW780, the 11/780's Unibus adapter. */
#include <string.h>

#include "emu/dev/unibus/unibus.h"
#include "mmu/bytes.h"

enum { MAP_SIZE = 496, DATA_PATHS = 16, REQUEST_LEVELS = 4 };

typedef struct Dw780 {
    Machine *machine;
    Unibus bus;
    uint32_t configuration;
    uint32_t control;
    uint32_t status;
    uint32_t diagnostic;
    uint32_t failed_map;
    uint32_t failed_address;
    uint32_t spare[REQUEST_LEVELS];
    uint32_t data_path[DATA_PATHS];
    uint32_t map[MAP_SIZE];
    bool had_cause;
    bool adapter_request;
    Event initialised;
    Interrupt interrupt;     /* for BR5, and for the adapter itself */
    Interrupt br4_interrupt; /* not state: it follows from the devices' requests */
} Dw780;

enum {
    UBA_CNFGR,
    UBA_CR,
    UBA_SR,
    UBA_DCR,
    UBA_FMER,
    UBA_FUBAR,
    UBA_FMER_AGAIN,
    UBA_FUBAR_AGAIN,
    UBA_BRSVR,
    UBA_BRRVR = UBA_BRSVR + REQUEST_LEVELS,
    UBA_BRRVR_5,
    UBA_DPR = UBA_BRRVR + REQUEST_LEVELS,
    UBA_MAP = 0x200,
};
enum { ADAPTER_CODE = 0x28, CNFGR_UBIC = 0x10000, CNFGR_UBPDN = 0x20000, CNFGR_EVENTS = 0xC70000 };
enum {
    CR_ADINIT = 0x01,
    CR_UPF = 0x02,
    CR_CNFIE = 0x04,
    CR_SUEFIE = 0x08,
    CR_USEFIE = 0x10,
    CR_BRIE = 0x20,
    CR_IFS = 0x40,
    CR_DISABLE_SHIFT = 26, /* how many groups of 16 map registers are off */
    CR_WRITABLE = 0x7C00007E,
};
enum {
    SR_SSYNTO = 0x001,
    SR_TO_UNIBUS_ERRORS = 0x003,
    SR_LOST_ERROR = 0x004,
    SR_IVMR = 0x010,
    SR_CXTMO = 0x040,
    SR_FROM_UNIBUS_ERRORS = 0x7F8,
};
enum { DCR_MICROSEQUENCER_OK = 0x08000000, DCR_DISABLE_INTERRUPT = 0x40000000 };
enum { DPR_TO_MEMORY = 0x20000000, MAP_GROUP = 16 };
enum { MAP_FRAME = 0x1FFFFF, MAP_PATH_SHIFT = 21, MAP_BYTE_OFFSET = 0x02000000 };
#define DCR_WRITABLE 0xF0000000U
#define MAP_VALID 0x80000000U
#define MAP_WRITABLE 0x87FFFFFFU
#define BRRVR_ADAPTER 0x80000000U

enum { INITIALISE_MICROSECONDS = 500 };

static const StateField fields[] = {
    STATE_FIELD(Dw780, configuration, "cnfgr", "power and initialisation events"),
    STATE_FIELD(Dw780, control, "cr", "control"),
    STATE_FIELD(Dw780, status, "sr", "errors"),
    STATE_FIELD(Dw780, diagnostic, "dcr", "diagnostic control"),
    STATE_FIELD(Dw780, failed_map, "fmer", "the map register that failed"),
    STATE_FIELD(Dw780, failed_address, "fubar", "bits 17-2 of the address that did not answer"),
    STATE_ARRAY(Dw780, spare, "brsvr", "buffer selection verification registers"),
    STATE_ARRAY(Dw780, data_path, "dpr", "data path registers"),
    STATE_ARRAY(Dw780, map, "map", "map registers"),
    STATE_FIELD(Dw780, had_cause, "had_cause", "its own status calls for an interrupt"),
    STATE_FIELD(Dw780, adapter_request, "adapter_request", "it requests one for itself"),
    STATE_FIELD(Dw780, interrupt.requested, "requesting", "an interrupt is requested"),
    STATE_FIELD(Dw780, initialised.due, "due", "when the Unibus has been initialised"),
    STATE_END,
};

/* Interrupts */

static UnibusRequest winner(const Dw780 *uba, bool at_br4)
{
    const uint32_t both = CR_BRIE | CR_IFS;
    if ((uba->control & both) != both || (uba->diagnostic & DCR_DISABLE_INTERRUPT)) {
        return (UnibusRequest){0};
    }
    return unibus_winner(&uba->bus, at_br4);
}

static void update_interrupt(void *context)
{
    Dw780 *uba = context;
    const bool has_cause = ((uba->control & CR_CNFIE) && (uba->configuration & CNFGR_EVENTS)) ||
                           ((uba->control & CR_SUEFIE) && (uba->status & SR_TO_UNIBUS_ERRORS)) ||
                           ((uba->control & CR_USEFIE) && (uba->status & SR_FROM_UNIBUS_ERRORS));
    uba->adapter_request = has_cause && (uba->adapter_request || !uba->had_cause);
    uba->had_cause = has_cause;
    interrupt_set(&uba->interrupt, uba->adapter_request || winner(uba, false).flag != NULL);
    const bool wants_br4 = winner(uba, true).flag != NULL;
    if (wants_br4 != uba->br4_interrupt.requested) {
        interrupt_set(&uba->br4_interrupt, wants_br4);
    }
}

static void state_changed(void *context)
{
    Dw780 *uba = context;
    uba->br4_interrupt.requested = winner(uba, true).flag != NULL;
}

static uint32_t received_vector(const Dw780 *uba, uint32_t index)
{
    if (index == UBA_BRRVR_5) {
        return (uba->adapter_request ? BRRVR_ADAPTER : 0) | winner(uba, false).vector;
    }
    return index == UBA_BRRVR ? winner(uba, true).vector : 0;
}

/* The register that tells where keeps the first error of its kind. */
static void report(Dw780 *uba, uint32_t error, uint32_t kind, uint32_t *where, uint32_t place)
{
    if (!(uba->status & kind)) {
        *where = place;
    } else if (kind == SR_FROM_UNIBUS_ERRORS) {
        uba->status |= SR_LOST_ERROR;
    }
    uba->status |= error;
    update_interrupt(uba);
}

/* Transfers */

static uint32_t path_of(uint32_t entry)
{
    return entry >> MAP_PATH_SHIFT & (DATA_PATHS - 1);
}

static bool map_run(void *context, uint32_t address, bool stores, uint32_t *physical,
                    uint32_t *size)
{
    Dw780 *uba = context;
    uint32_t page = address / PAGE_SIZE;
    if (page < MAP_SIZE && path_of(uba->map[page]) != 0 && (uba->map[page] & MAP_BYTE_OFFSET)) {
        page = ++address / PAGE_SIZE;
    }
    if (page >= MAP_SIZE || page < (uba->control >> CR_DISABLE_SHIFT) * MAP_GROUP) {
        return false;
    }
    const uint32_t entry = uba->map[page];
    const uint32_t room = PAGE_SIZE - address % PAGE_SIZE;
    *size = *size < room ? *size : room;
    *physical = (entry & MAP_FRAME) * PAGE_SIZE + address % PAGE_SIZE;
    if (!(entry & MAP_VALID) || !memory_contains(&uba->machine->memory, *physical, *size)) {
        report(uba, entry & MAP_VALID ? SR_CXTMO : SR_IVMR, SR_FROM_UNIBUS_ERRORS, &uba->failed_map,
               page);
        return false;
    }
    if (path_of(entry) != 0) {
        uba->data_path[path_of(entry)] =
            (stores ? DPR_TO_MEMORY : 0) | (address + *size - 1) / SIZE_LONG;
    }
    return true;
}

/* The adapter answers for a device that does not, and notes the fact. */
static bool timed_out(void *context, uint32_t address)
{
    Dw780 *uba = context;
    note_effect(uba->machine);
    report(uba, SR_SSYNTO, SR_TO_UNIBUS_ERRORS, &uba->failed_address, address / SIZE_LONG);
    return true;
}

/* The adapter's registers */

static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Dw780 *uba = context;
    const uint32_t configuration = uba->configuration | ADAPTER_CODE;
    const uint32_t registers[UBA_BRSVR] = {
        [UBA_CNFGR] = configuration,
        [UBA_CR] = uba->control,
        [UBA_SR] = uba->status,
        [UBA_DCR] = uba->diagnostic | DCR_MICROSEQUENCER_OK | configuration,
        [UBA_FMER] = uba->failed_map,
        [UBA_FUBAR] = uba->failed_address,
        [UBA_FMER_AGAIN] = uba->failed_map,
        [UBA_FUBAR_AGAIN] = uba->failed_address,
    };
    if (index < UBA_BRSVR) {
        *value = registers[index];
    } else if (index < UBA_BRRVR) {
        *value = uba->spare[index - UBA_BRSVR];
    } else if (index < UBA_DPR) {
        *value = received_vector(uba, index);
    } else if (index - UBA_DPR < DATA_PATHS) {
        *value = uba->data_path[index - UBA_DPR];
    } else if (index - UBA_MAP < MAP_SIZE) {
        *value = uba->map[index - UBA_MAP];
    } else {
        return false;
    }
    return true;
}

/* Reading the vector is what grants a device's request. */
static void was_read(void *context, uint32_t index)
{
    Dw780 *uba = context;
    const bool at_br4 = index == UBA_BRRVR;
    if (!(at_br4 ? uba->br4_interrupt.requested
                 : index == UBA_BRRVR_5 && uba->interrupt.requested)) {
        return;
    }
    const UnibusRequest request = winner(uba, at_br4);
    if (request.flag != NULL) {
        *request.flag = false;
    }
    uba->adapter_request &= at_br4;
    note_effect(uba->machine);
    update_interrupt(uba);
}

static void power_returned(void *context, uint64_t due)
{
    (void)due;
    Dw780 *uba = context;
    uba->configuration = CNFGR_UBIC;
    update_interrupt(uba);
}

static void reset(void *context)
{
    Dw780 *uba = context;
    uba->control = uba->status = uba->diagnostic = 0;
    memset(uba->spare, 0, sizeof uba->spare);
    memset(uba->data_path, 0, sizeof uba->data_path);
    memset(uba->map, 0, sizeof uba->map);
    scheduler_cancel(&uba->machine->scheduler, &uba->initialised);
    unibus_initialise(&uba->bus);
    power_returned(uba, 0);
}

static void write_control(Dw780 *uba, uint32_t value)
{
    const bool fails_power = (value & CR_UPF) && !(uba->control & CR_UPF);
    if (value & CR_ADINIT) {
        reset(uba);
    } else if (fails_power) {
        unibus_initialise(&uba->bus);
    }
    if ((value & CR_ADINIT) || fails_power) {
        uba->configuration = CNFGR_UBPDN;
        scheduler_after(&uba->machine->scheduler, &uba->initialised,
                        machine_microseconds(uba->machine, INITIALISE_MICROSECONDS));
    }
    uba->control = value & CR_WRITABLE;
}

/* No data waits in a data path, so purging one has nothing to do. */
static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Dw780 *uba = context;
    if (index - UBA_MAP < MAP_SIZE) {
        uba->map[index - UBA_MAP] = value & MAP_WRITABLE;
        return true;
    }
    if (index == UBA_CNFGR) {
        uba->configuration &= ~value;
    } else if (index == UBA_CR) {
        write_control(uba, value);
    } else if (index == UBA_SR) {
        uba->status &= ~value;
    } else if (index == UBA_DCR) {
        uba->diagnostic = value & DCR_WRITABLE;
        uba->configuration &= ~value;
    } else if (index - UBA_BRSVR < REQUEST_LEVELS) {
        uba->spare[index - UBA_BRSVR] = value;
    }
    update_interrupt(uba);
    return index < UBA_DPR + DATA_PATHS;
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Dw780 *uba = device;
    Machine *machine = hardware->machine;
    Backplane *sbi = &hardware->backplane;
    const uint32_t tr = machine->config.model->unibus_nexus;
    uba->machine = machine;
    uba->bus = (Unibus){.machine = machine,
                        .adapter = uba,
                        .map = map_run,
                        .requests_changed = update_interrupt,
                        .timed_out = timed_out};
    hardware->unibus = &uba->bus;
    sbi->nexus[tr] = (Nexus){uba, look, was_read, write_register};
    backplane_add_nexus_interrupt(sbi, &uba->interrupt, LEVEL_ADAPTER, tr);
    backplane_add_nexus_interrupt(sbi, &uba->br4_interrupt, LEVEL_BR4, tr);
    uba->interrupt.outlasts_grant = true;
    uba->br4_interrupt.outlasts_grant = true;
    scheduler_add(&machine->scheduler, &uba->initialised, "uba0", power_returned, uba);
    machine_add_component(machine, &(Component){.name = "uba0",
                                                .description = "DW780 Unibus adapter",
                                                .object = uba,
                                                .fields = fields,
                                                .reset = reset,
                                                .state_changed = state_changed});
    reset(uba);
}

const DeviceType dw780_type = {.size = sizeof(Dw780), .bus = BUS_SBI, .add = add};
