#include "emu/monitor/place.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "emu/dev/hardware.h"
#include "emu/dev/sbi/ka780.h"
#include "emu/monitor/state.h"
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

static bool field_named(const Monitor *monitor, const char *name, Place *place)
{
    const char *dot = strchr(name, '.');
    if (dot == NULL) {
        return false;
    }
    char owner[WORD_SIZE];
    snprintf(owner, sizeof owner, "%.*s", (int)(dot - name), name);
    const Component *component = machine_find_component(monitor->machine, owner);
    const StateField *field = component == NULL ? NULL : component_find_field(component, dot + 1);
    if (field != NULL) {
        *place = (Place){.space = SPACE_FIELD, .component = component, .field = field};
    }
    return field != NULL;
}

bool place_named(const Monitor *monitor, const char *name, Place *place)
{
    if (register_named(name) != REGISTER_COUNT) {
        *place = (Place){.space = SPACE_GENERAL, .address = register_named(name)};
        return true;
    }
    for (uint32_t number = 0; number < INTERNAL_REGISTER_COUNT; number++) {
        const char *internal = internal_register_name(number);
        if (internal != NULL && strcasecmp(name, internal) == 0) {
            *place = (Place){.space = SPACE_INTERNAL, .address = number};
            return true;
        }
    }
    if (strcasecmp(name, "psl") == 0) {
        *place = (Place){.space = SPACE_PSL};
        return true;
    }
    return field_named(monitor, name, place);
}

const char *place_name(const Place *place, char text[WORD_SIZE])
{
    const char *internal = internal_register_name(place->address);
    if (place->space == SPACE_GENERAL && place->address < REGISTER_COUNT) {
        snprintf(text, WORD_SIZE, "%s", register_name(place->address));
    } else if (place->space == SPACE_INTERNAL && internal != NULL) {
        snprintf(text, WORD_SIZE, "%s", internal);
    } else if (place->space == SPACE_PSL) {
        snprintf(text, WORD_SIZE, "psl");
    } else if (place->space == SPACE_FIELD && place->field->count == 1) {
        snprintf(text, WORD_SIZE, "%s.%s", place->component->name, place->field->name);
    } else if (place->space == SPACE_FIELD) {
        snprintf(text, WORD_SIZE, "%s.%s[%u]", place->component->name, place->field->name,
                 place->address);
    } else {
        snprintf(text, WORD_SIZE, "0x%08x", place->address);
    }
    return text;
}

uint32_t place_size(const Place *place, uint32_t size)
{
    if (place->space == SPACE_FIELD) {
        return (uint32_t)place->field->size;
    }
    return place_is_memory(place) ? size : SIZE_LONG;
}

Place place_after(Place place, uint32_t size, uint32_t count)
{
    place.address += count * (place_is_memory(&place) ? size : 1);
    return place;
}

bool locate_virtual(Monitor *monitor, const MapRegisters *map, uint32_t address, uint32_t *physical)
{
    const Mmu *mmu = &monitor->cpu->mmu;
    const bool is_loaded = map->p0br == mmu->map.p0br && map->p1br == mmu->map.p1br;
    if (is_loaded && mmu_translate_quickly(mmu, address, MODE_KERNEL, ACCESS_READ, physical)) {
        return true;
    }
    const Walk walk = walk_tables(mmu->memory, map, address, MODE_KERNEL, ACCESS_READ);
    *physical = walk.physical_address;
    Running running;
    if (walk.result == TRANSLATION_NOT_VALID && pte_kind(walk.pte) == PTE_KIND_RECLAIMABLE &&
        observer_current(monitor->observer, &running)) {
        *physical = pte_resolve(walk.pte, address);
        return true;
    }
    return walk.result == TRANSLATION_OK;
}

static uint32_t length_on_page(uint32_t address, uint32_t length)
{
    const uint32_t room = PAGE_SIZE - (address & PAGE_OFFSET_MASK);
    return length < room ? length : room;
}

uint32_t peek_virtual(Monitor *monitor, const MapRegisters *map, uint32_t address, void *buffer,
                      uint32_t length)
{
    uint32_t done = 0;
    while (done < length) {
        const uint32_t part = length_on_page(address + done, length - done);
        uint32_t physical = 0;
        if (!locate_virtual(monitor, map, address + done, &physical) ||
            !memory_read(&monitor->machine->memory, physical, (uint8_t *)buffer + done, part)) {
            break;
        }
        done += part;
    }
    return done;
}

bool peek_long(Monitor *monitor, const MapRegisters *map, uint32_t address, uint32_t *value)
{
    uint8_t bytes[SIZE_LONG];
    if (peek_virtual(monitor, map, address, bytes, SIZE_LONG) != SIZE_LONG) {
        return false;
    }
    *value = load_little(bytes, SIZE_LONG);
    return true;
}

static bool fail_missing(Monitor *monitor, uint32_t physical)
{
    return fail(&monitor->error, "nothing answers at physical address 0x%08x; memory ends at 0x%x",
                physical, monitor->machine->memory.size);
}

bool fail_unmapped(Monitor *monitor, const MapRegisters *map, uint32_t address)
{
    const Walk walk =
        walk_tables(&monitor->machine->memory, map, address, MODE_KERNEL, ACCESS_READ);
    if (walk.result == TRANSLATION_OK) {
        return fail_missing(monitor, walk.physical_address);
    }
    return fail(&monitor->error, "0x%08x is not in memory (%s); `translate 0x%x` shows why",
                address, translation_name(walk.result), address);
}

/* The physical address of the byte at `offset` in a place in memory. */
static bool locate(Monitor *monitor, const Place *place, uint32_t offset, uint32_t *physical)
{
    const uint32_t address = place->address + offset;
    if (place->space == SPACE_PHYSICAL) {
        *physical = address & PHYSICAL_ADDRESS_MASK;
        return true;
    }
    MapRegisters map;
    return subject_map(monitor, &map) && (locate_virtual(monitor, &map, address, physical) ||
                                          fail_unmapped(monitor, &map, address));
}

static bool read_memory(Monitor *monitor, const Place *place, uint32_t size, uint64_t *value)
{
    const Machine *machine = monitor->machine;
    *value = 0;
    for (uint32_t offset = 0; offset < size; offset++) {
        uint32_t physical = 0;
        uint32_t word = 0;
        if (!locate(monitor, place, offset, &physical)) {
            return false;
        }
        if (memory_contains(&machine->memory, physical, 1)) {
            *value |= (uint64_t)machine->memory.bytes[physical] << (8 * offset);
        } else if (offset == 0 && size <= SIZE_LONG &&
                   hardware_peek(machine->hardware, physical, size, &word)) {
            *value = word;
            return true;
        } else {
            return fail_missing(monitor, physical);
        }
    }
    return true;
}

static bool check_number(Monitor *monitor, const Place *place)
{
    if (place->space == SPACE_GENERAL && place->address >= REGISTER_COUNT) {
        return fail(&monitor->error, "there is no general register %u", place->address);
    }
    if (place->space == SPACE_FIELD && place->address >= place->field->count) {
        return fail(&monitor->error, "%s.%s has only %zu elements", place->component->name,
                    place->field->name, place->field->count);
    }
    return true;
}

static bool read_internal(Monitor *monitor, const Place *place, uint64_t *value)
{
    uint32_t word = 0;
    char name[WORD_SIZE];
    if (!hardware_peek_register(monitor->machine->hardware, place->address, &word) &&
        !cpu_peek_register(monitor->cpu, place->address, &word)) {
        return fail(&monitor->error, "processor register %s cannot be read",
                    place_name(place, name));
    }
    *value = word;
    return true;
}

bool place_read(Monitor *monitor, const Place *place, uint32_t size, uint64_t *value)
{
    if (!check_number(monitor, place)) {
        return false;
    }
    if (place_is_memory(place)) {
        return read_memory(monitor, place, size, value);
    }
    if (place->space == SPACE_INTERNAL) {
        return read_internal(monitor, place, value);
    }
    if (place->space == SPACE_FIELD) {
        *value = component_get(place->component, place->field, place->address);
        return true;
    }
    Context context;
    if (!subject_context(monitor, &context)) {
        return false;
    }
    *value = place->space == SPACE_PSL ? context.psl : context.r[place->address];
    return true;
}

bool place_write_bytes(Monitor *monitor, const Place *place, const void *bytes, uint32_t length)
{
    Memory *memory = &monitor->machine->memory;
    /* The first pass only checks, so that a failure changes nothing. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t done = 0; done < length;) {
            const uint32_t part = length_on_page(place->address + done, length - done);
            uint32_t physical = 0;
            if (!locate(monitor, place, done, &physical)) {
                return false;
            }
            if (!memory_contains(memory, physical, part)) {
                return fail_missing(monitor, physical);
            }
            if (pass == 1) {
                memory_write(memory, physical, (const uint8_t *)bytes + done, part);
            }
            done += part;
        }
    }
    return true;
}

static bool write_memory(Monitor *monitor, const Place *place, uint32_t size, uint64_t value)
{
    uint32_t physical = 0;
    if (!locate(monitor, place, 0, &physical)) {
        return false;
    }
    if (physical >= monitor->machine->memory.size && size <= SIZE_LONG) {
        const CpuBus *bus = &monitor->cpu->bus;
        return bus->write(bus->context, physical, size, (uint32_t)value & size_mask(size)) ||
               fail_missing(monitor, physical);
    }
    uint8_t bytes[SIZE_QUAD];
    store_little(bytes, SIZE_LONG, (uint32_t)value);
    store_little(bytes + SIZE_LONG, SIZE_LONG, (uint32_t)(value >> 32));
    return place_write_bytes(monitor, place, bytes, size);
}

static bool write_register(Monitor *monitor, const Place *place, uint64_t value)
{
    Cpu *cpu = monitor->cpu;
    const uint32_t word = (uint32_t)value;
    if (place->space == SPACE_INTERNAL) {
        return cpu_poke_register(cpu, place->address, word);
    }
    if (place->space == SPACE_GENERAL) {
        cpu->r[place->address] = word;
    } else if (place->space == SPACE_PSL && (word & PSL_MUST_BE_ZERO) == 0) {
        cpu_switch_psl(cpu, word);
    } else if (place->space == SPACE_PSL ||
               !component_set(place->component, place->field, place->address, value)) {
        return false;
    }
    machine_state_changed(monitor->machine);
    return true;
}

bool place_write(Monitor *monitor, const Place *place, uint32_t size, uint64_t value)
{
    if (!check_number(monitor, place)) {
        return false;
    }
    if (place_is_memory(place)) {
        return write_memory(monitor, place, size, value);
    }
    if (!subject_is_running(monitor, &monitor->subject)) {
        return fail(&monitor->error, "only the running process's registers can be changed");
    }
    char name[WORD_SIZE];
    return write_register(monitor, place, value) ||
           fail(&monitor->error, "%s does not take the value 0x%" PRIx64, place_name(place, name),
                value);
}
