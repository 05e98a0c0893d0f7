/* The device switches, with 4.3BSD's major numbers. Functions return 0 or an errno. */
#ifndef DEV_DEVICE_H
#define DEV_DEVICE_H

#include "dev/transfer.h"
#include "fs/io.h"

#define MAKE_DEVICE(major, minor) ((Device)((major) << 8 | (minor)))
#define DEVICE_MAJOR(device) ((device) >> 8)
#define DEVICE_MINOR(device) ((device)&0xFF)
#define NO_DEVICE ((Device)0xFFFF)

/* A disk's minor number is unit * PARTITIONS + partition. Partition b is for swapping. */
#define PARTITIONS 8
#define SWAP_PARTITION 1

enum { BLOCK_MAJOR_HP = 0 };

enum {
    CHARACTER_MAJOR_CONSOLE = 0,
    CHARACTER_MAJOR_TTY = 2,
    CHARACTER_MAJOR_MEMORY = 3,
    CHARACTER_MAJOR_HP = 4,
};

typedef struct BlockDriver {
    void (*strategy)(Transfer *transfer); /* gets only requests that lie within the partition */
    uint32_t (*sectors)(Device device);
    bool (*write_locked)(Device device);
} BlockDriver;

/* Any function but `read` and `write` may be NULL. */
typedef struct CharacterDriver {
    int (*open)(Device device, int flags);
    void (*close)(Device device); /* the last close only */
    int (*read)(Device device, Io *io);
    int (*write)(Device device, Io *io);
    int (*ioctl)(Device device, uint32_t command, void *data);
    bool (*ready)(Device device, Readiness wanted);
} CharacterDriver;

/* NULL if there is no such driver. */
const CharacterDriver *character_driver(Device device);

/* The size of a partition, or 0 if the block device does not exist. */
uint32_t device_sectors(Device device);

bool device_write_locked(Device device);

/* A block device as a file. */
int disk_open(Device device, int flags);
int disk_read(Device device, Io *io);
int disk_write(Device device, Io *io);

/* Finds the adapters on the SBI and their drives, and attaches the console's interrupts. */
void devices_configure(void);

/* The block device that the bootstrap named in r10, or NO_DEVICE. */
Device device_from_boot(uint32_t r10);

/* Prints by polling, at any IPL and before anything is set up. A newline gets its return. */
void console_put(char character);

/* Sleeps until what processes wrote to the console has been printed. */
void console_drain(void);

#endif
