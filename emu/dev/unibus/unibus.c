#include "emu/dev/unibus/unibus.h"

#include <string.h>

#include "mmu/bytes.h"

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
    UBA_BRRVR = UBA_BRSVR + UNIBUS_REQUEST_LEVELS,
    UBA_BRRVR_5,
    UBA_DPR = UBA_BRRVR + UNIBUS_REQUEST_LEVELS,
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
enum { DPR_TO_MEMORY = 0x20000000, MAP_GROUP = 16, VECTOR_MASK = 0774 };
enum { MAP_FRAME = 0x1FFFFF, MAP_PATH_SHIFT = 21, MAP_BYTE_OFFSET = 0x02000000 };
#define DCR_WRITABLE 0xF0000000U
#define MAP_VALID 0x80000000U
#define MAP_WRITABLE 0x87FFFFFFU
#define BRRVR_ADAPTER 0x80000000U

enum { INITIALISE_MICROSECONDS = 500 };

static const StateField fields[] = {
    STATE_FIELD(Unibus, configuration, "cnfgr", "power and initialisation events"),
    STATE_FIELD(Unibus, control, "cr", "control"),
    STATE_FIELD(Unibus, status, "sr", "errors"),
    STATE_FIELD(Unibus, diagnostic, "dcr", "diagnostic control"),
    STATE_FIELD(Unibus, failed_map, "fmer", "the map register that failed"),
    STATE_FIELD(Unibus, failed_address, "fubar", "bits 17-2 of the address that did not answer"),
    STATE_ARRAY(Unibus, spare, "brsvr", "buffer selection verification registers"),
    STATE_ARRAY(Unibus, data_path, "dpr", "data path registers"),
    STATE_ARRAY(Unibus, map, "map", "map registers"),
    STATE_FIELD(Unibus, had_cause, "had_cause", "its own status calls for an interrupt"),
    STATE_FIELD(Unibus, adapter_request, "adapter_request", "it requests one for itself"),
    STATE_FIELD(Unibus, interrupt.requested, "requesting", "an interrupt is requested"),
    STATE_FIELD(Unibus, initialised.due, "due", "when the Unibus has been initialised"),
    STATE_END,
};

/* Interrupts */

/* The device whose request wins, and which of its vectors that is for. */
static UnibusDevice *requester(const Unibus *unibus, uint32_t *which)
{
    const uint32_t both = CR_BRIE | CR_IFS;
    if ((unibus->control & both) != both || (unibus->diagnostic & DCR_DISABLE_INTERRUPT)) {
        return NULL;
    }
    for (UnibusDevice *device = unibus->devices; device != NULL; device = device->next) {
        for (*which = 0; *which < UNIBUS_DEVICE_VECTORS; ++*which) {
            if (device->requests[*which]) {
                return device;
            }
        }
    }
    return NULL;
}

static void update_interrupt(Unibus *unibus)
{
    const bool has_cause =
        ((unibus->control & CR_CNFIE) && (unibus->configuration & CNFGR_EVENTS)) ||
        ((unibus->control & CR_SUEFIE) && (unibus->status & SR_TO_UNIBUS_ERRORS)) ||
        ((unibus->control & CR_USEFIE) && (unibus->status & SR_FROM_UNIBUS_ERRORS));
    unibus->adapter_request = has_cause && (unibus->adapter_request || !unibus->had_cause);
    unibus->had_cause = has_cause;
    uint32_t which = 0;
    interrupt_set(&unibus->interrupt, unibus->adapter_request || requester(unibus, &which) != NULL);
}

void unibus_request(UnibusDevice *device, uint32_t which, bool requested)
{
    device->requests[which] = requested;
    update_interrupt(device->unibus);
}

static uint32_t received_vector(const Unibus *unibus)
{
    uint32_t which = 0;
    const UnibusDevice *device = requester(unibus, &which);
    return (unibus->adapter_request ? BRRVR_ADAPTER : 0) |
           (device != NULL ? (device->vector + which * SIZE_LONG) & VECTOR_MASK : 0);
}

/* The register that tells where keeps the first error of its kind. */
static void report(Unibus *unibus, uint32_t error, uint32_t kind, uint32_t *where, uint32_t place)
{
    if (!(unibus->status & kind)) {
        *where = place;
    } else if (kind == SR_FROM_UNIBUS_ERRORS) {
        unibus->status |= SR_LOST_ERROR;
    }
    unibus->status |= error;
    update_interrupt(unibus);
}

/* Transfers */

static uint32_t path_of(uint32_t entry)
{
    return entry >> MAP_PATH_SHIFT & (UNIBUS_DATA_PATHS - 1);
}

/* Finds where `address` lies in memory, and cuts `*size` to what is contiguous there. */
static bool map_run(Unibus *unibus, uint32_t address, bool stores, uint32_t *physical,
                    uint32_t *size)
{
    address %= UNIBUS_SIZE;
    uint32_t page = address / PAGE_SIZE;
    if (page < UNIBUS_MAP_SIZE && path_of(unibus->map[page]) != 0 &&
        (unibus->map[page] & MAP_BYTE_OFFSET)) {
        page = ++address / PAGE_SIZE;
    }
    if (page >= UNIBUS_MAP_SIZE || page < (unibus->control >> CR_DISABLE_SHIFT) * MAP_GROUP) {
        return false;
    }
    const uint32_t entry = unibus->map[page];
    const uint32_t room = PAGE_SIZE - address % PAGE_SIZE;
    *size = *size < room ? *size : room;
    *physical = (entry & MAP_FRAME) * PAGE_SIZE + address % PAGE_SIZE;
    if (!(entry & MAP_VALID) || !memory_contains(&unibus->machine->memory, *physical, *size)) {
        report(unibus, entry & MAP_VALID ? SR_CXTMO : SR_IVMR, SR_FROM_UNIBUS_ERRORS,
               &unibus->failed_map, page);
        return false;
    }
    if (path_of(entry) != 0) {
        unibus->data_path[path_of(entry)] =
            (stores ? DPR_TO_MEMORY : 0) | (address + *size - 1) / SIZE_LONG;
    }
    return true;
}

uint32_t unibus_fetch(UnibusDevice *device, uint32_t address, uint8_t *bytes, uint32_t size)
{
    uint32_t done = 0;
    uint32_t physical = 0;
    for (uint32_t run = size;
         done < size && map_run(device->unibus, address + done, false, &physical, &run);
         done += run, run = size - done) {
        memory_dma_read(&device->unibus->machine->memory, physical, bytes + done, run);
    }
    return done;
}

uint32_t unibus_store(UnibusDevice *device, uint32_t address, const uint8_t *bytes, uint32_t size)
{
    uint32_t done = 0;
    uint32_t physical = 0;
    for (uint32_t run = size;
         done < size && map_run(device->unibus, address + done, true, &physical, &run);
         done += run, run = size - done) {
        memory_dma_write(&device->unibus->machine->memory, physical, bytes + done, run);
    }
    return done;
}

/* The processor's references to devices */

static bool fits_unibus(uint32_t address, uint32_t size)
{
    return size == SIZE_BYTE || (size == SIZE_WORD && address % SIZE_WORD == 0);
}

static uint32_t register_number(const UnibusDevice *device, uint32_t address)
{
    return (address - device->address) / SIZE_WORD;
}

static UnibusDevice *device_at(const Unibus *unibus, uint32_t address)
{
    UnibusDevice *device = unibus->devices;
    while (device != NULL &&
           !(device->present && register_number(device, address) < device->register_count)) {
        device = device->next;
    }
    return device;
}

/* The adapter answers for a device that does not, and notes the fact. */
static void time_out(Unibus *unibus, uint32_t address)
{
    note_effect(unibus->machine);
    report(unibus, SR_SSYNTO, SR_TO_UNIBUS_ERRORS, &unibus->failed_address, address / SIZE_LONG);
}

bool unibus_look(const Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value)
{
    const UnibusDevice *device = device_at(unibus, address);
    if (device == NULL || !fits_unibus(address, size)) {
        return false;
    }
    const uint32_t word = device->look(device->context, register_number(device, address));
    *value = word >> address % SIZE_WORD * 8 & size_mask(size);
    return true;
}

bool unibus_read(Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value)
{
    if (!fits_unibus(address, size)) {
        return false;
    }
    UnibusDevice *device = device_at(unibus, address);
    if (!unibus_look(unibus, address, size, value)) {
        *value = 0;
        time_out(unibus, address);
    } else if (device->was_read != NULL) {
        device->was_read(device->context, register_number(device, address));
    }
    return true;
}

bool unibus_write(Unibus *unibus, uint32_t address, uint32_t size, uint32_t value)
{
    if (!fits_unibus(address, size)) {
        return false;
    }
    UnibusDevice *device = device_at(unibus, address);
    if (device == NULL) {
        time_out(unibus, address);
        return true;
    }
    const uint32_t shift = address % SIZE_WORD * 8;
    device->write(device->context, register_number(device, address),
                  (uint16_t)((value & size_mask(size)) << shift),
                  (uint16_t)(size_mask(size) << shift));
    return true;
}

/* The adapter's registers */

static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Unibus *unibus = context;
    const uint32_t configuration = unibus->configuration | ADAPTER_CODE;
    const uint32_t registers[UBA_BRSVR] = {
        [UBA_CNFGR] = configuration,
        [UBA_CR] = unibus->control,
        [UBA_SR] = unibus->status,
        [UBA_DCR] = unibus->diagnostic | DCR_MICROSEQUENCER_OK | configuration,
        [UBA_FMER] = unibus->failed_map,
        [UBA_FUBAR] = unibus->failed_address,
        [UBA_FMER_AGAIN] = unibus->failed_map,
        [UBA_FUBAR_AGAIN] = unibus->failed_address,
    };
    if (index < UBA_BRSVR) {
        *value = registers[index];
    } else if (index < UBA_BRRVR) {
        *value = unibus->spare[index - UBA_BRSVR];
    } else if (index < UBA_DPR) {
        *value = index == UBA_BRRVR_5 ? received_vector(unibus) : 0;
    } else if (index - UBA_DPR < UNIBUS_DATA_PATHS) {
        *value = unibus->data_path[index - UBA_DPR];
    } else if (index - UBA_MAP < UNIBUS_MAP_SIZE) {
        *value = unibus->map[index - UBA_MAP];
    } else {
        return false;
    }
    return true;
}

/* Reading the vector is what grants a device's request. */
static void was_read(void *context, uint32_t index)
{
    Unibus *unibus = context;
    if (index != UBA_BRRVR_5 || !unibus->interrupt.requested) {
        return;
    }
    uint32_t which = 0;
    UnibusDevice *device = requester(unibus, &which);
    if (device != NULL) {
        device->requests[which] = false;
    }
    unibus->adapter_request = false;
    note_effect(unibus->machine);
    update_interrupt(unibus);
}

static void initialise_devices(Unibus *unibus)
{
    for (UnibusDevice *device = unibus->devices; device != NULL; device = device->next) {
        memset(device->requests, 0, sizeof device->requests);
        device->initialise(device->context);
    }
}

static void power_returned(void *context, uint64_t due)
{
    (void)due;
    Unibus *unibus = context;
    unibus->configuration = CNFGR_UBIC;
    update_interrupt(unibus);
}

static void reset(void *context)
{
    Unibus *unibus = context;
    unibus->control = unibus->status = unibus->diagnostic = 0;
    memset(unibus->spare, 0, sizeof unibus->spare);
    memset(unibus->data_path, 0, sizeof unibus->data_path);
    memset(unibus->map, 0, sizeof unibus->map);
    scheduler_cancel(&unibus->machine->scheduler, &unibus->initialised);
    initialise_devices(unibus);
    power_returned(unibus, 0);
}

static void write_control(Unibus *unibus, uint32_t value)
{
    const bool fails_power = (value & CR_UPF) && !(unibus->control & CR_UPF);
    if (value & CR_ADINIT) {
        reset(unibus);
    } else if (fails_power) {
        initialise_devices(unibus);
    }
    if ((value & CR_ADINIT) || fails_power) {
        unibus->configuration = CNFGR_UBPDN;
        scheduler_after(&unibus->machine->scheduler, &unibus->initialised,
                        machine_microseconds(unibus->machine, INITIALISE_MICROSECONDS));
    }
    unibus->control = value & CR_WRITABLE;
}

/* No data waits in a data path, so purging one has nothing to do. */
static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Unibus *unibus = context;
    if (index - UBA_MAP < UNIBUS_MAP_SIZE) {
        unibus->map[index - UBA_MAP] = value & MAP_WRITABLE;
        return true;
    }
    if (index == UBA_CNFGR) {
        unibus->configuration &= ~value;
    } else if (index == UBA_CR) {
        write_control(unibus, value);
    } else if (index == UBA_SR) {
        unibus->status &= ~value;
    } else if (index == UBA_DCR) {
        unibus->diagnostic = value & DCR_WRITABLE;
        unibus->configuration &= ~value;
    } else if (index - UBA_BRSVR < UNIBUS_REQUEST_LEVELS) {
        unibus->spare[index - UBA_BRSVR] = value;
    }
    update_interrupt(unibus);
    return index < UBA_DPR + UNIBUS_DATA_PATHS;
}

void unibus_connect(Unibus *unibus, UnibusDevice *device)
{
    device->unibus = unibus;
    UnibusDevice **link = &unibus->devices;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    *link = device;
    device->initialise(device->context);
}

void unibus_add(Unibus *unibus, Sbi *sbi)
{
    Machine *machine = sbi->machine;
    unibus->machine = machine;
    sbi->nexus[TR_UNIBUS] = (Nexus){unibus, look, was_read, write_register};
    sbi_add_nexus_interrupt(sbi, &unibus->interrupt, TR_UNIBUS);
    unibus->interrupt.outlasts_grant = true;
    scheduler_add(&machine->scheduler, &unibus->initialised, "uba0", power_returned, unibus);
    machine_add_component(machine, &(Component){.name = "uba0",
                                                .description = "DW780 Unibus adapter",
                                                .object = unibus,
                                                .fields = fields,
                                                .reset = reset});
    reset(unibus);
}
