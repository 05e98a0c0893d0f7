#include "emu/monitor/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/host/path.h"
#include "emu/monitor/state.h"

/* The length of a path's folder, with its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash == NULL ? 0 : (int)(slash - path) + 1;
}

/* Whether the file exists, once the letter case of its own name has been put right. */
static bool exists_in_any_case(char path[PATH_MAX])
{
    char folder[PATH_MAX];
    FolderListing listing;
    if (host_path_exists(path)) {
        return true;
    }
    path_folder(path, folder);
    if (!host_list_folder(folder, &listing)) {
        return false;
    }
    char *name = path + folder_length(path);
    size_t index = 0;
    while (index < listing.count && strcasecmp(listing.names[index], name) != 0) {
        index++;
    }
    const bool found = index < listing.count;
    if (found) {
        memcpy(name, listing.names[index], strlen(name));
    }
    host_release_listing(&listing);
    return found;
}

static bool lies_beside(const char *script, const char *path)
{
    char folder[PATH_MAX];
    char real_folder[PATH_MAX];
    char real_path[PATH_MAX];
    path_folder(script, folder);
    if (!host_real_path(folder, real_folder) || !host_real_path(path, real_path)) {
        return false;
    }
    const size_t length = strlen(real_folder);
    FileInfo info;
    return strncmp(real_path, real_folder, length) == 0 && real_path[length] == '/' &&
           host_path_info(real_path, &info) && info.kind == FILE_REGULAR;
}

static bool join(Monitor *monitor, const char *folder, int length, const char *name,
                 char path[PATH_MAX])
{
    const char *slash = length > 0 && folder[length - 1] != '/' ? "/" : "";
    return snprintf(path, PATH_MAX, "%.*s%s%s", length, folder, slash, name) < PATH_MAX ||
           fail(&monitor->error, "the file's name is too long");
}

/* Joins a name to the user's home folder if it starts with ~/. */
static bool expand(Monitor *monitor, const char *name, char path[PATH_MAX])
{
    const char *home = getenv("HOME");
    if (home != NULL && has_prefix(name, "~/")) {
        return join(monitor, home, (int)strlen(home), name + 2, path);
    }
    return join(monitor, "", 0, name, path);
}

bool find_input(Monitor *monitor, const char *name, char path[PATH_MAX])
{
    const char *script = monitor->source.path;
    const bool is_beside = script != NULL && name[0] != '/' &&
                           join(monitor, script, folder_length(script), name, path) &&
                           exists_in_any_case(path);
    if (monitor->config.restricted) {
        return (is_beside && lies_beside(script, path)) ||
               fail(&monitor->error, "%s: this script may read only files in its own folder", name);
    }
    if (is_beside) {
        return true;
    }
    return expand(monitor, name, path) &&
           (exists_in_any_case(path) || fail(&monitor->error, "%s: %s", name, strerror(ENOENT)));
}

static bool parse_file_name(Line *line, Argument *name)
{
    if (!line_text(line, "a file's name", name)) {
        return false;
    }
    return (name->length != 0 && strlen(name->bytes) == name->length) ||
           fail(line->error, "a file's name cannot be empty or hold a NUL");
}

bool parse_input_path(Monitor *monitor, Line *line, char path[PATH_MAX])
{
    Argument name;
    return parse_file_name(line, &name) && find_input(monitor, name.bytes, path);
}

static bool confine_output(Monitor *monitor, const char *name, char path[PATH_MAX])
{
    const char *folder = monitor->config.output_folder;
    if (folder == NULL) {
        return fail(&monitor->error, "%s: this script has no output folder to write in", name);
    }
    if (strchr(name, '/') != NULL || name[0] == '.') {
        return fail(&monitor->error, "%s: this script may write only plain names, which go in %s",
                    name, folder);
    }
    if (!join(monitor, folder, (int)strlen(folder), name, path)) {
        return false;
    }
    if (!host_make_folders(folder, 0777)) {
        return fail(&monitor->error, "%s: %s", folder, strerror(errno));
    }
    FileInfo info;
    return !host_link_info(path, &info) || (info.kind == FILE_REGULAR && info.links == 1) ||
           fail(&monitor->error, "%s is a link or not a plain file", path);
}

static bool spare_images(Monitor *monitor, const char *path)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo unit = hardware_unit(monitor->machine->hardware, i);
        if (unit.image != NULL && host_same_file(image_path(unit.image), path)) {
            return fail(&monitor->error, "%s is the image in %s; choose another name", path,
                        unit.name);
        }
    }
    return true;
}

bool parse_output_path(Monitor *monitor, Line *line, char path[PATH_MAX])
{
    Argument name;
    if (!parse_file_name(line, &name)) {
        return false;
    }
    const bool found = monitor->config.restricted ? confine_output(monitor, name.bytes, path)
                                                  : expand(monitor, name.bytes, path);
    return found && spare_images(monitor, path);
}

bool parse_snapshot_path(Monitor *monitor, Line *line, char path[PATH_MAX])
{
    return monitor->config.restricted ? parse_output_path(monitor, line, path)
                                      : parse_input_path(monitor, line, path);
}

void guard_input(Monitor *monitor, const char *path, const char *role)
{
    door_guard(session_door(monitor->session), path, role);
}

Output *open_text_output(Monitor *monitor, const char *path)
{
    const OutputOptions options = {.is_streamed = monitor->has_prompt || monitor->reads_input};
    Output *output = output_open(session_door(monitor->session), path, &options, &monitor->error);
    if (output != NULL && options.is_streamed && !output_flush(output, &monitor->error)) {
        output_discard(output);
        return NULL;
    }
    return output;
}

bool close_text_output(Monitor *monitor, Output *output, const char *what)
{
    Error cause;
    return output_commit(output, &cause) ||
           fail(&monitor->error, "the %s is incomplete: %s", what, cause.message);
}

bool close_log(Monitor *monitor)
{
    Output *log = monitor->log;
    monitor->log = NULL;
    monitor->report.out = monitor->config.out;
    return log == NULL || close_text_output(monitor, log, "log");
}
