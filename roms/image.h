/* The compiled bootstrap, for the host. The build makes its definition from disks/prebuilt. */
#ifndef ROMS_IMAGE_H
#define ROMS_IMAGE_H

#include <stddef.h>
#include <stdint.h>

extern const uint8_t bootstrap_image[];
extern const size_t bootstrap_image_size;

#endif
