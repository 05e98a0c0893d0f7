/* The spellings of the 11/780's own console, so that its command files run. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/dev/hardware.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/names.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/qualifiers.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

static void use_console_radix(const Monitor *monitor, Line *line)
{
    line->radix = monitor->console.radix != 0 ? monitor->console.radix : 16;
}

static bool show_as_console(Monitor *monitor, const MachineLocation *location, uint32_t size)
{
    static const char letters[] = {
        [SPACE_PHYSICAL] = 'P', [SPACE_VIRTUAL] = 'V', [SPACE_GENERAL] = 'G',
        [SPACE_INTERNAL] = 'I', [SPACE_PSL] = 'M',     [SPACE_FIELD] = 'F'};
    uint64_t value = 0;
    if (!location_read(monitor->debugger, location, size, &value)) {
        return false;
    }
    report_line(&monitor->report,
                CELLS(hex_cell("address", location->address), sized_cell("value", value, size)),
                "\t%c %08X %0*" PRIX64, letters[location->space], location->address, 2 * (int)size,
                value);
    monitor->last_location = *location;
    monitor->last_size = size;
    monitor->last_value = (uint32_t)value;
    return true;
}

static bool e_command(Monitor *monitor, Line *line)
{
    Qualifiers qualifiers;
    if (!parse_qualifiers(monitor, line, true, &qualifiers)) {
        return false;
    }
    Line onward = {.next = "+", .error = line->error, .radix = line->radix};
    MachineLocation location;
    if (!parse_location(monitor, line_at_end(line) ? &onward : line, &qualifiers, &location) ||
        !line_end(line)) {
        return false;
    }
    const uint32_t size = location_size(&location, qualifiers.size);
    for (uint32_t i = 0; i < qualifiers.count; i++) {
        const MachineLocation next = location_after(location, size, i);
        if (!show_as_console(monitor, &next, size)) {
            return false;
        }
    }
    return true;
}

static bool d_command(Monitor *monitor, Line *line)
{
    return deposit_values(monitor, line, true);
}

static bool start_command(Monitor *monitor, Line *line)
{
    uint32_t address = 0;
    use_console_radix(monitor, line);
    if (!parse_address(monitor, line, &address) || !line_end(line) || !may_move(monitor)) {
        return false;
    }
    cpu_reset(monitor->cpu);
    monitor->cpu->r[PC] = address;
    monitor_changed_machine(monitor);
    monitor->debugger->points.passed_cycle = CYCLE_NEVER;
    monitor->start_pending = true;
    return true;
}

static bool halt_command(Monitor *monitor, Line *line)
{
    monitor->start_pending = false;
    return line_end(line);
}

static bool initialize_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    cpu_reset(monitor->cpu);
    monitor_changed_machine(monitor);
    return true;
}

static bool unjam_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    const Machine *machine = monitor->machine;
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        if (component->reset != NULL && component->object != machine->cpu) {
            component->reset(component->object);
        }
    }
    monitor_changed_machine(monitor);
    return true;
}

static bool parse_load_address(Monitor *monitor, Line *line, uint32_t *address)
{
    size_t index = 0;
    return line_choice(line, (const char *const[]){"start", NULL}, &index) &&
           (line_accept(line, ':') || line_expected(line, "a colon")) &&
           parse_address(monitor, line, address);
}

static bool load_command(Monitor *monitor, Line *line)
{
    MachineLocation location = {.space = SPACE_PHYSICAL};
    char path[PATH_MAX];
    use_console_radix(monitor, line);
    /* A slash after a blank starts a file's name. */
    if (*line->next == '/' && line_accept(line, '/') &&
        !parse_load_address(monitor, line, &location.address)) {
        return false;
    }
    if (!parse_input_path(monitor, line, path)) {
        return false;
    }
    if (line_accept(line, '/')
            ? !parse_load_address(monitor, line, &location.address)
            : !line_at_end(line) && !parse_address(monitor, line, &location.address)) {
        return false;
    }
    size_t size = 0;
    const Memory *memory = &monitor->machine->memory;
    uint8_t *bytes =
        line_end(line) ? read_whole_file(path, memory->size, &size, line->error) : NULL;
    if (bytes == NULL) {
        return false;
    }
    guard_input(monitor, path, "a loaded file");
    const bool loaded = location_write_bytes(monitor->debugger, &location, bytes, (uint32_t)size);
    free(bytes);
    if (loaded) {
        monitor_changed_machine(monitor);
    }
    return loaded;
}

/* BOOT HPS runs the command file HPSBOO.CMD. */
static bool boot_by_file(Monitor *monitor, const char *word)
{
    char name[WORD_SIZE + sizeof "boo.cmd"];
    char path[PATH_MAX];
    snprintf(name, sizeof name, "%sboo.cmd", word);
    if (!find_input(monitor, name, path)) {
        return fail(&monitor->error, "%s is not a unit, and there is no command file %s", word,
                    name);
    }
    return begin_script(monitor, path);
}

static bool boot_command(Monitor *monitor, Line *line)
{
    char unit[WORD_SIZE];
    Argument arguments;
    const bool has_unit = line_name(line, "", unit);
    const bool has_arguments = !line_at_end(line);
    if ((has_arguments && !line_text(line, "arguments", &arguments)) || !line_end(line) ||
        !may_move(monitor)) {
        return false;
    }
    for (char *letter = unit; *letter != '\0'; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    uint32_t index = 0;
    if (has_unit && !has_arguments &&
        !hardware_find_unit(monitor->machine->hardware, unit, &index, line->error)) {
        return boot_by_file(monitor, unit);
    }
    if (!session_boot(monitor->session, has_unit ? unit : NULL,
                      has_arguments ? arguments.bytes : NULL)) {
        return fail(line->error, "%s", session_error(monitor->session));
    }
    monitor->last_stop = SESSION_REACHED;
    monitor->matcher.length = 0;
    monitor->start_pending = true;
    return true;
}

static const char *const default_words[] = {"physical", "virtual", "general", "internal",
                                            "byte",     "word",    "long",    "quad",
                                            "octal",    "decimal", "hex",     NULL};

static bool set_defaults(Monitor *monitor, Line *line)
{
    enum { FIRST_SIZE = 4, FIRST_RADIX = 8 };
    static const uint32_t radixes[] = {8, 10, 16};
    ConsoleDefaults defaults = monitor->console;
    if (line_at_end(line)) {
        defaults = (ConsoleDefaults){.size = SIZE_LONG};
    }
    while (!line_at_end(line)) {
        size_t index = 0;
        if (!line_choice(line, default_words, &index)) {
            return false;
        }
        if (index >= FIRST_RADIX) {
            defaults.radix = radixes[index - FIRST_RADIX];
        } else if (index >= FIRST_SIZE) {
            defaults.size = 1U << (index - FIRST_SIZE);
        } else {
            defaults.space = (Space)index;
        }
        line_accept(line, ',');
    }
    monitor->console = defaults;
    return true;
}

static bool set_command(Monitor *monitor, Line *line)
{
    if (line_peek(line) == '$') {
        char name[WORD_SIZE];
        int64_t value = 0;
        MachineLocation location;
        line_name(line, "_$", name);
        if (!isalpha((unsigned char)name[1]) ||
            location_named(monitor->debugger, name + 1, &location) || is_builtin_name(name + 1)) {
            return fail(line->error, "%s cannot be a variable; `deposit` changes registers", name);
        }
        line_accept(line, '=');
        return parse_expression(monitor, line, &value) && line_end(line) &&
               set_variable(monitor, name, value);
    }
    size_t index = 0;
    if (!line_choice(line, (const char *const[]){"default", "relocation", "$NAME", NULL}, &index)) {
        return false;
    }
    if (index == 0) {
        return set_defaults(monitor, line);
    }
    use_console_radix(monitor, line);
    line_accept(line, ':');
    return parse_address(monitor, line, &monitor->console.relocation) && line_end(line);
}

static void complete_set(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        offer_list(completions, (const char *const[]){"default", "relocation", NULL});
    } else if (completions->first[0] == '$') {
        complete_expression(monitor, completions);
    } else {
        offer_list(completions, default_words);
    }
}

const Command console_commands[] = {
    {.name = "e",
     .syntax = "[/QUALIFIER]... [ADDRESS]",
     .summary = "examine, as the console does",
     .help =
         "Numbers are hexadecimal and addresses physical. /P, /V, /G and /I choose physical or "
         "virtual memory, a general or an internal register; /B, /W, /L and /Q the size; /N:COUNT "
         "adds that many more. An ADDRESS may be + for the next, - for the one before, * for "
         "the same, and @ for the last value.",
     .example = "E/I 11",
     .run = e_command,
     .complete = complete_expression},
    {.name = "d",
     .syntax = "[/QUALIFIER]... ADDRESS VALUE",
     .summary = "deposit, as the console does",
     .help = "It takes the qualifiers and addresses of E.",
     .example = "D/G B 2",
     .run = d_command,
     .complete = complete_expression},
    {.name = "start",
     .letter = "s",
     .syntax = "ADDRESS",
     .summary = "initialize the processor and run from a hexadecimal address",
     .help = "If a command follows that runs the machine itself, such as `expect`, the running is "
             "left to that one.",
     .example = "START 200; HALT",
     .run = start_command,
     .complete = complete_expression},
    {.name = "boot",
     .letter = "b",
     .syntax = "[UNIT] [\"ARGUMENTS\"]\nNAME",
     .summary = "reset the machine and boot it",
     .help =
         "What is left out is as it was last time. A NAME that is no unit runs the command file "
         "NAMEBOO.CMD. It runs the machine as START does.",
     .example = "boot hp0; expect \"# \"",
     .run = boot_command,
     .complete = complete_unit},
    {.name = "halt",
     .letter = "h",
     .syntax = "",
     .summary = "leave the processor halted",
     .help = "It is halted whenever the monitor reads a command, so this only calls off a START or "
             "a BOOT just before it.",
     .example = "HALT",
     .run = halt_command,
     .awaits_start = true},
    {.name = "initialize",
     .letter = "i",
     .syntax = "",
     .summary = "reset the processor",
     .help =
         "Mapping goes off and the PSL becomes 041F0000. Memory and the general registers stay.",
     .example = "INIT",
     .run = initialize_command},
    {.name = "unjam",
     .letter = "u",
     .syntax = "",
     .summary = "reset the devices",
     .help = "Transfers under way are abandoned.",
     .example = "UNJAM",
     .run = unjam_command},
    {.name = "load",
     .syntax = "FILE [ADDRESS]\n/START:ADDRESS FILE",
     .summary = "copy a host file into physical memory",
     .help = "The ADDRESS is hexadecimal, and 0 if it is left out. The file's name may be in any "
             "letter case.",
     .example = "LOAD BOOT",
     .run = load_command,
     .complete = complete_file},
    {.name = "set",
     .syntax = "$NAME = EXPRESSION\nDEFAULT [HEX|DECIMAL|OCTAL] [SIZE] [SPACE]\nRELOCATION:ADDRESS",
     .summary = "set a variable, or the console's defaults",
     .help = "The defaults are those of E and D, and hold to the end of the script that sets them. "
             "While a radix is set, EXAMINE and DEPOSIT read their arguments as E and D do, and S, "
             "B, H, I and U mean START, BOOT, HALT, INIT and UNJAM. SET DEFAULT alone undoes that.",
     .example = "set $start = cycles",
     .run = set_command,
     .complete = complete_set},
    {0},
};
