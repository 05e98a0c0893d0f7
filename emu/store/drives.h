/* The images in a machine's drives: attaching them, and saving and restoring what they hold. */
#ifndef EMU_STORE_DRIVES_H
#define EMU_STORE_DRIVES_H

#include "emu/host/output.h"
#include "emu/store/attachment.h"
#include "emu/store/saved_state.h"

/* A bit for each unit, by its index. */
typedef uint32_t UnitSet;
#define ALL_UNITS UINT32_MAX

/* A disk as saved states carry it, kept because packing takes longer than writing. */
typedef struct PackedDisk {
    Buffer bytes;
    uint64_t digest; /* of the file that was packed */
} PackedDisk;

typedef struct Drives {
    Machine *machine;
    OutputDoor *door; /* is told of every file that is attached */
    /* Whether a file moves with the program and changes with each release. */
    bool (*is_bundled)(const char *path);
    bool carried[UNIT_COUNT]; /* saved states hold the unit's whole file, and not its path */
    PackedDisk packed[UNIT_COUNT];
} Drives;

/* What the user has said about where a saved state's images are, and whether they may be written.
 */
typedef struct RestoreRequest {
    const Attachment *given;
    size_t given_count;
    bool never_write;
    void (*notice)(void *context, const char *text); /* of an image that is not as it was saved */
    void *context;
} RestoreRequest;

/* The image in a unit, or NULL. */
Image *unit_image(const Machine *machine, uint32_t unit);

/* The mode that an attachment asks for. image_mode() tells what became of it. */
ImageMode attachment_mode(const Attachment *attachment);

/* Opens the file and sets `*unit` to where it went. On failure nothing has changed. */
bool drives_attach(Drives *drives, const Attachment *attachment, uint32_t *unit, Error *error);

/* Frees the packed disks. The machine closes the images. */
void drives_release(Drives *drives);

/* Adds each attached unit, with the contents of those in `with_contents`. */
bool drives_encode(Drives *drives, UnitSet with_contents, Payload *payload, Error *error);

/*
 * Attaches and restores the images of a state, and adds to `*changed` each unit whose image is now
 * another or holds something else. Changes nothing if one of them does not fit. No file becomes or
 * stays writable unless the saved run could write to the image in that unit.
 */
bool drives_restore(Drives *drives, const SavedState *saved, const RestoreRequest *request,
                    UnitSet *changed, Error *error);

#endif
