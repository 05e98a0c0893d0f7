/* Bytes that grow, and bytes that are read in order. Numbers in both are little-endian. */
#ifndef EMU_BASE_BUFFER_H
#define EMU_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is an empty one. Once memory runs out `failed` is set, and nothing more is added. */
typedef struct Buffer {
    uint8_t *bytes;
    size_t size;
    size_t capacity;
    bool failed;
} Buffer;

/* The bytes from `offset` on. An empty buffer's are NULL, to which C lets nothing be added. */
const uint8_t *buffer_from(const Buffer *buffer, size_t offset);

/* Makes room for `size` more bytes, and returns whether there is. */
bool buffer_reserve(Buffer *buffer, size_t size);

/* Appends a copy of the bytes. */
void buffer_add(Buffer *buffer, const void *bytes, size_t size);

/* Appends the low `size` bytes of `value`, at most 8. */
void buffer_add_number(Buffer *buffer, uint64_t value, size_t size);

/* Appends a 4-byte length, and that many bytes. */
void buffer_add_counted(Buffer *buffer, const void *bytes, size_t size);

/* Appends the text and its NUL, counted. */
void buffer_add_string(Buffer *buffer, const char *text);

/* Frees the bytes, and leaves the buffer empty. */
void buffer_release(Buffer *buffer);

/* What is left to read. Reading past the end sets `failed`, and gives zeros or empty things. */
typedef struct ByteReader {
    const uint8_t *bytes;
    size_t size;
    bool failed;
} ByteReader;

/* Each of these moves past what the buffer_add function of its name wrote, and copies nothing. */
ByteReader reader_take(ByteReader *reader, size_t size);
uint64_t reader_number(ByteReader *reader, size_t size);
ByteReader reader_counted(ByteReader *reader);
const char *reader_string(ByteReader *reader);

#endif
