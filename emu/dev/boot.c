#include "emu/dev/boot.h"

#include "emu/dev/unit.h"
#include "emu/media/tape.h"

/* What the bundled bootstrap takes. */
enum {
    ARGUMENTS_ADDRESS = 0x10000,
    ARGUMENTS_MAGIC = 0x53475241,
    DEVICE_HP = 0,
    DEVICE_RA = 9,
    UNIT_SHIFT = 16,
    ADAPTER_SHIFT = 24,
};

/* What VMB takes. */
enum { VMB_ADDRESS = 0x200, VMB_MASSBUS = 0, VMB_UDA50 = 17, VMB_CONTROLLER_A = 1 << 24 };

enum { UNIBUS_MAP_OFFSET = 0x800, TAPE_BOOT_PAGES = 2 };
#define MAP_VALID 0x80000000U

static uint32_t nexus_address(const Machine *machine, uint32_t nexus)
{
    return machine->config.model->nexus_base + nexus * NEXUS_SIZE;
}

static void load(Machine *machine, uint32_t address, BootProgram program)
{
    machine_reset(machine);
    memory_write(&machine->memory, address, program.bytes, program.size);
    machine->cpu->r[PC] = address;
}

void boot_with_bootstrap(Machine *machine, uint32_t unit, BootProgram bootstrap, uint32_t flags,
                         const char *arguments, uint32_t size)
{
    const UnitInfo info = hardware_unit(machine->hardware, unit);
    const uint32_t adapter = info.nexus - machine->config.model->massbus_nexus;
    uint32_t *r = machine->cpu->r;
    load(machine, 0, bootstrap);
    memory_write(&machine->memory, ARGUMENTS_ADDRESS, arguments, size);
    r[8] = ARGUMENTS_ADDRESS;
    r[9] = ARGUMENTS_MAGIC;
    r[10] = info.kind == UNIT_MSCP_DISK ? DEVICE_RA : DEVICE_HP | adapter << ADAPTER_SHIFT;
    r[10] |= info.number << UNIT_SHIFT;
    r[11] = flags;
    machine_state_changed(machine);
}

/* The 11/780 names an adapter by its TR number, and the 11/750 by an address. */
void boot_with_vmb(Machine *machine, uint32_t unit, BootProgram vmb, uint32_t flags)
{
    const MachineModel *model = machine->config.model;
    const UnitInfo info = hardware_unit(machine->hardware, unit);
    const bool is_sbi = model->bus == BUS_SBI;
    uint32_t *r = machine->cpu->r;
    load(machine, VMB_ADDRESS, vmb);
    if (info.kind == UNIT_MSCP_DISK) {
        r[0] = VMB_UDA50;
        r[1] = is_sbi ? info.nexus : model->unibus_base + info.csr;
        r[2] = info.csr | (is_sbi ? VMB_CONTROLLER_A : 0U);
    } else {
        r[0] = VMB_MASSBUS;
        r[1] = is_sbi ? info.nexus : nexus_address(machine, info.nexus);
        r[2] = info.number;
    }
    r[3] = info.number;
    r[4] = 0;
    r[5] = flags;
    r[SP] = VMB_ADDRESS;
    machine_state_changed(machine);
}

static bool find_record(const UnitInfo *info, uint32_t record, TapeObject *object, Error *error)
{
    *object = (TapeObject){.kind = TAPE_RECORD};
    for (uint64_t i = 0; i <= record && object->kind == TAPE_RECORD; i++) {
        *object = tape_next(info->image, object->beyond, TAPE_FORWARD, error);
    }
    return object->kind == TAPE_RECORD ||
           (object->kind != TAPE_HOST_ERROR &&
            fail(error, "%s: its first file has no record %u to boot; use a bootable tape",
                 image_path(info->image), record));
}

/* The program expects the Unibus to reach the first pages of memory. */
static void map_first_pages(Machine *machine, uint32_t adapter)
{
    for (uint32_t page = 0; page < TAPE_BOOT_PAGES; page++) {
        backplane_write(&machine->hardware->backplane,
                        adapter + UNIBUS_MAP_OFFSET + page * SIZE_LONG, SIZE_LONG,
                        MAP_VALID | page);
    }
}

bool boot_from_tape(Machine *machine, uint32_t unit, uint32_t record, Error *error)
{
    const UnitInfo info = hardware_unit(machine->hardware, unit);
    uint8_t bytes[TAPE_RECORD_LIMIT];
    TapeObject object;
    if (!find_record(&info, record, &object, error)) {
        return false;
    }
    const uint32_t size = object.length < sizeof bytes ? object.length : sizeof bytes;
    if (!image_read(info.image, object.data, bytes, size, error)) {
        return false;
    }
    load(machine, 0, (BootProgram){bytes, size});
    machine->hardware->units[unit]->activity.position = object.beyond;
    uint32_t *r = machine->cpu->r;
    r[10] = nexus_address(machine, info.nexus);
    r[11] = info.number;
    if (info.kind == UNIT_TS11_TAPE) {
        map_first_pages(machine, r[10]);
        r[11] = machine->config.model->unibus_base + info.csr;
    }
    machine_state_changed(machine);
    return true;
}
