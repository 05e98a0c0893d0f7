#include "emu/media/crc.h"

#include <zlib.h>

uint32_t crc_of(const uint8_t *bytes, size_t size)
{
    return (uint32_t)crc32(0, bytes, (uInt)size);
}
