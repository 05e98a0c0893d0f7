/* Whose addresses, registers and symbols a command means: the processor's, or one process's. */
#ifndef EMU_MONITOR_SUBJECT_H
#define EMU_MONITOR_SUBJECT_H

#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"
#include "emu/observe/observer.h"

/* A pid, a program's name, or with NO_PID and "" whatever the processor is running. */
typedef struct Subject {
    int32_t pid;
    char program[NAME_SIZE];
} Subject;

#define ANY_SUBJECT ((Subject){.pid = NO_PID})

/* The registers of the processor, or those that a process saved when it last ran. */
typedef struct Context {
    uint32_t r[REGISTER_COUNT];
    uint32_t psl;
    uint32_t stack[STACK_COUNT];
    MapRegisters map;
} Context;

static inline bool subject_is_any(const Subject *subject)
{
    return subject->pid == NO_PID && subject->program[0] == '\0';
}

/* Takes a pid, which may be an expression in parentheses or a $variable, or a program's name. */
bool subject_parse(Monitor *monitor, Line *line, Subject *subject);

/* Whether the processor is running the subject now. Cheap, and safe within a hook. */
bool subject_is_running(Monitor *monitor, const Subject *subject);

/* Whether an event concerns the subject, or a page of its program's text. */
bool subject_has_event(const Subject *subject, const EventLog *log, const KernelEvent *event);

/* Tells processes apart: by pid, or in a kernel that is not known by their control blocks. */
int64_t running_identity(Monitor *monitor);

/* The kernel's structures, or NULL, with an error, if it is not a kernel that is known. */
const Model *known_model(Monitor *monitor);

/* The process that the monitor's subject means, or NULL, with an error. */
const Process *subject_process(Monitor *monitor, const Model *model);

/* Fail if the subject does not exist or is swapped out. */
bool subject_map(Monitor *monitor, MapRegisters *map);
bool subject_context(Monitor *monitor, Context *context);

#endif
