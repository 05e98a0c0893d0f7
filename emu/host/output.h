/*
 * The one door for output files. It refuses any file that the run reads, under whatever name or
 * link. It writes a draft beside the target and renames that when it is whole, so a failed write
 * or a kill leaves the old file. Pipes, devices, /dev/stdout and /dev/fd/N are written directly.
 */
#ifndef EMU_HOST_OUTPUT_H
#define EMU_HOST_OUTPUT_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"

typedef struct GuardedFile GuardedFile;

/* A run has one, which starts zeroed. It guards standard input and this program unasked. */
typedef struct OutputDoor {
    GuardedFile *files;
    bool is_incomplete; /* the host had no memory to note a file, so every output is refused */
    bool has_failed; /* an output was opened and could not be written: the run must not end in 0 */
} OutputDoor;

/* Zeroed, it asks for an ordinary file that appears when it is whole. */
typedef struct OutputOptions {
    /* What the file is, as "the snapshot". It may replace a file guarded in this very role. */
    const char *role;
    bool is_streamed;        /* appears at the first output_flush(), and grows from then on */
    bool appends;            /* to what is there, directly */
    bool must_be_new;        /* fails if anything has the name, even a link to nothing */
    bool replaces_link;      /* a symbolic link of that name is replaced, not followed */
    bool replaces_read_only; /* a file without write permission, by one with new permissions */
    bool names_draft;        /* for output_draft_path(); a kill may leave such a draft behind */
    uint32_t permissions; /* of a new file, before the umask; 0 for 0666. An old one's are kept */
} OutputOptions;

typedef struct Output Output;

/*
 * Tells the door of a file that the run reads, or will. `role` ends the sentence "it is ...", as
 * "an attached disk", and is copied. The file need not exist yet.
 */
void door_guard(OutputDoor *door, const char *path, const char *role);

/*
 * For an output that is written late: fails now if it could not be opened then, and changes
 * nothing. Then it guards the name in `role`, which that output must give too. Guard inputs first.
 */
bool door_reserve(OutputDoor *door, const char *path, const char *role, Error *error);

/* Fails if `path` is guarded in any role but `role`, which may be NULL. */
bool door_allows(const OutputDoor *door, const char *path, const char *role, Error *error);

/* After its outputs have ended. */
void door_release(OutputDoor *door);

/* `options` may be NULL. End the result with output_commit() or output_discard(). */
Output *output_open(OutputDoor *door, const char *path, const OutputOptions *options, Error *error);

/* Writes to it need no check: a failure is remembered until the flush or commit. Do not close it.
 */
FILE *output_stream(const Output *output);

/* Whether it is a regular file of its own, in which one may seek, read and leave holes. */
bool output_can_seek(const Output *output);

/* For the calls of emu/host/file.h, whose failures the caller must check. Do not close it. */
int output_descriptor(const Output *output);

/* With `names_draft`, a path that opens what is being written. */
const char *output_draft_path(const Output *output);

/*
 * Fails if the run has come to read the target since it was opened. A draft is checked before it
 * takes the target's place; whoever appends must ask before writing.
 */
bool output_is_allowed(Output *output, Error *error);

/* Hands what was written to the host. False if any write so far has failed. */
bool output_flush(Output *output, Error *error);

/* Puts the file in place. On failure the old one stays. Either way `output` is freed. */
bool output_commit(Output *output, Error *error);

/* Drops the draft, and frees `output`. Accepts NULL. */
void output_discard(Output *output);

/* Opens, writes and commits. `options` may be NULL. */
bool output_write_file(OutputDoor *door, const char *path, const OutputOptions *options,
                       const void *bytes, size_t size, Error *error);

/* Flushes standard output. False if anything that was printed on it has been lost. */
bool output_flush_standard(Error *error);

#endif
