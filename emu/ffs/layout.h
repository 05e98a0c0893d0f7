/* The on-disk layout of the fast file system. All numbers are little-endian, and all disk
 * addresses count fragments from the start of the partition.
 *
 *   partition:  | boot area | superblock | cylinder group 0 | cylinder group 1 | ...
 *   group:      | data | spare superblock | group block (the maps) | inodes | data |
 *
 * Each group's bookkeeping starts a track later than the last one's, so that no single platter
 * holds all of it.
 *
 * There are two formats, which differ in the group block. In that of 1986 its tables have fixed
 * sizes. In that of 4.3BSD-Tahoe they are as large as the superblock's counts need. */
#ifndef EMU_FFS_LAYOUT_H
#define EMU_FFS_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    FFS_SECTOR_SIZE = 512,
    FFS_SUPERBLOCK_OFFSET = 8192,
    FFS_SUPERBLOCK_SIZE = 8192,
    FFS_MIN_BLOCK_SIZE = 4096,
    FFS_MAX_BLOCK_SIZE = 8192,
    FFS_MAX_FRAGMENTS_PER_BLOCK = 8,
    FFS_MAX_CYLINDERS_PER_GROUP = 32, /* these three hold only for the format of 1986 */
    FFS_MAX_INODES_PER_GROUP = 2048,
    FFS_ROTATIONAL_POSITIONS = 8,
    FFS_INODE_SIZE = 128,
    FFS_ROOT_INODE = 2,
    FFS_DIRECT_BLOCKS = 12,
    FFS_INDIRECT_LEVELS = 3,
    FFS_MAX_LINKS = 32767,
    FFS_DIRECTORY_CHUNK = 512,
    FFS_MAX_NAME = 255,
    FFS_SUMMARY_SIZE = 16,
    FFS_MAGIC = 0x011954,
    FFS_GROUP_MAGIC = 0x090255,
};

/* The file types, in an inode's mode. */
enum {
    FFS_TYPE_MASK = 0170000,
    FFS_CHARACTER_DEVICE = 0020000,
    FFS_DIRECTORY = 0040000,
    FFS_BLOCK_DEVICE = 0060000,
    FFS_REGULAR = 0100000,
    FFS_SYMLINK = 0120000,
    FFS_SOCKET = 0140000,
    FFS_PERMISSIONS = 07777,
};

typedef struct FfsSummary {
    uint32_t directories;
    uint32_t free_blocks;
    uint32_t free_inodes;
    uint32_t free_fragments; /* those outside free blocks */
} FfsSummary;

/* The longwords that start the superblock, in their order on the disk. */
typedef struct FfsSuperblock {
    uint32_t in_core_links[2];
    uint32_t spare_superblock_offset; /* these four count from the staggered start of a group */
    uint32_t group_block_offset;
    uint32_t inodes_offset;
    uint32_t data_offset;
    uint32_t stagger;
    uint32_t stagger_mask;
    uint32_t time;
    uint32_t fragments;
    uint32_t data_fragments;
    uint32_t group_count;
    uint32_t block_size;
    uint32_t fragment_size;
    uint32_t fragments_per_block;
    uint32_t reserve_percent;
    uint32_t rotational_delay_ms;
    uint32_t revolutions_per_second;
    uint32_t block_mask;
    uint32_t fragment_mask;
    uint32_t block_shift;
    uint32_t fragment_shift;
    uint32_t max_contiguous_blocks;
    uint32_t max_file_blocks_per_group;
    uint32_t block_to_fragment_shift;
    uint32_t fragment_to_sector_shift;
    uint32_t superblock_size;
    uint32_t summary_mask;
    uint32_t summary_shift;
    uint32_t addresses_per_block;
    uint32_t inodes_per_block;
    uint32_t sectors_per_fragment;
    uint32_t optimization;
    uint32_t physical_sectors_per_track; /* with the spares; these three were 0 before Tahoe */
    uint32_t interleave;
    uint32_t track_skew;
    uint32_t reserved[2];
    uint32_t summaries_address;
    uint32_t summaries_size;
    uint32_t group_block_size;
    uint32_t tracks_per_cylinder;
    uint32_t sectors_per_track;
    uint32_t sectors_per_cylinder;
    uint32_t cylinders;
    uint32_t cylinders_per_group;
    uint32_t inodes_per_group;
    uint32_t fragments_per_group;
    FfsSummary total;
} FfsSuperblock;

/* Byte offsets in the rest of the superblock. */
enum {
    SUPER_CYLINDERS_PER_CYCLE = 856,
    SUPER_FIRST_BLOCK_AT_POSITION = 860,
    SUPER_INODE_FORMAT = 1324, /* these three lie in the unused end of 1986's table */
    SUPER_TABLE_FORMAT = 1356,
    SUPER_ROTATIONAL_POSITIONS = 1360,
    SUPER_MAGIC = 1372,
    SUPER_NEXT_BLOCK_AT_POSITION = 1376,
    SUPER_FIXED_SIZE = 1380,
};

enum { FFS_TAHOE_TABLE_FORMAT = 1, FFS_44BSD_INODE_FORMAT = 2 };

/* Byte offsets in a group block. */
enum {
    GROUP_INDEX = 12,
    GROUP_CYLINDERS = 16,
    GROUP_INODES = 18,
    GROUP_FRAGMENTS = 20,
    GROUP_SUMMARY = 24,
    GROUP_FREE_RUNS = 52,
    /* The rest in the format of 1986 */
    GROUP_BLOCKS_PER_CYLINDER = 84,
    GROUP_BLOCKS_PER_POSITION = 212,
    GROUP_USED_INODE_MAP = 724,
    GROUP_MAGIC = 980,
    GROUP_FREE_MAP = 984,
    GROUP_FIXED_SIZE = 988,
    /* The rest in Tahoe's */
    TAHOE_GROUP_MAGIC = 4,
    TAHOE_GROUP_OFFSETS = 84, /* of the four tables */
    TAHOE_GROUP_TABLES = 168,
};

/* The byte offsets of the tables in one file system's group blocks. */
typedef struct FfsGroupLayout {
    bool is_tahoe;
    uint32_t rotational_positions; /* how many */
    uint32_t blocks_per_cylinder;  /* a longword for each cylinder */
    uint32_t blocks_per_position;  /* a word for each cylinder and position */
    uint32_t used_inode_map;
    uint32_t free_map;
} FfsGroupLayout;

/* Byte offsets in an inode. */
enum {
    INODE_MODE = 0,
    INODE_LINKS = 2,
    INODE_OWNER = 4,
    INODE_GROUP = 6,
    INODE_SIZE = 8,
    INODE_ACCESSED = 16,
    INODE_MODIFIED = 24,
    INODE_CHANGED = 32,
    INODE_ADDRESSES = 40,
    INODE_SECTORS = 104,
};

/* Byte offsets in a directory entry. The name ends in a NUL, and is padded to a longword. */
enum { ENTRY_INODE = 0, ENTRY_LENGTH = 4, ENTRY_NAME_LENGTH = 6, ENTRY_NAME = 8 };

/* An inode, decoded. */
typedef struct FfsInode {
    uint32_t number;
    uint16_t mode;
    uint16_t links;
    uint16_t owner;
    uint16_t group;
    uint32_t size;
    uint32_t accessed;
    uint32_t modified;
    uint32_t changed;
    /* The direct blocks, then an indirect block of each depth. A device's number is the first. */
    uint32_t addresses[FFS_DIRECT_BLOCKS + FFS_INDIRECT_LEVELS];
    uint32_t sectors;
} FfsInode;

static inline unsigned ffs_type(const FfsInode *inode)
{
    return inode->mode & FFS_TYPE_MASK;
}

#endif
