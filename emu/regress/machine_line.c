#include "emu/regress/machine_line.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/base/printable.h"
#include "emu/base/text_file.h"
#include "emu/host/path.h"

static const char mark[] = "# machine:";

/* A script comes with its image, so it may shape the machine but not name the host's files. */
static bool add_disk_beside(const char *script, const char *text, Options *options, Error *error)
{
    Attachment disk;
    if (!options_parse_attachment(text, &disk, error)) {
        return false;
    }
    if (strchr(disk.path, '/') != NULL) {
        return fail(error, "--disk %s: give the plain name of a file beside the image", text);
    }
    if (options->attachment_count == MAX_ATTACHMENTS) {
        return fail(error, "--disk %s: there are too many disks", text);
    }
    Attachment *added = &options->attachments[options->attachment_count++];
    *added = disk;
    added->overlay = !added->read_only;
    const int length = snprintf(added->path, sizeof added->path, "%.*s%s",
                                (int)(path_last_name(script) - script), script, disk.path);
    return length < PATH_MAX || fail(error, "--disk %s: the path is too long", text);
}

static bool apply_option(const char *script, char *name, char *value, Options *options,
                         Error *error)
{
    static const char *const allowed[] = {"--memory", "--boot-args", "--limit",
                                          "--timing", "--date",      "--history"};
    if (value == NULL) {
        return fail(error, "%s needs a value", name);
    }
    if (strcmp(name, "--disk") == 0) {
        return add_disk_beside(script, value, options, error);
    }
    for (size_t i = 0; i < COUNT_OF(allowed); i++) {
        if (strcmp(name, allowed[i]) == 0) {
            return options_parse(options, 2, (char *[]){name, value}, error);
        }
    }
    return fail(error,
                "a script may give --memory, --boot-args, --limit, --timing, --date, "
                "--history and --disk, but not %s",
                name);
}

static bool apply_line(const char *script, char *cursor, Options *options, Error *error)
{
    for (;;) {
        char *name, *value;
        size_t length;
        if (!next_word(&cursor, &name, &length, error)) {
            return false;
        }
        if (name == NULL) {
            return true;
        }
        if (!next_word(&cursor, &value, &length, error) ||
            !apply_option(script, name, value, options, error)) {
            return false;
        }
    }
}

bool machine_lines_apply(MachineLines *lines, const char *script, Options *options, Error *error)
{
    char **scripts = realloc(lines->scripts, (lines->script_count + 1) * sizeof *scripts);
    if (scripts == NULL) {
        return fail(error, "%s: the host has no memory to read it", script);
    }
    lines->scripts = scripts;
    char *rest = scripts[lines->script_count++] = read_text_file(script, error);
    if (rest == NULL) {
        return false;
    }
    for (int number = 1; rest != NULL; number++) {
        char *line = strsep(&rest, "\n");
        Error cause;
        if (strncmp(line, mark, strlen(mark)) != 0) {
            continue;
        }
        lines->line_count++;
        if (!apply_line(script, line + strlen(mark), options, &cause)) {
            return fail(error, "%s:%d: %s", script, number, cause.message);
        }
    }
    return true;
}

/* Whether a word of `words` sets the same name as the first of `word` does. */
static bool is_overridden(const char *word, const char *words)
{
    const size_t length = strcspn(word, "= ");
    for (; *words != '\0'; words += strcspn(words, " ")) {
        words += strspn(words, " ");
        if (strcspn(words, "= ") == length && strncmp(words, word, length) == 0) {
            return true;
        }
    }
    return false;
}

bool machine_lines_override(MachineLines *lines, Options *options, int count,
                            char *const *arguments, Error *error)
{
    const char *word = options->boot_arguments;
    if (!options_parse(options, count, arguments, error)) {
        return false;
    }
    if (word == NULL || word == options->boot_arguments) {
        return true;
    }
    if (strlen(word) + 1 + strlen(options->boot_arguments) > MAX_BOOT_ARGUMENTS) {
        return fail(error, "--boot-args: with the script's, they are over %d characters",
                    MAX_BOOT_ARGUMENTS);
    }
    char *end = lines->boot_arguments;
    for (size_t length; *(word += strspn(word, " ")) != '\0'; word += length) {
        length = strcspn(word, " ");
        if (!is_overridden(word, options->boot_arguments)) {
            memcpy(end, word, length);
            end[length] = ' ';
            end += length + 1;
        }
    }
    stpcpy(end, options->boot_arguments);
    options->boot_arguments = lines->boot_arguments;
    return true;
}

/* Reading a pipe here would leave nothing for the monitor, which also reports a missing file. */
static bool apply_scripts(MachineLines *lines, const Options *given, Options *options, Error *error)
{
    for (size_t i = 0; i < given->command_count; i++) {
        const StartupCommand *command = &given->commands[i];
        FileInfo info;
        if (command->is_script && host_path_info(command->text, &info) &&
            info.kind == FILE_REGULAR &&
            !machine_lines_apply(lines, command->text, options, error)) {
            return false;
        }
    }
    return true;
}

/* Drops the scripts' disks for units that the command line fills. */
static void yield_units(Options *options, const Options *given)
{
    size_t kept = 0;
    for (size_t i = 0; i < options->attachment_count; i++) {
        bool is_taken = false;
        for (size_t j = 0; j < given->attachment_count; j++) {
            is_taken |= strcmp(options->attachments[i].unit, given->attachments[j].unit) == 0;
        }
        if (!is_taken) {
            options->attachments[kept++] = options->attachments[i];
        }
    }
    options->attachment_count = kept;
}

static bool combine(MachineLines *lines, const Options *given, Options *options, int count,
                    char *const *arguments, Error *error)
{
    options_init(options);
    if (!apply_scripts(lines, given, options, error)) {
        return false;
    }
    if (given->restore_path != NULL || given->replay_path != NULL) {
        return fail(error, "the machine comes from --restore or --replay");
    }
    if (options->attachment_count != 0 && given->attachment_count == 0) {
        return fail(error, "it adds a disk, so name the disk to boot too");
    }
    yield_units(options, given);
    return machine_lines_override(lines, options, count, arguments, error);
}

void machine_lines_honour(MachineLines *lines, Options *options, int count, char *const *arguments)
{
    Options *combined = options->command_count != 0 ? malloc(sizeof *combined) : NULL;
    Error cause;
    if (combined != NULL && combine(lines, options, combined, count, arguments, &cause)) {
        *options = *combined;
    } else if (lines->line_count != 0) {
        Error notice;
        fail(&notice, "the script's \"%s\" line is ignored: %s", mark, cause.message);
        print_error("starvax", notice.message);
    }
    free(combined);
}

void machine_lines_release(MachineLines *lines)
{
    for (size_t i = 0; i < lines->script_count; i++) {
        free(lines->scripts[i]);
    }
    free(lines->scripts);
    *lines = (MachineLines){0};
}
