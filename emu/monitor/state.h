/* The monitor's state, which all of its files share. */
#ifndef EMU_MONITOR_STATE_H
#define EMU_MONITOR_STATE_H

#include "emu/debug/debugger.h"
#include "emu/display/display.h"
#include "emu/monitor/expect.h"
#include "emu/monitor/monitor.h"
#include "emu/monitor/report.h"
#include "emu/monitor/tasks.h"
#include "emu/monitor/tracers.h"

enum { NESTING_LIMIT = 16, VARIABLE_LIMIT = 256 };

typedef struct Variable {
    char name[WORD_SIZE];
    int64_t value;
} Variable;

/* What the console's SET commands change. It holds to the end of the script that set it. */
typedef struct ConsoleDefaults {
    uint32_t radix; /* 0 until it is set */
    uint32_t size;
    Space space;
    uint32_t relocation;
} ConsoleDefaults;

/* Where the command under way came from. */
typedef struct ScriptPosition {
    const char *path; /* of a script, or NULL */
    uint32_t line;
} ScriptPosition;

struct Monitor {
    MonitorConfig config;
    Session *session;
    Machine *machine;
    Cpu *cpu;
    Observer *observer;
    Debugger *debugger;
    Display *display;
    SessionListener listener;
    Report report;
    Output *log; /* where the report goes, or NULL */

    Tasks tasks;
    ScriptPosition source;
    uint32_t depth; /* of scripts and of commands inside commands */
    ConsoleDefaults console;
    bool has_prompt;  /* a user at a terminal can take over */
    bool reads_input; /* standard input holds commands, so it is not the console's */
    bool took_input;  /* it was the console's until a Ctrl-P in it */
    bool may_repeat;  /* an empty line at the prompt may give the last command again */
    bool abandoned;   /* the user has interrupted, so the rest of the commands are skipped */
    bool has_quit;
    bool start_pending; /* START or BOOT has left it to the next command to run the machine */
    Error error;
    bool error_is_located;
    ExitStatus error_status;
    ExitStatus status;

    SessionStop last_stop;
    bool arrived;         /* the run has found the text that it was looking for */
    bool in_commands;     /* of a breakpoint */
    bool commands_resume; /* and they said `continue` */
    uint64_t audit_cycle; /* of the last failed check that was reported */
    uint64_t check_end;   /* the cycle at which `check soon` gives up */

    MachineLocation last_location; /* of the last examine or deposit */
    uint32_t last_size;
    uint32_t last_value;
    uint32_t listing_end; /* where `disassemble` goes on, while the cycle is `listing_cycle` */
    uint64_t listing_cycle;
    SourceLine list_next; /* likewise for `list`, and `list_cycle` */
    uint64_t list_cycle;

    Variable variables[VARIABLE_LIMIT];
    size_t variable_count;
    Tracers tracers;
    ConsoleMatcher matcher;
};

/* A cursor at the start of `text`, whose errors are the monitor's. */
Line monitor_line(Monitor *monitor, const char *text);

/* Call after changing the machine other than by running it. */
void monitor_changed_machine(Monitor *monitor);

/* Fails as a test does, with exit status 1. The message is in `error` already. */
bool monitor_test_failed(Monitor *monitor);

/* Whether the guest's console shares this process's standard output. */
bool monitor_shares_terminal(const Monitor *monitor);

/* Prints a line on the stream for errors. */
void monitor_warn(Monitor *monitor, const char *message);

/* Gives a line, and works on it to its end, attending to the terminal and the window meanwhile. */
bool monitor_obey(Monitor *monitor, const char *line);

/* Prints the error of a failed command, if `succeeded` is false, and keeps its exit status. */
bool monitor_conclude(Monitor *monitor, bool succeeded);

#endif
