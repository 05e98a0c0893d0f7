/*
 * The monitor never waits for the machine. Whatever it has begun and not finished is a task on a
 * stack: a script, a line of it, a command on that line, the run that the command has asked for.
 * Only the top task is stepped. After a failure each is stepped once more, to clean up.
 */
#ifndef EMU_MONITOR_TASKS_H
#define EMU_MONITOR_TASKS_H

#include "emu/monitor/monitor.h"

typedef struct Task Task;

/* Does a little, and may push other tasks. Returns whether the task is finished. */
typedef bool TaskStep(Monitor *monitor, void *state);

typedef struct Tasks {
    Task *top;
    bool failed;  /* a step sets this, with the monitor's error */
    bool yielded; /* a step sets this when the machine is running and the front end has its turn */
    uint64_t due; /* and this: the host's time at which there is more to run */
} Tasks;

/* Returns the task's state, `size` bytes of zeros that last as long as it does; or NULL, with an
 * error. */
void *task_push(Monitor *monitor, TaskStep *step, size_t size);

/* Gives a variable its present value again once the command under way is finished. */
bool restore_afterwards(Monitor *monitor, void *variable, size_t size);

/* Steps the tasks above `base`, which may be NULL. False if one has yielded before they are done.
 */
bool tasks_work(Monitor *monitor, const Task *base);

#endif
