/*
 * The fast file system as it lies on a disk, in the layout of June 1986.
 *
 *  | boot | super | cylinder group 0                    | cylinder group 1 | ...
 *                 | spare super | group | inodes | data |
 *
 * Disk addresses count fragments from the start of the partition. A block is an aligned run of
 * fragments. Only the last block of a file that needs no indirect block may be a shorter run.
 */
#ifndef FS_LAYOUT_H
#define FS_LAYOUT_H

#include <stdint.h>

#define SUPERBLOCK_SECTOR 16
#define SUPERBLOCK_MAGIC 0x011954
#define GROUP_MAGIC 0x090255
#define MIN_BLOCK_SIZE 4096
#define MAX_BLOCK_SIZE 8192
#define MAX_FRAGMENTS_PER_BLOCK 8
#define MAX_CYLINDERS_PER_GROUP 32
#define MAX_INODES_PER_GROUP 2048
#define ROTATIONAL_POSITIONS 8

#define ROOT_INODE 2
#define DIRECT_BLOCKS 12
#define INDIRECT_LEVELS 3

#define DIRECTORY_CHUNK 512 /* no entry crosses a sector, so each changes in one write */
#define MAX_NAME_LENGTH 255

typedef uint32_t Fragment;

typedef struct Summary {
    int32_t directories;
    int32_t free_blocks;
    int32_t free_inodes;
    int32_t free_fragments; /* those outside free blocks */
} Summary;

typedef struct Superblock {
    uint32_t unused_links[2];
    Fragment spare_offset; /* these four count from group_start() */
    Fragment group_offset;
    Fragment inode_offset;
    Fragment data_offset;
    int32_t stagger; /* spreads the groups' tables over the platters */
    int32_t stagger_mask;
    int32_t written_time;
    int32_t fragments;
    int32_t data_fragments;
    int32_t groups;
    int32_t block_size;
    int32_t fragment_size;
    int32_t fragments_per_block;
    int32_t reserved_percent;
    int32_t rotational_delay_ms;
    int32_t revolutions_per_second;
    int32_t block_mask;
    int32_t fragment_mask;
    int32_t block_shift;
    int32_t fragment_shift;
    int32_t max_contiguous;
    int32_t max_blocks_per_group; /* of one file */
    int32_t fragments_per_block_shift;
    int32_t sectors_per_fragment_shift;
    int32_t superblock_size;
    int32_t summary_mask;
    int32_t summary_shift;
    int32_t addresses_per_block;
    int32_t inodes_per_block;
    int32_t sectors_per_fragment;
    int32_t optimisation;
    int32_t unused[5];
    Fragment summary_address; /* an array with a Summary for each group */
    int32_t summary_size;
    int32_t group_size;
    int32_t tracks_per_cylinder;
    int32_t sectors_per_track;
    int32_t sectors_per_cylinder;
    int32_t cylinders;
    int32_t cylinders_per_group;
    int32_t inodes_per_group;
    int32_t fragments_per_group;
    Summary total;
    uint8_t unused_flags[3];
    uint8_t maps_stale; /* this kernel's own: files may have what the maps call free */
    char mounted_on[512];
    int32_t unused_rotor;
    uint32_t unused_pointers[32];
    int32_t cylinders_per_cycle;
    int16_t first_block_at[MAX_CYLINDERS_PER_GROUP][ROTATIONAL_POSITIONS];
    int32_t magic;
} Superblock;

typedef struct CylinderGroup {
    uint32_t unused_links[2];
    int32_t written_time;
    int32_t index;
    int16_t cylinders;
    int16_t inodes;
    int32_t fragments;
    Summary summary;
    int32_t block_rotor; /* where the last searches ended */
    int32_t fragment_rotor;
    int32_t inode_rotor;
    int32_t free_runs[MAX_FRAGMENTS_PER_BLOCK]; /* by length in fragments */
    int32_t free_in_cylinder[MAX_CYLINDERS_PER_GROUP];
    int16_t free_at_position[MAX_CYLINDERS_PER_GROUP][ROTATIONAL_POSITIONS];
    uint8_t inodes_used[MAX_INODES_PER_GROUP / 8];
    int32_t magic;
    uint8_t fragments_free[];
} CylinderGroup;

typedef struct DiskTime {
    int32_t seconds;
    int32_t unused;
} DiskTime;

typedef struct DiskInode {
    uint16_t mode; /* 0 if the inode is free */
    int16_t links;
    uint16_t uid;
    uint16_t gid;
    uint32_t size;
    uint32_t size_high;
    DiskTime accessed;
    DiskTime modified;
    DiskTime changed;
    Fragment direct[DIRECT_BLOCKS]; /* 0 is a hole; a special file has its device in the first */
    Fragment indirect[INDIRECT_LEVELS];
    uint32_t unused_flags;
    uint32_t sectors;
    uint32_t unused[5];
} DiskInode;

typedef struct DirectoryEntry {
    uint32_t inode;  /* 0 if the entry is free */
    uint16_t length; /* to the next entry, free space included */
    uint16_t name_length;
    char name[]; /* ends in zeros up to a multiple of four bytes */
} DirectoryEntry;

_Static_assert(sizeof(Superblock) == 1376, "superblock layout");
_Static_assert(sizeof(CylinderGroup) == 984, "cylinder group layout");
_Static_assert(sizeof(DiskInode) == 128, "inode layout");

static inline uint32_t fragment_sector(const Superblock *super, Fragment fragment)
{
    return fragment << super->sectors_per_fragment_shift;
}

static inline Fragment group_start(const Superblock *super, int32_t group)
{
    return super->fragments_per_group * group + super->stagger * (group & ~super->stagger_mask);
}

/* The block that holds an inode, at index number % inodes_per_block. */
static inline Fragment inode_block(const Superblock *super, int32_t number)
{
    int32_t block = number % super->inodes_per_group / super->inodes_per_block;
    return group_start(super, number / super->inodes_per_group) + super->inode_offset +
           block * super->fragments_per_block;
}

/* The bytes of disk that the block with this index takes in a file of this size. */
static inline uint32_t file_block_size(const Superblock *super, uint32_t file_size, uint32_t index)
{
    if (index >= DIRECT_BLOCKS || file_size >= (index + 1) << super->block_shift) {
        return super->block_size;
    }
    return ((file_size & ~super->block_mask) + super->fragment_size - 1) & super->fragment_mask;
}

/* The least length of an entry with a name this long. */
static inline uint32_t entry_size(uint32_t name_length)
{
    return sizeof(DirectoryEntry) + ((name_length + 4) & ~3U);
}

#endif
