/*
 * The container of snapshots and recordings: a magic string and a version, then chunks, each with a
 * tag, a length and a CRC. Numbers are little-endian. doc/formats.md describes it.
 */
#ifndef EMU_STORE_ARCHIVE_H
#define EMU_STORE_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"

/* Bytes that grow. Once memory runs out `failed` is set, and nothing more is added. */
typedef struct Buffer {
    uint8_t *bytes;
    size_t size;
    size_t capacity;
    bool failed;
} Buffer;

/* The bytes from `offset` on. An empty buffer's are NULL, to which C lets nothing be added. */
const uint8_t *buffer_from(const Buffer *buffer, size_t offset);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_add_number(Buffer *buffer, uint64_t value, size_t size);
void buffer_add_counted(Buffer *buffer, const void *bytes, size_t size);
void buffer_add_string(Buffer *buffer, const char *text);
void buffer_release(Buffer *buffer);

/* What a chunk is to hold. Large things are not copied into it, but written from where they lie. */
typedef struct Payload {
    Buffer own;
    Buffer loans; /* of Loan */
} Payload;

/* Adds bytes that stay in place until the payload is written. */
void payload_lend(Payload *payload, const void *bytes, size_t size);

/* Adds bytes from malloc, which become the payload's. */
void payload_give(Payload *payload, void *bytes, size_t size);

void payload_release(Payload *payload);

/* What is left to read. Reading past the end sets `failed`, and gives zeros or empty things. */
typedef struct Reader {
    const uint8_t *bytes;
    size_t size;
    bool failed;
} Reader;

Reader reader_take(Reader *reader, size_t size);
uint64_t reader_number(Reader *reader, size_t size);
Reader reader_counted(Reader *reader);
const char *reader_string(Reader *reader);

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

/* A stream's buffer that suits an archive. */
enum { ARCHIVE_BUFFER_SIZE = 128 * 1024 };

/* These return false, with errno, on failure. */
bool archive_write_header(FILE *file, ArchiveKind kind);
bool archive_write_chunk(FILE *file, ChunkTag tag, const Payload *payload);

/* Reads a whole archive, for the caller to free, and sets `chunks` to what follows its header. */
uint8_t *archive_read(const char *path, ArchiveKind kind, Reader *chunks, Error *error);

ChunkResult archive_next_chunk(Reader *chunks, uint32_t *tag, Reader *payload);

#endif
