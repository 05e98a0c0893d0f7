#include "emu/past/input_log.h"

#include <stdlib.h>
#include <string.h>

uint64_t input_log_end(const InputLog *log)
{
    return log->start + log->entries.size / sizeof(LogEntry);
}

static LogEntry *entry_at(const InputLog *log, uint64_t position)
{
    return (LogEntry *)(void *)log->entries.bytes + (position - log->start);
}

const LogEntry *input_log_next(const InputLog *log)
{
    return log->position < input_log_end(log) ? entry_at(log, log->position) : NULL;
}

static void release_entry(InputLog *log, const LogEntry *entry)
{
    checkpoint_free(log->family, entry->change);
    log->copied_bytes -= entry->copy != NULL ? entry->record.input.payload_size : 0;
    free(entry->copy);
}

static bool append(InputLog *log, const LogEntry *entry)
{
    log->entries.failed = false;
    buffer_add(&log->entries, entry, sizeof *entry);
    if (log->entries.failed) {
        release_entry(log, entry);
    }
    return !log->entries.failed;
}

bool input_log_add_input(InputLog *log, const Input *input)
{
    LogEntry entry = {.record = {.kind = RECORDED_INPUT, .input = *input}};
    if (input->payload_size != 0) {
        entry.copy = malloc(input->payload_size);
        if (entry.copy == NULL) {
            return false;
        }
        memcpy(entry.copy, input->payload, input->payload_size);
        log->copied_bytes += input->payload_size;
    }
    entry.record.input.payload = entry.copy;
    return append(log, &entry);
}

bool input_log_add_change(InputLog *log, uint64_t cycle, Checkpoint *change)
{
    return append(log, &(LogEntry){.record = {.kind = RECORDED_CHANGE, .input.cycle = cycle},
                                   .change = change});
}

bool input_log_add_record(InputLog *log, const RecordedEvent *record)
{
    return append(log, &(LogEntry){.record = *record});
}

static void release_entries(InputLog *log, uint64_t first, uint64_t end)
{
    for (uint64_t position = first; position < end; position++) {
        release_entry(log, entry_at(log, position));
    }
}

void input_log_drop_before(InputLog *log, uint64_t position)
{
    if (position > log->start) {
        release_entries(log, log->start, position);
        log->entries.size -= (size_t)(position - log->start) * sizeof(LogEntry);
        memmove(log->entries.bytes, entry_at(log, position), log->entries.size);
        log->start = position;
    }
}

void input_log_cut(InputLog *log, uint64_t position)
{
    if (position < input_log_end(log)) {
        release_entries(log, position, input_log_end(log));
        log->entries.size = (size_t)(position - log->start) * sizeof(LogEntry);
    }
}

size_t input_log_bytes(const InputLog *log)
{
    return (size_t)(log->position - log->start) * sizeof(LogEntry) + log->copied_bytes;
}

void input_log_release(InputLog *log)
{
    input_log_cut(log, log->start);
    buffer_release(&log->entries);
}
