/* The bootstrap: it reads a kernel from partition a of a disk, and starts it as the boot program of
 * 4.3BSD does.
 *
 * Load it at 0 and start it there, with mapping off. It takes, and passes on to the kernel:
 *
 *   R11  the RB_ flags of <sys/reboot.h>
 *   R10  the device: type (0 hp, 9 ra), unit and adapter, in the B_ fields
 *   R9   ARGUMENTS_MAGIC, if R8 means anything
 *   R8   the address of a string of words; on the way in, outside the first and last 32K of memory
 *
 * Given the word "bootblock", it starts sector 0 in place of a kernel, as the 11/750's boot ROMs
 * do: at address 12, with SP at 0x200, and with
 *
 *   R1   the Massbus adapter's address, or that of an 11/750's first Unibus I/O page
 *   R2   the address of a Unibus controller
 *   R3   the unit
 *   R5   the flags
 *   R6   a subroutine that reads sector R8 to the address that its caller has pushed
 *
 * It runs wherever memory ends, so no static variable may be initialised with an address, and it
 * has no library, so division must be signed. */
#ifndef ROMS_BOOT_H
#define ROMS_BOOT_H

#include <stdbool.h>
#include <stdint.h>

#include "fs/layout.h"

#pragma GCC visibility push(hidden)

enum {
    ARGUMENTS_MAGIC = 0x53475241, /* "ARGS" */
    SECTOR_SIZE = 512,
    PAGE_SHIFT = 9,
    /* Turns of a polling loop before a device is given up: about ten seconds. */
    PATIENCE = 2000000,
};

#define MAP_VALID 0x80000000U
#define NEXUS_ADDRESS(number) ((is_750() ? 0xf20000U : 0x20000000U) + 0x2000U * (number))

/* Where the bootstrap now starts; everything below is the kernel's. */
extern char image_start[];

/* start.S */

/* Whether a longword can be read at a physical address. */
bool probe(uint32_t address);

/* Whether the processor is an 11/750, and not an 11/780. */
bool is_750(void);
void reset_unibus_750(void);

/* Copies `from_size` bytes and fills the rest of `to_size` with zeros. Sizes are under 64K. */
void move_bytes(void *to, uint32_t to_size, const void *from, uint32_t from_size);

/* Calls the kernel with R8 to R11 set. */
_Noreturn void start_kernel(uint32_t entry, const char *r8, uint32_t r9, uint32_t r10,
                            uint32_t r11);

/* Jumps into the boot block, which has been loaded. */
_Noreturn void start_boot_block(uint32_t r1, uint32_t r2, uint32_t r3, uint32_t r5);

/* Halts for good. */
_Noreturn void stop(void);

/* boot.c */

/* Boots, given the registers at the start. */
_Noreturn void boot(const char *r8, uint32_t r9, uint32_t r10, uint32_t r11);

/* Reads whole sectors of the boot disk, at most a block, into a buffer of the bootstrap's own. */
void disk_read(int32_t sector, void *buffer, int32_t size);

/* Reads one sector to anywhere in memory. */
void load_sector(int32_t sector, void *to);

/* console.c: the formats know %s, %d and %x. */

void print(const char *format, ...);

/* Says why the boot cannot go on, and halts. */
_Noreturn void fail(const char *format, ...);

/* hp.c and ra.c: each opens one drive, and then reads it as disk_read does. Opening returns the
 * address of the adapter, or of the controller. */

uint32_t hp_open(int32_t adapter, int32_t unit);
bool hp_read(int32_t sector, void *buffer, int32_t size);
uint32_t ra_open(int32_t adapter, int32_t unit);
bool ra_read(int32_t sector, void *buffer, int32_t size);

/* file.c */

/* Opens the regular file at `path` and returns its size. */
uint32_t file_open(const char *path);

/* Copies part of the open file to anywhere in memory. */
void file_read(uint32_t offset, void *to, uint32_t size);

#pragma GCC visibility pop

#endif
