#include "emu/store/archive.h"

#include <errno.h>
#include <string.h>
#include <zlib.h>

#include "emu/base/text_file.h"
#include "emu/host/path.h"
#include "mmu/bytes.h"

#define CHUNK_LIMIT UINT32_MAX

enum { MAGIC_SIZE = 16, HEADER_SIZE = MAGIC_SIZE + SIZE_LONG, CHUNK_HEADER_SIZE = 8, CRC_SIZE = 4 };

#define SNAPSHOT_LIMIT (HEADER_SIZE + CHUNK_HEADER_SIZE + 2 * CRC_SIZE + (uint64_t)CHUNK_LIMIT)

static const struct {
    char magic[MAGIC_SIZE + 1];
    const char *noun;
    const char *option;
} kinds[] = {
    [ARCHIVE_SNAPSHOT] = {"starvax snapshot", "snapshot", "--restore"},
    [ARCHIVE_RECORDING] = {"starvax recorded", "recording", "--replay"},
};

/* Writing */

static bool write_longword(FILE *file, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    return fwrite(bytes, sizeof bytes, 1, file) == 1;
}

bool archive_start_file(FILE *file, ArchiveKind kind)
{
    return fwrite(kinds[kind].magic, MAGIC_SIZE, 1, file) == 1 &&
           write_longword(file, ARCHIVE_VERSION);
}

typedef struct SummedStream {
    FILE *file;
    uLong crc;
} SummedStream;

static bool write_summed(void *context, ByteReader stretch)
{
    SummedStream *stream = context;
    if (stretch.size == 0) {
        return true;
    }
    stream->crc = crc32_z(stream->crc, stretch.bytes, stretch.size);
    return fwrite(stretch.bytes, 1, stretch.size, stream->file) == stretch.size;
}

bool archive_write_chunk(FILE *file, ChunkTag tag, const Payload *payload)
{
    if (payload_failed(payload) || payload_size(payload) > CHUNK_LIMIT) {
        errno = payload_failed(payload) ? ENOMEM : EFBIG;
        return false;
    }
    uint8_t header[CHUNK_HEADER_SIZE];
    store_little(header, SIZE_LONG, tag);
    store_little(header + SIZE_LONG, SIZE_LONG, (uint32_t)payload_size(payload));
    /* The header has a CRC of its own, which tells a damaged length from a file cut short. */
    SummedStream head = {.file = file};
    SummedStream body = {.file = file};
    return write_summed(&head, (ByteReader){.bytes = header, .size = sizeof header}) &&
           write_longword(file, (uint32_t)head.crc) && payload_walk(payload, write_summed, &body) &&
           write_longword(file, (uint32_t)body.crc);
}

/* Reading */

static bool read_header(Archive *archive, FILE *file, const char *path, ArchiveKind kind,
                        Error *error)
{
    const ArchiveKind other = kind == ARCHIVE_SNAPSHOT ? ARCHIVE_RECORDING : ARCHIVE_SNAPSHOT;
    uint8_t header[HEADER_SIZE];
    const bool is_whole = fread(header, sizeof header, 1, file) == 1;
    if (is_whole && memcmp(header, kinds[other].magic, MAGIC_SIZE) == 0) {
        return fail(error, "%s: this is a %s, not a %s; use %s", path, kinds[other].noun,
                    kinds[kind].noun, kinds[other].option);
    }
    if (!is_whole || memcmp(header, kinds[kind].magic, MAGIC_SIZE) != 0) {
        return fail(error, "%s: not a starvax %s; %s makes one", path, kinds[kind].noun,
                    kind == ARCHIVE_SNAPSHOT ? "the monitor's save" : "--record");
    }
    archive->version = load_little(header + MAGIC_SIZE, SIZE_LONG);
    return (archive->version >= 1 && archive->version <= ARCHIVE_VERSION) ||
           fail(error,
                "%s: a %s of format %u, and this starvax reads formats 1 to %d; use the version "
                "that wrote it",
                path, kinds[kind].noun, (unsigned)archive->version, ARCHIVE_VERSION);
}

/* Appends `size` bytes of the file, in steps, so that a false length costs no memory. False if the
 * file or the memory ends first. */
static bool read_more(Buffer *contents, FILE *file, uint64_t size)
{
    enum { STEP = 16 * 1024 * 1024 };
    while (size != 0) {
        const size_t step = size < STEP ? (size_t)size : STEP;
        const size_t count = buffer_reserve(contents, step)
                                 ? fread(contents->bytes + contents->size, 1, step, file)
                                 : 0;
        contents->size += count;
        if (count != step) {
            return false;
        }
        size -= step;
    }
    return true;
}

/* Moves past `size` bytes and the CRC that follows them. */
static ChunkResult take_checked(ByteReader *chunks, size_t size, ByteReader *taken)
{
    *taken = reader_take(chunks, size);
    const uint64_t crc = reader_number(chunks, CRC_SIZE);
    if (chunks->failed) {
        return CHUNK_CUT_SHORT;
    }
    return crc == crc32_z(0, taken->bytes, size) ? CHUNK_READ : CHUNK_DAMAGED;
}

/* Appends the file's next chunk, or as much as shows what is wrong with it. */
static bool read_chunk(Buffer *contents, FILE *file)
{
    const size_t start = contents->size;
    if (!read_more(contents, file, CHUNK_HEADER_SIZE + CRC_SIZE)) {
        return false;
    }
    ByteReader read = {.bytes = contents->bytes + start, .size = contents->size - start};
    ByteReader header;
    return take_checked(&read, CHUNK_HEADER_SIZE, &header) == CHUNK_READ &&
           read_more(contents, file,
                     (uint64_t)load_little(header.bytes + SIZE_LONG, SIZE_LONG) + CRC_SIZE);
}

static bool read_file(Archive *archive, FILE *file, const char *path, ArchiveKind kind,
                      Error *error)
{
    if (!read_header(archive, file, path, kind, error)) {
        return false;
    }
    FileInfo info;
    if (kind == ARCHIVE_SNAPSHOT && host_path_info(path, &info) && info.size > SNAPSHOT_LIMIT) {
        return fail(error, "%s: too large: a snapshot has at most 4 GB; use another copy", path);
    }
    while (read_chunk(&archive->contents, file)) {
    }
    if (archive->contents.failed) {
        return fail(error, "%s: the host has too little memory to read it", path);
    }
    return !ferror(file) ||
           fail(error, "%s: %s; give the path of a readable file", path, strerror(errno));
}

bool archive_read(Archive *archive, const char *path, ArchiveKind kind, Error *error)
{
    *archive = (Archive){0};
    FILE *file = open_to_read(path, error);
    if (file == NULL) {
        return false;
    }
    const bool ok = read_file(archive, file, path, kind, error);
    fclose(file);
    archive->chunks =
        (ByteReader){.bytes = archive->contents.bytes, .size = archive->contents.size};
    return ok;
}

void archive_release(Archive *archive)
{
    buffer_release(&archive->contents);
    archive->chunks = (ByteReader){0};
}

ChunkResult archive_next_chunk(ByteReader *chunks, uint32_t *tag, ByteReader *payload)
{
    if (chunks->size == 0) {
        return CHUNK_NONE_LEFT;
    }
    ByteReader header;
    const ChunkResult result = take_checked(chunks, CHUNK_HEADER_SIZE, &header);
    *tag = (uint32_t)reader_number(&header, SIZE_LONG);
    const size_t size = (size_t)reader_number(&header, SIZE_LONG);
    return result == CHUNK_READ ? take_checked(chunks, size, payload) : result;
}
