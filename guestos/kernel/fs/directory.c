/* The entries of one directory, and a cache of the names that were found lately. */
#include "fs/directory.h"

#include <string.h>

#include "fs/volume.h"
#include "kern/systm.h"

#define CACHED_NAMES 64
#define CACHED_NAME_BYTES 16

typedef struct CachedName {
    const Volume *volume;
    int32_t directory;
    int32_t number;
    char text[CACHED_NAME_BYTES];
} CachedName;

/* A place in a locked directory. It holds the buffer until cursor_close(). */
typedef struct Cursor {
    Inode *directory;
    Buffer *buffer;
    DirectoryEntry *entry;
    DirectoryEntry *previous; /* in the same chunk, or NULL */
    uint32_t next_offset;
    int error;
} Cursor;

Lock names_lock;

static CachedName cached_names[CACHED_NAMES];

/* The only slot that can hold this name. */
static CachedName *cache_slot(const Inode *directory, const char *name)
{
    uint32_t hash = directory->number;
    for (; *name != '\0'; name++) {
        hash += hash * 4 + *name;
    }
    return &cached_names[hash % CACHED_NAMES];
}

void directory_forget_names(void)
{
    memset(cached_names, 0, sizeof cached_names);
}

static void cursor_close(Cursor *cursor)
{
    if (cursor->buffer != NULL) {
        buffer_release(cursor->buffer);
        cursor->buffer = NULL;
    }
}

/* Closes the cursor by writing its block. */
static int cursor_commit(Cursor *cursor)
{
    inode_touch(cursor->directory, TIME_MODIFIED);
    int error = buffer_write(cursor->buffer);
    cursor->buffer = NULL;
    return error;
}

static bool report_damage(Cursor *cursor)
{
    printf("%s: directory %d is damaged at byte %u; run fsck\n",
           cursor->directory->volume->super->mounted_on, cursor->directory->number,
           cursor->next_offset);
    cursor->error = EIO;
    return false;
}

/* Steps to the next entry, free or not. False at the end and after an error. */
static bool cursor_next(Cursor *cursor)
{
    Inode *directory = cursor->directory;
    const Superblock *super = directory->volume->super;
    uint32_t offset = cursor->next_offset;
    if (offset >= directory->disk.size) {
        return false;
    }
    uint32_t in_block = offset & ~super->block_mask;
    uint32_t in_chunk = offset % DIRECTORY_CHUNK;
    if (in_block == 0 || cursor->buffer == NULL) {
        cursor_close(cursor);
        cursor->error = inode_read_block(directory, offset >> super->block_shift, &cursor->buffer);
        if (cursor->buffer == NULL) {
            return report_damage(cursor);
        }
    }
    DirectoryEntry *entry = (DirectoryEntry *)((char *)cursor->buffer->data + in_block);
    if (in_chunk + sizeof *entry > DIRECTORY_CHUNK || entry->length % 4 != 0 ||
        in_chunk + entry->length > DIRECTORY_CHUNK ||
        entry->length < (entry->inode == 0 ? sizeof *entry : entry_size(entry->name_length))) {
        return report_damage(cursor);
    }
    cursor->previous = in_chunk == 0 ? NULL : cursor->entry;
    cursor->entry = entry;
    cursor->next_offset += entry->length;
    return true;
}

static int cursor_find_before(Cursor *cursor, const char *name, uint32_t end)
{
    uint32_t length = strlen(name);
    while (cursor->next_offset < end && cursor_next(cursor)) {
        const DirectoryEntry *entry = cursor->entry;
        if (entry->name_length == length && entry->name[0] == name[0] && entry->inode != 0 &&
            memcmp(entry->name, name, length) == 0) {
            return 0;
        }
    }
    return cursor->error != 0 ? cursor->error : ENOENT;
}

/* Programs often take names in the directory's order, so a search starts where the last ended. */
static int cursor_find(Cursor *cursor, const char *name)
{
    Inode *directory = cursor->directory;
    uint32_t start = directory->last_match;
    cursor->next_offset = start;
    int error = cursor_find_before(cursor, name, UINT32_MAX);
    if (error == ENOENT) {
        cursor->next_offset = 0;
        error = cursor_find_before(cursor, name, start);
    }
    if (error == 0) {
        directory->last_match = (cursor->next_offset - 1) & -DIRECTORY_CHUNK;
    }
    return error;
}

/* "." and ".." are not cached: they would outlive a directory that is removed. */
static int find_number(Inode *directory, const char *name, int32_t *number)
{
    CachedName *slot = cache_slot(directory, name);
    if (slot->directory == directory->number && slot->volume == directory->volume &&
        strcmp(slot->text, name) == 0) {
        *number = slot->number;
        return 0;
    }
    Cursor cursor = {.directory = directory};
    int error = cursor_find(&cursor, name);
    if (error == 0) {
        *number = cursor.entry->inode;
        if (cursor.entry->name_length < CACHED_NAME_BYTES && !is_dot_or_dot_dot(name)) {
            *slot = (CachedName){directory->volume, directory->number, *number, ""};
            strcpy(slot->text, name);
        }
    }
    cursor_close(&cursor);
    return error;
}

int directory_lookup(Inode *directory, const char *name, Inode **result)
{
    int32_t number = 0;
    Inode *inode = NULL;
    lock_acquire(&directory->lock);
    int error = find_number(directory, name, &number);
    error = error != 0 ? error : inode_get(directory->volume, number, &inode);
    lock_release(&directory->lock);
    if (error == 0 && inode->disk.mode == 0) {
        inode_release(inode);
        return EIO;
    }
    *result = error == 0 ? inode : NULL;
    return error;
}

/* Adds an empty chunk, which is on the disk before the size that takes it in. */
static int add_chunk(Inode *directory)
{
    uint32_t size = directory->disk.size;
    Buffer *buffer;
    int error = size % DIRECTORY_CHUNK != 0
                    ? EIO
                    : inode_prepare_block(directory, size, DIRECTORY_CHUNK, &buffer);
    if (error == 0) {
        char *chunk = (char *)buffer->data + (size & (inode_block_size(directory) - 1));
        memset(chunk, 0, DIRECTORY_CHUNK);
        ((DirectoryEntry *)chunk)->length = DIRECTORY_CHUNK;
        error = buffer_write(buffer);
    }
    if (error != 0) {
        inode_truncate(directory, size);
        return error;
    }
    if (size >= DIRECT_BLOCKS * inode_block_size(directory)) {
        buffer_sync(directory->device); /* a directory must have no hole */
    }
    return inode_update(directory, WRITE_NOW);
}

static uint32_t used_bytes(const DirectoryEntry *entry)
{
    return entry->inode == 0 ? 0 : entry_size(entry->name_length);
}

/* Stops at an entry that has room behind it for the name, growing the directory if none has. */
static int cursor_find_room(Cursor *cursor, const char *name)
{
    uint32_t needed = entry_size(strlen(name));
    while (cursor->error == 0) {
        while (cursor_next(cursor)) {
            if (cursor->entry->length - used_bytes(cursor->entry) >= needed) {
                return 0;
            }
        }
        cursor_close(cursor);
        cursor->next_offset &= cursor->directory->volume->super->block_mask;
        cursor->error = cursor->error != 0 ? cursor->error : add_chunk(cursor->directory);
    }
    return cursor->error;
}

/* Puts a new entry into the free space of an old one, and returns it. */
static DirectoryEntry *insert(DirectoryEntry *old, const char *name, int32_t number)
{
    uint32_t used = used_bytes(old);
    uint32_t room = old->length - used;
    DirectoryEntry *entry = (DirectoryEntry *)((char *)old + used);
    old->length = used;
    *entry = (DirectoryEntry){.inode = number, .length = room, .name_length = strlen(name)};
    strncpy(entry->name, name, entry_size(entry->name_length) - sizeof *entry);
    return entry;
}

int directory_add(Inode *directory, const char *name, int32_t number)
{
    Cursor cursor = {.directory = directory};
    lock_acquire(&directory->lock);
    int error = cursor_find_room(&cursor, name);
    if (error == 0 && number != 0) {
        insert(cursor.entry, name, number);
        error = cursor_commit(&cursor);
    }
    cursor_close(&cursor);
    lock_release(&directory->lock);
    return error;
}

int directory_make_room(Inode *directory, const char *name)
{
    return directory_add(directory, name, 0);
}

int directory_replace(Inode *directory, const char *name, int32_t number)
{
    Cursor cursor = {.directory = directory};
    lock_acquire(&directory->lock);
    cache_slot(directory, name)->volume = NULL;
    int error = cursor_find(&cursor, name);
    if (error == 0) {
        cursor.entry->inode = number;
        if (number == 0 && cursor.previous != NULL) {
            cursor.previous->length += cursor.entry->length;
        }
        error = cursor_commit(&cursor);
    }
    cursor_close(&cursor);
    lock_release(&directory->lock);
    return error;
}

int directory_remove(Inode *directory, const char *name)
{
    return directory_replace(directory, name, 0);
}

int directory_start(Inode *directory, int32_t parent)
{
    Buffer *buffer;
    lock_acquire(&directory->lock);
    int error = inode_prepare_block(directory, 0, DIRECTORY_CHUNK, &buffer);
    if (error == 0) {
        DirectoryEntry *first = buffer->data;
        first->length = DIRECTORY_CHUNK;
        insert(insert(first, ".", directory->number), "..", parent);
        error = buffer_write(buffer);
    }
    lock_release(&directory->lock);
    return error;
}

int directory_check_empty(Inode *directory)
{
    Cursor cursor = {.directory = directory};
    lock_acquire(&directory->lock);
    while (cursor.error == 0 && cursor_next(&cursor)) {
        if (cursor.entry->inode != 0 && !is_dot_or_dot_dot(cursor.entry->name)) {
            cursor.error = ENOTEMPTY;
        }
    }
    cursor_close(&cursor);
    lock_release(&directory->lock);
    return cursor.error;
}
