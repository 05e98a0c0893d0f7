#include "emu/ffs/transfer.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/ffs/internal.h"
#include "emu/text_file.h"

enum { OMAGIC = 0407, NMAGIC = 0410, ZMAGIC = 0413, MAX_TREE_DEPTH = 128, ANY_EXECUTE = 0111 };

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

char *ffs_printable(char *text)
{
    for (char *at = text; *at != '\0'; at++) {
        if ((uint8_t)*at < ' ' || *at == '\177') {
            *at = '?';
        }
    }
    return text;
}

static bool host_failure(Ffs *fs, const char *host_path)
{
    return fail(&fs->error, "%s: %s", host_path, strerror(errno));
}

static bool join(Ffs *fs, char path[PATH_MAX], const char *folder, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX ||
           fail(&fs->error, "a path is too long: %s", folder);
}

/* The last name in a path, or "." if that would lead anywhere else than down. */
static void last_name(const char *path, char name[NAME_MAX + 1])
{
    size_t end = strlen(path);
    while (end > 0 && path[end - 1] == '/') {
        end--;
    }
    const char *slash = memrchr(path, '/', end);
    const char *start = slash != NULL ? slash + 1 : path;
    snprintf(name, NAME_MAX + 1, "%.*s", (int)(path + end - start), start);
    if (name[0] == '\0' || strcmp(name, "..") == 0) {
        memcpy(name, ".", sizeof ".");
    }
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
    if (!join(fs, host_path, host_folder, name) || !join(fs, path, folder, name)) {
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
        if (!join(fs, inside, path, name)) {
            return false;
        }
        path = inside;
    }
    if (S_ISDIR(status.st_mode)) {
        return put_tree(fs, host_path, path);
    }
    return put_file(fs, host_path, (status.st_mode & S_IXUSR) != 0, path);
}

/* Copies a file's bytes to a stream; with none, only proves that they can be read. */
static bool copy_out(Ffs *fs, const FfsInode *inode, FILE *out, const char *host_path)
{
    for (uint32_t offset = 0; offset < inode->size; offset += FFS_MAX_BLOCK_SIZE) {
        uint8_t block[FFS_MAX_BLOCK_SIZE];
        const uint32_t count = smaller(inode->size - offset, sizeof block);
        if (!ffs_read(fs, inode, offset, block, count)) {
            return false;
        }
        if (out != NULL && fwrite(block, 1, count, out) != count) {
            return host_failure(fs, host_path);
        }
    }
    return out == NULL || fflush(out) == 0 || host_failure(fs, host_path);
}

/* `flags` says what becomes of a file that is there already. Set-user-ID bits stay behind. */
static bool get_file(Ffs *fs, const FfsInode *inode, const char *host_path, int flags)
{
    if (!copy_out(fs, inode, NULL, host_path)) {
        return false;
    }
    const int fd =
        open(host_path, O_WRONLY | O_CREAT | O_CLOEXEC | flags, (inode->mode & 0777) | 0600);
    FILE *out = fd >= 0 ? fdopen(fd, "wb") : NULL;
    if (out == NULL) {
        return host_failure(fs, host_path);
    }
    const bool ok = copy_out(fs, inode, out, host_path);
    return fclose(out) == 0 ? ok : host_failure(fs, host_path);
}

typedef struct Extraction {
    Ffs *fs;
    FILE *notices;
    uint8_t *entered; /* a bit for each directory's inode */
} Extraction;

static bool get_tree(const Extraction *extraction, const FfsInode *directory, const char *host_path,
                     unsigned depth);

/* Every way of making a member fails if its name is taken, so no link from the image is followed.
 */
static bool get_member(const Extraction *extraction, const FfsEntry *entry, const char *host_folder,
                       unsigned depth)
{
    Ffs *fs = extraction->fs;
    char host_path[PATH_MAX];
    char target[FFS_MAX_PATH];
    FfsInode inode;
    if (!join(fs, host_path, host_folder, entry->name) ||
        !ffs_read_inode(fs, entry->inode_number, &inode)) {
        return false;
    }
    switch (ffs_type(&inode)) {
    case FFS_DIRECTORY:
        return get_tree(extraction, &inode, host_path, depth + 1);
    case FFS_REGULAR:
        return get_file(fs, &inode, host_path, O_EXCL);
    case FFS_SYMLINK:
        return ffs_read_link(fs, &inode, target) &&
               (symlink(target, host_path) == 0 || host_failure(fs, host_path));
    default:
        fprintf(extraction->notices, "starvax: %s: a special file, left out\n",
                ffs_printable(host_path));
        return true;
    }
}

static bool get_tree(const Extraction *extraction, const FfsInode *directory, const char *host_path,
                     unsigned depth)
{
    Ffs *fs = extraction->fs;
    if (map_test(extraction->entered, directory->number) || depth > MAX_TREE_DEPTH) {
        return fail(&fs->error,
                    "damaged: the directories loop, or lie over %d deep; run fsck in the guest",
                    MAX_TREE_DEPTH);
    }
    map_assign(extraction->entered, directory->number, true);
    if (mkdir(host_path, 0777) != 0) {
        return errno == EEXIST
                   ? fail(&fs->error, "%s exists; a tree is copied only to a new directory",
                          host_path)
                   : host_failure(fs, host_path);
    }
    FfsListing listing;
    bool ok = ffs_list(fs, directory, &listing);
    for (size_t i = 0; ok && i < listing.count; i++) {
        ok = is_dot(listing.entries[i].name) ||
             get_member(extraction, &listing.entries[i], host_path, depth);
    }
    free(listing.entries);
    return ok;
}

bool ffs_get(Ffs *fs, const char *path, const char *host_path, FILE *notices)
{
    FfsInode inode;
    if (!ffs_find_existing(fs, path, true, &inode)) {
        return false;
    }
    const bool to_output = strcmp(host_path, "-") == 0;
    if (ffs_type(&inode) != FFS_REGULAR && (to_output || ffs_type(&inode) != FFS_DIRECTORY)) {
        return fail(&fs->error, "%s is not a regular file", path);
    }
    if (to_output) {
        return copy_out(fs, &inode, stdout, "standard output");
    }
    struct stat status;
    char inside[PATH_MAX];
    int flags = O_TRUNC;
    if (stat(host_path, &status) == 0 && S_ISDIR(status.st_mode)) {
        char name[NAME_MAX + 1];
        last_name(path, name);
        if (!join(fs, inside, host_path, name)) {
            return false;
        }
        host_path = inside;
        flags |= O_NOFOLLOW;
    }
    if (ffs_type(&inode) == FFS_REGULAR) {
        return get_file(fs, &inode, host_path, flags);
    }
    const Extraction extraction = {fs, notices, calloc(divide_up(ffs_inode_count(fs), 8), 1)};
    const bool ok = extraction.entered != NULL ? get_tree(&extraction, &inode, host_path, 0)
                                               : fail(&fs->error, "out of memory");
    free(extraction.entered);
    return ok;
}
