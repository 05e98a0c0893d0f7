#include "emu/media/compression.h"

#include <errno.h>
#include <inttypes.h>

#include "emu/base/count.h"
#include "emu/host/file.h"
#include "emu/media/decoder.h"
#include "emu/media/sector.h"

enum { SAMPLE_SIZE = 14 };

static const char *const names[] = {
    [COMPRESSION_NONE] = "nothing",
    [COMPRESSION_GZIP] = "gzip",
    [COMPRESSION_QUASIJARUS] = "Quasijarus compress",
    [COMPRESSION_BZIP2] = "bzip2",
    [COMPRESSION_COMPRESS] = "compress",
    [COMPRESSION_LZ4] = "lz4",
    [COMPRESSION_LZIP] = "lzip",
    [COMPRESSION_LZMA] = "lzma",
    [COMPRESSION_XZ] = "xz",
    [COMPRESSION_ZSTD] = "zstd",
};

/* The bytes that start each kind of file. One of them may lie anywhere from there to `highest`. */
static const struct {
    const char *magic;
    Compression compression;
    uint8_t varying;
    uint8_t highest;
} signatures[] = {
    {"\x1F\x8B\x08", COMPRESSION_GZIP, 0, 0},
    {"\x1F\xA1", COMPRESSION_QUASIJARUS, 0, 0},
    {"BZh1", COMPRESSION_BZIP2, 3, '9'},
    {"\x1F\x9D\x09", COMPRESSION_COMPRESS, 2, 0x10},
    {"\x1F\x9D\x89", COMPRESSION_COMPRESS, 2, 0x90},
    {"\x04\x22\x4D\x18", COMPRESSION_LZ4, 0, 0},
    {"\x02\x21\x4C\x18", COMPRESSION_LZ4, 0, 0}, /* its legacy format */
    {"LZIP", COMPRESSION_LZIP, 0, 0},
    {"\3757zXZ", COMPRESSION_XZ, 0, 0},
    {"\x28\xB5\x2F\xFD", COMPRESSION_ZSTD, 0, 0},
    {"\x50\x2A\x4D\x18", COMPRESSION_ZSTD, 0, 0x5F}, /* a frame to skip, as pzstd writes first */
};

const char *compression_name(Compression compression)
{
    return names[compression];
}

static bool has_signature(const uint8_t *sample, size_t row)
{
    const uint8_t *magic = (const uint8_t *)signatures[row].magic;
    for (size_t i = 0; magic[i] != 0; i++) {
        const bool is_in_range = i == signatures[row].varying && sample[i] > magic[i] &&
                                 sample[i] <= signatures[row].highest;
        if (sample[i] != magic[i] && !is_in_range) {
            return false;
        }
    }
    return true;
}

/*
 * lzma has no magic number. Its header is a byte of settings, the size of the dictionary, which is
 * 2 or 3 times a power of two, and the size of the data, which is all ones if it was not known.
 */
static bool is_lzma(const uint8_t *sample)
{
    enum { USUAL_SETTINGS = 0x5D, HIGHEST_SETTINGS = 224, SMALLEST_DICTIONARY = 4096 };
    const uint32_t dictionary = load_little(sample + 1, SIZE_LONG);
    const uint64_t size = load_le64(sample + 1 + SIZE_LONG);
    if (dictionary < SMALLEST_DICTIONARY || dictionary >> __builtin_ctz(dictionary) > 3 ||
        sample[SAMPLE_SIZE - 1] != 0) {
        return false;
    }
    return size == UINT64_MAX ? sample[0] <= HIGHEST_SETTINGS
                              : sample[0] == USUAL_SETTINGS && size != 0 && size >> 38 == 0;
}

Compression compression_of(int descriptor)
{
    uint8_t sample[SAMPLE_SIZE] = {0};
    size_t got = 0;
    (void)host_file_read_at(descriptor, 0, sample, sizeof sample, &got);
    for (size_t row = 0; row < COUNT_OF(signatures); row++) {
        if (has_signature(sample, row)) {
            /* A tape's first length can begin as this short signature does; deflate cannot go on
             * as that length does, with two zeros and then data that is not all ones. */
            const bool is_tape = signatures[row].compression == COMPRESSION_QUASIJARUS &&
                                 load_little(sample + 2, SIZE_WORD) == 0 && sample[5] != 0xFF;
            return is_tape ? COMPRESSION_NONE : signatures[row].compression;
        }
    }
    return is_lzma(sample) ? COMPRESSION_LZMA : COMPRESSION_NONE;
}

bool decoder_read(const Unpacking *job, uint64_t offset, uint8_t *bytes, size_t size, size_t *got,
                  Error *error)
{
    return host_file_read_at(job->packed, offset, bytes, size, got) ||
           fail(error, "%s: cannot read: %s", job->path, strerror(errno));
}

static bool cannot_unpack(const Unpacking *job, Error *error)
{
    return fail(error, "%s: cannot unpack it in %s: %s; make room, or set TMPDIR to another folder",
                job->path, host_temporary_folder(), strerror(errno));
}

bool decoder_write(Unpacking *job, const uint8_t *bytes, size_t size, Error *error)
{
    if (size > job->limit - job->length) {
        return fail(error, "%s: unpacks to more than the largest drive holds (%" PRIu64 " bytes)",
                    job->path, job->limit - SECTOR_SIZE);
    }
    if (!is_all_zeros(bytes, size) &&
        !host_file_write_at(job->unpacked, job->length, bytes, size)) {
        return cannot_unpack(job, error);
    }
    job->length += size;
    return true;
}

/* Zeros after the data are what a tape or `dd conv=sync` adds. */
static bool count_ignored(Unpacking *job, uint64_t end, Error *error)
{
    uint8_t chunk[DECODER_CHUNK_SIZE];
    bool is_padding = true;
    uint64_t offset = end;
    for (size_t got = 1; got != 0; offset += got) {
        if (!decoder_read(job, offset, chunk, sizeof chunk, &got, error)) {
            return false;
        }
        is_padding = is_padding && is_all_zeros(chunk, got);
    }
    job->ignored = is_padding ? 0 : offset - end;
    return true;
}

bool compression_unpack(Unpacking *job, Error *error)
{
    const char *name = names[job->compression];
    uint64_t end = 0;
    const DecodeResult result = job->compression <= COMPRESSION_QUASIJARUS
                                    ? decode_with_zlib(job, &end, error)
                                    : decode_with_libarchive(job, &end, error);
    switch (result) {
    case DECODE_DONE:
        return count_ignored(job, end, error) &&
               (host_file_resize(job->unpacked, job->length) || cannot_unpack(job, error));
    case DECODE_CUT_SHORT:
        return fail(error, "%s: the %s data is cut short; get another copy", job->path, name);
    case DECODE_DAMAGED:
        return fail(error, "%s: the %s data is damaged%s; get another copy", job->path, name,
                    job->compression <= COMPRESSION_QUASIJARUS ? "" : " or cut short");
    case DECODE_UNSUPPORTED:
        return fail(error,
                    "%s: is compressed with %s, which this starvax was built without; unpack it, "
                    "or compress it with gzip",
                    job->path, name);
    default:
        return false;
    }
}
