/*
 * A directory is a row of 512-byte chunks, each filled exactly by its entries: an entry's length
 * includes the slack that follows it.
 *
 * A directory that has been searched stays in memory with an index of its names, so that neither
 * finding a name nor adding one takes longer in a large directory than in a small one.
 */
#include "emu/ffs/directory.h"

#include <stdlib.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/inode.h"

enum { LONGEST_ENTRY = ENTRY_NAME + FFS_MAX_NAME + 1, SMALLEST_INDEX = 16 };

typedef struct Directory {
    uint8_t *contents;
    uint32_t size;
    uint32_t capacity;
    bool is_unstaged; /* it has entries that only ffs_stage_directories will stage */
    /* A hash table, at most half full. A slot holds the offset of an entry's name, or 0. */
    uint32_t *index;
    uint32_t index_size; /* a power of two */
    uint32_t name_count;
    /* For each size of entry, in longwords: no chunk before this offset has room for one. */
    uint32_t search_starts[LONGEST_ENTRY / SIZE_LONG + 1];
} Directory;

struct FfsDirectories {
    uint64_t bytes_read; /* directories that share blocks could otherwise fill the host's memory */
    Directory *by_inode[];
};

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

/* Returns a directory's valid contents for the caller to free, or NULL. */
static uint8_t *read_contents(Ffs *fs, const FfsInode *directory)
{
    const uint32_t size = directory->size;
    if (size % FFS_DIRECTORY_CHUNK != 0 || size > ffs_offset(fs, fs->super.fragments)) {
        fail(&fs->error,
             "damaged: the directory in inode %u has the size %u; run fsck in the guest",
             directory->number, size);
        return NULL;
    }
    uint8_t *contents = calloc(1, (size_t)size + 1);
    if (contents == NULL) {
        ffs_out_of_memory(fs);
        return NULL;
    }
    bool ok = true;
    for (uint32_t at = 0; ok && at < size;) {
        const uint32_t room = FFS_DIRECTORY_CHUNK - at % FFS_DIRECTORY_CHUNK;
        ok = (room != FFS_DIRECTORY_CHUNK || ffs_read(fs, directory, at, contents + at, room)) &&
             (entry_is_valid(contents + at, room) ||
              fail(&fs->error,
                   "damaged: the directory in inode %u has a bad entry at byte %u; run fsck in the "
                   "guest",
                   directory->number, at));
        at += ok ? load_le16(contents + at + ENTRY_LENGTH) : 0U;
    }
    if (!ok) {
        free(contents);
        return NULL;
    }
    return contents;
}

static uint32_t next_entry(const uint8_t *contents, uint32_t at)
{
    return at + load_le16(contents + at + ENTRY_LENGTH);
}

static bool is_in_use(const uint8_t *entry)
{
    return load_le32(entry + ENTRY_INODE) != 0;
}

static uint32_t count_names(const uint8_t *contents, uint32_t size)
{
    uint32_t count = 0;
    for (uint32_t at = 0; at < size; at = next_entry(contents, at)) {
        count += is_in_use(contents + at);
    }
    return count;
}

static bool list_contents(Ffs *fs, const uint8_t *contents, uint32_t size, FfsListing *listing)
{
    listing->entries = calloc(count_names(contents, size) + 1, sizeof *listing->entries);
    if (listing->entries == NULL) {
        return ffs_out_of_memory(fs);
    }
    for (uint32_t at = 0; at < size; at = next_entry(contents, at)) {
        if (is_in_use(contents + at)) {
            FfsEntry *entry = &listing->entries[listing->count++];
            entry->inode_number = load_le32(contents + at + ENTRY_INODE);
            memcpy(entry->name, contents + at + ENTRY_NAME,
                   load_le16(contents + at + ENTRY_NAME_LENGTH));
        }
    }
    return true;
}

bool ffs_list(Ffs *fs, const FfsInode *directory, FfsListing *listing)
{
    *listing = (FfsListing){0};
    const Directory *kept =
        fs->directories != NULL ? fs->directories->by_inode[directory->number] : NULL;
    if (kept != NULL) {
        return list_contents(fs, kept->contents, kept->size, listing);
    }
    uint8_t *contents = read_contents(fs, directory);
    const bool ok = contents != NULL && list_contents(fs, contents, directory->size, listing);
    free(contents);
    return ok;
}

/* The index */

/* The slot that holds a name, or the empty one where it belongs. The hash is FNV-1a. */
static uint32_t *slot_for(const Directory *directory, const char *name, size_t length)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (uint8_t)name[i]) * 16777619U;
    }
    for (;; hash++) {
        uint32_t *slot = &directory->index[hash & (directory->index_size - 1)];
        const char *other = (const char *)directory->contents + *slot;
        if (*slot == 0 || (strncmp(other, name, length) == 0 && other[length] == '\0')) {
            return slot;
        }
    }
}

/* Of two entries with one name the first counts, as it does for the kernel. */
static void index_entry(Directory *directory, uint32_t at)
{
    const char *name = (const char *)directory->contents + at + ENTRY_NAME;
    uint32_t *slot = slot_for(directory, name, strlen(name));
    if (*slot == 0) {
        *slot = at + ENTRY_NAME;
    }
}

/* Makes the index anew, large enough for `name_count`. */
static bool build_index(Ffs *fs, Directory *directory)
{
    uint32_t size = SMALLEST_INDEX;
    while (size < 2 * directory->name_count) {
        size *= 2;
    }
    uint32_t *index = calloc(size, sizeof *index);
    if (index == NULL) {
        return ffs_out_of_memory(fs);
    }
    free(directory->index);
    directory->index = index;
    directory->index_size = size;
    for (uint32_t at = 0; at < directory->size; at = next_entry(directory->contents, at)) {
        if (is_in_use(directory->contents + at)) {
            index_entry(directory, at);
        }
    }
    return true;
}

/* Directories in memory */

static void free_directory(Directory *directory)
{
    if (directory != NULL) {
        free(directory->contents);
        free(directory->index);
        free(directory);
    }
}

static bool fill_directory(Ffs *fs, const FfsInode *inode, Directory *directory)
{
    directory->contents = read_contents(fs, inode);
    if (directory->contents == NULL) {
        return false;
    }
    fs->directories->bytes_read += inode->size;
    if (fs->directories->bytes_read > ffs_offset(fs, fs->super.fragments)) {
        return fail(&fs->error, "damaged: the directories are larger than the file system; run "
                                "fsck in the guest");
    }
    directory->size = inode->size;
    directory->capacity = inode->size;
    directory->name_count = count_names(directory->contents, directory->size);
    return build_index(fs, directory);
}

/* NULL on failure. */
static Directory *open_directory(Ffs *fs, const FfsInode *inode)
{
    if (fs->directories == NULL) {
        fs->directories =
            calloc(1, sizeof(FfsDirectories) + ffs_inode_count(fs) * sizeof(Directory *));
    }
    if (fs->directories == NULL) {
        ffs_out_of_memory(fs);
        return NULL;
    }
    Directory **kept = &fs->directories->by_inode[inode->number];
    if (*kept == NULL) {
        *kept = calloc(1, sizeof **kept);
        if (*kept == NULL) {
            ffs_out_of_memory(fs);
        } else if (!fill_directory(fs, inode, *kept)) {
            free_directory(*kept);
            *kept = NULL;
        }
    }
    return *kept;
}

void ffs_free_directories(Ffs *fs)
{
    for (uint32_t number = 0; fs->directories != NULL && number < ffs_inode_count(fs); number++) {
        free_directory(fs->directories->by_inode[number]);
    }
    free(fs->directories);
    fs->directories = NULL;
}

bool ffs_look_up(Ffs *fs, const FfsInode *directory, const char *name, size_t length,
                 uint32_t *number)
{
    const Directory *kept = open_directory(fs, directory);
    const uint32_t name_at = kept != NULL ? *slot_for(kept, name, length) : 0;
    *number = name_at != 0 ? load_le32(kept->contents + name_at - ENTRY_NAME + ENTRY_INODE) : 0;
    return kept != NULL;
}

/* Adding entries */

static void store_entry(uint8_t *entry, uint32_t length, const char *name, uint32_t number)
{
    memset(entry, 0, length);
    store_le32(entry + ENTRY_INODE, number);
    store_le16(entry + ENTRY_LENGTH, (uint16_t)length);
    store_le16(entry + ENTRY_NAME_LENGTH, (uint16_t)strlen(name));
    memcpy(entry + ENTRY_NAME, name, strlen(name) + 1);
}

/* Puts an entry into a chunk's first slack that is large enough. Returns it, or NULL. */
static const uint8_t *insert_entry(uint8_t *chunk, const char *name, uint32_t number)
{
    for (uint32_t at = 0; at < FFS_DIRECTORY_CHUNK; at = next_entry(chunk, at)) {
        uint8_t *entry = chunk + at;
        const uint32_t length = load_le16(entry + ENTRY_LENGTH);
        const uint32_t used =
            is_in_use(entry) ? entry_size(load_le16(entry + ENTRY_NAME_LENGTH)) : 0;
        if (length - used >= entry_size(strlen(name))) {
            store_le16(entry + ENTRY_LENGTH, (uint16_t)used);
            store_entry(entry + used, length - used, name, number);
            return entry + used;
        }
    }
    return NULL;
}

static bool add_empty_chunk(Ffs *fs, Directory *directory)
{
    if (directory->size == directory->capacity) {
        const uint32_t capacity = 2 * directory->capacity + FFS_DIRECTORY_CHUNK;
        uint8_t *larger = realloc(directory->contents, capacity);
        if (larger == NULL) {
            return ffs_out_of_memory(fs);
        }
        directory->contents = larger;
        directory->capacity = capacity;
    }
    store_entry(directory->contents + directory->size, FFS_DIRECTORY_CHUNK, "", 0);
    directory->size += FFS_DIRECTORY_CHUNK;
    return true;
}

static bool add_in_memory(Ffs *fs, Directory *directory, const char *name, uint32_t number)
{
    directory->name_count++;
    if (2 * directory->name_count > directory->index_size && !build_index(fs, directory)) {
        return false;
    }
    uint32_t *chunk = &directory->search_starts[entry_size(strlen(name)) / SIZE_LONG];
    for (;; *chunk += FFS_DIRECTORY_CHUNK) {
        if (*chunk == directory->size && !add_empty_chunk(fs, directory)) {
            return false;
        }
        const uint8_t *entry = insert_entry(directory->contents + *chunk, name, number);
        if (entry != NULL) {
            index_entry(directory, (uint32_t)(entry - directory->contents));
            return true;
        }
    }
}

bool ffs_add_entry(Ffs *fs, FfsInode *directory, const char *name, uint32_t number)
{
    Directory *kept = open_directory(fs, directory);
    if (kept == NULL || !add_in_memory(fs, kept, name, number)) {
        return false;
    }
    /* A small directory is staged at once, which places it on the disk beside its files. */
    kept->is_unstaged = kept->size > fs->super.block_size;
    return kept->is_unstaged ? ffs_write_inode(fs, directory)
                             : ffs_replace_contents(fs, directory, kept->contents, kept->size);
}

bool ffs_stage_directories(Ffs *fs)
{
    for (uint32_t number = 0; fs->directories != NULL && number < ffs_inode_count(fs); number++) {
        Directory *kept = fs->directories->by_inode[number];
        FfsInode inode;
        if (kept == NULL || !kept->is_unstaged) {
            continue;
        }
        if (!ffs_read_inode(fs, number, &inode) ||
            !ffs_replace_contents(fs, &inode, kept->contents, kept->size)) {
            return false;
        }
        kept->is_unstaged = false;
    }
    return true;
}

bool ffs_start_directory(Ffs *fs, FfsInode *directory, uint32_t parent, uint32_t size)
{
    uint8_t contents[FFS_MAX_BLOCK_SIZE] = {0};
    for (uint32_t at = 0; at < size; at += FFS_DIRECTORY_CHUNK) {
        store_entry(contents + at, FFS_DIRECTORY_CHUNK, "", 0);
    }
    insert_entry(contents, ".", directory->number);
    insert_entry(contents, "..", parent);
    return ffs_replace_contents(fs, directory, contents, size);
}
