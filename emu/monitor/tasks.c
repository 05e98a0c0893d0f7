#include "emu/monitor/tasks.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/state.h"

struct Task {
    Task *below;
    TaskStep *step;
    max_align_t state[];
};

typedef struct SavedVariable {
    void *variable;
    size_t size;
    uint8_t value[];
} SavedVariable;

void *task_push(Monitor *monitor, TaskStep *step, size_t size)
{
    Task *task = calloc(1, sizeof *task + size);
    if (task == NULL) {
        fail(&monitor->error, "the host has too little memory");
        return NULL;
    }
    task->below = monitor->tasks.top;
    task->step = step;
    monitor->tasks.top = task;
    return task->state;
}

static bool restore_variable(Monitor *monitor, void *state)
{
    (void)monitor;
    const SavedVariable *saved = state;
    memcpy(saved->variable, saved->value, saved->size);
    return true;
}

bool restore_afterwards(Monitor *monitor, void *variable, size_t size)
{
    SavedVariable *saved = task_push(monitor, restore_variable, sizeof *saved + size);
    if (saved != NULL) {
        saved->variable = variable;
        saved->size = size;
        memcpy(saved->value, variable, size);
    }
    return saved != NULL;
}

/* A task may push its successor as it finishes, so it need not be on top any more. */
static void remove_task(Tasks *tasks, Task *task)
{
    Task **link = &tasks->top;
    while (*link != task) {
        link = &(*link)->below;
    }
    *link = task->below;
    free(task);
}

bool tasks_work(Monitor *monitor, const Task *base)
{
    Tasks *tasks = &monitor->tasks;
    tasks->yielded = false;
    while (tasks->top != base && !tasks->yielded) {
        Task *task = tasks->top;
        if (task->step(monitor, task->state)) {
            remove_task(tasks, task);
        }
    }
    return !tasks->yielded;
}
