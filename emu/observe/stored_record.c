#include "emu/observe/stored_record.h"

#include <string.h>

enum { STORED_RECORD_VERSION = 1, BYTE = 1, WORD = 2, LONG = 4, QUAD = 8, STRING_NUMBERS = 4096 };

/* Each list is a row of entries that start with a 1, and then a 0. */
enum { LIST_END, LIST_ENTRY };

/* The numbers that the log now has for the names and texts of the file. */
typedef struct Renumbering {
    uint16_t names[STRING_NUMBERS];
    uint16_t texts[STRING_NUMBERS];
} Renumbering;

static void store_strings(const EventLog *log, Buffer *section)
{
    for (uint16_t number = 1; number < (uint16_t)STRING_NUMBERS; number++) {
        const char *text = number < LOG_TEXT_SLOTS ? log_text(log, number) : "";
        if (log_name(log, number)[0] != '\0' || text[0] != '\0') {
            buffer_add_number(section, LIST_ENTRY, BYTE);
            buffer_add_number(section, number, WORD);
            buffer_add_string(section, log_name(log, number));
            buffer_add_string(section, text);
        }
    }
    buffer_add_number(section, LIST_END, BYTE);
}

static void store_event(const KernelEvent *event, Buffer *section)
{
    const uint8_t bytes[] = {event->kind, event->detail, event->use};
    const uint16_t words[] = {event->name, event->file, event->reason, event->phrase,
                              event->source};
    const uint32_t longs[] = {(uint32_t)event->pid, event->owner, event->address,
                              event->frame,         event->block, event->value};
    buffer_add(section, bytes, sizeof bytes);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        buffer_add_number(section, words[i], WORD);
    }
    for (size_t i = 0; i < sizeof longs / sizeof *longs; i++) {
        buffer_add_number(section, longs[i], LONG);
    }
}

static void store_longs(const uint32_t *longs, size_t count, Buffer *section)
{
    buffer_add_number(section, count, BYTE);
    for (size_t i = 0; i < count; i++) {
        buffer_add_number(section, longs[i], LONG);
    }
}

static void store_sample(const Sample *sample, Buffer *section)
{
    const uint32_t figures[] = {sample->known,   sample->thrashing,
                                sample->starved, sample->freemem,
                                sample->stalled, sample->stalled_without_transfers};
    store_longs(figures, sizeof figures / sizeof *figures, section);
    store_longs(sample->totals, MEASURE_COUNT, section);
    store_longs(sample->counters, FIGURE_LIMIT, section);
    buffer_add_number(section, sample->lane_count, BYTE);
    for (uint32_t i = 0; i < sample->lane_count; i++) {
        buffer_add_number(section, sample->lanes[i].pid, WORD);
        buffer_add_number(section, sample->lanes[i].name, WORD);
        buffer_add_number(section, sample->lanes[i].state, BYTE);
    }
}

static void store_spell(const Spell *spell, Buffer *section)
{
    buffer_add_number(section, spell->start, QUAD);
    buffer_add_number(section, spell->pid, WORD);
    buffer_add_number(section, spell->activity, BYTE);
    buffer_add_number(section, spell->is_whole_life, BYTE);
    for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
        buffer_add_number(section, spell->totals[activity], QUAD);
    }
}

static void store_u_areas(const SavedUArea *u_areas, Buffer *section)
{
    for (uint32_t slot = 0; slot < PROCESS_LIMIT; slot++) {
        const SavedUArea *saved = &u_areas[slot];
        if (saved->pid != 0) {
            buffer_add_number(section, LIST_ENTRY, BYTE);
            buffer_add_number(section, slot, WORD);
            buffer_add_number(section, (uint32_t)saved->pid, WORD);
            buffer_add_string(section, saved->name);
            buffer_add_number(section, saved->data_pages, LONG);
            store_longs(saved->data_chunks, DMAP_LIMIT, section);
            store_longs(saved->stack_chunks, DMAP_LIMIT, section);
        }
    }
    buffer_add_number(section, LIST_END, BYTE);
}

/* Starts an entry, or ends the list if there is none or it lies in the future. */
static bool begin_entry(const uint64_t *cycle, uint64_t now, Buffer *section)
{
    const bool goes_on = cycle != NULL && *cycle <= now;
    buffer_add_number(section, goes_on ? LIST_ENTRY : LIST_END, BYTE);
    if (goes_on) {
        buffer_add_number(section, *cycle, QUAD);
    }
    return goes_on;
}

#define CYCLE_OF(entry) ((entry) != NULL ? &(entry)->cycle : NULL)

void store_record(RecordParts parts, uint64_t now, Buffer *section)
{
    buffer_add_number(section, STORED_RECORD_VERSION, LONG);
    store_strings(parts.log, section);
    store_u_areas(parts.u_areas, section);
    for (uint64_t i = log_start(parts.log);
         begin_entry(CYCLE_OF(log_get(parts.log, i)), now, section); i++) {
        store_event(log_get(parts.log, i), section);
    }
    for (uint64_t i = timeline_start(parts.timeline);
         begin_entry(CYCLE_OF(timeline_get(parts.timeline, i)), now, section); i++) {
        store_sample(timeline_get(parts.timeline, i), section);
    }
    for (uint64_t i = 0;
         begin_entry(CYCLE_OF(process_log_spell_at(parts.processes, i)), now, section); i++) {
        store_spell(process_log_spell_at(parts.processes, i), section);
    }
    for (uint64_t i = 0;
         begin_entry(CYCLE_OF(process_log_decision_at(parts.processes, i)), now, section); i++) {
        buffer_add_string(section, process_log_decision_at(parts.processes, i)->test);
        buffer_add_string(section, process_log_decision_at(parts.processes, i)->choice);
    }
}

/* Loading */

static void load_string(ByteReader *section, char *text, size_t size)
{
    const char *stored = reader_string(section);
    copy_name(text, size, (const uint8_t *)stored, strlen(stored));
}

static void load_strings(EventLog *log, ByteReader *section, Renumbering *renumbering)
{
    while (reader_number(section, BYTE) == LIST_ENTRY) {
        const uint64_t number = reader_number(section, WORD) % STRING_NUMBERS;
        char text[PHRASE_SIZE];
        load_string(section, text, NAME_SIZE);
        renumbering->names[number] = log_intern(log, text);
        load_string(section, text, sizeof text);
        renumbering->texts[number] = log_intern_text(log, text);
    }
}

static uint16_t renumber(ByteReader *section, const uint16_t numbers[STRING_NUMBERS])
{
    return numbers[reader_number(section, WORD) % STRING_NUMBERS];
}

/* A byte below `limit`. */
static uint8_t load_choice(ByteReader *section, uint32_t limit)
{
    const uint8_t value = (uint8_t)reader_number(section, BYTE);
    section->failed |= value >= limit;
    return value < limit ? value : 0;
}

static KernelEvent load_event(ByteReader *section, uint64_t cycle, const Renumbering *renumbering)
{
    KernelEvent event = {.cycle = cycle, .kind = load_choice(section, OBSERVER_EVENT_COUNT)};
    event.detail = (uint8_t)reader_number(section, BYTE);
    event.use = load_choice(section, USE_COUNT);
    event.name = renumber(section, renumbering->names);
    event.file = renumber(section, renumbering->names);
    event.reason = renumber(section, renumbering->texts);
    event.phrase = renumber(section, renumbering->texts);
    event.source = renumber(section, renumbering->texts);
    event.pid = (int32_t)(uint32_t)reader_number(section, LONG);
    event.owner = (uint32_t)reader_number(section, LONG);
    event.address = (uint32_t)reader_number(section, LONG);
    event.frame = (uint32_t)reader_number(section, LONG);
    event.block = (uint32_t)reader_number(section, LONG);
    event.value = (uint32_t)reader_number(section, LONG);
    section->failed |= event.pid < NO_PID || event.pid > UINT16_MAX;
    return event;
}

/* Those that the file lacks are left alone, and those that it has more are passed over. */
static void load_longs(ByteReader *section, uint32_t *longs, size_t room)
{
    const uint64_t count = reader_number(section, BYTE);
    for (size_t i = 0; i < count; i++) {
        const uint32_t value = (uint32_t)reader_number(section, LONG);
        if (i < room) {
            longs[i] = value;
        }
    }
}

static void load_u_areas(SavedUArea *u_areas, ByteReader *section)
{
    while (reader_number(section, BYTE) == LIST_ENTRY) {
        SavedUArea *saved = &u_areas[reader_number(section, WORD) % PROCESS_LIMIT];
        saved->pid = (uint16_t)reader_number(section, WORD);
        load_string(section, saved->name, sizeof saved->name);
        saved->data_pages = (uint32_t)reader_number(section, LONG);
        load_longs(section, saved->data_chunks, DMAP_LIMIT);
        load_longs(section, saved->stack_chunks, DMAP_LIMIT);
    }
}

static Sample load_sample(ByteReader *section, uint64_t cycle, const Renumbering *renumbering)
{
    uint32_t figures[6] = {0};
    load_longs(section, figures, sizeof figures / sizeof *figures);
    Sample sample = {.cycle = cycle,
                     .known = figures[0],
                     .thrashing = figures[1],
                     .starved = figures[2],
                     .freemem = figures[3],
                     .stalled = figures[4],
                     .stalled_without_transfers = figures[5]};
    load_longs(section, sample.totals, MEASURE_COUNT);
    load_longs(section, sample.counters, FIGURE_LIMIT);
    sample.lane_count = load_choice(section, LANE_LIMIT + 1);
    for (uint32_t i = 0; i < sample.lane_count; i++) {
        sample.lanes[i].pid = (uint16_t)reader_number(section, WORD);
        sample.lanes[i].name = renumber(section, renumbering->names);
        sample.lanes[i].state = load_choice(section, PROCESS_STATE_COUNT);
    }
    return sample;
}

static Spell load_spell(ByteReader *section, uint64_t cycle)
{
    Spell spell = {.cycle = cycle, .start = reader_number(section, QUAD)};
    spell.pid = (uint16_t)reader_number(section, WORD);
    spell.activity = load_choice(section, ACTIVITY_NONE + 1);
    spell.is_whole_life = reader_number(section, BYTE) != 0;
    for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
        spell.totals[activity] = reader_number(section, QUAD);
    }
    section->failed |= spell.start > cycle;
    return spell;
}

/* Moves `*cycle` to that of the next entry, which may be neither earlier nor in the future. */
static bool next_entry(ByteReader *section, uint64_t *cycle, uint64_t now)
{
    if (reader_number(section, BYTE) != LIST_ENTRY) {
        return false;
    }
    const uint64_t previous = *cycle;
    *cycle = reader_number(section, QUAD);
    section->failed |= *cycle < previous || *cycle > now;
    return !section->failed;
}

bool load_record(RecordParts parts, uint64_t now, ByteReader section)
{
    Renumbering renumbering = {0};
    if (reader_number(&section, LONG) != STORED_RECORD_VERSION) {
        return false;
    }
    load_strings(parts.log, &section, &renumbering);
    load_u_areas(parts.u_areas, &section);
    for (uint64_t cycle = 0; next_entry(&section, &cycle, now);) {
        const KernelEvent event = load_event(&section, cycle, &renumbering);
        log_add(parts.log, &event);
    }
    for (uint64_t cycle = 0; next_entry(&section, &cycle, now);) {
        const Sample sample = load_sample(&section, cycle, &renumbering);
        timeline_add(parts.timeline, &sample);
    }
    for (uint64_t cycle = 0; next_entry(&section, &cycle, now);) {
        const Spell spell = load_spell(&section, cycle);
        process_log_add_spell(parts.processes, &spell);
    }
    for (uint64_t cycle = 0; next_entry(&section, &cycle, now);) {
        SwapDecision decision = {.cycle = cycle};
        load_string(&section, decision.test, sizeof decision.test);
        load_string(&section, decision.choice, sizeof decision.choice);
        process_log_add_decision(parts.processes, &decision);
    }
    return !section.failed;
}
