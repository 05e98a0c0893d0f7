#include "emu/session/options.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "emu/machine/machine.h"
#include "emu/net/network_spec.h"
#include "emu/session/option_values.h"

#define KILOBYTE UINT64_C(1024)
#define MEGABYTE (KILOBYTE * KILOBYTE)
#define DEFAULT_HISTORY_SIZE (24 * MEGABYTE)
#define MAX_HISTORY_SIZE (2048 * MEGABYTE)
#define MEMORY_STEP (64 * KILOBYTE)
#define MAX_LIMIT_SECONDS 1e12

typedef struct OptionRow {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    /* On failure `error` holds the cause and the cure; the caller adds the option. */
    bool (*apply)(Options *options, const char *value, Error *error);
    const char *help;
    size_t field; /* without `apply`: where in Options the value's text, or the switch, goes */
} OptionRow;

bool options_unit_is_tape(const char *unit)
{
    return strncasecmp(unit, "ts", 2) == 0 || strncasecmp(unit, "ht", 2) == 0;
}

static bool add_attachment(Options *options, const Attachment *attachment, Error *error)
{
    for (size_t i = 0; i < options->attachment_count; i++) {
        if (strcmp(options->attachments[i].unit, attachment->unit) == 0) {
            return attachment->unit[0] != '\0'
                       ? fail(error, "%s holds %s already; choose another unit", attachment->unit,
                              options->attachments[i].path)
                       : fail(error,
                              "only one DISK can be booted; attach others with --disk UNIT=FILE");
        }
    }
    if (options->attachment_count == MAX_ATTACHMENTS) {
        return fail(error, "at most %d images can be attached", MAX_ATTACHMENTS);
    }
    options->attachments[options->attachment_count++] = *attachment;
    return true;
}

static bool apply_boot_disk(Options *options, const char *value, Error *error)
{
    Attachment attachment = {0};
    return option_path(attachment.path, value, strlen(value), error) &&
           option_image_flags(&attachment, error) && add_attachment(options, &attachment, error);
}

static bool has_extension(const char *name, const char *extension)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL && strcasecmp(dot, extension) == 0;
}

/* What is no option is the DISK, or a SIMH command file and then its arguments. */
static bool apply_operand(Options *options, const char *value, Error *error)
{
    if (options->simh_path == NULL) {
        if (!has_extension(value, ".ini") && !has_extension(value, ".simh")) {
            return apply_boot_disk(options, value, error);
        }
        options->simh_path = value;
        return true;
    }
    if (options->simh_argument_count == MAX_SIMH_ARGUMENTS) {
        return fail(error, "a command file takes at most %d arguments", MAX_SIMH_ARGUMENTS);
    }
    options->simh_arguments[options->simh_argument_count++] = value;
    return true;
}

static bool apply_disk(Options *options, const char *value, Error *error)
{
    Attachment attachment;
    return options_parse_attachment(value, &attachment, error) &&
           (options_unit_is_disk(attachment.unit) ||
            fail(error, "%s is not a disk unit; use hp0 to hp7, or ra0 to ra3", attachment.unit)) &&
           add_attachment(options, &attachment, error);
}

static bool apply_tape(Options *options, const char *value, Error *error)
{
    Attachment attachment;
    return options_parse_attachment(value, &attachment, error) &&
           (options_unit_is_tape(attachment.unit) ||
            fail(error, "%s is not a tape unit; use ts0 or ht0", attachment.unit)) &&
           add_attachment(options, &attachment, error);
}

static bool apply_floppy(Options *options, const char *value, Error *error)
{
    Attachment attachment = {.unit = "cs0"};
    return option_path(attachment.path, value, strlen(value), error) &&
           option_image_flags(&attachment, error) && add_attachment(options, &attachment, error);
}

static bool apply_dz(Options *options, const char *value, Error *error)
{
    static const char lines[] = ",lines=";
    const size_t length = strcspn(value, ",");
    char number[PATH_MAX];
    uint32_t port = 0;
    snprintf(number, sizeof number, "%.*s", (int)length, value);
    if (!option_longword(number, &port, error) || port == 0 || port > UINT16_MAX) {
        return fail(error, "give a TCP port from 1 to 65535");
    }
    options->dz_port = (uint16_t)port;
    return value[length] == '\0' ||
           (strncmp(value + length, lines, strlen(lines)) == 0 &&
            option_longword(value + length + strlen(lines), &options->dz_lines, error) &&
            options->dz_lines != 0) ||
           fail(error, "after the port, write ,lines= and 8, 16, 24 or 32");
}

static bool apply_device(Options *options, const char *value, Error *error)
{
    if (options->device_count == MAX_DEVICES) {
        return fail(error, "at most %d devices can be added", MAX_DEVICES);
    }
    DeviceOption *device = &options->devices[options->device_count++];
    const size_t length = strcspn(value, "=");
    snprintf(device->name, sizeof device->name, "%.*s", (int)length, value);
    device->path = value[length] == '=' ? value + length + 1 : NULL;
    return (length != 0 && (device->path == NULL || device->path[0] != '\0')) ||
           fail(error, "write NAME or NAME=FILE, as in lp0=listing.txt");
}

static bool apply_network(Options *options, const char *value, Error *error)
{
    NetworkSpec spec;
    if (options->network != NULL) {
        return fail(error, "the machine has one Ethernet; put all its settings in one --net");
    }
    options->network = value;
    return network_parse(value, &spec, error);
}

static bool apply_model(Options *options, const char *value, Error *error)
{
    options->model = machine_model_find(value);
    return options->model != NULL || fail(error, "choose 780 or 750");
}

static bool apply_gdb(Options *options, const char *value, Error *error)
{
    uint32_t port = 0;
    if (!option_longword(value, &port, error) || port > UINT16_MAX) {
        return fail(error, "give a TCP port from 1 to 65535, or 0 for any");
    }
    options->has_gdb_port = true;
    options->gdb_port = (uint16_t)port;
    return true;
}

static bool apply_escape(Options *options, const char *value, Error *error)
{
    static const char *const prefixes[] = {"^", "ctrl-", "ctrl+", "c-"};
    if (strcasecmp(value, "none") == 0) {
        options->escape_key = NO_ESCAPE_KEY;
        return true;
    }
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        const size_t length = strlen(prefixes[i]);
        if (strncasecmp(value, prefixes[i], length) == 0 && strlen(value) == length + 1) {
            const int key = toupper((unsigned char)value[length]);
            options->escape_key = key - '@';
            if (key >= '@' && key <= '_') {
                return true;
            }
        }
    }
    return fail(error, "give a control key, such as ^E or ^], or none");
}

static bool apply_memory(Options *options, const char *value, Error *error)
{
    uint64_t size;
    if (!option_size(value, &size) || size < MEMORY_MINIMUM || size > MEMORY_MAXIMUM ||
        size % MEMORY_STEP != 0) {
        return fail(error, "give a size from 512K to 128M, in steps of 64K, such as 2M or 1536K");
    }
    options->memory_size = (uint32_t)size;
    return true;
}

static bool apply_history(Options *options, const char *value, Error *error)
{
    uint64_t size;
    if (!option_size(value, &size) || (size != 0 && size < MEGABYTE) || size > MAX_HISTORY_SIZE) {
        return fail(error, "give a size from 1M to 2G, or 0 for no going back");
    }
    options->history_size = (uint32_t)size;
    return true;
}

static bool apply_boot(Options *options, const char *value, Error *error)
{
    options->boot_unit = value;
    return options_unit_is_disk(value) || options_unit_is_tape(value) ||
           fail(error, "only a disk or a tape can be booted: hp0 to hp7, ra0 to ra3, ts0 or ht0");
}

static bool apply_boot_arguments(Options *options, const char *value, Error *error)
{
    options->boot_arguments = value;
    return strlen(value) <= MAX_BOOT_ARGUMENTS ||
           fail(error, "at most %d bytes fit", MAX_BOOT_ARGUMENTS);
}

static bool apply_load(Options *options, const char *value, Error *error)
{
    const char *at = strrchr(value, '@');
    if (at == NULL) {
        return fail(error, "write FILE@ADDRESS, as in boot@0 or test.bin@0x200");
    }
    if (options->load_count == MAX_LOADS) {
        return fail(error, "at most %d files can be loaded", MAX_LOADS);
    }
    Load *load = &options->loads[options->load_count++];
    return option_path(load->path, value, (size_t)(at - value), error) &&
           option_longword(at + 1, &load->address, error);
}

static bool apply_set(Options *options, const char *value, Error *error)
{
    static const char *const names[SETTABLE_REGISTERS] = {
        "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "ap", "fp", "sp"};
    for (size_t i = 0; i < SETTABLE_REGISTERS; i++) {
        const size_t length = strlen(names[i]);
        if (strncasecmp(value, names[i], length) == 0 && value[length] == '=') {
            options->registers_set |= 1U << i;
            return option_longword(value + length + 1, &options->registers[i], error);
        }
    }
    return fail(error, "write REGISTER=VALUE, with r0 to r11, ap, fp or sp; --start sets the PC");
}

static bool apply_start(Options *options, const char *value, Error *error)
{
    options->has_start = true;
    return option_longword(value, &options->start, error);
}

static bool add_command(Options *options, StartupCommand command, Error *error)
{
    if (options->command_count == MAX_COMMANDS) {
        return fail(error, "at most %d commands fit; put them in a --script", MAX_COMMANDS);
    }
    options->commands[options->command_count++] = command;
    return true;
}

static bool apply_command(Options *options, const char *value, Error *error)
{
    return add_command(options, (StartupCommand){.text = value}, error);
}

static bool apply_script(Options *options, const char *value, Error *error)
{
    return add_command(options, (StartupCommand){.is_script = true, .text = value}, error);
}

static bool choose(const char *value, const char *first, const char *second, bool *is_second,
                   Error *error)
{
    *is_second = strcasecmp(value, second) == 0;
    return *is_second || strcasecmp(value, first) == 0 ||
           fail(error, "choose %s or %s", first, second);
}

static bool apply_engine(Options *options, const char *value, Error *error)
{
    bool jit;
    const bool ok = choose(value, "interp", "jit", &jit, error);
    options->engine = jit ? CHOOSE_JIT : CHOOSE_INTERP;
    return ok;
}

static bool apply_timing(Options *options, const char *value, Error *error)
{
    bool detailed;
    const bool ok = choose(value, "fast", "detailed", &detailed, error);
    options->timing = detailed ? CHOOSE_DETAILED : CHOOSE_FAST;
    return ok;
}

static bool apply_clock(Options *options, const char *value, Error *error)
{
    return choose(value, "virtual", "host", &options->host_clock, error);
}

static bool apply_speed(Options *options, const char *value, Error *error)
{
    return options_parse_speed(value, &options->speed) ||
           fail(error, "choose real, max, or a factor such as 10x or 0.5x");
}

static bool apply_date(Options *options, const char *value, Error *error)
{
    options->has_date = true;
    return option_date(value, &options->date, error);
}

static bool apply_limit(Options *options, const char *value, Error *error)
{
    double seconds;
    const char *rest;
    if (!option_positive(value, &seconds, &rest) || *rest != '\0' || seconds > MAX_LIMIT_SECONDS) {
        return fail(error, "give a number of guest seconds above zero, such as 60 or 0.5");
    }
    options->limit_seconds = seconds;
    return true;
}

#define FIELD(name) offsetof(Options, name)

static const OptionRow rows[] = {
    {"--model", "780|750", apply_model, "a VAX-11/780, the default, or an 11/750", 0},
    {"--memory", "SIZE", apply_memory, "512K to 128M; 4M for the bundled guest, else 8M", 0},
    {"--disk", "UNIT=FILE", apply_disk, "hp0-hp7 or ra0-ra3; add ,type=T ,ro or ,overlay", 0},
    {"--tape", "UNIT=FILE", apply_tape, "a .tap image in ts0 or ht0; add ,ro or ,overlay", 0},
    {"--floppy", "FILE", apply_floppy, "an RX01 or TU58 in the console; add ,ro or ,overlay", 0},
    {"--dz", "PORT", apply_dz, "terminal lines, by telnet to localhost; add ,lines=N", 0},
    {"--net", "user|udp=L:P", apply_network, "Ethernet; add ,forward=HOST:GUEST or ,outbound", 0},
    {"--device", "NAME[=FILE]", apply_device, "add a device: lp0=FILE is a line printer", 0},
    {"--boot", "UNIT", apply_boot, "the disk or tape to boot; by default the first disk", 0},
    {"--vmb", "FILE", NULL, "boot through this copy of DEC's VMB", FIELD(vmb_path)},
    {"--boot-args", "TEXT", apply_boot_arguments,
     "single, bootblock, kernel=PATH, name=value and more", 0},
    {"--load", "FILE@ADDRESS", apply_load, "put raw bytes in memory", 0},
    {"--set", "REGISTER=VALUE", apply_set, "set r0-r11, ap, fp or sp", 0},
    {"--start", "ADDRESS", apply_start, "start there; by default at the first --load", 0},
    {"-e", "COMMAND", apply_command, "run a monitor command; the machine starts stopped", 0},
    {"--script", "FILE", apply_script, "run the monitor commands in a file", 0},
    {"--simh", "FILE", NULL, "run a SIMH command file, whatever its name", FIELD(simh_path)},
    {"--engine", "interp|jit", apply_engine, "by default the fastest that can serve", 0},
    {"--timing", "fast|detailed", apply_timing, "detailed for the bundled guest, else fast", 0},
    {"--speed", "real|Nx|max", apply_speed, "the pace against the host's clock", 0},
    {"--clock", "virtual|host", apply_clock, "the guest's clocks follow cycles, or the wall", 0},
    {"--date", "DATE", apply_date, "the time of day at power-up, as 1986-06-06T12:30:00", 0},
    {"--limit", "SECONDS", apply_limit, "stop, with status 3, after this much guest time", 0},
    {"--record", "FILE", NULL, "write a recording of the run", FIELD(record_path)},
    {"--replay", "FILE", NULL, "repeat a recorded run", FIELD(replay_path)},
    {"--restore", "FILE", NULL, "go on from a snapshot", FIELD(restore_path)},
    {"--history", "SIZE", apply_history, "memory for going back: 24M by default", 0},
    {"--stats", "FILE", NULL, "at exit, write counts and the state's hash as JSON",
     FIELD(stats_path)},
    {"--export-events", "FILE", NULL, "write the kernel's memory events as JSON Lines",
     FIELD(events_path)},
    {"--export-trace", "FILE", NULL, "write them as a trace that Perfetto opens",
     FIELD(trace_path)},
    {"--export-counters", "FILE", NULL, "write the counters over time as CSV",
     FIELD(counters_path)},
    {"--kernel", "FILE", NULL, "read symbols from this a.out, not the disk's /vmunix",
     FIELD(kernel_path)},
    {"--view", "NAME", NULL, "the view that the window starts with", FIELD(view)},
    {"--window", "WxH", NULL, "the size of the window, in pixels", FIELD(window_size)},
    {"--theme", "dark|light", NULL, "the display's colours", FIELD(theme)},
    {"--lesson", "NAME|FILE", NULL, "a guided lesson; `list` names them", FIELD(lesson)},
    {"--headless", NULL, NULL, "no window: the console is this terminal", FIELD(headless)},
    {"--escape", "KEY", apply_escape, "the key that enters the monitor, as ^E, or none", 0},
    {"--monitor", NULL, NULL, "start stopped, in the monitor", FIELD(monitor)},
    {"--gdb", "PORT", apply_gdb, "start stopped, and serve GDB on that port of localhost", 0},
    {"--quiet", NULL, NULL, "print no notices", FIELD(quiet)},
    {"--help", NULL, NULL, "print this", FIELD(help)},
    {"--version", NULL, NULL, "print the version", FIELD(version)},
};

enum { ROW_COUNT = sizeof rows / sizeof *rows };

/* Finds the option that `argument` names, before any "=". */
static const OptionRow *find_row(const char *argument, Error *error)
{
    argument = strcmp(argument, "-h") == 0 ? "--help" : argument;
    const size_t length = strcspn(argument, "=");
    const char *similar = NULL;
    for (size_t i = 0; i < ROW_COUNT; i++) {
        const char *name = rows[i].name;
        if (strlen(name) == length && strncmp(name, argument, length) == 0) {
            return &rows[i];
        }
        if (similar == NULL &&
            strncasecmp(name + strspn(name, "-"), argument + strspn(argument, "-"), 3) == 0) {
            similar = name;
        }
    }
    if (similar != NULL) {
        fail(error, "unknown option %s; did you mean %s? --help lists them all", argument, similar);
    } else {
        fail(error, "unknown option %s; --help lists the options", argument);
    }
    return NULL;
}

/* Applies the option at `*index`, and moves that to the last argument that it takes. */
static bool apply_option(Options *options, int count, char *const *arguments, int *index,
                         Error *error)
{
    const OptionRow *row = find_row(arguments[*index], error);
    if (row == NULL) {
        return false;
    }
    const char *equals = strchr(arguments[*index], '=');
    if (row->value == NULL) {
        memcpy((char *)options + row->field, &(bool){true}, sizeof(bool));
        return equals == NULL || fail(error, "%s takes no value", row->name);
    }
    if (equals == NULL && *index + 1 == count) {
        return fail(error, "%s needs a value: %s %s", row->name, row->name, row->value);
    }
    const char *value = equals != NULL ? equals + 1 : arguments[++*index];
    if (row->apply == NULL) {
        memcpy((char *)options + row->field, &value, sizeof value);
        return value[0] != '\0' ||
               fail(error, "%s needs a value: %s %s", row->name, row->name, row->value);
    }
    Error cause;
    return row->apply(options, value, &cause) ||
           fail(error, "%s %.200s: %s", row->name, value, cause.message);
}

static bool check_combination(const Options *options, Error *error)
{
    if (options->replay_path != NULL && options->restore_path != NULL) {
        return fail(error, "--replay and --restore each set the whole machine; give one of them");
    }
    if (options->replay_path != NULL && options->record_path != NULL) {
        return fail(error, "--record with --replay would only copy the recording; copy the file");
    }
    if (options->simh_path != NULL &&
        (options->replay_path != NULL || options->restore_path != NULL)) {
        return fail(error,
                    "%s would set up a machine that --replay or --restore sets; leave it out",
                    options->simh_path);
    }
    if (options->simh_path != NULL && options->has_gdb_port) {
        return fail(error, "--gdb and a SIMH command file each drive the machine; give one");
    }
    if (options->boot_unit != NULL && options->has_start) {
        return fail(error, "--boot and --start each say where to begin; give one of them");
    }
    return true;
}

void options_init(Options *options)
{
    memset(options, 0, sizeof *options);
    options->speed = SPEED_DEFAULT;
    options->escape_key = DEFAULT_ESCAPE_KEY;
    options->history_size = DEFAULT_HISTORY_SIZE;
}

bool options_parse(Options *options, int count, char *const *arguments, Error *error)
{
    bool only_files = false;
    for (int i = 0; i < count; i++) {
        Error cause;
        if (!only_files && strcmp(arguments[i], "--") == 0) {
            only_files = true;
        } else if (!only_files && arguments[i][0] == '-') {
            if (!apply_option(options, count, arguments, &i, error)) {
                return false;
            }
        } else if (!apply_operand(options, arguments[i], &cause)) {
            return fail(error, "%.200s: %s", arguments[i], cause.message);
        }
    }
    return check_combination(options, error);
}

void options_print_help(FILE *out)
{
    fputs("usage: starvax [OPTION]... [DISK]   boot DISK, or else the bundled guest\n"
          "       starvax FILE.ini [ARG]...    run a SIMH command file\n"
          "       starvax test [IMAGE|DIR]...  run regression images\n"
          "       starvax disk COMMAND ...     make and read 4.3BSD disk images\n"
          "       starvax tape COMMAND ...     make and read .tap images\n"
          "       starvax lab COMMAND ...      measure paging: sweeps, traces and miss curves\n"
          "       starvax guest COMMAND ...    copy the system disk, compile for it, change its "
          "kernel\n"
          "\n"
          "A VAX-11/780 that shows its memory at work.\n\n",
          out);
    for (size_t i = 0; i < ROW_COUNT; i++) {
        const int width =
            fprintf(out, "  %s %s", rows[i].name, rows[i].value != NULL ? rows[i].value : "");
        fprintf(out, "%*s%s\n", 26 - width, "", rows[i].help);
    }
    fputs(
        "\nNumbers are decimal, or hex after 0x. Ctrl-P stops the machine and enters the monitor;\n"
        "typed twice quickly, it goes to the guest.\n"
        "Exit status: 0 success, 1 a check failed, 2 a wrong call or file, 3 the limit.\n",
        out);
}
