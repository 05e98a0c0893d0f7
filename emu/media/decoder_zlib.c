/* gzip, and the variant of it in Quasijarus. Every build reads these. */
#include <string.h>
#include <zlib.h>

#include "emu/media/decoder.h"

enum { MAGIC_SIZE = 2, GZIP_WINDOW_BITS = MAX_WBITS + 16 };

/* Quasijarus's file is a gzip file but for its header, so zlib is first shown one of its own. */
static const uint8_t gzip_header[] = {0x1F, 0x8B, Z_DEFLATED, 0, 0, 0, 0, 0, 0, 0};

/* Inflates one member, whose remaining bytes start at `*offset`, and moves that past it. */
static DecodeResult inflate_member(Unpacking *job, z_stream *stream, uint64_t *offset, Error *error)
{
    uint8_t input[DECODER_CHUNK_SIZE];
    uint8_t output[DECODER_CHUNK_SIZE];
    const bool lacks_header = job->compression == COMPRESSION_QUASIJARUS;
    memcpy(input, gzip_header, sizeof gzip_header);
    stream->next_in = input;
    stream->avail_in = lacks_header ? sizeof gzip_header : 0;
    *offset += lacks_header ? MAGIC_SIZE : 0;
    int status = Z_OK;
    while (status == Z_OK) {
        if (stream->avail_in == 0) {
            size_t got = 0;
            if (!decoder_read(job, *offset, input, sizeof input, &got, error)) {
                return DECODE_FAILED;
            }
            *offset += got;
            stream->next_in = input;
            stream->avail_in = (uInt)got;
        }
        stream->next_out = output;
        stream->avail_out = sizeof output;
        status = inflate(stream, Z_NO_FLUSH);
        if (!decoder_write(job, output, sizeof output - stream->avail_out, error)) {
            return DECODE_FAILED;
        }
    }
    *offset -= stream->avail_in;
    if (status == Z_STREAM_END) {
        return DECODE_DONE;
    }
    return status == Z_BUF_ERROR ? DECODE_CUT_SHORT : DECODE_DAMAGED;
}

static DecodeResult inflate_members(Unpacking *job, z_stream *stream, uint64_t *end, Error *error)
{
    const uint8_t magic[MAGIC_SIZE] = {0x1F, job->compression == COMPRESSION_GZIP ? 0x8B : 0xA1};
    for (;;) {
        uint8_t next[MAGIC_SIZE] = {0};
        size_t got = 0;
        if (!decoder_read(job, *end, next, sizeof next, &got, error)) {
            return DECODE_FAILED;
        }
        if (memcmp(next, magic, sizeof magic) != 0) {
            return DECODE_DONE;
        }
        inflateReset(stream);
        const DecodeResult result = inflate_member(job, stream, end, error);
        if (result != DECODE_DONE) {
            return result;
        }
    }
}

DecodeResult decode_with_zlib(Unpacking *job, uint64_t *end, Error *error)
{
    z_stream stream = {0};
    if (inflateInit2(&stream, GZIP_WINDOW_BITS) != Z_OK) {
        fail(error, "%s: the host has too little memory to unpack it", job->path);
        return DECODE_FAILED;
    }
    *end = 0;
    const DecodeResult result = inflate_members(job, &stream, end, error);
    inflateEnd(&stream);
    return result;
}
