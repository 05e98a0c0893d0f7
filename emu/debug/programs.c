#include "emu/debug/programs.h"

#include <stdlib.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/dev/hardware.h"
#include "emu/observe/executable.h"

static void clear_list(ProgramList *list)
{
    for (size_t i = 0; i < list->count; i++) {
        symbols_destroy(list->programs[i].symbols);
    }
    list->count = 0;
}

static uint8_t *search_unit(const Debugger *debugger, const char *unit, const char *name,
                            size_t *size)
{
    static const char *const folders[] = {"/bin", "/etc",   "/usr/bin", "/usr/ucb",
                                          "/ucb", "/tests", ""};
    for (const char *partition = "aghdef"; *partition != '\0'; partition++) {
        for (size_t i = 0; i < sizeof folders / sizeof folders[0]; i++) {
            char path[LABEL_SIZE];
            snprintf(path, sizeof path, "%s/%s", folders[i], name);
            uint8_t *bytes = session_read_file(debugger->session, unit, *partition, path, 0, size);
            Executable executable;
            if (executable_parse(&executable, bytes, *size)) {
                return bytes;
            }
            free(bytes);
        }
    }
    return NULL;
}

/* The program's file, for the caller to free; or NULL. */
static uint8_t *search_disks(const Debugger *debugger, const Program *program, size_t *size)
{
    if (program->inode != 0) {
        const DiskPlace place = model_disk_place(program->device);
        return session_read_file(debugger->session, place.unit, place.partition, NULL,
                                 program->inode, size);
    }
    uint8_t *bytes = NULL;
    for (uint32_t i = 0; i < UNIT_COUNT && bytes == NULL; i++) {
        const UnitInfo unit = hardware_unit(debugger->machine->hardware, i);
        bytes = unit.image == NULL ? NULL : search_unit(debugger, unit.name, program->name, size);
    }
    return bytes;
}

static Program *find_listed(ProgramList *list, const Program *wanted)
{
    for (size_t i = 0; i < list->count; i++) {
        Program *program = &list->programs[i];
        if (program->device == wanted->device && program->inode == wanted->inode &&
            strcmp(program->name, wanted->name) == 0) {
            return program;
        }
    }
    return NULL;
}

static Program *given_program(Debugger *debugger, const char *name)
{
    Program wanted = {0};
    snprintf(wanted.name, sizeof wanted.name, "%s", name);
    return find_listed(&debugger->programs.given, &wanted);
}

static const Symbols *given_symbols(Debugger *debugger, const char *name)
{
    const Program *given = given_program(debugger, name);
    return given == NULL ? NULL : given->symbols;
}

/* What was given for a program, or else what the guest's disks have of it. */
static Program *look_up_program(Debugger *debugger, Program wanted)
{
    ProgramList *list = &debugger->programs.read;
    Program *known = given_program(debugger, wanted.name);
    known = known != NULL ? known : find_listed(list, &wanted);
    if (known != NULL) {
        return known;
    }
    if (list->count == PROGRAM_LIMIT) {
        clear_list(list);
    }
    size_t size = 0;
    Error ignored;
    uint8_t *bytes = search_disks(debugger, &wanted, &size);
    wanted.symbols = bytes == NULL ? NULL : symbols_parse(bytes, size, wanted.name, &ignored);
    free(bytes);
    list->programs[list->count] = wanted;
    return &list->programs[list->count++];
}

/* The program of a subject that is not running; it need not have been started. */
static Program waiting_program(Debugger *debugger)
{
    Program program = {0};
    memcpy(program.name, debugger->subject.program, sizeof program.name);
    const Model *model = observer_model(debugger->observer);
    const Process *process = subject_process(debugger, model);
    if (process != NULL) {
        memcpy(program.name, process->name, sizeof program.name);
        if (process->text != NO_INDEX) {
            program.device = model->texts[process->text].device;
            program.inode = model->texts[process->text].inode;
        }
    }
    return program;
}

static Program subject_program(Debugger *debugger)
{
    if (!subject_is_running(debugger, &debugger->subject)) {
        return waiting_program(debugger);
    }
    Program program = {0};
    Running running;
    if (observer_current(debugger->observer, &running)) {
        memcpy(program.name, running.name, sizeof program.name);
        program.device = running.has_text ? running.device : 0;
        program.inode = running.has_text ? running.inode : 0;
    }
    return program;
}

bool programs_user_is_first(Debugger *debugger)
{
    return !subject_is_any(&debugger->subject) || cpu_mode(debugger->cpu) == MODE_USER;
}

const DebugFile *programs_given_file(Debugger *debugger)
{
    const Program *given = given_program(debugger, "");
    return given != NULL ? given->debug_file : NULL;
}

const DebugFile *programs_user_file(Debugger *debugger)
{
    const Program wanted = subject_program(debugger);
    if (wanted.name[0] == '\0') {
        return NULL;
    }
    Program *program = look_up_program(debugger, wanted);
    if (!program->debug_file_is_known) {
        size_t size = 0;
        uint8_t *bytes = search_disks(debugger, program, &size);
        program->debug_file = source_find_file(debugger, bytes, size, program->name, NULL);
        program->debug_file_is_known = true;
        free(bytes);
    }
    return program->debug_file;
}

SymbolTables symbol_tables(Debugger *debugger)
{
    const Program program = subject_program(debugger);
    SymbolTables result = {0};
    if (program.name[0] != '\0') {
        memcpy(result.program, program.name, sizeof result.program);
        result.user = look_up_program(debugger, program)->symbols;
    }
    const bool user_first = programs_user_is_first(debugger);
    result.tables[0] = given_symbols(debugger, "");
    result.tables[user_first ? 1 : 2] = result.user;
    result.tables[user_first ? 2 : 1] = observer_symbols(debugger->observer);
    return result;
}

const Symbol *find_symbol(Debugger *debugger, const char *name, char program[NAME_SIZE])
{
    const SymbolTables search = symbol_tables(debugger);
    for (size_t i = 0; i < SYMBOL_TABLES; i++) {
        const Symbol *symbol = symbols_find(search.tables[i], name);
        if (symbol != NULL) {
            if (program != NULL) {
                snprintf(program, NAME_SIZE, "%s",
                         search.tables[i] == search.user ? search.program : "");
            }
            return symbol;
        }
    }
    return NULL;
}

static const Symbols *table_for(Debugger *debugger, uint32_t address)
{
    const Symbols *given = given_symbols(debugger, "");
    if (symbols_at(given, address) != NULL) {
        return given;
    }
    /* A program for the bare machine takes the kernel's place, but lies where a user's does. */
    const Symbols *user = address < SYSTEM_BASE ? symbol_tables(debugger).user : NULL;
    return user != NULL ? user : observer_symbols(debugger->observer);
}

const Symbol *symbol_at(Debugger *debugger, uint32_t address)
{
    return symbols_at(table_for(debugger, address), address);
}

const char *name_address(Debugger *debugger, uint32_t address, char text[SYMBOLIC_NAME_SIZE])
{
    return symbols_format(table_for(debugger, address), address, text, SYMBOLIC_NAME_SIZE) ? text
                                                                                           : NULL;
}

const char *describe_address(Debugger *debugger, uint32_t address, char text[LABEL_SIZE])
{
    char name[SYMBOLIC_NAME_SIZE];
    if (name_address(debugger, address, name) == NULL) {
        snprintf(text, LABEL_SIZE, "0x%08x", address);
    } else {
        snprintf(text, LABEL_SIZE, "0x%08x <%s>", address, name);
    }
    return text;
}

bool programs_load(Debugger *debugger, const char *path, const char *program, const Error **warning)
{
    ProgramList *list = &debugger->programs.given;
    Program loaded = {0};
    snprintf(loaded.name, sizeof loaded.name, "%s", program);
    Program *earlier = find_listed(list, &loaded);
    if (earlier == NULL && list->count == PROGRAM_LIMIT) {
        return fail(debugger->error, "symbols can be given for %d programs at most", PROGRAM_LIMIT);
    }
    loaded.symbols = symbols_load(path, debugger->error);
    if (loaded.symbols == NULL) {
        return false;
    }
    door_guard(session_door(debugger->session), path, "a file of symbols");
    loaded.debug_file = source_load_file(debugger, path);
    loaded.debug_file_is_known = true;
    const DebugFile *file = loaded.debug_file;
    *warning = file != NULL && file->info == NULL && file->damage.message[0] != '\0' ? &file->damage
                                                                                     : NULL;
    if (earlier == NULL) {
        list->programs[list->count++] = loaded;
    } else {
        symbols_destroy(earlier->symbols);
        *earlier = loaded;
    }
    return true;
}

void programs_forget_disks(Debugger *debugger)
{
    clear_list(&debugger->programs.read);
    debugger->sources.kernel_is_known = false;
}

void programs_release(Programs *programs)
{
    clear_list(&programs->given);
    clear_list(&programs->read);
}
