/*
 * Files and folders by name. A call that fails returns false and leaves the cause in errno.
 * Standard C's remove() and rename() complete the set.
 */
#ifndef EMU_HOST_PATH_H
#define EMU_HOST_PATH_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

typedef enum FileKind { FILE_REGULAR, FILE_FOLDER, FILE_SYMLINK, FILE_SPECIAL } FileKind;

/* The same under every name of one file. */
typedef struct FileIdentity {
    uint64_t device;
    uint64_t inode;
} FileIdentity;

typedef struct FileInfo {
    FileKind kind;
    FileIdentity identity;
    uint64_t size;
    uint32_t permissions; /* the twelve bits of chmod */
    uint32_t links;
    struct timespec modified;
    struct timespec changed; /* in its contents or in anything else */
} FileInfo;

typedef struct FolderListing {
    char **names;
    size_t count;
} FolderListing;

/* Of what a path leads to; of a symbolic link itself, if it names one; of an open file. */
bool host_path_info(const char *path, FileInfo *info);
bool host_link_info(const char *path, FileInfo *info);
bool host_file_info(int descriptor, FileInfo *info);

static inline bool same_identity(FileIdentity one, FileIdentity other)
{
    return one.device == other.device && one.inode == other.inode;
}

/* Whether both lead to one file, which exists. */
bool host_same_file(const char *one, const char *other);

bool host_path_exists(const char *path);
bool host_path_is_folder(const char *path);
bool host_path_is_readable(const char *path);
bool host_path_is_writable(const char *path);

/* The absolute path of a file that exists, without links or dots. */
bool host_real_path(const char *path, char real[PATH_MAX]);

/* Follows the last name for as long as it is a symbolic link. The end need not exist. */
bool host_follow_links(const char *path, char end[PATH_MAX]);

/* The text of a symbolic link, as a string. Fails with ENAMETOOLONG if it does not fit. */
bool host_read_link(const char *path, char *text, size_t size);

/* Each of these three fails with EEXIST if the name is taken. The umask applies. */
bool host_make_folder(const char *path, uint32_t permissions);
bool host_make_symlink(const char *text, const char *path);
bool host_make_link(const char *existing, const char *path);

/* Makes a folder and those above it, where they are missing. */
bool host_make_folders(const char *path, uint32_t permissions);

/* Changes the folder in which relative paths start, for the whole process. */
bool host_enter_folder(const char *path);

/* The names in a folder but . and .., in the order of strcmp(). Release it after success. */
bool host_list_folder(const char *path, FolderListing *listing);
void host_release_listing(FolderListing *listing);

/* What follows the last slash, or all of `path`. */
const char *path_last_name(const char *path);

/* The folder that holds the last name: "." for a path without a slash. */
void path_folder(const char *path, char folder[PATH_MAX]);

#endif
