/* Directories, and finding a path through them. A directory is a row of 512-byte chunks, each
 * filled exactly by its entries: an entry's length includes the slack that follows it. */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/internal.h"

enum { MAX_SYMLINKS_FOLLOWED = 8 };

static uint32_t entry_size(size_t name_length)
{
    return ENTRY_NAME + round_up((uint32_t)name_length + 1, 4);
}

static bool entry_is_valid(const uint8_t *entry, uint32_t room)
{
    if (room < ENTRY_NAME) {
        return false;
    }
    const uint32_t length = load_le16(entry + ENTRY_LENGTH);
    if (length < ENTRY_NAME || length % 4 != 0 || length > room) {
        return false;
    }
    if (load_le32(entry + ENTRY_INODE) == 0) {
        return true;
    }
    const char *name = (const char *)entry + ENTRY_NAME;
    const uint32_t name_length = load_le16(entry + ENTRY_NAME_LENGTH);
    return name_length != 0 && name_length <= FFS_MAX_NAME && entry_size(name_length) <= length &&
           strnlen(name, name_length + 1) == name_length && strchr(name, '/') == NULL;
}

/* Reads a directory's valid contents into memory that has room for one more chunk. */
static uint8_t *load_directory(Ffs *fs, const FfsInode *directory)
{
    const uint32_t size = directory->size;
    if (size % FFS_DIRECTORY_CHUNK != 0 || size > ffs_offset(fs, fs->super.fragments)) {
        fail(&fs->error,
             "damaged: the directory in inode %u has the size %u; run fsck in the guest",
             directory->number, size);
        return NULL;
    }
    uint8_t *contents = calloc(1, size + FFS_DIRECTORY_CHUNK);
    if (contents == NULL) {
        fail(&fs->error, "out of memory");
        return NULL;
    }
    bool ok = true;
    for (uint32_t at = 0; ok && at < size; at += load_le16(contents + at + ENTRY_LENGTH)) {
        const uint32_t room = FFS_DIRECTORY_CHUNK - at % FFS_DIRECTORY_CHUNK;
        ok = (room != FFS_DIRECTORY_CHUNK || ffs_read(fs, directory, at, contents + at, room)) &&
             (entry_is_valid(contents + at, room) ||
              fail(&fs->error,
                   "damaged: the directory in inode %u has a bad entry at byte %u; run fsck in the "
                   "guest",
                   directory->number, at));
    }
    if (!ok) {
        free(contents);
        return NULL;
    }
    return contents;
}

bool ffs_list(Ffs *fs, const FfsInode *directory, FfsListing *listing)
{
    *listing = (FfsListing){0};
    uint8_t *contents = load_directory(fs, directory);
    if (contents == NULL) {
        return false;
    }
    listing->entries = calloc(directory->size / entry_size(1) + 1, sizeof *listing->entries);
    for (uint32_t at = 0; listing->entries != NULL && at < directory->size;
         at += load_le16(contents + at + ENTRY_LENGTH)) {
        const uint32_t number = load_le32(contents + at + ENTRY_INODE);
        if (number != 0) {
            FfsEntry *entry = &listing->entries[listing->count++];
            entry->inode_number = number;
            memcpy(entry->name, contents + at + ENTRY_NAME,
                   load_le16(contents + at + ENTRY_NAME_LENGTH));
        }
    }
    free(contents);
    return listing->entries != NULL || fail(&fs->error, "out of memory");
}

static void store_entry(uint8_t *entry, uint32_t length, const char *name, uint32_t number)
{
    memset(entry, 0, length);
    store_le32(entry + ENTRY_INODE, number);
    store_le16(entry + ENTRY_LENGTH, (uint16_t)length);
    store_le16(entry + ENTRY_NAME_LENGTH, (uint16_t)strlen(name));
    memcpy(entry + ENTRY_NAME, name, strlen(name) + 1);
}

/* Puts an entry into the first slack that is large enough, and says whether there was any. */
static bool insert_entry(uint8_t *contents, uint32_t size, const char *name, uint32_t number)
{
    for (uint32_t at = 0; at < size; at += load_le16(contents + at + ENTRY_LENGTH)) {
        uint8_t *entry = contents + at;
        const uint32_t length = load_le16(entry + ENTRY_LENGTH);
        const bool in_use = load_le32(entry + ENTRY_INODE) != 0;
        const uint32_t used = in_use ? entry_size(load_le16(entry + ENTRY_NAME_LENGTH)) : 0;
        if (length - used >= entry_size(strlen(name))) {
            store_le16(entry + ENTRY_LENGTH, (uint16_t)used);
            store_entry(entry + used, length - used, name, number);
            return true;
        }
    }
    return false;
}

bool ffs_add_entry(Ffs *fs, FfsInode *directory, const char *name, uint32_t number)
{
    uint8_t *contents = load_directory(fs, directory);
    if (contents == NULL) {
        return false;
    }
    uint32_t size = directory->size;
    if (!insert_entry(contents, size, name, number)) {
        store_entry(contents + size, FFS_DIRECTORY_CHUNK, name, number);
        size += FFS_DIRECTORY_CHUNK;
    }
    const bool ok = ffs_replace_contents(fs, directory, contents, size);
    free(contents);
    return ok;
}

bool ffs_start_directory(Ffs *fs, FfsInode *directory, uint32_t parent, uint32_t size)
{
    uint8_t contents[FFS_MAX_BLOCK_SIZE];
    for (uint32_t at = 0; at < size; at += FFS_DIRECTORY_CHUNK) {
        store_entry(contents + at, FFS_DIRECTORY_CHUNK, "", 0);
    }
    insert_entry(contents, size, ".", directory->number);
    insert_entry(contents, size, "..", parent);
    return ffs_replace_contents(fs, directory, contents, size);
}

/* Finds the first `length` bytes of `name` in a directory; the number is 0 if they are not there.
 */
static bool find_name(Ffs *fs, const FfsInode *directory, const char *name, size_t length,
                      uint32_t *number)
{
    *number = 0;
    uint8_t *contents = load_directory(fs, directory);
    if (contents == NULL) {
        return false;
    }
    for (uint32_t at = 0; *number == 0 && at < directory->size;
         at += load_le16(contents + at + ENTRY_LENGTH)) {
        const uint8_t *entry = contents + at;
        if (load_le32(entry + ENTRY_INODE) != 0 && load_le16(entry + ENTRY_NAME_LENGTH) == length &&
            memcmp(entry + ENTRY_NAME, name, length) == 0) {
            *number = load_le32(entry + ENTRY_INODE);
        }
    }
    free(contents);
    return true;
}

/* Moves `inode` from a directory along `path`. */
static bool walk_path(Ffs *fs, const char *path, bool follow, FfsInode *inode,
                      unsigned *links_followed)
{
    if (path[0] == '/' && !ffs_read_inode(fs, FFS_ROOT_INODE, inode)) {
        return false;
    }
    for (path += strspn(path, "/"); *path != '\0' && inode->number != 0;
         path += strspn(path, "/")) {
        const size_t length = strcspn(path, "/");
        const FfsInode directory = *inode;
        uint32_t number = 0;
        *inode = (FfsInode){0};
        if (ffs_type(&directory) == FFS_DIRECTORY &&
            !find_name(fs, &directory, path, length, &number)) {
            return false;
        }
        if (number != 0 && !ffs_read_inode(fs, number, inode)) {
            return false;
        }
        path += length;
        if (ffs_type(inode) == FFS_SYMLINK && (follow || *path != '\0')) {
            char target[FFS_MAX_PATH];
            if (++*links_followed > MAX_SYMLINKS_FOLLOWED) {
                return fail(&fs->error, "too many levels of symbolic links");
            }
            if (!ffs_read_link(fs, inode, target)) {
                return false;
            }
            *inode = directory;
            if (!walk_path(fs, target, true, inode, links_followed)) {
                return false;
            }
        }
    }
    return true;
}

bool ffs_find(Ffs *fs, const char *path, bool follow, FfsInode *inode)
{
    unsigned links_followed = 0;
    return ffs_read_inode(fs, FFS_ROOT_INODE, inode) &&
           walk_path(fs, path, follow, inode, &links_followed);
}

bool ffs_find_existing(Ffs *fs, const char *path, bool follow, FfsInode *inode)
{
    return ffs_find(fs, path, follow, inode) &&
           (inode->number != 0 ||
            fail(&fs->error, "there is no %s; `starvax disk ls` shows what there is", path));
}
