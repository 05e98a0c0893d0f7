/* GDB's `monitor`, and the packet by which `starvax guest gdb` asks which files to load. */
#include <string.h>

#include "emu/debug/source_text.h"
#include "emu/gdb/object.h"
#include "emu/host/path.h"
#include "emu/monitor/state.h"

/* `monitor program NAME` is the stub's own: GDB's user addresses are then that program's. */
static bool accept_program(GdbStub *stub, const char *text)
{
    Line line = monitor_line(stub->monitor, text);
    char name[WORD_SIZE];
    if (!line_accept_word(&line, "program")) {
        return false;
    }
    line_name(&line, "_.-", name);
    snprintf(stub->program, NAME_SIZE, "%.*s", NAME_SIZE - 1, name);
    add_format(&stub->reply, "OK");
    return true;
}

bool begin_monitor_command(GdbStub *stub, const char *arguments)
{
    char text[PACKET_LIMIT / 2 + 1] = "";
    if (!take_hex_bytes(&arguments, (uint8_t *)text, strlen(arguments) / 2) || *arguments != '\0') {
        return false;
    }
    if (!accept_program(stub, text)) {
        monitor_give_line(stub->monitor, text[0] != '\0' ? text : "help");
        stub->state = STUB_IN_COMMAND;
    }
    return true;
}

/* A command's own error is in what it has printed, and as at the prompt sets no exit status. */
uint64_t work_on_command(GdbStub *stub)
{
    const MonitorProgress progress = monitor_work(stub->monitor);
    stub_send_printed(stub);
    if (!progress.done) {
        return progress.due;
    }
    const bool has_quit = monitor_has_quit(stub->monitor);
    stub->state = has_quit ? STUB_ENDED : STUB_STOPPED;
    stub->status = has_quit ? monitor_status(stub->monitor) : STATUS_SUCCESS;
    stub->monitor->status = stub->status;
    add_format(&stub->reply, "OK");
    stub_send_reply(stub);
    return 0;
}

/* The folder that the names of an executable's sources start from, or "". */
static void add_source_root(GdbStub *stub, const DebugInfo *info)
{
    char path[PATH_MAX];
    for (const SourceFile *file = info->files; file != NULL; file = file->next) {
        if (file->name[0] != '/' && source_find_path(stub->debugger, file, path) &&
            source_file_is_named(file, path) && strlen(path) > strlen(file->name)) {
            add_format(&stub->reply, "%.*s", (int)(strlen(path) - strlen(file->name)), path);
            return;
        }
    }
}

static void add_files(GdbStub *stub, const DebugInfo *info)
{
    char path[PATH_MAX];
    const bool is_found = info != NULL && host_real_path(info->path, path);
    add_format(&stub->reply, "%s\n", is_found ? path : "");
    if (is_found) {
        add_source_root(stub, info);
    }
    add_format(&stub->reply, "\n");
}

/* Four lines: the kernel's ELF file and the root of its source, and then the named program's. */
bool name_debug_files(GdbStub *stub, const char *arguments)
{
    Debugger *debugger = stub->debugger;
    const DebugFile *given = programs_given_file(debugger);
    add_files(stub, given != NULL ? given->info : source_info_at(debugger, SYSTEM_BASE));
    snprintf(debugger->subject.program, NAME_SIZE, "%s", arguments);
    const DebugFile *program = *arguments != '\0' ? programs_user_file(debugger) : NULL;
    add_files(stub, program != NULL ? program->info : NULL);
    return true;
}
