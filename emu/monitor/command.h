/* A command is one row of a family's table. The families are in commands/. */
#ifndef EMU_MONITOR_COMMAND_H
#define EMU_MONITOR_COMMAND_H

#include "emu/monitor/complete.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

typedef struct Command {
    const char *name;   /* NULL ends a table */
    const char *alias;  /* a short form that holds although it is not a unique abbreviation */
    const char *letter; /* the real console's, which comes first once SET DEFAULT has been given */
    const char *syntax; /* what follows the name; a line to each form */
    const char *summary;
    const char *help;
    const char *example;
    /*
     * Takes its arguments from the line, to the end of the command. False leaves an error. It never
     * waits for the machine: see begin_run().
     */
    bool (*run)(Monitor *monitor, Line *line);
    Completer *complete;
    bool repeats;      /* an empty line at the prompt gives it again */
    bool awaits_start; /* after START or BOOT it comes before the machine runs, not after */
} Command;

typedef struct Family {
    const char *title; /* NULL ends the list */
    const Command *commands;
} Family;

extern const Family families[];

extern const Command running_commands[];
extern const Command stopping_commands[];
extern const Command time_commands[];
extern const Command data_commands[];
extern const Command code_commands[];
extern const Command source_commands[];
extern const Command tracing_commands[];
extern const Command mapping_commands[];
extern const Command kernel_commands[];
extern const Command story_commands[];
extern const Command teaching_commands[];
extern const Command device_commands[];
extern const Command script_commands[];
extern const Command console_commands[];
extern const Command help_commands[];

/* By name, alias or unique abbreviation, in any letter case; NULL, with an error, otherwise. */
const Command *find_command(Monitor *monitor, const char *word);

/* These three push a task (tasks.h), so a command that calls one returns what it returns. */

/* The one command at the cursor, which must outlast it. */
bool begin_command(Monitor *monitor, Line *line);

/* A line's commands, and a file's lines, up to the first that fails. */
bool begin_line(Monitor *monitor, const char *text);
bool begin_script(Monitor *monitor, const char *path);

/* Runs a line to its end before it returns. Only for commands that may not move the machine. */
bool run_line_at_once(Monitor *monitor, const char *text);

#endif
