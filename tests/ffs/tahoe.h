/* Disks as 4.3BSD-Tahoe makes them, built from the offsets in its headers and not from ours. */
#ifndef TESTS_FFS_TAHOE_H
#define TESTS_FFS_TAHOE_H

#include <stdint.h>

/* Rewrites a file system of 1986, which starts at `bytes`, as `fsck -c` would. */
void tahoe_convert(uint8_t *bytes);

/* Puts a label in a disk's first sector. It has one partition, `letter`, beside a. */
void tahoe_label(uint8_t *sector, const char *drive, char letter, uint32_t first, uint32_t count);

/* Gives the label in that sector its magic numbers and the right checksum. */
void tahoe_seal_label(uint8_t *sector);

#endif
