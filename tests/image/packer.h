/* Makes compressed data of each kind that images may have. */
#ifndef TESTS_IMAGE_PACKER_H
#define TESTS_IMAGE_PACKER_H

#include <stddef.h>
#include <stdint.h>

#include "emu/media/compression.h"

#ifdef HAVE_LIBARCHIVE
enum { LAST_PACKED_KIND = COMPRESSION_ZSTD };
#else
enum { LAST_PACKED_KIND = COMPRESSION_QUASIJARUS };
#endif

/* Returns the size of what it put in `packed`, or 0 on failure. */
size_t pack_as(Compression kind, const uint8_t *plain, size_t size, uint8_t *packed, size_t room);

#endif
