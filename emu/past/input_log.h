/* All that came from outside the machine, in order. Positions count from the start of the run. */
#ifndef EMU_PAST_INPUT_LOG_H
#define EMU_PAST_INPUT_LOG_H

#include "emu/past/checkpoint.h"
#include "emu/store/replay.h"

typedef struct LogEntry {
    RecordedEvent record; /* an input, a change, or the end of a recording */
    Checkpoint *change;   /* the machine after a change that was made live; else NULL */
    uint8_t *copy;        /* of a live input's payload; else NULL */
} LogEntry;

typedef struct InputLog {
    Checkpoints *family; /* of the changes */
    Buffer entries;
    uint64_t start;    /* the position of the first that is kept */
    uint64_t position; /* of the next to apply */
    size_t copied_bytes;
} InputLog;

/* The position after the last entry. It is beyond `position` while the past is being repeated. */
uint64_t input_log_end(const InputLog *log);

/* The entry at `position`, or NULL at the end. Good until the log changes. */
const LogEntry *input_log_next(const InputLog *log);

/* Each of these adds to the end, and returns false if the host has no room. */

/* Copies the input's payload. */
bool input_log_add_input(InputLog *log, const Input *input);
/* Takes the checkpoint over, even on failure. */
bool input_log_add_change(InputLog *log, uint64_t cycle, Checkpoint *change);
/* What the record points to must outlive the log. */
bool input_log_add_record(InputLog *log, const RecordedEvent *record);

/* Removes the entries before `position`. */
void input_log_drop_before(InputLog *log, uint64_t position);

/* Removes the entries from `position` on, which is no less than `start`. */
void input_log_cut(InputLog *log, uint64_t position);

/* What the entries before the present take, apart from their checkpoints. */
size_t input_log_bytes(const InputLog *log);

/* Removes every entry, and frees the log's memory. */
void input_log_release(InputLog *log);

#endif
