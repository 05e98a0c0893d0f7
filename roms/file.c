/* Finding and reading one file of the fast file system. */
#include "roms/boot.h"

enum { TYPE_MASK = 0170000, TYPE_DIRECTORY = 0040000, TYPE_REGULAR = 0100000 };

/* A block of the disk, kept while it is wanted again. */
typedef struct Buffer {
    Fragment address;
    int32_t size;
    union {
        char bytes[MAX_BLOCK_SIZE];
        Fragment addresses[MAX_BLOCK_SIZE / sizeof(Fragment)];
        DiskInode inodes[MAX_BLOCK_SIZE / sizeof(DiskInode)];
    };
} Buffer;

static union {
    Superblock fields;
    char sectors[3 * SECTOR_SIZE];
} superblock;
static Buffer data;
static Buffer indirect;
static DiskInode file;

static _Noreturn void damaged(void)
{
    fail("the file system is damaged; `starvax disk check` shows where");
}

static void mount(void)
{
    const Superblock *super = &superblock.fields;
    disk_read(SUPERBLOCK_SECTOR, &superblock, sizeof superblock);
    if (super->magic != SUPERBLOCK_MAGIC) {
        fail("the disk does not start with a 4.3BSD file system; start other systems with --load");
    }
    if ((super->block_size != MIN_BLOCK_SIZE && super->block_size != MAX_BLOCK_SIZE) ||
        super->block_size != 1 << (super->block_shift & 0xf) ||
        super->block_mask != -super->block_size || super->fragment_size < SECTOR_SIZE ||
        super->fragment_size > super->block_size || super->fragment_mask != -super->fragment_size ||
        super->inodes_per_group <= 0 ||
        super->inodes_per_block != super->block_size / (int32_t)sizeof(DiskInode)) {
        damaged();
    }
}

static void fetch(Buffer *buffer, Fragment address, int32_t size)
{
    if (address == buffer->address && size == buffer->size) {
        return;
    }
    if (address >= (Fragment)superblock.fields.fragments) {
        damaged();
    }
    if (address == 0) {
        move_bytes(buffer->bytes, size, 0, 0);
    } else {
        disk_read(fragment_sector(&superblock.fields, address), buffer->bytes, size);
    }
    buffer->address = address;
    buffer->size = size;
}

static void open_inode(int32_t number)
{
    const Superblock *super = &superblock.fields;
    if (number < ROOT_INODE) {
        damaged();
    }
    fetch(&data, inode_block(super, number), super->block_size);
    move_bytes(&file, sizeof file, &data.inodes[number % super->inodes_per_block], sizeof file);
}

/* The address of the open file's block `index`. Two levels reach further than any memory. */
static Fragment block_address(int32_t index)
{
    const int32_t size = superblock.fields.block_size;
    const int32_t per_block = size / (int32_t)sizeof(Fragment);
    if (index < DIRECT_BLOCKS) {
        return file.direct[index];
    }
    index -= DIRECT_BLOCKS;
    Fragment table = file.indirect[0];
    if (index >= per_block) {
        fetch(&indirect, file.indirect[1], size);
        table = indirect.addresses[(index / per_block - 1) % per_block];
    }
    fetch(&indirect, table, size);
    return indirect.addresses[index % per_block];
}

void file_read(uint32_t offset, void *to, uint32_t size)
{
    const Superblock *super = &superblock.fields;
    if (offset > file.size || size > file.size - offset) {
        damaged();
    }
    for (uint32_t done = 0; done < size;) {
        const uint32_t index = (offset + done) >> super->block_shift;
        const uint32_t skip = (offset + done) & ~super->block_mask;
        const uint32_t rest = super->block_size - skip;
        const uint32_t count = size - done < rest ? size - done : rest;
        fetch(&data, block_address(index), file_block_size(super, file.size, index));
        move_bytes((char *)to + done, count, data.bytes + skip, count);
        done += count;
    }
}

/* Finds the first `length` characters of `name` in the open directory; 0 if they are not there. */
static int32_t search(const char *name, uint32_t length)
{
    DirectoryEntry entry;
    for (uint32_t offset = 0; offset < file.size; offset += entry.length) {
        file_read(offset, &entry, sizeof entry);
        if (entry.length < sizeof entry) {
            damaged();
        }
        if (entry.inode != 0 && entry.name_length == length && length <= MAX_NAME_LENGTH) {
            char found[MAX_NAME_LENGTH];
            file_read(offset + sizeof entry, found, length);
            uint32_t same = 0;
            while (same < length && found[same] == name[same]) {
                same++;
            }
            if (same == length) {
                return entry.inode;
            }
        }
    }
    return 0;
}

uint32_t file_open(const char *path)
{
    mount();
    open_inode(ROOT_INODE);
    for (const char *name = path; *name != '\0';) {
        uint32_t length = 0;
        while (name[length] != '\0' && name[length] != '/') {
            length++;
        }
        if (length == 0) {
            name++;
            continue;
        }
        const int32_t number = (file.mode & TYPE_MASK) == TYPE_DIRECTORY ? search(name, length) : 0;
        if (number == 0) {
            fail("there is no %s on the disk; `starvax disk put` adds one, and the boot argument "
                 "kernel=PATH names another",
                 path);
        }
        open_inode(number);
        name += length;
    }
    if ((file.mode & TYPE_MASK) != TYPE_REGULAR) {
        fail("%s is not a regular file", path);
    }
    return file.size;
}
