/*
 * The state's digest, which stored files and scripts hold, and which therefore never changes for a
 * given state. The fields of release 0.1.0 are mixed in that release's order. Every other field is
 * added by name, and only where it differs from its power-up value.
 */
#include <string.h>

#include "emu/machine/machine.h"

enum { NAME_SIZE = 32 };

/* Names, between blanks. Nothing is ever added here. */
static const struct {
    const char *components;
    const char *fields;
} first_release[] = {
    {"cpu", "r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 ap fp sp pc psl ksp esp ssp usp isp pcbb scbb "
            "astlvl sisr requests trap pme wcsa mbrk sbifs sbisc sbimt sbier sbita cycles "
            "instructions cache_tag cache_victim fetched write_done translations reads read_misses "
            "fetches fetch_misses writes write_stalls unaligned"},
    {"mmu", "p0br p0lr p1br p1lr sbr slr mapen tb_tag tb_pte tb_victim tb_misses table_faults "
            "page_faults violations"},
    {"clock", "iccs nicr icr overflow_at due requesting todr_at_zero credit_end stood"},
    {"cs0", "present type reads writes bytes_read bytes_written position due phase writing status "
            "sector track index buffer"},
    {"console",
     "rxcs rxdb rx_due rx_requesting txcs tx_due tx_requesting answer warm_start cold_start "
     "typed typed_first typed_count typed_at printed_at"},
    {"mcr0 mcr1", "csra csrb csrc csrd"},
    {"uba0", "cnfgr cr sr dcr fmer fubar brsvr dpr map had_cause adapter_request requesting due"},
    {"uda0", "present vector requesting phase sa written options rings next_response next_command "
             "polling credits due flags serial slot_serial slot_state slot_length packets"},
    {"ra0 ra1 ra2 ra3",
     "present type reads writes bytes_read bytes_written position due online flags"},
    {"ts0", "present type reads writes bytes_read bytes_written position due vector requesting "
            "connected unloaded phase tsba tssr header reports rbpcr xstat vck has_buffer buffer "
            "characteristics"},
    {"dz0", "present vector requesting csr tcr silo silo_count arrivals had_cause rx_due tx_due"},
    {"line0 line1 line2 line3 line4 line5 line6 line7",
     "present carrier lpr typed typed_first typed_count typed_at printed_at"},
    {"mba0", "present cr sr var bcr dr smr map had_cause requesting"},
    {"hp0 hp1 hp2 hp3 hp4 hp5 hp6 hp7",
     "present type reads writes bytes_read bytes_written position due cs1 er ata da dc of mr "
     "hr vv om lst"},
    {"mba1", "present cr sr var bcr dr smr map had_cause requesting"},
    {"ht0", "present type reads writes bytes_read bytes_written position due cs1 er ata unloaded "
            "phase fc tc mr news pending_errors"},
};

enum { GROUP_COUNT = sizeof first_release / sizeof first_release[0] };

/* Multiplies by an odd constant and folds the high half down, so that every bit reaches all. */
static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = ((hash + 1) ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ (hash >> 32);
}

/* Takes the next name from a list. False at its end. */
static bool take_name(const char **list, char name[NAME_SIZE])
{
    const size_t length = strcspn(*list, " ");
    memcpy(name, *list, length);
    name[length] = '\0';
    *list += length + strspn(*list + length, " ");
    return length != 0;
}

static bool lists(const char *list, const char *wanted)
{
    for (char name[NAME_SIZE]; take_name(&list, name);) {
        if (strcmp(name, wanted) == 0) {
            return true;
        }
    }
    return false;
}

static uint64_t mix_memory(const Memory *memory)
{
    uint64_t hash = memory->size;
    for (uint32_t address = 0; address < memory->size; address += SIZE_QUAD) {
        const uint8_t *bytes = memory->bytes + address;
        const uint64_t high = load_little(bytes + SIZE_LONG, SIZE_LONG);
        hash = mix(hash, high << 32 | load_little(bytes, SIZE_LONG));
    }
    return hash;
}

static uint64_t mix_listed_fields(uint64_t hash, const Component *component, const char *fields)
{
    for (char name[NAME_SIZE]; component != NULL && take_name(&fields, name);) {
        const StateField *field = component_find_field(component, name);
        for (size_t index = 0; field != NULL && index < field->count; index++) {
            hash = mix(hash, component_get(component, field, index));
        }
    }
    return hash;
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    for (; *text != '\0'; text++) {
        hash = mix(hash, (uint8_t)*text);
    }
    return mix(hash, 0);
}

/* The list of the component's fields in the first release; empty if that did not have it. */
static const char *first_fields(const Component *component)
{
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        if (lists(first_release[group].components, component->name)) {
            return first_release[group].fields;
        }
    }
    return "";
}

/* A sum, so that the order in which devices were added does not matter. */
static uint64_t sum_later_fields(const Component *component)
{
    const char *listed = first_fields(component);
    uint64_t sum = 0;
    for (const StateField *field = component->fields; field->name != NULL; field++) {
        const uint64_t name = mix_text(mix_text(0, component->name), field->name);
        const size_t count = lists(listed, field->name) ? 0 : field->count;
        for (size_t index = 0; index < count; index++) {
            const uint64_t value = component_get(component, field, index);
            if (value != component_power_up_value(component, field, index)) {
                sum += mix(mix(name, index), value);
            }
        }
    }
    return sum;
}

uint64_t machine_state_hash(const Machine *machine)
{
    uint64_t hash = mix_memory(&machine->memory);
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        const char *components = first_release[group].components;
        for (char name[NAME_SIZE]; take_name(&components, name);) {
            hash = mix_listed_fields(hash, machine_find_component(machine, name),
                                     first_release[group].fields);
        }
    }
    for (uint32_t i = 0; i < machine->component_count; i++) {
        hash += sum_later_fields(&machine->components[i]);
    }
    return hash;
}
