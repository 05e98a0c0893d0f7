/* The CRC-32 of zlib and Ethernet, as footers and undo logs use it. */
#ifndef EMU_MEDIA_CRC_H
#define EMU_MEDIA_CRC_H

#include <stddef.h>
#include <stdint.h>

/* `size` is under 4 GB. */
uint32_t crc_of(const uint8_t *bytes, size_t size);

#endif
