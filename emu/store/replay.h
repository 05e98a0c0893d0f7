/* Reads a recording: the state with which it starts, and then its records in order. */
#ifndef EMU_STORE_REPLAY_H
#define EMU_STORE_REPLAY_H

#include "emu/host/output.h"
#include "emu/store/saved_state.h"

typedef enum RecordedKind {
    RECORDED_INPUT,
    RECORDED_CHANGE,  /* by a tool */
    RECORDED_CUT,     /* of the inputs and changes so far, only the first `count` stand */
    RECORDED_END,     /* a recording that was cut short has none */
    RECORDED_UNKNOWN, /* to this starvax, or damaged */
} RecordedKind;

/* What it points to lies in the archive. */
typedef struct RecordedEvent {
    RecordedKind kind;
    Input input; /* its cycle is that of a change and of the end too */
    union {
        ByteReader state; /* after the change, for saved_state_decode */
        uint64_t count;
        uint64_t end_hash;
    };
} RecordedEvent;

/*
 * Reads and checks the file, and tells the door of it. `start` points into `archive`, which is to
 * be released whether or not this succeeds.
 */
bool replay_read(OutputDoor *door, const char *path, Archive *archive, SavedState *start,
                 Error *error);

/* Takes the next record from what replay_read has read. False if none is left. */
bool replay_next(Archive *archive, RecordedEvent *record);

#endif
