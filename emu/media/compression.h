/* Compressed image files: knowing them by their first bytes, and unpacking them. */
#ifndef EMU_MEDIA_COMPRESSION_H
#define EMU_MEDIA_COMPRESSION_H

#include <stdint.h>

#include "emu/base/error.h"

typedef enum Compression {
    COMPRESSION_NONE,
    COMPRESSION_GZIP,
    COMPRESSION_QUASIJARUS, /* `compress -s` there: gzip's stream and trailer, behind 1F A1 */
    /* The rest need libarchive. */
    COMPRESSION_BZIP2,
    COMPRESSION_COMPRESS,
    COMPRESSION_LZ4,
    COMPRESSION_LZIP,
    COMPRESSION_LZMA,
    COMPRESSION_XZ,
    COMPRESSION_ZSTD,
} Compression;

/* What the start of an open file shows. A file that cannot be read shows none. */
Compression compression_of(int descriptor);

/* "gzip", for messages. */
const char *compression_name(Compression compression);

/* One file on its way from `packed` into `unpacked`, which starts empty. */
typedef struct Unpacking {
    const char *path; /* for messages */
    Compression compression;
    int packed;
    int unpacked;
    uint64_t limit; /* of `length` */

    uint64_t length;
    uint64_t ignored; /* bytes after the compressed data that are not mere padding of zeros */
} Unpacking;

/* Unpacks every member, and leaves holes for zeros. Damaged data and too much of it fail. */
bool compression_unpack(Unpacking *job, Error *error);

#endif
