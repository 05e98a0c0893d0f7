/*
 * A machine's whole state as bytes that mean the same on any host, and the snapshot files that hold
 * one. The store knows a machine, its images, and whatever its owner says goes with them.
 */
#ifndef EMU_STORE_STORE_H
#define EMU_STORE_STORE_H

#include "emu/store/drives.h"
#include "emu/store/fields.h"

typedef struct Store {
    ComponentSet components;
    Drives drives;
    /* Adds the owner's sections to a state, and brings the owner's components up to date. */
    void (*add_sections)(void *owner, Payload *state);
    void *owner;
} Store;

/* Adds the present state to `state`, with the contents of the images in `with_contents`. */
bool store_encode(Store *store, UnitSet with_contents, Payload *state, Error *error);

/*
 * Gives the machine, its images and the owner's components a saved state, as drives_restore and
 * fields_load do. The owner reads its own sections. Changes nothing if the state does not fit.
 */
bool store_apply(Store *store, const SavedState *saved, const RestoreRequest *request,
                 UnitSet *changed, Error *error);

/* Writes an encoded state as a snapshot. On failure a file of that name stays as it was. */
bool snapshot_write(OutputDoor *door, const char *path, const Payload *state, Error *error);

/*
 * Reads a snapshot, which from then on only another snapshot may replace. `saved` points into
 * `archive`, which is to be released whether or not this succeeds.
 */
bool snapshot_read(OutputDoor *door, const char *path, Archive *archive, SavedState *saved,
                   Error *error);

#endif
