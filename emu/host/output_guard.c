/*
 * The files that no output may replace. Each is kept by its absolute path, and its identity is
 * looked up at each check: a remembered inode number may by then belong to another file.
 */
#include "emu/host/output_guard.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/host/program.h"

struct GuardedFile {
    GuardedFile *next;
    const char *role; /* follows the path */
    char path[];
};

/* The one spelling of a file's path, whether or not the file exists. */
static bool absolute_path(const char *path, char absolute[PATH_MAX])
{
    char end[PATH_MAX];
    char folder[PATH_MAX];
    char real_folder[PATH_MAX];
    if (host_real_path(path, absolute)) {
        return true;
    }
    if (!host_follow_links(path, end)) {
        return false;
    }
    path_folder(end, folder);
    return host_real_path(folder, real_folder) &&
           snprintf(absolute, PATH_MAX, "%s/%s", real_folder, path_last_name(end)) < PATH_MAX;
}

static GuardedFile *add(OutputDoor *door, const char *absolute, const char *role)
{
    const size_t path_size = strlen(absolute) + 1;
    const size_t role_size = strlen(role) + 1;
    GuardedFile *file = malloc(sizeof *file + path_size + role_size);
    if (file != NULL) {
        memcpy(file->path, absolute, path_size);
        file->role = memcpy(file->path + path_size, role, role_size);
        file->next = door->files;
        door->files = file;
    }
    return file;
}

void door_guard(OutputDoor *door, const char *path, const char *role)
{
    /* A script that reads one file in a loop repeats a recent entry. */
    enum { RECENT = 32 };
    char absolute[PATH_MAX];
    if (!absolute_path(path, absolute)) {
        return;
    }
    const GuardedFile *file = door->files;
    for (int i = 0; i < RECENT && file != NULL; i++, file = file->next) {
        if (strcmp(file->path, absolute) == 0 && strcmp(file->role, role) == 0) {
            return;
        }
    }
    if (add(door, absolute, role) == NULL) {
        door->is_incomplete = true;
    }
}

GuardedFile *door_guard_open_output(OutputDoor *door, const char *path)
{
    char absolute[PATH_MAX];
    return add(door, absolute_path(path, absolute) ? absolute : path, "still being written");
}

void door_unguard(OutputDoor *door, GuardedFile *file)
{
    for (GuardedFile **link = &door->files; *link != NULL; link = &(*link)->next) {
        if (*link == file) {
            *link = file->next;
            free(file);
            return;
        }
    }
}

static bool leads_to(const char *path, const FileInfo *target)
{
    FileInfo info;
    return host_path_info(path, &info) && same_identity(info.identity, target->identity);
}

static const char *role_of_existing(const OutputDoor *door, const FileInfo *target,
                                    const char *allowed)
{
    for (const GuardedFile *file = door->files; file != NULL; file = file->next) {
        if (strcmp(file->role, allowed) != 0 && leads_to(file->path, target)) {
            return file->role;
        }
    }
    FileInfo input;
    if (host_file_info(HOST_STDIN, &input) && same_identity(input.identity, target->identity)) {
        return "standard input";
    }
    char program[PATH_MAX];
    return host_program_path(program) && leads_to(program, target) ? "this program" : NULL;
}

static const char *role_of_missing(const OutputDoor *door, const char *path, const char *allowed)
{
    char absolute[PATH_MAX];
    if (door->files == NULL || !absolute_path(path, absolute)) {
        return NULL;
    }
    for (const GuardedFile *file = door->files; file != NULL; file = file->next) {
        if (strcmp(file->role, allowed) != 0 && strcmp(file->path, absolute) == 0) {
            return file->role;
        }
    }
    return NULL;
}

bool door_allows(const OutputDoor *door, const char *path, const char *role, Error *error)
{
    const char *allowed = role != NULL ? role : "";
    const char *found = NULL;
    FileInfo target;
    if (door->is_incomplete) {
        return fail(error, "%s: the host has too little memory to write it safely", path);
    }
    if (!host_path_info(path, &target)) {
        found = role_of_missing(door, path, allowed);
    } else if (target.kind == FILE_REGULAR) {
        found = role_of_existing(door, &target, allowed);
    }
    return found == NULL ||
           fail(error, "%s: will not be overwritten: it is %s; choose another name", path, found);
}

void door_release(OutputDoor *door)
{
    while (door->files != NULL) {
        door_unguard(door, door->files);
    }
}
