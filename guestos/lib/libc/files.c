/* What the file commands have in common. */
#include <dirent.h>
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool worked(int result, const char *path)
{
    if (result < 0) {
        warn("%s", path);
    }
    return result >= 0;
}

static bool use_input(const char *path, void (*use)(FILE *stream, const char *path))
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (stream == NULL) {
        return worked(-1, path);
    }
    use(stream, path);
    const bool complete = worked(ferror(stream) ? -1 : 0, path);
    if (stream != stdin) {
        fclose(stream);
    }
    return complete;
}

int for_each_input(char **paths, void (*use)(FILE *stream, const char *path))
{
    bool all = *paths != NULL || use_input("-", use);
    for (; *paths != NULL; paths++) {
        all &= use_input(*paths, use);
    }
    fflush(stdout);
    return !worked(ferror(stdout) ? -1 : 0, "standard output") || !all;
}

int for_each_pair(int count, char **paths, bool (*act)(const char *from, const char *to))
{
    const char *target = paths[count - 1];
    struct stat status;
    if (stat(target, &status) < 0 || !S_ISDIR(status.st_mode)) {
        if (count > 2) {
            errx(1, "%s: not a directory", target);
        }
        return !act(paths[0], target);
    }
    bool all = true;
    for (int i = 0; i < count - 1; i++) {
        char *to = join_path(target, last_component(paths[i]));
        all &= act(paths[i], to);
        free(to);
    }
    return !all;
}

bool for_each_entry(const char *directory, bool (*act)(const char *path, void *context),
                    void *context)
{
    char **names = read_names(directory);
    if (names == NULL) {
        return worked(-1, directory);
    }
    bool all = true;
    for (char **name = names; *name != NULL; name++) {
        if (strcmp(*name, ".") != 0 && strcmp(*name, "..") != 0) {
            char *path = join_path(directory, *name);
            all &= act(path, context);
            free(path);
        }
    }
    free_names(names);
    return all;
}

bool copy_data(int from, const char *from_name, int to, const char *to_name)
{
    static char block[8192];
    int length;
    while ((length = read(from, block, sizeof block)) > 0) {
        for (int done = 0, count; done < length; done += count) {
            count = write(to, block + done, length - done);
            if (!worked(count, to_name)) {
                return false;
            }
        }
    }
    return worked(length, from_name);
}

static bool is_same_file(const struct stat *source, const char *path)
{
    struct stat target;
    return stat(path, &target) == 0 && target.st_dev == source->st_dev &&
           target.st_ino == source->st_ino;
}

bool copy_file(const char *from, const char *to)
{
    struct stat status;
    if (!worked(stat(from, &status), from)) {
        return false;
    }
    if (S_ISDIR(status.st_mode) || is_same_file(&status, to)) {
        warnx("%s: %s", from, S_ISDIR(status.st_mode) ? strerror(EISDIR) : "it is its own target");
        return false;
    }
    const int source = open(from, O_RDONLY);
    if (!worked(source, from)) {
        return false;
    }
    const int target = creat(to, status.st_mode & 0777);
    const bool copied = worked(target, to) && copy_data(source, from, target, to);
    close(source);
    close(target);
    return copied;
}

int for_each_path(char **paths, const char *synopsis, int (*act)(const char *path))
{
    if (*paths == NULL || **paths == '-') {
        usage(synopsis);
    }
    bool all = true;
    for (; *paths != NULL; paths++) {
        all &= worked(act(*paths), *paths);
    }
    return !all;
}

static bool is_block_device(const char *path, dev_t device)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISBLK(status.st_mode) && status.st_rdev == device;
}

char *block_device_path(dev_t device)
{
    char **names = read_names("/dev");
    char *found = NULL;
    for (int i = 0; names != NULL && names[i] != NULL && found == NULL; i++) {
        found = join_path("/dev", names[i]);
        if (!is_block_device(found, device)) {
            free(found);
            found = NULL;
        }
    }
    if (names != NULL) {
        free_names(names);
    }
    return found;
}

int take_line_count(char ***arguments)
{
    char **next = *arguments;
    if (*next == NULL || (*next)[0] != '-' || (*next)[1] == '\0') {
        return 10;
    }
    const bool is_apart = strcmp(*next, "-n") == 0 && next[1] != NULL;
    *arguments += 1 + is_apart;
    return number_argument("LINES", is_apart ? next[1] : *next + 1, 0, 100000);
}
