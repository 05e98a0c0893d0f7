#include "emu/ffs/transfer.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/base/text_file.h"
#include "emu/ffs/host_paths.h"
#include "emu/ffs/internal.h"

enum { OMAGIC = 0407, NMAGIC = 0410, ZMAGIC = 0413, ANY_EXECUTE = 0111 };

uint16_t ffs_mode_for(const uint8_t *data, size_t size)
{
    const uint32_t magic = size >= 4 ? load_le32(data) : 0;
    const bool is_script = size >= 2 && memcmp(data, "#!", 2) == 0;
    return is_script || magic == OMAGIC || magic == NMAGIC || magic == ZMAGIC ? 0755 : 0644;
}

uint8_t *ffs_read_host_file(Ffs *fs, const char *host_path, size_t *size)
{
    return read_whole_file(host_path, ffs_offset(fs, fs->super.fragments), size, &fs->error);
}

static bool put_file(Ffs *fs, const char *host_path, bool executable, const char *path)
{
    FfsInode inode;
    size_t size;
    uint8_t *data =
        ffs_find(fs, path, true, &inode) ? ffs_read_host_file(fs, host_path, &size) : NULL;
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
    if (readlink(host_path, target, sizeof target - 1) < 0) {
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
    struct stat status;
    if (!join_path(fs, host_path, host_folder, name) || !join_path(fs, path, folder, name)) {
        return false;
    }
    if (lstat(host_path, &status) != 0) {
        return host_failure(fs, host_path);
    }
    switch (status.st_mode & S_IFMT) {
    case S_IFDIR:
        return put_tree(fs, host_path, path);
    case S_IFLNK:
        return put_symlink(fs, host_path, path);
    case S_IFREG:
        return put_file(fs, host_path, (status.st_mode & S_IXUSR) != 0, path);
    default:
        return fail(&fs->error, "%s is a special file; make device nodes with a manifest",
                    host_path);
    }
}

static int by_bytes(const struct dirent **left, const struct dirent **right)
{
    return strcmp((*left)->d_name, (*right)->d_name);
}

static bool put_tree(Ffs *fs, const char *host_path, const char *path)
{
    FfsInode inode;
    if (!ffs_find(fs, path, true, &inode) ||
        (ffs_type(&inode) != FFS_DIRECTORY &&
         !ffs_make_directory(fs, path, (FfsAttributes){.mode = 0755}))) {
        return false;
    }
    struct dirent **members;
    const int count = scandir(host_path, &members, NULL, by_bytes);
    if (count < 0) {
        return host_failure(fs, host_path);
    }
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok = ok &&
             (is_dot(members[i]->d_name) || put_member(fs, host_path, path, members[i]->d_name));
        free(members[i]);
    }
    free(members);
    return ok;
}

bool ffs_put(Ffs *fs, const char *host_path, const char *path)
{
    if (strcmp(host_path, "-") == 0) {
        return put_file(fs, "/dev/stdin", false, path);
    }
    struct stat status;
    FfsInode inode;
    char inside[PATH_MAX];
    if (stat(host_path, &status) != 0) {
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
    if (S_ISDIR(status.st_mode)) {
        return put_tree(fs, host_path, path);
    }
    return put_file(fs, host_path, (status.st_mode & S_IXUSR) != 0, path);
}
