#include "emu/ffs/transfer.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/ffs/bits.h"
#include "emu/ffs/host_paths.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/path.h"
#include "emu/ffs/tree.h"
#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/host/poller.h"

enum { OMAGIC = 0407, NMAGIC = 0410, ZMAGIC = 0413, ANY_EXECUTE = 0111, OWNER_EXECUTE = 0100 };
enum { FIRST_CAPACITY = 64 * 1024, INPUT_WAIT_NANOSECONDS = 1000000000 };

uint16_t ffs_mode_for(const uint8_t *data, size_t size)
{
    const uint32_t magic = size >= 4 ? load_le32(data) : 0;
    const bool is_script = size >= 2 && memcmp(data, "#!", 2) == 0;
    return is_script || magic == OMAGIC || magic == NMAGIC || magic == ZMAGIC ? 0755 : 0644;
}

static size_t largest_file(const Ffs *fs)
{
    const uint64_t size = ffs_offset(fs, fs->super.fragments);
    return size < FFS_MAX_FILE_SIZE ? (size_t)size : FFS_MAX_FILE_SIZE;
}

uint8_t *ffs_read_host_file(Ffs *fs, const char *host_path, size_t *size)
{
    return read_whole_file(host_path, largest_file(fs), size, &fs->error);
}

static bool input_is_too_large(Ffs *fs)
{
    return fail(&fs->error, "standard input: too large: at most %zu bytes fit", largest_file(fs));
}

/* Reads into `*data`, which it enlarges. The input may be one that does not wait by itself. */
static bool read_input_to_end(Ffs *fs, uint8_t **data, size_t *size)
{
    for (size_t capacity = 0; *size <= largest_file(fs);) {
        if (*size == capacity) {
            capacity = capacity < largest_file(fs) / 2 ? 2 * capacity + FIRST_CAPACITY
                                                       : largest_file(fs) + 1;
            uint8_t *larger = realloc(*data, capacity);
            if (larger == NULL) {
                return ffs_out_of_memory(fs);
            }
            *data = larger;
        }
        size_t count = 0;
        const TransferResult result =
            host_file_read(HOST_STDIN, *data + *size, capacity - *size, &count);
        if (result == TRANSFER_ENDED || result == TRANSFER_FAILED) {
            return result == TRANSFER_ENDED || host_failure(fs, "standard input");
        }
        if (result == TRANSFER_NOT_NOW) {
            host_wait_for(HOST_STDIN, READY_TO_READ, INPUT_WAIT_NANOSECONDS);
        }
        *size += count;
    }
    return input_is_too_large(fs);
}

/* Returns the rest of standard input, for the caller to free; NULL on failure. */
static uint8_t *read_input(Ffs *fs, size_t *size)
{
    FileInfo info;
    const long start = ftell(stdin);
    if (start >= 0 && host_file_info(HOST_STDIN, &info) &&
        info.size > (uint64_t)start + largest_file(fs)) {
        input_is_too_large(fs);
        return NULL;
    }
    uint8_t *data = NULL;
    *size = 0;
    if (!read_input_to_end(fs, &data, size)) {
        free(data);
        return NULL;
    }
    return data;
}

/* `host_path` is NULL for standard input. */
static bool put_file(Ffs *fs, const char *host_path, bool executable, const char *path)
{
    FfsInode inode;
    if (!ffs_find(fs, path, true, &inode)) {
        return false;
    }
    size_t size;
    uint8_t *data =
        host_path != NULL ? ffs_read_host_file(fs, host_path, &size) : read_input(fs, &size);
    if (data == NULL) {
        return false;
    }
    const uint16_t mode = executable ? 0755 : ffs_mode_for(data, size);
    bool ok;
    if (inode.number == 0) {
        ok = ffs_make_file(fs, path, (FfsAttributes){.mode = mode}, data, size);
    } else if (ffs_type(&inode) == FFS_REGULAR) {
        inode.mode |= (inode.mode & ANY_EXECUTE) == 0 ? mode & ANY_EXECUTE : 0;
        ok = ffs_replace_contents(fs, &inode, data, size);
    } else {
        ok = fail(&fs->error, "%s exists, and is not a regular file; choose another path", path);
    }
    free(data);
    return ok;
}

static bool put_symlink(Ffs *fs, const char *host_path, const char *path)
{
    char target[PATH_MAX] = {0};
    FfsInode inode;
    if (!host_read_link(host_path, target, sizeof target)) {
        return host_failure(fs, host_path);
    }
    if (!ffs_find(fs, path, false, &inode)) {
        return false;
    }
    if (ffs_type(&inode) == FFS_SYMLINK && strlen(target) < FFS_MAX_PATH) {
        return ffs_replace_contents(fs, &inode, (const uint8_t *)target, strlen(target));
    }
    return ffs_make_symlink(fs, path, (FfsAttributes){.mode = 0777}, target);
}

static bool put_tree(Ffs *fs, const char *host_path, const char *path);

static bool put_member(Ffs *fs, const char *host_folder, const char *folder, const char *name)
{
    char host_path[PATH_MAX];
    char path[PATH_MAX];
    FileInfo info;
    if (!join_path(fs, host_path, host_folder, name) || !join_path(fs, path, folder, name)) {
        return false;
    }
    if (!host_link_info(host_path, &info)) {
        return host_failure(fs, host_path);
    }
    switch (info.kind) {
    case FILE_FOLDER:
        return put_tree(fs, host_path, path);
    case FILE_SYMLINK:
        return put_symlink(fs, host_path, path);
    case FILE_REGULAR:
        return put_file(fs, host_path, (info.permissions & OWNER_EXECUTE) != 0, path);
    default:
        return fail(&fs->error, "%s is a special file; make device nodes with a manifest",
                    host_path);
    }
}

static bool put_tree(Ffs *fs, const char *host_path, const char *path)
{
    FfsInode inode;
    if (!ffs_find(fs, path, true, &inode) ||
        (ffs_type(&inode) != FFS_DIRECTORY &&
         !ffs_make_directory(fs, path, (FfsAttributes){.mode = 0755}))) {
        return false;
    }
    FolderListing members;
    if (!host_list_folder(host_path, &members)) {
        return host_failure(fs, host_path);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < members.count; i++) {
        ok = put_member(fs, host_path, path, members.names[i]);
    }
    host_release_listing(&members);
    return ok;
}

bool ffs_put(Ffs *fs, const char *host_path, const char *path)
{
    if (strcmp(host_path, "-") == 0) {
        return put_file(fs, NULL, false, path);
    }
    FileInfo info;
    FfsInode inode;
    char inside[PATH_MAX];
    if (!host_path_info(host_path, &info)) {
        return host_failure(fs, host_path);
    }
    if (!ffs_find(fs, path, true, &inode)) {
        return false;
    }
    if (ffs_type(&inode) == FFS_DIRECTORY || path[strlen(path) - 1] == '/') {
        char name[NAME_MAX + 1];
        last_name(host_path, name);
        if (!join_path(fs, inside, path, name)) {
            return false;
        }
        path = inside;
    }
    if (info.kind == FILE_FOLDER) {
        return put_tree(fs, host_path, path);
    }
    return put_file(fs, host_path, (info.permissions & OWNER_EXECUTE) != 0, path);
}
