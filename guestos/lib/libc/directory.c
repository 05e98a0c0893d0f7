/* Directories and paths. */
#include <dirent.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct directory {
    int fd;
    int position;
    int filled;
    char block[DIRBLKSIZ];
};

DIR *opendir(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0) {
        return NULL;
    }
    if (!S_ISDIR(status.st_mode)) {
        errno = ENOTDIR;
        return NULL;
    }
    DIR *directory = calloc(1, sizeof *directory);
    if (directory == NULL) {
        return NULL;
    }
    directory->fd = open(path, O_RDONLY);
    if (directory->fd < 0) {
        free(directory);
        return NULL;
    }
    return directory;
}

struct direct *readdir(DIR *directory)
{
    for (;;) {
        if (directory->position >= directory->filled) {
            directory->position = 0;
            directory->filled = read(directory->fd, directory->block, DIRBLKSIZ);
            if (directory->filled <= 0) {
                return NULL;
            }
        }
        struct direct *entry = (struct direct *)&directory->block[directory->position];
        if (entry->d_reclen < DIRECT_SIZE(entry->d_namlen) ||
            entry->d_reclen > directory->filled - directory->position) {
            directory->position = directory->filled; /* the rest of the block is damaged */
            continue;
        }
        directory->position += entry->d_reclen;
        if (entry->d_ino != 0) {
            return entry;
        }
    }
}

void closedir(DIR *directory)
{
    close(directory->fd);
    free(directory);
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

char **read_names(const char *path)
{
    DIR *directory = opendir(path);
    if (directory == NULL) {
        return NULL;
    }
    size_t count = 0, room = 16;
    char **names = must_realloc(NULL, room * sizeof *names);
    for (const struct direct *entry; (entry = readdir(directory)) != NULL;) {
        names[count] = must_realloc(NULL, entry->d_namlen + 1);
        strlcpy(names[count++], entry->d_name, entry->d_namlen + 1);
        if (count == room) {
            room *= 2;
            names = must_realloc(names, room * sizeof *names);
        }
    }
    closedir(directory);
    qsort(names, count, sizeof *names, compare_names);
    names[count] = NULL;
    return names;
}

void free_names(char **names)
{
    for (char **name = names; *name != NULL; name++) {
        free(*name);
    }
    free(names);
}

const char *last_component(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

char *join_path(const char *directory, const char *name)
{
    const size_t length = strlen(directory), size = length + strlen(name) + 2;
    const char *slash = length == 0 || directory[length - 1] == '/' ? "" : "/";
    char *path = must_realloc(NULL, size);
    snprintf(path, size, "%s%s%s", directory, slash, name);
    return path;
}
