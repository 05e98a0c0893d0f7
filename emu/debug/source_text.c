#include "emu/debug/source_text.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/debug/debugger.h"
#include "emu/host/path.h"

/* An ELF file may name any file of the host, so only what a compiler takes is shown. */
static bool is_source_name(const char *path)
{
    static const char *const suffixes[] = {".c", ".h", ".S", ".s", ".def", ".inc", ".y", ".l"};
    const char *suffix = strrchr(path_last_name(path), '.');
    for (size_t i = 0; suffix != NULL && i < sizeof suffixes / sizeof suffixes[0]; i++) {
        if (strcmp(suffix, suffixes[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_found_in(const char *folder, const char *name, char path[PATH_MAX])
{
    char joined[PATH_MAX];
    FileInfo info;
    return snprintf(joined, PATH_MAX, "%s/%s", folder, name) < PATH_MAX &&
           host_real_path(joined, path) && is_source_name(path) && host_path_info(path, &info) &&
           info.kind == FILE_REGULAR;
}

static bool is_found_in_or_above(const char *file, const char *name, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    if (!host_real_path(file, folder)) {
        return false;
    }
    for (char *slash = strrchr(folder, '/'); slash != NULL; slash = strrchr(folder, '/')) {
        *slash = '\0';
        if (is_found_in(folder, name, path)) {
            return true;
        }
    }
    return false;
}

/* `command` is a link to a script in the guest's source. */
static bool is_bundled(const char *name, char path[PATH_MAX])
{
    char command[PATH_MAX];
    char tools[PATH_MAX];
    char script[PATH_MAX];
    if (strstr(name, "..") != NULL || !session_find_bundled("command", command) ||
        !host_real_path(command, script)) {
        return false;
    }
    path_folder(script, tools);
    return snprintf(command, PATH_MAX, "%s/../..", tools) < PATH_MAX &&
           is_found_in(command, name, path);
}

bool source_find_path(const Debugger *debugger, const SourceFile *file, char path[PATH_MAX])
{
    const char *name = file->name;
    if (debugger->sources.confined) {
        return is_bundled(name, path);
    }
    char beside[PATH_MAX];
    path_folder(file->info->path, beside);
    const bool is_found = name[0] == '/'
                              ? is_found_in("", name, path)
                              : (file->folder[0] == '/' && is_found_in(file->folder, name, path)) ||
                                    is_found_in_or_above(file->info->path, name, path) ||
                                    is_bundled(name, path) || is_found_in(".", name, path);
    return is_found || is_found_in(beside, path_last_name(name), path);
}

static void split_lines(SourceText *text)
{
    size_t count = 1;
    for (const char *next = text->bytes; *next != '\0'; next++) {
        count += *next == '\n';
    }
    text->lines = calloc(count, sizeof(const char *));
    for (char *rest = text->bytes; text->lines != NULL && rest != NULL && *rest != '\0';) {
        text->lines[text->line_count++] = strsep(&rest, "\n");
    }
}

static const SourceText *read_text(Debugger *debugger, const SourceFile *file)
{
    SourceText *text = debugger->sources.texts;
    while (text != NULL && text->file != file) {
        text = text->next;
    }
    if (text == NULL && (text = calloc(1, sizeof *text)) != NULL) {
        *text = (SourceText){.file = file, .next = debugger->sources.texts};
        debugger->sources.texts = text;
        char path[PATH_MAX];
        Error ignored;
        text->bytes =
            source_find_path(debugger, file, path) ? read_text_file(path, &ignored) : NULL;
        if (text->bytes != NULL) {
            door_guard(session_door(debugger->session), path, "a source file");
            split_lines(text);
        }
    }
    return text != NULL && text->bytes != NULL ? text : NULL;
}

const SourceText *source_text(Debugger *debugger, const SourceFile *file)
{
    const SourceText *text = read_text(debugger, file);
    if (text == NULL) {
        fail(debugger->error, "%s cannot be found or read; put it beside %s", file->name,
             file->info->path);
    }
    return text;
}

const char *source_line_text(Debugger *debugger, SourceLine line)
{
    const SourceText *text = line.file != NULL ? read_text(debugger, line.file) : NULL;
    return text != NULL && line.number - 1 < text->line_count ? text->lines[line.number - 1] : NULL;
}

void source_texts_release(SourceText *texts)
{
    while (texts != NULL) {
        SourceText *next = texts->next;
        free(texts->bytes);
        free((void *)texts->lines);
        free(texts);
        texts = next;
    }
}
