#include "emu/past/history.h"

static void drop_scratch(History *history)
{
    checkpoint_free(&history->moments.family, history->scratch.checkpoint);
    history->scratch.checkpoint = NULL;
}

static void end_visit(History *history)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(history->machine, unit) != NULL) {
            image_return(unit_image(history->machine, unit));
        }
    }
    drop_scratch(history);
    history->visiting = false;
}

void history_forget_past(History *history)
{
    end_visit(history);
    moments_drop_after(&history->moments, 0);
    input_log_drop_before(&history->log, history->log.position);
    history->newest_cycle = machine_now(history->machine);
}

/* Moves past something live. What was not logged cannot be repeated, so the past goes with it. */
static void pass_entry(History *history, bool was_logged)
{
    if (!was_logged) {
        history_forget_past(history);
        history->log.start++;
    }
    history->log.position++;
}

static void log_input(void *context, const Input *input)
{
    History *history = context;
    if (!history->applying) {
        recorder_add_input(history->recorder, input);
        pass_entry(history,
                   history->moments.count != 0 && input_log_add_input(&history->log, input));
    }
}

static void log_change(History *history)
{
    Moments *moments = &history->moments;
    Checkpoint *change = NULL;
    recorder_add_change(history->recorder, history->last_cycle, history->changed_units);
    if (moments->count != 0 && machine_now(history->machine) == history->last_cycle) {
        change = checkpoint_take(&moments->family, moments_latest_checkpoint(moments));
    }
    pass_entry(history,
               change != NULL && input_log_add_change(&history->log, history->last_cycle, change));
}

void history_init(History *history, const ComponentSet *components, size_t budget,
                  Recorder *recorder, const HistoryOwner *owner)
{
    *history = (History){
        .machine = components->machine,
        .owner = *owner,
        .recorder = recorder,
        .log.family = &history->moments.family,
        .moments = {.family.components = *components, .log = &history->log, .budget = budget},
        .hook_stop.cycle = CYCLE_NEVER,
    };
    history->machine->recorder = (InputRecorder){.record = log_input, .context = history};
}

void history_release(History *history)
{
    history_forget_past(history);
    input_log_release(&history->log);
    pool_release(&history->moments.family.pool);
}

bool history_load_replay(History *history, Archive *archive, bool *is_whole, Error *error)
{
    InputLog *log = &history->log;
    RecordedEvent end = {.kind = RECORDED_END, .input.cycle = machine_now(history->machine)};
    for (RecordedEvent record; replay_next(archive, &record);) {
        if (record.kind == RECORDED_UNKNOWN) {
            return fail(error,
                        "it holds what this starvax cannot replay; use the version that wrote it");
        }
        if (record.kind == RECORDED_CUT) {
            input_log_cut(log, record.count < input_log_end(log) - log->position
                                   ? log->position + record.count
                                   : input_log_end(log));
        } else if (record.kind == RECORDED_END) {
            end = record;
        } else if (input_log_add_record(log, &record)) {
            end.input.cycle = record.input.cycle;
        } else {
            return fail(error, "out of memory");
        }
    }
    *is_whole = end.end_hash != 0;
    return input_log_add_record(log, &end) || fail(error, "out of memory");
}

bool history_repeats(const History *history)
{
    return history->visiting || input_log_next(&history->log) != NULL;
}

uint64_t history_oldest_cycle(const History *history)
{
    return history->moments.count != 0 ? history->moments.list[0].cycle
                                       : machine_now(history->machine);
}

uint64_t history_newest_cycle(const History *history)
{
    return history->visiting ? history->newest_cycle : machine_now(history->machine);
}

/* Running */

void history_settle(History *history)
{
    if (history->leaves_past) {
        history_discard_future(history);
    }
    if (history->changed) {
        log_change(history);
    }
    history->changed = false;
    history->changed_units = 0;
    history->last_cycle = machine_now(history->machine);
    if (recorder_is_waiting(history->recorder)) {
        recorder_begin(history->recorder, history->log.position, ++history->moments.last_mark);
    }
    if (history->moments.count == 0 && history->moments.budget != 0) {
        moments_take(&history->moments);
    }
}

uint64_t history_horizon(const History *history)
{
    const uint64_t end_of_visit = history->visiting ? history->newest_cycle : CYCLE_NEVER;
    const LogEntry *next = input_log_next(&history->log);
    return next != NULL && next->record.input.cycle < end_of_visit ? next->record.input.cycle
                                                                   : end_of_visit;
}

static void apply_entry(History *history, const LogEntry *entry)
{
    if (entry->record.kind == RECORDED_INPUT) {
        history->applying = true;
        machine_deliver(history->machine, &entry->record.input);
        history->applying = false;
    } else if (entry->change != NULL) {
        checkpoint_load(&history->moments.family, entry->change);
    } else {
        history->owner.replay(history->owner.context, &entry->record);
    }
}

bool history_follow(History *history, uint64_t work)
{
    bool ended = false;
    const LogEntry *next;
    while ((next = input_log_next(&history->log)) != NULL &&
           next->record.input.cycle <= machine_now(history->machine)) {
        /* A copy, since a replayed change may have the log dropped. */
        const LogEntry entry = *next;
        history->log.position++;
        apply_entry(history, &entry);
        ended |= entry.record.kind == RECORDED_END;
    }
    history->last_cycle = machine_now(history->machine);
    if (history->visiting && history->last_cycle >= history->newest_cycle) {
        end_visit(history);
        work = 0;
    }
    if (!history->visiting) {
        history->newest_cycle = history->last_cycle;
        moments_add_work(&history->moments, work);
    }
    return ended;
}

/* Changes from outside */

static void cut_future(History *history)
{
    history->leaves_past = false;
    input_log_cut(&history->log, history->log.position);
    recorder_cut(history->recorder, history->log.position);
}

void history_discard_future(History *history)
{
    history->leaves_past = false;
    if (!history_repeats(history)) {
        return;
    }
    cut_future(history);
    history->owner.went_live(history->owner.context);
    for (uint32_t unit = 0; history->visiting && unit < UNIT_COUNT; unit++) {
        /* Writes that the host refuses are held, and stop the next run. */
        Error ignored;
        if (unit_image(history->machine, unit) != NULL) {
            image_adopt(unit_image(history->machine, unit), &ignored);
        }
    }
    moments_drop_after(&history->moments, history->visiting ? history->visited_mark : UINT64_MAX);
    end_visit(history);
    history->newest_cycle = history->last_cycle;
}

void history_discard_future_soon(History *history)
{
    history->leaves_past = true;
}

void history_note_change(History *history)
{
    history_discard_future(history);
    history->changed = true;
}

void history_note_media(History *history, UnitSet units)
{
    history_note_change(history);
    history_forget_past(history);
    history->changed_units |= units;
}

void history_note_restore(History *history, UnitSet units)
{
    cut_future(history);
    history_forget_past(history);
    history->changed = true;
    history->changed_units |= units;
}

bool history_finish_recording(History *history, uint64_t end_hash, Error *error)
{
    if (history->recorder->output == NULL) {
        return true;
    }
    history_settle(history);
    recorder_cut(history->recorder, history->log.position);
    return recorder_finish(history->recorder, end_hash, error);
}

/* For seeking */

static uint64_t total_writes(const Machine *machine)
{
    uint64_t writes = 0;
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        const UnitInfo info = hardware_unit(machine->hardware, unit);
        /* A tape can be erased, or a transfer be under way, without any count having changed. */
        if (info.image != NULL && info.type == NULL) {
            writes += info.activity.position + info.busy;
        }
        writes += info.activity.writes + info.activity.bytes_written;
    }
    return writes;
}

void history_take_scratch(History *history)
{
    if (history->visiting) {
        const Checkpoint *old = history->scratch.checkpoint;
        const Moment moment = moments_capture(
            &history->moments, old != NULL ? old : moments_latest_checkpoint(&history->moments));
        drop_scratch(history);
        history->scratch = moment;
        history->scratch_writes = total_writes(history->machine);
    }
}

static void visit(History *history, uint64_t mark)
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(history->machine, unit) != NULL) {
            image_visit(unit_image(history->machine, unit), mark);
        }
    }
    drop_scratch(history);
    history->visiting = true;
    history->visited_mark = mark;
}

void history_load_before(History *history, uint64_t cycle, uint64_t instructions)
{
    const Moment *moment = moments_find(&history->moments, cycle, instructions);
    const Moment *scratch = &history->scratch;
    if (scratch->checkpoint != NULL && scratch->cycle > moment->cycle &&
        moment_is_before(scratch, cycle, instructions) &&
        history->scratch_writes == total_writes(history->machine)) {
        moment = scratch;
    } else {
        visit(history, moment->mark);
    }
    checkpoint_load(&history->moments.family, moment->checkpoint);
    history->machine->cpu->hooks.called_cycle = CYCLE_NEVER;
    history->log.position = moment->position;
    history->owner.loaded(history->owner.context);
    history_follow(history, 0);
}
