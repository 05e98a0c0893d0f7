#include "emu/debug/location.h"

#include <inttypes.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/dev/hardware.h"
#include "emu/dev/sbi/ka780.h"
#include "vax/disassemble.h"
#include "vax/exception.h"

const char *internal_register_name(uint32_t number)
{
    static const char *const names[INTERNAL_REGISTER_COUNT] = {
        [IPR_KSP] = "ksp",     [IPR_ESP] = "esp",     [IPR_SSP] = "ssp",
        [IPR_USP] = "usp",     [IPR_ISP] = "isp",     [IPR_P0BR] = "p0br",
        [IPR_P0LR] = "p0lr",   [IPR_P1BR] = "p1br",   [IPR_P1LR] = "p1lr",
        [IPR_SBR] = "sbr",     [IPR_SLR] = "slr",     [IPR_PCBB] = "pcbb",
        [IPR_SCBB] = "scbb",   [IPR_IPL] = "ipl",     [IPR_ASTLVL] = "astlvl",
        [IPR_SIRR] = "sirr",   [IPR_SISR] = "sisr",   [IPR_ICCS] = "iccs",
        [IPR_NICR] = "nicr",   [IPR_ICR] = "icr",     [IPR_TODR] = "todr",
        [IPR_RXCS] = "rxcs",   [IPR_RXDB] = "rxdb",   [IPR_TXCS] = "txcs",
        [IPR_TXDB] = "txdb",   [IPR_ACCS] = "accs",   [IPR_WCSA] = "wcsa",
        [IPR_WCSD] = "wcsd",   [IPR_SBIFS] = "sbifs", [IPR_SBIS] = "sbis",
        [IPR_SBISC] = "sbisc", [IPR_SBIMT] = "sbimt", [IPR_SBIER] = "sbier",
        [IPR_SBITA] = "sbita", [IPR_SBIQC] = "sbiqc", [IPR_MAPEN] = "mapen",
        [IPR_TBIA] = "tbia",   [IPR_TBIS] = "tbis",   [IPR_MBRK] = "mbrk",
        [IPR_PME] = "pme",     [IPR_SID] = "sid",
    };
    return number < INTERNAL_REGISTER_COUNT ? names[number] : NULL;
}

static bool field_named(const Debugger *debugger, const char *name, MachineLocation *location)
{
    const char *dot = strchr(name, '.');
    if (dot == NULL) {
        return false;
    }
    char owner[LABEL_SIZE];
    snprintf(owner, sizeof owner, "%.*s", (int)(dot - name), name);
    const Component *component = machine_find_component(debugger->machine, owner);
    const StateField *field = component == NULL ? NULL : component_find_field(component, dot + 1);
    if (field != NULL) {
        *location = (MachineLocation){.space = SPACE_FIELD, .component = component, .field = field};
    }
    return field != NULL;
}

bool location_named(const Debugger *debugger, const char *name, MachineLocation *location)
{
    if (register_named(name) != REGISTER_COUNT) {
        *location = (MachineLocation){.space = SPACE_GENERAL, .address = register_named(name)};
        return true;
    }
    for (uint32_t number = 0; number < INTERNAL_REGISTER_COUNT; number++) {
        const char *internal = internal_register_name(number);
        if (internal != NULL && strcasecmp(name, internal) == 0) {
            *location = (MachineLocation){.space = SPACE_INTERNAL, .address = number};
            return true;
        }
    }
    if (strcasecmp(name, "psl") == 0) {
        *location = (MachineLocation){.space = SPACE_PSL};
        return true;
    }
    return field_named(debugger, name, location);
}

const char *location_name(const MachineLocation *location, char text[LABEL_SIZE])
{
    const char *internal = internal_register_name(location->address);
    if (location->space == SPACE_GENERAL && location->address < REGISTER_COUNT) {
        snprintf(text, LABEL_SIZE, "%s", register_name(location->address));
    } else if (location->space == SPACE_INTERNAL && internal != NULL) {
        snprintf(text, LABEL_SIZE, "%s", internal);
    } else if (location->space == SPACE_PSL) {
        snprintf(text, LABEL_SIZE, "psl");
    } else if (location->space == SPACE_FIELD && location->field->count == 1) {
        snprintf(text, LABEL_SIZE, "%s.%s", location->component->name, location->field->name);
    } else if (location->space == SPACE_FIELD) {
        snprintf(text, LABEL_SIZE, "%s.%s[%u]", location->component->name, location->field->name,
                 location->address);
    } else {
        snprintf(text, LABEL_SIZE, "0x%08x", location->address);
    }
    return text;
}

uint32_t location_size(const MachineLocation *location, uint32_t size)
{
    if (location->space == SPACE_FIELD) {
        return (uint32_t)location->field->size;
    }
    return location_is_memory(location) ? size : SIZE_LONG;
}

MachineLocation location_after(MachineLocation location, uint32_t size, uint32_t count)
{
    location.address += count * (location_is_memory(&location) ? size : 1);
    return location;
}

/* The physical address of the byte at `offset` in a place in memory. */
static bool locate(Debugger *debugger, const MachineLocation *location, uint32_t offset,
                   uint32_t *physical)
{
    const uint32_t address = location->address + offset;
    if (location->space == SPACE_PHYSICAL) {
        *physical = address & PHYSICAL_ADDRESS_MASK;
        return true;
    }
    MapRegisters map;
    return subject_map(debugger, &map) && (locate_virtual(debugger, &map, address, physical) ||
                                           fail_unmapped(debugger, &map, address));
}

static bool read_memory(Debugger *debugger, const MachineLocation *location, uint32_t size,
                        uint64_t *value)
{
    const Machine *machine = debugger->machine;
    *value = 0;
    for (uint32_t offset = 0; offset < size; offset++) {
        uint32_t physical = 0;
        uint32_t word = 0;
        if (!locate(debugger, location, offset, &physical)) {
            return false;
        }
        if (memory_contains(&machine->memory, physical, 1)) {
            *value |= (uint64_t)machine->memory.bytes[physical] << (8 * offset);
        } else if (offset == 0 && size <= SIZE_LONG &&
                   hardware_peek(machine->hardware, physical, size, &word)) {
            *value = word;
            return true;
        } else {
            return fail_missing(debugger, physical);
        }
    }
    return true;
}

static bool check_number(Debugger *debugger, const MachineLocation *location)
{
    if (location->space == SPACE_GENERAL && location->address >= REGISTER_COUNT) {
        return fail(debugger->error, "there is no general register %u", location->address);
    }
    if (location->space == SPACE_FIELD && location->address >= location->field->count) {
        return fail(debugger->error, "%s.%s has only %zu elements", location->component->name,
                    location->field->name, location->field->count);
    }
    return true;
}

static bool read_internal(Debugger *debugger, const MachineLocation *location, uint64_t *value)
{
    uint32_t word = 0;
    char name[LABEL_SIZE];
    if (!hardware_peek_register(debugger->machine->hardware, location->address, &word) &&
        !cpu_peek_register(debugger->cpu, location->address, &word)) {
        return fail(debugger->error, "processor register %s cannot be read",
                    location_name(location, name));
    }
    *value = word;
    return true;
}

bool location_read(Debugger *debugger, const MachineLocation *location, uint32_t size,
                   uint64_t *value)
{
    if (!check_number(debugger, location)) {
        return false;
    }
    if (location_is_memory(location)) {
        return read_memory(debugger, location, size, value);
    }
    if (location->space == SPACE_INTERNAL) {
        return read_internal(debugger, location, value);
    }
    if (location->space == SPACE_FIELD) {
        *value = component_get(location->component, location->field, location->address);
        return true;
    }
    Context context;
    if (!subject_context(debugger, &context)) {
        return false;
    }
    *value = location->space == SPACE_PSL ? context.psl : context.r[location->address];
    return true;
}

bool location_write_bytes(Debugger *debugger, const MachineLocation *location, const void *bytes,
                          uint32_t length)
{
    Memory *memory = &debugger->machine->memory;
    /* The first pass only checks, so that a failure changes nothing. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t done = 0; done < length;) {
            const uint32_t part = length_on_page(location->address + done, length - done);
            uint32_t physical = 0;
            if (!locate(debugger, location, done, &physical)) {
                return false;
            }
            if (!memory_contains(memory, physical, part)) {
                return fail_missing(debugger, physical);
            }
            if (pass == 1) {
                memory_write(memory, physical, (const uint8_t *)bytes + done, part);
            }
            done += part;
        }
    }
    return true;
}

static bool write_memory(Debugger *debugger, const MachineLocation *location, uint32_t size,
                         uint64_t value)
{
    uint32_t physical = 0;
    if (!locate(debugger, location, 0, &physical)) {
        return false;
    }
    if (physical >= debugger->machine->memory.size && size <= SIZE_LONG) {
        const CpuBus *bus = &debugger->cpu->bus;
        return bus->write(bus->context, physical, size, (uint32_t)value & size_mask(size)) ||
               fail_missing(debugger, physical);
    }
    uint8_t bytes[SIZE_QUAD];
    store_little(bytes, SIZE_LONG, (uint32_t)value);
    store_little(bytes + SIZE_LONG, SIZE_LONG, (uint32_t)(value >> 32));
    return location_write_bytes(debugger, location, bytes, size);
}

static bool write_register(Debugger *debugger, const MachineLocation *location, uint64_t value)
{
    Cpu *cpu = debugger->cpu;
    const uint32_t word = (uint32_t)value;
    if (location->space == SPACE_INTERNAL) {
        return cpu_poke_register(cpu, location->address, word);
    }
    if (location->space == SPACE_GENERAL) {
        cpu->r[location->address] = word;
    } else if (location->space == SPACE_PSL && (word & PSL_MUST_BE_ZERO) == 0) {
        cpu_switch_psl(cpu, word);
    } else if (location->space == SPACE_PSL ||
               !component_set(location->component, location->field, location->address, value)) {
        return false;
    }
    machine_state_changed(debugger->machine);
    return true;
}

bool location_write(Debugger *debugger, const MachineLocation *location, uint32_t size,
                    uint64_t value)
{
    if (!check_number(debugger, location)) {
        return false;
    }
    if (location_is_memory(location)) {
        return write_memory(debugger, location, size, value);
    }
    if (!subject_is_running(debugger, &debugger->subject)) {
        return fail(debugger->error, "only the running process's registers can be changed");
    }
    char name[LABEL_SIZE];
    return write_register(debugger, location, value) ||
           fail(debugger->error, "%s does not take the value 0x%" PRIx64,
                location_name(location, name), value);
}
