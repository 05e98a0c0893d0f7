/* Whose addresses, registers and symbols a command means: the processor's, or one process's. */
#ifndef EMU_DEBUG_SUBJECT_H
#define EMU_DEBUG_SUBJECT_H

#include "emu/observe/observer.h"

typedef struct Debugger Debugger;

enum { LABEL_SIZE = 128 }; /* holds a register's name, or an address with its symbol */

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
    uint32_t lost;     /* in a caller's: a bit for each register that the calls have not kept */
    bool follows_call; /* its PC is where a call or a CHMK returns to */
} Context;

/* Whether it names no process in particular. */
static inline bool subject_is_any(const Subject *subject)
{
    return subject->pid == NO_PID && subject->program[0] == '\0';
}

/* Whether the processor is running the subject now. Cheap, and safe within a hook. */
bool subject_is_running(Debugger *debugger, const Subject *subject);

/* Whether an event concerns the subject, or a page of its program's text. */
bool subject_has_event(const Subject *subject, const EventLog *log, const KernelEvent *event);

/* Tells processes apart: by pid, or in a kernel that is not known by their control blocks. */
int64_t running_identity(Debugger *debugger);

/* The kernel's structures, or NULL, with an error, if it is not a kernel that is known. */
const Model *known_model(Debugger *debugger);

/* The process that the debugger's subject means, or NULL, with an error. */
const Process *subject_process(Debugger *debugger, const Model *model);

/* Give the subject's map, or all of its registers. They fail if it does not exist or is swapped
 * out. */
bool subject_map(Debugger *debugger, MapRegisters *map);
bool subject_context(Debugger *debugger, Context *context);

#endif
