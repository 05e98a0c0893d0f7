#include <inttypes.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/monitor/command.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

static void report_field(Monitor *monitor, const Component *component, const StateField *field)
{
    char name[WORD_SIZE];
    snprintf(name, sizeof name, field->count == 1 ? "%s.%s" : "%s.%s[%zu]", component->name,
             field->name, field->count);
    report_row(&monitor->report,
               CELLS(text_cell("name", name),
                     cell_if(field->count == 1,
                             sized_cell("value", component_get(component, field, 0), field->size)),
                     text_cell("meaning", field->help)));
}

static bool devices_command(Monitor *monitor, Line *line)
{
    const Machine *machine = monitor->machine;
    char name[WORD_SIZE];
    const bool has_name = line_name(line, "_", name);
    if (!line_end(line)) {
        return false;
    }
    if (has_name) {
        const Component *component = machine_find_component(machine, name);
        if (component == NULL) {
            return fail(line->error, "there is no device %s; `devices` lists them", name);
        }
        for (const StateField *field = component->fields; field->name != NULL; field++) {
            report_field(monitor, component, field);
        }
        return true;
    }
    for (uint32_t i = 0; i < machine->component_count; i++) {
        const Component *component = &machine->components[i];
        if (hardware_is_present(component)) {
            report_row(&monitor->report, CELLS(text_cell("name", component->name),
                                               text_cell("description", component->description)));
        }
    }
    return true;
}

static void complete_device(Monitor *monitor, Completions *completions)
{
    for (uint32_t i = 0; i < monitor->machine->component_count; i++) {
        const Component *component = &monitor->machine->components[i];
        if (hardware_is_present(component)) {
            offer(completions, component->name);
        }
    }
}

static bool units_command(Monitor *monitor, Line *line)
{
    static const char *const modes[] = {[IMAGE_WRITABLE] = "writable",
                                        [IMAGE_OVERLAY] = "overlay",
                                        [IMAGE_READ_ONLY] = "read-only"};
    if (!line_end(line)) {
        return false;
    }
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        const UnitInfo unit = hardware_unit(monitor->machine->hardware, i);
        if (unit.image != NULL) {
            report_row(&monitor->report,
                       CELLS(text_cell("unit", unit.name), text_cell("drive", unit.drive),
                             text_cell("mode", modes[image_mode(unit.image)]),
                             text_cell("state", unit.busy ? "busy" : "idle"),
                             number_cell("reads", unit.activity.reads),
                             number_cell("writes", unit.activity.writes),
                             text_cell("file", image_path(unit.image))));
        }
    }
    return true;
}

/* Takes UNIT=FILE,OPTION... as the command line has it, or with a blank for the equals sign. */
static bool parse_attachment(Line *line, Attachment *attachment)
{
    char unit[WORD_SIZE];
    Argument file;
    Argument options = {.length = 0};
    if (!line_name(line, "", unit)) {
        return line_expected(line, "a unit");
    }
    line_accept(line, '=');
    if (!line_text(line, "a file's name", &file) ||
        (line_peek(line) == ',' && !line_text(line, "options", &options)) || !line_end(line)) {
        return false;
    }
    char text[WORD_SIZE + 2 * sizeof file.bytes];
    snprintf(text, sizeof text, "%s=%s%s", unit, file.bytes, options.bytes);
    return options_parse_attachment(text, attachment, line->error);
}

static bool attach_command(Monitor *monitor, Line *line)
{
    Attachment attachment;
    char path[PATH_MAX];
    if (!parse_attachment(line, &attachment)) {
        return false;
    }
    /* A tape that does not exist yet is the device's to make or to refuse. */
    if (find_input(monitor, attachment.path, path)) {
        memcpy(attachment.path, path, sizeof path);
    } else if (monitor->config.restricted) {
        return false;
    }
    attachment.overlay |= monitor->config.restricted && !attachment.read_only;
    programs_forget_disks(monitor->debugger);
    return session_attach(monitor->session, &attachment) ||
           fail(line->error, "%s", session_error(monitor->session));
}

static void complete_attach(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        complete_unit(monitor, completions);
    } else {
        complete_file(monitor, completions);
    }
}

static bool detach_command(Monitor *monitor, Line *line)
{
    char unit[WORD_SIZE];
    if (!line_name(line, "", unit)) {
        return line_expected(line, "a unit");
    }
    return line_end(line) && (session_detach(monitor->session, unit) ||
                              fail(line->error, "%s", session_error(monitor->session)));
}

static bool queue_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    const Event *first = monitor->machine->scheduler.queue;
    for (const Event *event = first; event != NULL; event = event->next_due) {
        const uint64_t wait =
            event->due > monitor->cpu->cycles ? event->due - monitor->cpu->cycles : 0;
        report_row(&monitor->report,
                   CELLS(number_cell("cycle", event->due),
                         real_cell("milliseconds",
                                   1000 * seconds_of(session_rate(monitor->session), wait), 4),
                         text_cell("event", event->name)));
    }
    if (first == NULL && !monitor->report.json) {
        report_line(&monitor->report, NULL, "No event is scheduled.");
    }
    return true;
}

const Command device_commands[] = {
    {.name = "devices",
     .syntax = "[DEVICE]",
     .summary = "list the devices, or show one's registers",
     .help = "`examine`, `deposit` and expressions take these names; an array's takes an index.",
     .example = "devices hp0",
     .run = devices_command,
     .complete = complete_device},
    {.name = "units",
     .syntax = "",
     .summary = "list the attached disks and tapes",
     .help = "The counts are of transfers since power-up.",
     .example = "units",
     .run = units_command},
    {.name = "attach",
     .syntax = "UNIT FILE[,type=T][,ro][,overlay]",
     .summary = "put an image in a drive",
     .help = "It takes what --disk and --tape do. Most guests look for drives only as they boot.",
     .example = "attach hp1 spare.dsk,overlay",
     .run = attach_command,
     .complete = complete_attach},
    {.name = "detach",
     .syntax = "UNIT",
     .summary = "take an image out",
     .help = "The drive goes off line. What was written to an overlay is dropped.",
     .example = "detach hp1",
     .run = detach_command,
     .complete = complete_unit},
    {.name = "queue",
     .syntax = "",
     .summary = "show the devices' events that are to come",
     .help = "Each has the cycle at which it is due, and how far off that is.",
     .example = "queue",
     .run = queue_command},
    {0},
};
