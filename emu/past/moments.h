/*
 * The moments that can be gone back to directly, oldest first. Each is a checkpoint of the machine
 * and a mark under which its images remember what they held.
 */
#ifndef EMU_PAST_MOMENTS_H
#define EMU_PAST_MOMENTS_H

#include "emu/past/input_log.h"

enum { MOMENT_LIMIT = 256 };

typedef struct Moment {
    Checkpoint *checkpoint;
    uint64_t cycle;
    uint64_t instructions;
    uint64_t position; /* in the log */
    uint64_t work;     /* Moments.work then */
    uint64_t mark;
} Moment;

typedef struct Moments {
    Checkpoints family;
    InputLog *log; /* which is kept from the oldest moment on */
    size_t budget; /* for checkpoints, marks and log together; with 0 no moment is taken */
    Moment list[MOMENT_LIMIT];
    size_t count;
    uint64_t last_mark;
    size_t image_bytes; /* that the images took when the newest was made */
    uint64_t work;      /* nanoseconds that the host has spent on the run: what repeating costs */
    uint64_t due_work;  /* `work` at which the next moment is due */
    uint64_t due_processor_time; /* and the same for host_processor_time */
} Moments;

/* The newest moment's checkpoint, or NULL if there is none. */
const Checkpoint *moments_latest_checkpoint(const Moments *moments);

/* The present, with no mark, and not added to the list. Its checkpoint is NULL if there is no room.
 */
Moment moments_capture(Moments *moments, const Checkpoint *similar);

/* Adds the present, if the host has room, and thins the list to its budget. */
void moments_take(Moments *moments);

/* Counts `work` more nanoseconds of running, and takes a moment if they have paid for one. */
void moments_add_work(Moments *moments, uint64_t work);

/* Removes those whose mark is greater than `mark`, and makes the next one due at once. */
void moments_drop_after(Moments *moments, uint64_t mark);

/* The latest that is no later than `cycle` and `instructions`, or else the oldest. There is one. */
const Moment *moments_find(const Moments *moments, uint64_t cycle, uint64_t instructions);

/* Whether a moment is no later than `cycle` and `instructions`. */
bool moment_is_before(const Moment *moment, uint64_t cycle, uint64_t instructions);

#endif
