/* Reading directories. */
#ifndef GUEST_DIRENT_H
#define GUEST_DIRENT_H

#include <sys/dir.h>

#define PATH_MAX 1024

typedef struct directory DIR;

DIR *opendir(const char *path);
/* The entry lasts until the next call. Returns NULL after the last. */
struct direct *readdir(DIR *directory);
void closedir(DIR *directory);

/* Returns a directory's names, "." and ".." included, sorted and followed by NULL; or NULL with
 * errno set. Give the result to free_names. */
char **read_names(const char *path);
void free_names(char **names);

/* Returns what follows the last slash. */
const char *last_component(const char *path);
/* Returns "directory/name", from malloc. Exits when memory runs out. */
char *join_path(const char *directory, const char *name);

#endif
