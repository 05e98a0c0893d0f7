#include "emu/store/archive.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/base/text_file.h"
#include "mmu/bytes.h"

#define CHUNK_LIMIT UINT32_MAX

enum { MAGIC_SIZE = 16, FORMAT_VERSION = 1, CHUNK_HEADER_SIZE = 8, FIRST_CAPACITY = 256 };

static const struct {
    char magic[MAGIC_SIZE + 1];
    const char *noun;
    const char *option;
} kinds[] = {
    [ARCHIVE_SNAPSHOT] = {"starvax snapshot", "snapshot", "--restore"},
    [ARCHIVE_RECORDING] = {"starvax recorded", "recording", "--replay"},
};

const uint8_t *buffer_from(const Buffer *buffer, size_t offset)
{
    return buffer->bytes != NULL ? buffer->bytes + offset : (const uint8_t *)"";
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size)
{
    if (buffer->failed || size == 0) {
        return;
    }
    if (size > buffer->capacity - buffer->size) {
        const size_t capacity = 2 * buffer->capacity + size + FIRST_CAPACITY;
        uint8_t *larger = realloc(buffer->bytes, capacity);
        if (larger == NULL) {
            buffer->failed = true;
            return;
        }
        buffer->bytes = larger;
        buffer->capacity = capacity;
    }
    memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
}

void buffer_add_number(Buffer *buffer, uint64_t value, size_t size)
{
    const uint64_t little = htole64(value);
    buffer_add(buffer, &little, size);
}

void buffer_add_counted(Buffer *buffer, const void *bytes, size_t size)
{
    buffer_add_number(buffer, size, SIZE_LONG);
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

typedef struct Loan {
    size_t place; /* among the payload's own bytes */
    const uint8_t *bytes;
    size_t size;
    void *to_free;
} Loan;

static void add_loan(Payload *payload, Loan loan)
{
    loan.place = payload->own.size;
    buffer_add(&payload->loans, &loan, sizeof loan);
    if (payload->loans.failed) {
        free(loan.to_free);
    }
}

void payload_lend(Payload *payload, const void *bytes, size_t size)
{
    add_loan(payload, (Loan){.bytes = bytes, .size = size});
}

void payload_give(Payload *payload, void *bytes, size_t size)
{
    add_loan(payload, (Loan){.bytes = bytes, .size = size, .to_free = bytes});
}

static const Loan *loans_of(const Payload *payload, size_t *count)
{
    *count = payload->loans.size / sizeof(Loan);
    return (const Loan *)(const void *)payload->loans.bytes;
}

void payload_release(Payload *payload)
{
    size_t count;
    const Loan *loans = loans_of(payload, &count);
    for (size_t i = 0; i < count; i++) {
        free(loans[i].to_free);
    }
    buffer_release(&payload->loans);
    buffer_release(&payload->own);
}

Reader reader_take(Reader *reader, size_t size)
{
    if (reader->failed || size > reader->size) {
        reader->failed = true;
        return (Reader){.bytes = (const uint8_t *)"", .failed = true};
    }
    const Reader taken = {.bytes = reader->bytes, .size = size};
    reader->bytes += size;
    reader->size -= size;
    return taken;
}

uint64_t reader_number(Reader *reader, size_t size)
{
    const Reader taken = reader_take(reader, size);
    uint64_t little = 0;
    memcpy(&little, taken.bytes, taken.size);
    return le64toh(little);
}

Reader reader_counted(Reader *reader)
{
    return reader_take(reader, reader_number(reader, SIZE_LONG));
}

const char *reader_string(Reader *reader)
{
    const Reader text = reader_counted(reader);
    reader->failed |= text.size == 0 || text.bytes[text.size - 1] != '\0';
    return reader->failed ? "" : (const char *)text.bytes;
}

static bool write_longword(FILE *file, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    return fwrite(bytes, sizeof bytes, 1, file) == 1;
}

bool archive_write_header(FILE *file, ArchiveKind kind)
{
    return fwrite(kinds[kind].magic, MAGIC_SIZE, 1, file) == 1 &&
           write_longword(file, FORMAT_VERSION);
}

static bool write_summed(FILE *file, const uint8_t *bytes, size_t size, uLong *crc)
{
    if (size == 0) {
        return true;
    }
    *crc = crc32_z(*crc, bytes, size);
    return fwrite(bytes, 1, size, file) == size;
}

static bool write_payload(FILE *file, const Payload *payload)
{
    size_t count;
    const Loan *loans = loans_of(payload, &count);
    uLong crc = 0;
    size_t done = 0;
    for (size_t i = 0; i < count; done = loans[i++].place) {
        if (!write_summed(file, buffer_from(&payload->own, done), loans[i].place - done, &crc) ||
            !write_summed(file, loans[i].bytes, loans[i].size, &crc)) {
            return false;
        }
    }
    return write_summed(file, buffer_from(&payload->own, done), payload->own.size - done, &crc) &&
           write_longword(file, (uint32_t)crc);
}

bool archive_write_chunk(FILE *file, ChunkTag tag, const Payload *payload)
{
    size_t count;
    const Loan *loans = loans_of(payload, &count);
    uint64_t size = payload->own.size;
    for (size_t i = 0; i < count; i++) {
        size += loans[i].size;
    }
    if (payload->own.failed || payload->loans.failed || size > CHUNK_LIMIT) {
        errno = size > CHUNK_LIMIT ? EFBIG : ENOMEM;
        return false;
    }
    uint8_t header[CHUNK_HEADER_SIZE];
    store_little(header, SIZE_LONG, tag);
    store_little(header + SIZE_LONG, SIZE_LONG, (uint32_t)size);
    /* The header has a CRC of its own, which tells a damaged length from a file cut short. */
    uLong crc = 0;
    return write_summed(file, header, sizeof header, &crc) && write_longword(file, (uint32_t)crc) &&
           write_payload(file, payload);
}

static bool check_header(const char *path, ArchiveKind kind, Reader *reader, Error *error)
{
    const ArchiveKind other = kind == ARCHIVE_SNAPSHOT ? ARCHIVE_RECORDING : ARCHIVE_SNAPSHOT;
    const Reader magic = reader_take(reader, MAGIC_SIZE);
    const uint64_t version = reader_number(reader, SIZE_LONG);
    if (!reader->failed && memcmp(magic.bytes, kinds[other].magic, MAGIC_SIZE) == 0) {
        return fail(error, "%s: this is a %s, not a %s; use %s", path, kinds[other].noun,
                    kinds[kind].noun, kinds[other].option);
    }
    if (reader->failed || memcmp(magic.bytes, kinds[kind].magic, MAGIC_SIZE) != 0) {
        return fail(error, "%s: not a starvax %s; %s makes one", path, kinds[kind].noun,
                    kind == ARCHIVE_SNAPSHOT ? "the monitor's save" : "--record");
    }
    return version == FORMAT_VERSION ||
           fail(error,
                "%s: a %s of format %u, and this starvax reads format %d; use the version that "
                "wrote it",
                path, kinds[kind].noun, (unsigned)version, FORMAT_VERSION);
}

uint8_t *archive_read(const char *path, ArchiveKind kind, Reader *chunks, Error *error)
{
    FILE *file = open_to_read(path, error);
    if (file == NULL) {
        return NULL;
    }
    /* The header comes first, so that a large or endless file of another kind is not read. */
    uint8_t header[MAGIC_SIZE + SIZE_LONG];
    Reader start = {.bytes = header, .size = fread(header, 1, sizeof header, file)};
    size_t size = 0;
    uint8_t *bytes = check_header(path, kind, &start, error)
                         ? read_rest(file, path, SIZE_MAX / 4, &size, error)
                         : NULL;
    fclose(file);
    *chunks = (Reader){.bytes = bytes, .size = size};
    return bytes;
}

/* Reads `size` bytes and the CRC that follows them. */
static ChunkResult take_checked(Reader *chunks, size_t size, Reader *taken)
{
    *taken = reader_take(chunks, size);
    const uint64_t crc = reader_number(chunks, SIZE_LONG);
    if (chunks->failed) {
        return CHUNK_CUT_SHORT;
    }
    return crc == crc32_z(0, taken->bytes, size) ? CHUNK_READ : CHUNK_DAMAGED;
}

ChunkResult archive_next_chunk(Reader *chunks, uint32_t *tag, Reader *payload)
{
    if (chunks->size == 0) {
        return CHUNK_NONE_LEFT;
    }
    Reader header;
    const ChunkResult result = take_checked(chunks, CHUNK_HEADER_SIZE, &header);
    *tag = (uint32_t)reader_number(&header, SIZE_LONG);
    return result == CHUNK_READ ? take_checked(chunks, reader_number(&header, SIZE_LONG), payload)
                                : result;
}
