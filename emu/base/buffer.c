#include "emu/base/buffer.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256, COUNT_SIZE = 4 };

const uint8_t *buffer_from(const Buffer *buffer, size_t offset)
{
    return buffer->bytes != NULL ? buffer->bytes + offset : (const uint8_t *)"";
}

bool buffer_reserve(Buffer *buffer, size_t size)
{
    if (!buffer->failed && size > buffer->capacity - buffer->size) {
        const uint64_t wanted = 2 * (uint64_t)buffer->capacity + size + FIRST_CAPACITY;
        const size_t capacity = (size_t)wanted;
        uint8_t *larger =
            capacity == wanted && capacity > size ? realloc(buffer->bytes, capacity) : NULL;
        buffer->failed = larger == NULL;
        if (larger != NULL) {
            buffer->bytes = larger;
            buffer->capacity = capacity;
        }
    }
    return !buffer->failed;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size)
{
    if (size != 0 && buffer_reserve(buffer, size)) {
        memcpy(buffer->bytes + buffer->size, bytes, size);
        buffer->size += size;
    }
}

void buffer_add_number(Buffer *buffer, uint64_t value, size_t size)
{
    uint8_t bytes[sizeof value];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
    buffer_add(buffer, bytes, size);
}

void buffer_add_counted(Buffer *buffer, const void *bytes, size_t size)
{
    buffer_add_number(buffer, size, COUNT_SIZE);
    buffer_add(buffer, bytes, size);
}

void buffer_add_string(Buffer *buffer, const char *text)
{
    buffer_add_counted(buffer, text, strlen(text) + 1);
}

void buffer_release(Buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (Buffer){0};
}

ByteReader reader_take(ByteReader *reader, size_t size)
{
    if (reader->failed || size > reader->size) {
        reader->failed = true;
        return (ByteReader){.bytes = (const uint8_t *)"", .failed = true};
    }
    const ByteReader taken = {.bytes = reader->bytes, .size = size};
    if (size != 0) {
        reader->bytes += size;
        reader->size -= size;
    }
    return taken;
}

uint64_t reader_number(ByteReader *reader, size_t size)
{
    const ByteReader taken = reader_take(reader, size);
    uint64_t value = 0;
    for (size_t i = 0; i < taken.size; i++) {
        value |= (uint64_t)taken.bytes[i] << 8 * i;
    }
    return value;
}

ByteReader reader_counted(ByteReader *reader)
{
    return reader_take(reader, (size_t)reader_number(reader, COUNT_SIZE));
}

const char *reader_string(ByteReader *reader)
{
    const ByteReader text = reader_counted(reader);
    reader->failed |= text.size == 0 || text.bytes[text.size - 1] != '\0';
    return reader->failed ? "" : (const char *)text.bytes;
}
