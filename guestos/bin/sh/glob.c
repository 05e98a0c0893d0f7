/* Matches file names against * ? and [ ]. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

char *remove_backslashes(const char *pattern)
{
    struct text plain = {0};
    for (; *pattern != '\0'; pattern++) {
        pattern += *pattern == '\\' && pattern[1] != '\0';
        text_add(&plain, *pattern);
    }
    return text_take(&plain);
}

/* Returns the bracket that closes a set, or NULL if no set starts here. */
static const char *end_of_set(const char *pattern)
{
    return pattern[0] == '[' && pattern[1] != '\0' ? strchr(pattern + 2, ']') : NULL;
}

static bool has_wildcard(const char *pattern)
{
    for (; *pattern != '\0'; pattern++) {
        if (*pattern == '*' || *pattern == '?' || end_of_set(pattern) != NULL) {
            return true;
        }
        pattern += *pattern == '\\' && pattern[1] != '\0';
    }
    return false;
}

static bool is_in_set(const char *set, const char *stop, char character)
{
    if (*set == '!') {
        return !is_in_set(set + 1, stop, character);
    }
    for (; set < stop; set++) {
        const char lowest = *set;
        set += set[1] == '-' && set + 2 < stop ? 2 : 0;
        if (character >= lowest && character <= *set) {
            return true;
        }
    }
    return false;
}

bool matches(const char *pattern, const char *name)
{
    if (*pattern == '*') {
        return matches(pattern + 1, name) || (*name != '\0' && matches(pattern, name + 1));
    }
    if (*pattern == '\0' || *name == '\0') {
        return *pattern == *name;
    }
    const char *stop = end_of_set(pattern);
    if (stop != NULL) {
        return is_in_set(pattern + 1, stop, *name) && matches(stop + 1, name + 1);
    }
    const bool any = *pattern == '?';
    pattern += *pattern == '\\';
    return (any || *pattern == *name) && matches(pattern + 1, name + 1);
}

static void search(const char *directory, const char *pattern, struct list *names);

/* Goes on from one name, with `rest` the pattern after its slash, or NULL if it had none. */
static void follow(const char *directory, const char *name, const char *rest, struct list *names)
{
    char *path = join_path(directory, name);
    struct stat status;
    if (rest != NULL) {
        search(path, rest, names);
    } else if (lstat(path, &status) == 0) {
        list_add(names, copy_string(path));
    }
    free(path);
}

static void search(const char *directory, const char *pattern, struct list *names)
{
    char *component = copy_string(pattern);
    char *rest = strchr(component, '/');
    if (rest != NULL) {
        *rest++ = '\0';
    }
    char **entries;
    if (!has_wildcard(component)) {
        char *name = remove_backslashes(component);
        follow(directory, name, rest, names);
        free(name);
    } else if ((entries = read_names(*directory != '\0' ? directory : ".")) != NULL) {
        for (char **entry = entries; *entry != NULL; entry++) {
            if ((**entry != '.' || *component == '.') && matches(component, *entry)) {
                follow(directory, *entry, rest, names);
            }
        }
        free_names(entries);
    }
    free(component);
}

void glob(const char *pattern, struct list *names)
{
    const int count_before = names->count;
    if (has_wildcard(pattern)) {
        search(*pattern == '/' ? "/" : "", pattern + (*pattern == '/'), names);
    }
    if (names->count == count_before) {
        list_add(names, remove_backslashes(pattern));
    }
}
