/* The kinds of compression that libarchive reads. */
#include "emu/media/decoder.h"

#ifdef HAVE_LIBARCHIVE

#include <archive.h>

typedef struct PackedInput {
    const Unpacking *job;
    Error *error;
    bool has_failed;
    uint64_t offset;
    uint8_t bytes[DECODER_CHUNK_SIZE];
} PackedInput;

/* Each returns a warning if the library would run an outside program, which is never allowed. */
static int (*const enablers[])(struct archive *archive) = {
    [COMPRESSION_BZIP2] = archive_read_support_filter_bzip2,
    [COMPRESSION_COMPRESS] = archive_read_support_filter_compress,
    [COMPRESSION_LZ4] = archive_read_support_filter_lz4,
    [COMPRESSION_LZIP] = archive_read_support_filter_lzip,
    [COMPRESSION_LZMA] = archive_read_support_filter_lzma,
    [COMPRESSION_XZ] = archive_read_support_filter_xz,
    [COMPRESSION_ZSTD] = archive_read_support_filter_zstd,
};

static la_ssize_t supply(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    PackedInput *input = context;
    size_t got = 0;
    input->has_failed |= !decoder_read(input->job, input->offset, input->bytes, sizeof input->bytes,
                                       &got, input->error);
    input->offset += got;
    *bytes = input->bytes;
    return input->has_failed ? -1 : (la_ssize_t)got;
}

static DecodeResult decode(struct archive *archive, Unpacking *job, PackedInput *input,
                           uint64_t *end)
{
    if (enablers[job->compression](archive) != ARCHIVE_OK ||
        archive_read_support_format_raw(archive) != ARCHIVE_OK ||
        archive_read_support_format_empty(archive) != ARCHIVE_OK) {
        return DECODE_UNSUPPORTED;
    }
    /* A header that the library does not know would be passed through as it is. */
    if (archive_read_open(archive, input, NULL, supply, NULL) != ARCHIVE_OK ||
        archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE) {
        return DECODE_DAMAGED;
    }
    struct archive_entry *entry = NULL;
    const int status = archive_read_next_header(archive, &entry);
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) {
        return DECODE_DAMAGED;
    }
    for (la_ssize_t size = status == ARCHIVE_OK; size != 0;) {
        uint8_t output[DECODER_CHUNK_SIZE];
        size = archive_read_data(archive, output, sizeof output);
        if (size < 0) {
            return DECODE_DAMAGED;
        }
        if (!decoder_write(job, output, (size_t)size, input->error)) {
            return DECODE_FAILED;
        }
    }
    *end = (uint64_t)archive_filter_bytes(archive, -1);
    return DECODE_DONE;
}

DecodeResult decode_with_libarchive(Unpacking *job, uint64_t *end, Error *error)
{
    struct archive *archive = archive_read_new();
    if (archive == NULL) {
        fail(error, "%s: the host has too little memory to unpack it", job->path);
        return DECODE_FAILED;
    }
    PackedInput input = {.job = job, .error = error};
    const DecodeResult result = decode(archive, job, &input, end);
    archive_read_free(archive);
    return input.has_failed ? DECODE_FAILED : result;
}

#else

DecodeResult decode_with_libarchive(Unpacking *job, uint64_t *end, Error *error)
{
    (void)job;
    (void)error;
    *end = 0;
    return DECODE_UNSUPPORTED;
}

#endif
