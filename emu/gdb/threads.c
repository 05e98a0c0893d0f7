/* Each of the guest's processes is a thread. Where none is known, the processor is the only one. */
#include <string.h>

#include "emu/debug/channels.h"
#include "emu/gdb/object.h"

enum { THREADS_PER_PACKET = 256 };

static uint32_t thread_of(int32_t pid)
{
    return pid > 0 ? (uint32_t)pid : THREAD_SWAPPER;
}

uint32_t running_thread(GdbStub *stub)
{
    Running running;
    const bool is_known = observer_current(stub->debugger->observer, &running) && running.pid >= 0;
    return is_known ? thread_of(running.pid) : THREAD_PROCESSOR;
}

Subject thread_subject(GdbStub *stub, uint32_t thread)
{
    if (thread == THREAD_ANY || thread == running_thread(stub)) {
        return ANY_SUBJECT;
    }
    return (Subject){.pid = thread == THREAD_SWAPPER ? 0 : (int32_t)(thread & INT32_MAX)};
}

bool take_thread(const char **cursor, uint32_t *thread)
{
    *thread = THREAD_ANY;
    return take_prefix(cursor, "-1") || take_hex_number(cursor, thread);
}

static const Process *thread_process(GdbStub *stub, uint32_t thread)
{
    const Model *model = observer_model(stub->debugger->observer);
    return model_find_process(model, thread == THREAD_SWAPPER ? 0 : (int32_t)(thread & INT32_MAX));
}

static bool is_alive(GdbStub *stub, uint32_t thread)
{
    if (thread == THREAD_ANY || thread == running_thread(stub)) {
        return true;
    }
    const Process *process = thread_process(stub, thread);
    return process != NULL && process->state != PROCESS_ZOMBIE;
}

/* There is one processor, so a thread chosen for running means nothing. */
bool choose_thread(GdbStub *stub, const char *arguments)
{
    const bool is_for_access = take_prefix(&arguments, "g");
    uint32_t thread = THREAD_ANY;
    if ((!is_for_access && !take_prefix(&arguments, "c")) || !take_thread(&arguments, &thread) ||
        !is_alive(stub, thread)) {
        return false;
    }
    stub->thread = is_for_access ? thread : stub->thread;
    return true;
}

bool test_thread(GdbStub *stub, const char *arguments)
{
    uint32_t thread = THREAD_ANY;
    return take_thread(&arguments, &thread) && is_alive(stub, thread);
}

bool name_running_thread(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    add_format(&stub->reply, "QC%x", running_thread(stub));
    return true;
}

bool list_first_threads(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    stub->listed_threads = 0;
    add_format(&stub->reply, "m%x", running_thread(stub));
    return true;
}

bool list_more_threads(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    const uint32_t running = running_thread(stub);
    const Model *model = observer_model(stub->debugger->observer);
    uint32_t count = 0;
    while (stub->listed_threads < model->process_count && count < THREADS_PER_PACKET) {
        const Process *process = model->by_pid[stub->listed_threads++];
        if (process->state != PROCESS_ZOMBIE && thread_of(process->pid) != running) {
            add_format(&stub->reply, "%c%x", count++ == 0 ? 'm' : ',', thread_of(process->pid));
        }
    }
    if (count == 0) {
        add_format(&stub->reply, "l");
    }
    return true;
}

bool describe_thread(GdbStub *stub, const char *arguments)
{
    uint32_t thread = THREAD_ANY;
    if (!take_thread(&arguments, &thread)) {
        return false;
    }
    const Process *process = thread_process(stub, thread);
    char text[2 * LABEL_SIZE] = "the processor";
    char channel[LABEL_SIZE];
    if (process != NULL) {
        const bool waits = process->wait_channel != 0;
        snprintf(text, sizeof text, "%s, pid %d, %s%s%s", process->name, process->pid,
                 process_state_name(process->state), waits ? " on " : "",
                 waits ? name_channel(stub->debugger, process->wait_channel, channel) : "");
    }
    add_hex(&stub->reply, text, strlen(text));
    return true;
}
