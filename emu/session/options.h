/* What the command line asks for. Strings point into the arguments that were parsed. */
#ifndef EMU_SESSION_OPTIONS_H
#define EMU_SESSION_OPTIONS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"
#include "emu/machine/model.h"
#include "emu/store/attachment.h"

enum {
    MAX_ATTACHMENTS = 32,
    MAX_LOADS = 16,
    MAX_DEVICES = 16,
    MAX_COMMANDS = 1024,
    MAX_SIMH_ARGUMENTS = 9,
    SETTABLE_REGISTERS = 15, /* R0 to R11, AP, FP and SP */
    MAX_BOOT_ARGUMENTS = 1023,
};

enum { NO_ESCAPE_KEY = -1, DEFAULT_ESCAPE_KEY = -2 };

/* A speed is guest seconds per host second, or one of these. */
#define SPEED_DEFAULT (-1.0)
#define SPEED_MAX 0.0

typedef enum EngineChoice { CHOOSE_FASTEST_ENGINE, CHOOSE_INTERP, CHOOSE_JIT } EngineChoice;
typedef enum TimingChoice { CHOOSE_DEFAULT_TIMING, CHOOSE_FAST, CHOOSE_DETAILED } TimingChoice;

typedef struct Load {
    char path[PATH_MAX];
    uint32_t address;
} Load;

/* --device NAME[=FILE] */
typedef struct DeviceOption {
    char name[16];
    const char *path; /* for its output, or NULL */
} DeviceOption;

/* One -e or --script. */
typedef struct StartupCommand {
    bool is_script;
    const char *text; /* the command, or the script's path */
} StartupCommand;

typedef struct Options {
    bool help;
    bool version;
    bool headless;
    bool monitor;
    bool quiet;                /* no notices */
    const MachineModel *model; /* NULL for the default */
    uint32_t memory_size;      /* in bytes; 0 for the default */
    Attachment attachments[MAX_ATTACHMENTS];
    size_t attachment_count;
    DeviceOption devices[MAX_DEVICES];
    size_t device_count;
    const char *network;   /* as network_parse() takes it, or NULL */
    const char *vmb_path;  /* NULL for the bundled bootstrap */
    const char *boot_unit; /* NULL for the first disk */
    const char *boot_arguments;
    Load loads[MAX_LOADS];
    size_t load_count;
    uint32_t registers[SETTABLE_REGISTERS];
    uint32_t registers_set; /* a bit for each */
    bool has_start;
    uint32_t start;
    StartupCommand commands[MAX_COMMANDS];
    size_t command_count;
    EngineChoice engine;
    TimingChoice timing;
    double speed;
    bool host_clock;
    bool has_date;
    int64_t date;          /* seconds since 1970, UTC */
    double limit_seconds;  /* 0 for none */
    uint32_t history_size; /* bytes for checkpoints; 0 turns going back off */
    int escape_key;        /* a control character, NO_ESCAPE_KEY or DEFAULT_ESCAPE_KEY */
    uint16_t dz_port;      /* 0 for no DZ11 */
    uint32_t dz_lines;     /* 0 for eight */
    bool has_gdb_port;
    uint16_t gdb_port;     /* 0 for any that is free */
    const char *simh_path; /* a SIMH command file, which sets the machine up and starts it */
    const char *simh_arguments[MAX_SIMH_ARGUMENTS];
    size_t simh_argument_count;
    const char *record_path;
    const char *replay_path;
    const char *restore_path;
    const char *stats_path;
    const char *kernel_path; /* for the observer, in place of the boot disk's */
    const char *events_path;
    const char *trace_path;
    const char *counters_path;
    const char *view;
    const char *window_size;
    const char *theme;
    const char *lesson;
} Options;

/* Sets every option to its default. */
void options_init(Options *options);

/* Applies `count` arguments, without the program's name, on top of what `options` holds. On failure
 * `error` names the option, the cause and the cure. */
bool options_parse(Options *options, int count, char *const *arguments, Error *error);

/* Parses UNIT=FILE[,type=T][,ro][,overlay]. */
bool options_parse_attachment(const char *text, Attachment *attachment, Error *error);

/* Whether a name such as "hp0" is that of a disk, or of a tape, going by its letters. */
bool options_unit_is_disk(const char *unit);
bool options_unit_is_tape(const char *unit);

/* Parses real, Nx or max. */
bool options_parse_speed(const char *text, double *speed);

/* Prints the text of --help. */
void options_print_help(FILE *out);

#endif
