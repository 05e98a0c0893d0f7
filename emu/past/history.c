/* The log of what came from outside, and the moments from which it can be repeated. */
#include <inttypes.h>
#include <string.h>

#include "emu/host/memory.h"
#include "emu/session/internal.h"

/* Moments lie this much running apart, for each 8 MB that a checkpoint has to compare. */
#define MOMENT_SPACING (40 * NANOSECONDS_PER_MILLISECOND)
enum { SPACING_MEMORY = 8 * 1024 * 1024 };

static uint64_t log_end(const History *history)
{
    return history->dropped + history->log.size / sizeof(Entry);
}

static Entry *entry_at(const History *history, uint64_t position)
{
    return (Entry *)(void *)history->log.bytes + (position - history->dropped);
}

static void release_entries(History *history, uint64_t first, uint64_t end)
{
    for (uint64_t position = first; position < end; position++) {
        if (entry_at(history, position)->kind == ENTRY_CHANGE) {
            checkpoint_free(&history->store, entry_at(history, position)->change);
        }
    }
}

static void drop_log_before(History *history, uint64_t position)
{
    if (position > history->dropped) {
        release_entries(history, history->dropped, position);
        history->log.size -= (position - history->dropped) * sizeof(Entry);
        memmove(history->log.bytes, entry_at(history, position), history->log.size);
        history->dropped = position;
    }
}

void history_cut_log(Session *session, uint64_t position)
{
    History *history = &session->history;
    if (position < log_end(history)) {
        release_entries(history, position, log_end(history));
        history->log.size = (position - history->dropped) * sizeof(Entry);
    }
}

bool history_append(Session *session, const Entry *entry)
{
    Buffer *log = &session->history.log;
    log->failed = false;
    buffer_add(log, entry, sizeof *entry);
    return !log->failed;
}

static void forget_mark(Session *session, uint64_t mark)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(session, unit) != NULL) {
            image_forget_mark(unit_image(session, unit), mark);
        }
    }
}

static void remove_moment(Session *session, size_t index)
{
    History *history = &session->history;
    forget_mark(session, history->moments[index].mark);
    checkpoint_free(&history->store, history->moments[index].checkpoint);
    history->moment_count--;
    memmove(&history->moments[index], &history->moments[index + 1],
            (history->moment_count - index) * sizeof(Moment));
}

static void drop_scratch(History *history)
{
    checkpoint_free(&history->store, history->scratch.checkpoint);
    history->scratch.checkpoint = NULL;
}

static void end_visit(Session *session)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(session, unit) != NULL) {
            image_return(unit_image(session, unit));
        }
    }
    drop_scratch(&session->history);
    session->history.visiting = false;
}

void history_forget_past(Session *session)
{
    History *history = &session->history;
    end_visit(session);
    while (history->moment_count != 0) {
        remove_moment(session, history->moment_count - 1);
    }
    drop_log_before(history, history->position);
    history->newest_cycle = machine_now(session->machine);
}

/* Logs something live. What cannot be logged cannot be repeated, so the past goes with it. */
static void log_now(Session *session, const Entry *entry, bool is_whole)
{
    History *history = &session->history;
    if (!is_whole || !history_append(session, entry)) {
        history_forget_past(session);
        history->dropped++;
    }
    history->position++;
}

static void log_input(void *context, const Input *input)
{
    Session *session = context;
    if (!session->history.applying) {
        recording_add_input(session, input);
        log_now(session, &(Entry){.kind = ENTRY_INPUT, .input = *input},
                session->history.moment_count != 0);
    }
}

void history_init(Session *session, const Component *extra)
{
    History *history = &session->history;
    history->store = (CheckpointStore){.machine = session->machine, .extra = *extra};
    history->budget = session->options.history_size;
    history->called_cycle = CYCLE_NEVER;
    session->machine->recorder = (InputRecorder){.record = log_input, .context = session};
}

void history_release(Session *session)
{
    history_forget_past(session);
    history_cut_log(session, session->history.dropped);
    buffer_release(&session->history.log);
}

bool history_repeats(const Session *session)
{
    return session->history.visiting || session->history.position < log_end(&session->history);
}

static size_t bytes_in_use(const Session *session)
{
    const History *history = &session->history;
    size_t bytes = history->store.bytes + (history->position - history->dropped) * sizeof(Entry);
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(session, unit) != NULL) {
            bytes += image_history_bytes(unit_image(session, unit));
        }
    }
    return bytes;
}

/* The inner moment that leaves the smallest gap for its age, so that gaps grow into the past. */
static size_t least_useful_moment(const History *history)
{
    size_t chosen = 0;
    double smallest = 0;
    for (size_t i = 1; i + 1 < history->moment_count; i++) {
        const Moment *moment = &history->moments[i];
        const double gap =
            (double)(moment[1].work - moment[-1].work) / (double)(history->work - moment->work + 1);
        if (chosen == 0 || gap < smallest) {
            chosen = i;
            smallest = gap;
        }
    }
    return chosen;
}

static void thin_moments(Session *session)
{
    History *history = &session->history;
    while (history->moment_count > 1 &&
           (history->moment_count == MOMENT_LIMIT || bytes_in_use(session) > history->budget)) {
        remove_moment(session, least_useful_moment(history));
        drop_log_before(history, history->moments[0].position);
    }
}

static const Checkpoint *latest_checkpoint(const History *history)
{
    return history->moment_count != 0 ? history->moments[history->moment_count - 1].checkpoint
                                      : NULL;
}

static Moment capture(Session *session, const Checkpoint *similar)
{
    History *history = &session->history;
    return (Moment){
        .checkpoint = checkpoint_take(&history->store, similar),
        .cycle = machine_now(session->machine),
        .instructions = session->machine->cpu->instructions,
        .position = history->position,
        .work = history->work,
    };
}

static uint64_t moment_spacing(const Session *session)
{
    return ((session->machine->memory.size - 1) / SPACING_MEMORY + 1) * MOMENT_SPACING;
}

/* On a loaded host much of `work` is waiting for a turn. The processor's clock is dear to read, so
 * it only has the last word. */
static bool moment_is_due(History *history)
{
    if (history->budget == 0 || history->work < history->moment_work) {
        return false;
    }
    const uint64_t used = host_processor_time();
    history->moment_work +=
        history->moment_processor_time - earlier(used, history->moment_processor_time);
    return used >= history->moment_processor_time;
}

static void take_moment(Session *session)
{
    History *history = &session->history;
    if (history->next_mark == 1) {
        /* The run goes on, so many small pieces will come. The tools have by now made their large
         * tables, which they seldom touch and which huge pages would make resident. */
        host_reserve_heap(2 * history->budget);
    }
    Moment moment = capture(session, latest_checkpoint(history));
    moment.mark = ++history->next_mark;
    bool ok = moment.checkpoint != NULL;
    for (uint32_t unit = 0; ok && unit < UNIT_COUNT; unit++) {
        Error ignored;
        ok = unit_image(session, unit) == NULL ||
             image_mark(unit_image(session, unit), moment.mark, &ignored);
    }
    history->moments[history->moment_count++] = moment;
    if (!ok) {
        remove_moment(session, history->moment_count - 1);
    }
    thin_moments(session);
    history->moment_work = history->work + moment_spacing(session);
    history->moment_processor_time = host_processor_time() + moment_spacing(session);
}

static void log_change(Session *session)
{
    History *history = &session->history;
    Entry entry = {.kind = ENTRY_CHANGE, .input.cycle = history->last_cycle};
    recording_add_change(session, history->last_cycle, history->changed_units);
    if (history->moment_count != 0 && machine_now(session->machine) == history->last_cycle) {
        entry.change = checkpoint_take(&history->store, latest_checkpoint(history));
    }
    log_now(session, &entry, entry.change != NULL);
}

void history_settle(Session *session)
{
    History *history = &session->history;
    if (session->sent_in_past) {
        history_discard_future(session);
    }
    if (history->changed) {
        log_change(session);
    }
    history->changed = false;
    history->changed_units = 0;
    history->last_cycle = machine_now(session->machine);
    recording_begin(session);
    if (history->moment_count == 0 && history->budget != 0) {
        take_moment(session);
    }
}

uint64_t history_horizon(const Session *session)
{
    const History *history = &session->history;
    const uint64_t end_of_visit = history->visiting ? history->newest_cycle : CYCLE_NEVER;
    if (history->position == log_end(history)) {
        return end_of_visit;
    }
    return earlier(end_of_visit, entry_at(history, history->position)->input.cycle);
}

static void note_divergence(Session *session, const char *cause)
{
    if (!session->recording.diverged) {
        session->recording.diverged = true;
        fail(&session->recording.divergence,
             "%s: the replay left the recording by cycle %" PRIu64 ": %s",
             session->options.replay_path, machine_now(session->machine), cause);
    }
}

static void apply_recorded_change(Session *session, Reader payload)
{
    SavedState saved;
    const uint64_t before = machine_now(session->machine);
    if (!state_decode(payload, &saved, &session->error) || !state_apply(session, &saved)) {
        note_divergence(session, session->error.message);
    }
    if (session->history.changed_units != 0 || machine_now(session->machine) != before) {
        session->history.changed_units = 0;
        history_forget_past(session);
        announce_jump(session);
    }
}

static void apply_entry(Session *session, Entry entry)
{
    History *history = &session->history;
    switch (entry.kind) {
    case ENTRY_INPUT:
        history->applying = true;
        machine_input(session->machine, entry.input.kind, entry.input.unit, entry.input.value);
        history->applying = false;
        break;
    case ENTRY_CHANGE:
        checkpoint_load(&history->store, entry.change);
        break;
    case ENTRY_RECORDED_CHANGE:
        apply_recorded_change(session, entry.recorded_change);
        break;
    case ENTRY_END:
        if (entry.end_hash != 0 && entry.end_hash != recording_end_hash(session)) {
            note_divergence(session, "the state differs; replay with the version that recorded");
        }
        if (!history->visiting) {
            feeder_clear(&session->feeder, machine_now(session->machine));
            pace_reset_credit(session);
        }
        break;
    }
}

bool history_follow(Session *session, uint64_t work)
{
    History *history = &session->history;
    bool ended = false;
    while (history->position < log_end(history) &&
           entry_at(history, history->position)->input.cycle <= machine_now(session->machine)) {
        const Entry entry = *entry_at(history, history->position++);
        apply_entry(session, entry);
        ended |= entry.kind == ENTRY_END;
    }
    history->last_cycle = machine_now(session->machine);
    if (history->visiting && history->last_cycle >= history->newest_cycle) {
        end_visit(session);
        work = 0;
    }
    if (!history->visiting) {
        history->newest_cycle = history->last_cycle;
        history->work += work;
        if (moment_is_due(history)) {
            take_moment(session);
        }
    }
    return ended;
}

void history_discard_future(Session *session)
{
    History *history = &session->history;
    session->sent_in_past = false;
    if (!history_repeats(session)) {
        return;
    }
    history_cut_log(session, history->position);
    recording_cut(session);
    pace_reset_credit(session);
    if (history->visiting) {
        for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
            /* Writes that the host refuses are held, and stop the next run. */
            Error ignored;
            if (unit_image(session, unit) != NULL) {
                image_adopt(unit_image(session, unit), &ignored);
            }
        }
        while (history->moments[history->moment_count - 1].mark > history->visited_mark) {
            remove_moment(session, history->moment_count - 1);
        }
        end_visit(session);
    }
    history->newest_cycle = history->last_cycle;
    history->moment_work = history->work;
    history->moment_processor_time = 0;
}

static uint64_t total_writes(const Session *session)
{
    uint64_t writes = 0;
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        const UnitInfo info = hardware_unit(session->machine->hardware, unit);
        /* A tape can be erased, or a transfer be under way, without any count having changed. */
        if (info.image != NULL && info.type == NULL) {
            writes += info.activity.position + info.busy;
        }
        writes += info.activity.writes + info.activity.bytes_written;
    }
    return writes;
}

void history_take_scratch(Session *session)
{
    History *history = &session->history;
    if (history->visiting) {
        const Checkpoint *old = history->scratch.checkpoint;
        const Moment moment = capture(session, old != NULL ? old : latest_checkpoint(history));
        drop_scratch(history);
        history->scratch = moment;
        history->scratch_writes = total_writes(session);
    }
}

static bool is_before(const Moment *moment, uint64_t cycle, uint64_t instructions)
{
    return moment->cycle <= cycle && moment->instructions <= instructions;
}

static void visit(Session *session, uint64_t mark)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(session, unit) != NULL) {
            image_visit(unit_image(session, unit), mark);
        }
    }
    drop_scratch(&session->history);
    session->history.visiting = true;
    session->history.visited_mark = mark;
}

void history_load_before(Session *session, uint64_t cycle, uint64_t instructions)
{
    History *history = &session->history;
    const Moment *moment = &history->moments[history->moment_count - 1];
    while (moment != history->moments && !is_before(moment, cycle, instructions)) {
        moment--;
    }
    const Moment *scratch = &history->scratch;
    if (scratch->checkpoint != NULL && scratch->cycle > moment->cycle &&
        is_before(scratch, cycle, instructions) &&
        history->scratch_writes == total_writes(session)) {
        moment = scratch;
    } else {
        visit(session, moment->mark);
    }
    checkpoint_load(&history->store, moment->checkpoint);
    session->machine->cpu->hooks.called_cycle = CYCLE_NEVER;
    history->position = moment->position;
    transcript_follow(session);
    history_follow(session, 0);
}
