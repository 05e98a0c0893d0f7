/*
 * The container of snapshots and recordings: a magic string and a version, then chunks, each with a
 * tag, a length and a CRC. Numbers are little-endian. doc/formats.md describes it.
 */
#ifndef EMU_STORE_ARCHIVE_H
#define EMU_STORE_ARCHIVE_H

#include <stdio.h>

#include "emu/base/error.h"
#include "emu/store/payload.h"

/* Every version up to this one is read; emu/store/migrate.c knows how the earlier ones differ. */
enum { ARCHIVE_VERSION = 2 };

typedef enum ArchiveKind { ARCHIVE_SNAPSHOT, ARCHIVE_RECORDING } ArchiveKind;

typedef enum ChunkTag {
    CHUNK_STATE = 1,
    CHUNK_INPUT,
    CHUNK_CHANGE,
    CHUNK_CUT,
    CHUNK_REWIND,
    CHUNK_END,
} ChunkTag;

typedef enum ChunkResult {
    CHUNK_READ,
    CHUNK_NONE_LEFT,
    CHUNK_CUT_SHORT,
    CHUNK_DAMAGED
} ChunkResult;

/* These return false, with errno, on failure. */
bool archive_start_file(FILE *file, ArchiveKind kind);
bool archive_write_chunk(FILE *file, ChunkTag tag, const Payload *payload);

/* A file that has been read into memory. */
typedef struct Archive {
    uint32_t version;
    Buffer contents;   /* after the header */
    ByteReader chunks; /* those of them that are yet to be taken */
} Archive;

/*
 * Reads a file as far as its chunks' headers are sound, so that memory is only spent on what is
 * there and claims to be a chunk. Release the archive whether or not this succeeds.
 */
bool archive_read(Archive *archive, const char *path, ArchiveKind kind, Error *error);
void archive_release(Archive *archive);

/* Moves past the next chunk. `payload` points into the same bytes as `chunks`. */
ChunkResult archive_next_chunk(ByteReader *chunks, uint32_t *tag, ByteReader *payload);

#endif
