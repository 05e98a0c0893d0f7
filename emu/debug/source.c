#include "emu/debug/source.h"

#include <stdlib.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/debug/dwarf/dwarf.h"
#include "emu/debug/source_text.h"
#include "emu/dev/hardware.h"
#include "emu/host/path.h"

enum { FOLDER_LIMIT = 2 * UNIT_COUNT + 4, CANDIDATE_LIMIT = 512 };

typedef struct FileSearch {
    Debugger *debugger;
    Executable executable;
    DebugFile *found;
    bool is_over;
    size_t folder_count;
    char folders[FOLDER_LIMIT][PATH_MAX];
} FileSearch;

static uint64_t hash_bytes(const uint8_t *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ bytes[i]) * UINT64_C(0x100000001B3);
    }
    return hash;
}

static void read_info(DebugFile *file, uint8_t *bytes, size_t size, const char *path)
{
    bool is_damaged = false;
    Error error;
    file->info = dwarf_read(bytes, size, path, &is_damaged, &error);
    if (is_damaged) {
        file->damage = error;
    }
}

static void try_file(FileSearch *search, const char *folder, const char *name, const char *suffix)
{
    char path[PATH_MAX];
    if (search->is_over || snprintf(path, PATH_MAX, "%s/%s%s", folder, name, suffix) >= PATH_MAX) {
        return;
    }
    size_t size = 0;
    Error ignored;
    uint8_t *bytes = executable_load(path, &size, &ignored);
    if (bytes != NULL && dwarf_file_matches(bytes, size, &search->executable)) {
        door_guard(session_door(search->debugger->session), path, "a file of symbols");
        read_info(search->found, bytes, size, path);
        search->is_over = search->found->info != NULL;
    }
    free(bytes);
}

static void try_folder(FileSearch *search, const char *folder)
{
    FolderListing listing;
    if (search->is_over || !host_list_folder(folder, &listing)) {
        return;
    }
    size_t tried = 0;
    for (size_t i = 0; i < listing.count && tried < CANDIDATE_LIMIT; i++) {
        const char *suffix = strrchr(listing.names[i], '.');
        if (suffix != NULL && strcmp(suffix, ".elf") == 0) {
            try_file(search, folder, listing.names[i], "");
            tried++;
        }
    }
    host_release_listing(&listing);
}

static void add_folder_of(FileSearch *search, const char *path)
{
    char *folder = search->folders[search->folder_count];
    path_folder(path, folder);
    for (size_t i = 0; i < search->folder_count; i++) {
        if (host_same_file(search->folders[i], folder)) {
            return;
        }
    }
    search->folder_count++;
}

static void list_folders(FileSearch *search, const char *first)
{
    static const char *const bundled[] = {"system.dsk", "bin/.", "tests/."};
    char path[PATH_MAX];
    if (first != NULL) {
        add_folder_of(search, first);
    }
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo unit = hardware_unit(search->debugger->machine->hardware, i);
        if (unit.image != NULL &&
            snprintf(path, PATH_MAX, "%s.debug/.", image_path(unit.image)) < PATH_MAX) {
            add_folder_of(search, path);
            add_folder_of(search, image_path(unit.image));
        }
    }
    for (size_t i = 0; i < sizeof bundled / sizeof bundled[0]; i++) {
        if (session_find_bundled(bundled[i], path)) {
            add_folder_of(search, path);
        }
    }
}

static DebugFile *add_file(Debugger *debugger, uint64_t text_hash)
{
    DebugFile *file = calloc(1, sizeof *file);
    if (file != NULL) {
        file->text_hash = text_hash;
        file->next = debugger->sources.files;
        debugger->sources.files = file;
    }
    return file;
}

const DebugFile *source_find_file(Debugger *debugger, const uint8_t *bytes, size_t size,
                                  const char *name, const char *path)
{
    Executable executable;
    const uint8_t *text = dwarf_is_supported && executable_parse(&executable, bytes, size)
                              ? executable_at(&executable, executable.base, executable.text_size)
                              : NULL;
    if (text == NULL) {
        return NULL;
    }
    const uint64_t hash = hash_bytes(text, executable.text_size);
    for (const DebugFile *file = debugger->sources.files; file != NULL; file = file->next) {
        if (file->text_hash == hash && (file->info != NULL || path == NULL)) {
            return file;
        }
    }
    FileSearch *search = calloc(1, sizeof *search);
    DebugFile *found = search != NULL ? add_file(debugger, hash) : NULL;
    if (found != NULL) {
        search->debugger = debugger;
        search->executable = executable;
        search->found = found;
        list_folders(search, path);
        /* The name is the guest's to choose, so it must not lead out of the folder. */
        for (size_t i = 0; i < search->folder_count; i++) {
            try_file(search, search->folders[i], path_last_name(name), ".elf");
        }
        for (size_t i = 0; i < search->folder_count; i++) {
            try_folder(search, search->folders[i]);
        }
    }
    free(search);
    return found;
}

const DebugFile *source_load_file(Debugger *debugger, const char *path)
{
    size_t size = 0;
    Error ignored;
    uint8_t *bytes = executable_load(path, &size, &ignored);
    const DebugFile *beside = source_find_file(debugger, bytes, size, path, path);
    DebugFile *itself = beside == NULL && bytes != NULL ? add_file(debugger, 0) : NULL;
    if (itself != NULL) {
        read_info(itself, bytes, size, path);
    }
    free(bytes);
    return beside != NULL ? beside : itself;
}

static const DebugFile *kernel_file(Debugger *debugger)
{
    Sources *sources = &debugger->sources;
    const char *given = session_options(debugger->session)->kernel_path;
    if (!sources->kernel_is_known && given == NULL) {
        size_t size = 0;
        const uint8_t *bytes = session_kernel(debugger->session, &size);
        sources->kernel = source_find_file(debugger, bytes, size, "vmunix", NULL);
    } else if (!sources->kernel_is_known && sources->kernel == NULL) {
        sources->kernel = source_load_file(debugger, given);
    }
    sources->kernel_is_known = true;
    return sources->kernel;
}

static const DebugInfo *info_of(const DebugFile *file)
{
    return file != NULL ? file->info : NULL;
}

/* A program for the bare machine takes the kernel's place, but lies where a user's does. */
static const DebugFile *file_at(Debugger *debugger, uint32_t address)
{
    const DebugFile *given = programs_given_file(debugger);
    if (info_of(given) != NULL && debug_info_row(given->info, address) != NULL) {
        return given;
    }
    const DebugFile *file = address < SYSTEM_BASE ? programs_user_file(debugger) : NULL;
    file = file != NULL ? file : kernel_file(debugger);
    return info_of(file) == NULL && given != NULL && given->info == NULL ? given : file;
}

const DebugInfo *source_info_at(Debugger *debugger, uint32_t address)
{
    return info_of(file_at(debugger, address));
}

size_t source_infos(Debugger *debugger, const DebugInfo *infos[SOURCE_INFO_LIMIT])
{
    const DebugInfo *user = info_of(programs_user_file(debugger));
    const DebugInfo *kernel = info_of(kernel_file(debugger));
    const bool user_first = programs_user_is_first(debugger);
    const DebugInfo *const all[] = {info_of(programs_given_file(debugger)),
                                    user_first ? user : kernel, user_first ? kernel : user};
    size_t count = 0;
    for (size_t i = 0; i < SOURCE_INFO_LIMIT; i++) {
        infos[count] = all[i];
        count += all[i] != NULL;
    }
    return count;
}

bool source_line_at(Debugger *debugger, uint32_t address, SourceLine *line)
{
    const DebugInfo *info = source_info_at(debugger, address);
    const LineRow *row = info != NULL ? debug_info_row(info, address) : NULL;
    *line = row != NULL ? row->line : (SourceLine){0};
    return row != NULL;
}

const char *source_place(SourceLine line, char text[SOURCE_PLACE_SIZE])
{
    if (line.file == NULL) {
        return NULL;
    }
    const char *name = line.file->name;
    const char *start = path_last_name(name);
    for (start -= start != name; start != name && start[-1] != '/';) {
        start--;
    }
    snprintf(text, SOURCE_PLACE_SIZE, "%.140s:%u", start, line.number);
    return text;
}

bool source_fail_absent(Debugger *debugger, uint32_t address)
{
    if (!dwarf_is_supported) {
        return fail(debugger->error,
                    "this build reads no DWARF: configure it without --without-libdw");
    }
    const DebugFile *file = file_at(debugger, address);
    if (file != NULL && file->damage.message[0] != '\0') {
        *debugger->error = file->damage;
        return false;
    }
    char place[LABEL_SIZE];
    return fail(debugger->error,
                "no source is known for the code at %s; keep its ELF file, compiled with -g, "
                "beside the image, or name it with `symbols load`",
                describe_address(debugger, address, place));
}

void sources_release(Sources *sources)
{
    source_texts_release(sources->texts);
    while (sources->files != NULL) {
        DebugFile *file = sources->files;
        sources->files = file->next;
        debug_info_destroy(file->info);
        free(file);
    }
}
