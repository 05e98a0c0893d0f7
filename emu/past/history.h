/*
 * A machine's past: a log of all that came from outside, and moments from which to repeat it. A
 * recording that is being replayed is a log that reaches into the future.
 *
 * Whoever runs the machine calls history_settle first, runs no further than history_horizon, and
 * then calls history_follow. emu/past/seek.h goes back.
 */
#ifndef EMU_PAST_HISTORY_H
#define EMU_PAST_HISTORY_H

#include "emu/past/moments.h"
#include "emu/store/recorder.h"

typedef enum AdvanceResult {
    ADVANCE_RAN,
    ADVANCE_HIT,     /* a hook stopped the machine */
    ADVANCE_BLOCKED, /* the host failed a device, so the machine cannot go on */
} AdvanceResult;

/* What the history asks of whoever runs the machine. */
typedef struct HistoryOwner {
    void *context;
    /* Runs once towards `limit`, in the way described above. */
    AdvanceResult (*advance)(void *context, uint64_t limit);
    /* Whether the user wants a search given up. It is asked often. */
    bool (*is_interrupted)(void *context);
    /* Acts on a change, or on the end, of the recording that is being replayed. */
    void (*replay)(void *context, const RecordedEvent *record);
    /* The machine has been loaded from a moment. */
    void (*loaded)(void *context);
    /* The future has been discarded, and the run is live again. */
    void (*went_live)(void *context);
} HistoryOwner;

/* Where a hook last stopped a run, as in Hooks. */
typedef struct HookStop {
    uint64_t cycle;
    uint32_t pc;
} HookStop;

/* Its owner may read `visiting`, `seeking` and `leaves_past`. */
typedef struct History {
    Machine *machine;
    HistoryOwner owner;
    Recorder *recorder; /* hears of all that the log does */
    InputLog log;
    Moments moments;
    uint64_t last_cycle; /* at which the machine was left */
    uint64_t newest_cycle;

    bool visiting; /* the machine is before `newest_cycle`, and the images show their past */
    bool seeking;  /* it is being run over its past to reach or find a moment */
    uint64_t visited_mark;
    Moment scratch; /* a moment of this visit, good while no image has been written since */
    uint64_t scratch_writes;
    HookStop hook_stop;

    bool applying;         /* an input of the log, which must not be logged again */
    bool leaves_past;      /* the future is to be discarded at the next settling */
    bool changed;          /* by a tool, since the last entry */
    UnitSet changed_units; /* whose images were attached or restored since then */
} History;

/* Starts to log the machine's inputs. The history must not move. `budget` is in bytes. */
void history_init(History *history, const ComponentSet *components, size_t budget,
                  Recorder *recorder, const HistoryOwner *owner);

/* Before the machine is destroyed. */
void history_release(History *history);

/*
 * Makes the records of `archive`, which outlives the history, the future. `*is_whole` is false for
 * a recording that was cut short. False if it holds what cannot be replayed.
 */
bool history_load_replay(History *history, Archive *archive, bool *is_whole, Error *error);

/* Whether what happens next is in the log already, so that nothing live may enter. */
bool history_repeats(const History *history);

/* The earliest cycle that can be gone to, and the latest that has been reached. */
uint64_t history_oldest_cycle(const History *history);
uint64_t history_newest_cycle(const History *history);

/* Running */

/* Logs a tool's change, begins the recording, and takes the first moment, as each is needed. */
void history_settle(History *history);

/* The cycle beyond which a run must not go without a call of history_follow. */
uint64_t history_horizon(const History *history);

/* After `work` nanoseconds of running: applies what is due in the log, and takes a moment if one is
 * due. True at the end of a recording. */
bool history_follow(History *history, uint64_t work);

/* Changes from outside */

/* Makes the present the newest moment: at once, or, from within a run, at the next settling. */
void history_discard_future(History *history);
void history_discard_future_soon(History *history);

/* A tool has changed the machine. This discards the future. */
void history_note_change(History *history);

/* A tool has attached or detached `units`. Images keep no past from before they came, so this
 * forgets the past too. */
void history_note_media(History *history, UnitSet units);

/* The machine has been given another state, with new contents in `units`. Past and future both go.
 */
void history_note_restore(History *history, UnitSet units);

/* Forgets the moments, and the log up to the present. The next settling starts afresh. */
void history_forget_past(History *history);

/* Ends the recording, if there is one, at the present. False if anything of it was lost. */
bool history_finish_recording(History *history, uint64_t end_hash, Error *error);

/* For seeking */

/* Goes to the latest moment that is no later than `cycle` and `instructions`, or else the oldest.
 * There must be one. */
void history_load_before(History *history, uint64_t cycle, uint64_t instructions);

/* During a visit: notes the present as a moment, which spares the next search a long way. */
void history_take_scratch(History *history);

#endif
