/*
 * Writes a recording: a state, and then all that comes from outside, as it comes. Until it is
 * opened and begun, and after a write has failed, a recorder does nothing.
 */
#ifndef EMU_STORE_RECORDER_H
#define EMU_STORE_RECORDER_H

#include "emu/store/store.h"

typedef struct Recorder {
    Store *store;
    const char *path;
    Output *output; /* NULL unless it is open */
    bool begun;
    bool failed;
    Error failure;           /* the first, which recorder_finish reports */
    uint64_t first_position; /* in the caller's count of inputs and changes */
    uint64_t mark;           /* under which the writable images remember the start */
} Recorder;

/* An older file of that name stays until the recording has begun. `path` outlives the recorder. */
bool recorder_open(Recorder *recorder, Store *store, const char *path, Error *error);

/* Whether it is open, and has yet to begin. */
bool recorder_is_waiting(const Recorder *recorder);

/* Writes the present state. `position` is the caller's count so far; `mark` is unused in the
 * images. */
void recorder_begin(Recorder *recorder, uint64_t position, uint64_t mark);

/* Writes an input that the machine accepted. */
void recorder_add_input(Recorder *recorder, const Input *input);

/* Writes the present state as what a tool made of the machine at `cycle`, with the images in
 * `units`. */
void recorder_add_change(Recorder *recorder, uint64_t cycle, UnitSet units);

/* Withdraws the inputs and changes from `position` on. */
void recorder_cut(Recorder *recorder, uint64_t position);

/* Hands what has been written to the host, so that it outlives a kill. */
void recorder_flush(Recorder *recorder);

/* Ends the file at the present. False if anything was lost. The images are left showing the start.
 */
bool recorder_finish(Recorder *recorder, uint64_t end_hash, Error *error);

/* Closes a recording that was not finished. */
void recorder_release(Recorder *recorder);

/*
 * What tells that a replay ended as its recording did; `printed` counts the console's bytes. It is
 * part of the format, so it leaves out the fields that a later release may add or change.
 */
uint64_t recording_end_hash(const Machine *machine, uint64_t printed);

#endif
