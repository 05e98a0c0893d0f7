#include "emu/host/path.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

enum { MOST_LINKS = 40 };

static FileKind kind_of(mode_t mode)
{
    if (S_ISREG(mode)) {
        return FILE_REGULAR;
    }
    if (S_ISDIR(mode)) {
        return FILE_FOLDER;
    }
    return S_ISLNK(mode) ? FILE_SYMLINK : FILE_SPECIAL;
}

static bool describe(const struct stat *status, FileInfo *info)
{
    *info = (FileInfo){
        .kind = kind_of(status->st_mode),
        .identity = {.device = (uint64_t)status->st_dev, .inode = (uint64_t)status->st_ino},
        .size = (uint64_t)status->st_size,
        .permissions = status->st_mode & 07777,
        .links = (uint32_t)status->st_nlink,
        .modified = status->st_mtim,
        .changed = status->st_ctim,
    };
    return true;
}

bool host_path_info(const char *path, FileInfo *info)
{
    struct stat status;
    return stat(path, &status) == 0 && describe(&status, info);
}

bool host_link_info(const char *path, FileInfo *info)
{
    struct stat status;
    return lstat(path, &status) == 0 && describe(&status, info);
}

bool host_file_info(int descriptor, FileInfo *info)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && describe(&status, info);
}

bool host_same_file(const char *one, const char *other)
{
    FileInfo first;
    FileInfo second;
    return host_path_info(one, &first) && host_path_info(other, &second) &&
           same_identity(first.identity, second.identity);
}

bool host_path_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool host_path_is_folder(const char *path)
{
    FileInfo info;
    return host_path_info(path, &info) && info.kind == FILE_FOLDER;
}

bool host_path_is_readable(const char *path)
{
    return access(path, R_OK) == 0;
}

bool host_path_is_writable(const char *path)
{
    return access(path, W_OK) == 0;
}

bool host_real_path(const char *path, char real[PATH_MAX])
{
    return realpath(path, real) != NULL;
}

/* Puts `text` at `start` in a path. */
static bool put_text(char path[PATH_MAX], size_t start, const char *text)
{
    const size_t size = strlen(text) + 1;
    if (size > PATH_MAX - start) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(path + start, text, size);
    return true;
}

bool host_follow_links(const char *path, char end[PATH_MAX])
{
    if (!put_text(end, 0, path)) {
        return false;
    }
    for (int links = 0; links < MOST_LINKS; links++) {
        char text[PATH_MAX];
        if (!host_read_link(end, text, sizeof text)) {
            return errno == EINVAL || errno == ENOENT;
        }
        if (!put_text(end, text[0] == '/' ? 0 : (size_t)(path_last_name(end) - end), text)) {
            return false;
        }
    }
    errno = ELOOP;
    return false;
}

bool host_read_link(const char *path, char *text, size_t size)
{
    const ssize_t length = readlink(path, text, size);
    if (length < 0) {
        return false;
    }
    if ((size_t)length == size) {
        errno = ENAMETOOLONG;
        return false;
    }
    text[length] = '\0';
    return true;
}

bool host_make_folder(const char *path, uint32_t permissions)
{
    return mkdir(path, (mode_t)permissions) == 0;
}

bool host_make_symlink(const char *text, const char *path)
{
    return symlink(text, path) == 0;
}

bool host_make_link(const char *existing, const char *path)
{
    return link(existing, path) == 0;
}

static bool have_folder(const char *path, uint32_t permissions)
{
    if (host_path_is_folder(path) || host_make_folder(path, permissions)) {
        return true;
    }
    if (errno != EEXIST) {
        return false;
    }
    const bool another_made_it = host_path_is_folder(path);
    errno = ENOTDIR;
    return another_made_it;
}

bool host_make_folders(const char *path, uint32_t permissions)
{
    char part[PATH_MAX];
    if (!put_text(part, 0, path)) {
        return false;
    }
    for (char *slash = strchr(part + (part[0] == '/'), '/'); slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!have_folder(part, permissions)) {
            return false;
        }
        *slash = '/';
    }
    return have_folder(part, permissions);
}

bool host_enter_folder(const char *path)
{
    return chdir(path) == 0;
}

static int is_member(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int by_bytes(const struct dirent **left, const struct dirent **right)
{
    return strcmp((*left)->d_name, (*right)->d_name);
}

bool host_list_folder(const char *path, FolderListing *listing)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, is_member, by_bytes);
    *listing = (FolderListing){0};
    if (count < 0) {
        return false;
    }
    listing->names = calloc((size_t)count + 1, sizeof *listing->names);
    bool is_whole = listing->names != NULL;
    for (int i = 0; i < count; i++) {
        char *name = is_whole ? strdup(entries[i]->d_name) : NULL;
        is_whole = name != NULL;
        if (is_whole) {
            listing->names[listing->count++] = name;
        }
        free(entries[i]);
    }
    free(entries);
    if (!is_whole) {
        host_release_listing(listing);
        errno = ENOMEM;
    }
    return is_whole;
}

void host_release_listing(FolderListing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->names[i]);
    }
    free(listing->names);
    *listing = (FolderListing){0};
}

const char *path_last_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

void path_folder(const char *path, char folder[PATH_MAX])
{
    const int length = (int)(path_last_name(path) - path);
    if (length == 0) {
        snprintf(folder, PATH_MAX, ".");
    } else {
        snprintf(folder, PATH_MAX, "%.*s", length > 1 ? length - 1 : 1, path);
    }
}
