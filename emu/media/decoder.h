/* What compression.c asks of the files that wrap one library each. */
#ifndef EMU_MEDIA_DECODER_H
#define EMU_MEDIA_DECODER_H

#include <stddef.h>

#include "emu/media/compression.h"

enum { DECODER_CHUNK_SIZE = 64 * 1024 };

typedef enum DecodeResult {
    DECODE_DONE,
    DECODE_CUT_SHORT,
    DECODE_DAMAGED,
    DECODE_UNSUPPORTED, /* by this build */
    DECODE_FAILED,      /* for a reason that is in `error` */
} DecodeResult;

/* These decode all members of the file. `*end` becomes the offset after the last. */
DecodeResult decode_with_zlib(Unpacking *job, uint64_t *end, Error *error);
DecodeResult decode_with_libarchive(Unpacking *job, uint64_t *end, Error *error);

/* Reads up to `size` bytes of the packed file; fewer only at its end. */
bool decoder_read(const Unpacking *job, uint64_t offset, uint8_t *bytes, size_t size, size_t *got,
                  Error *error);

/* Adds bytes to the unpacked file. */
bool decoder_write(Unpacking *job, const uint8_t *bytes, size_t size, Error *error);

#endif
