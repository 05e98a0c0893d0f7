#include "emu/monitor/monitor.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/clock.h"
#include "emu/host/terminal.h"
#include "emu/monitor/command.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/prompt.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"
#include "emu/session/loop.h"

bool monitor_shares_terminal(const Monitor *monitor)
{
    return monitor->config.out == stdout && !display_is_open(monitor->display);
}

static void hear_output(void *context, uint8_t byte)
{
    Monitor *monitor = context;
    if (byte != '\r' && monitor_shares_terminal(monitor)) {
        monitor->report.unfinished = byte == '\n' ? NULL : stdout;
    }
    if (matcher_add(&monitor->matcher, byte)) {
        monitor->arrived = true;
        session_request_stop(monitor->session, SESSION_BREAK);
    }
}

static void hear_jump(void *context)
{
    Monitor *monitor = context;
    if (monitor->debugger->reviewing) {
        return;
    }
    monitor->last_stop = SESSION_REACHED;
    monitor->matcher.length = 0;
    profile_jumped(monitor);
}

Monitor *monitor_create(Session *session, const MonitorConfig *config)
{
    Monitor *monitor = calloc(1, sizeof *monitor);
    if (monitor == NULL) {
        return NULL;
    }
    monitor->config = *config;
    monitor->config.out = config->out != NULL ? config->out : stdout;
    monitor->config.errors = config->errors != NULL ? config->errors : stderr;
    monitor->report.out = monitor->config.out;
    monitor->has_prompt = config->has_prompt;
    monitor->session = session;
    monitor->machine = session_machine(session);
    monitor->cpu = monitor->machine->cpu;
    monitor->console.size = SIZE_LONG;
    monitor->last_size = SIZE_LONG;
    monitor->error_status = STATUS_WRONG_CALL;
    monitor->listing_cycle = CYCLE_NEVER;
    monitor->audit_cycle = CYCLE_NEVER;
    monitor->listener =
        (SessionListener){.context = monitor, .output = hear_output, .jumped = hear_jump};
    session_listen(session, &monitor->listener);

    monitor->observer = config->observer != NULL ? config->observer : observer_create(session);
    if (monitor->observer != NULL) {
        monitor->debugger = debugger_create(monitor->observer, &monitor->error);
    }
    if (monitor->debugger != NULL) {
        monitor->debugger->sources.confined = config->restricted;
        monitor->display =
            config->display != NULL ? config->display : display_create(monitor->observer);
    }
    if (monitor->display == NULL) {
        monitor_destroy(monitor);
        return NULL;
    }
    return monitor;
}

/* Completes the files that commands have left open. */
static bool close_files(Monitor *monitor)
{
    bool complete = trace_stop(monitor);
    complete = close_log(monitor) && complete;
    return complete;
}

void monitor_destroy(Monitor *monitor)
{
    if (monitor == NULL) {
        return;
    }
    monitor->tasks.failed = true;
    tasks_work(monitor, NULL);
    monitor_conclude(monitor, close_files(monitor));
    profile_release(monitor);
    debugger_destroy(monitor->debugger);
    session_unlisten(monitor->session, &monitor->listener);
    if (monitor->config.display == NULL && monitor->display != NULL) {
        display_destroy(monitor->display);
    }
    if (monitor->config.observer == NULL && monitor->observer != NULL) {
        monitor_conclude(monitor, observer_finish(monitor->observer, &monitor->error));
        observer_destroy(monitor->observer);
    }
    free(monitor);
}

Line monitor_line(Monitor *monitor, const char *text)
{
    return (Line){.next = text,
                  .error = &monitor->error,
                  .radix = 10,
                  .rate = session_rate(monitor->session)};
}

void monitor_changed_machine(Monitor *monitor)
{
    monitor->last_stop = SESSION_REACHED;
    session_note_change(monitor->session);
}

bool monitor_test_failed(Monitor *monitor)
{
    monitor->error_status = STATUS_FAILED;
    return false;
}

void monitor_warn(Monitor *monitor, const char *message)
{
    FILE *errors = monitor->config.errors;
    report_flush(&monitor->report);
    if (errors == stderr && host_is_terminal(HOST_STDERR) && host_is_terminal(HOST_STDOUT)) {
        report_fresh_line(&monitor->report);
    }
    if (errors == stderr && !monitor->error_is_located && !monitor->has_prompt) {
        fputs("starvax: ", errors);
    }
    print_safely(errors, message);
    fflush(errors);
}

bool monitor_conclude(Monitor *monitor, bool succeeded)
{
    if (!succeeded) {
        monitor_warn(monitor, monitor->error.message);
        monitor->start_pending = false;
        if (monitor->status == STATUS_SUCCESS) {
            monitor->status = monitor->error_status;
        }
    }
    monitor->error_status = STATUS_WRONG_CALL;
    monitor->error_is_located = false;
    return succeeded;
}

/* Works to the end on what has been begun, attending to the terminal and the window meanwhile. */
static bool work_to_end(Monitor *monitor, bool has_begun)
{
    Tasks *tasks = &monitor->tasks;
    const uint64_t steps_end = host_now() + BRIEF_STEPPING;
    tasks->failed = !has_begun;
    while (!tasks_work(monitor, NULL)) {
        if (monitor->debugger->motion.ran_freely || host_now() >= steps_end) {
            session_serve_host(monitor->session, tasks->due, -1);
        }
    }
    return !tasks->failed;
}

bool monitor_run_line(Monitor *monitor, const char *line)
{
    return monitor_conclude(monitor, work_to_end(monitor, begin_line(monitor, line)));
}

bool monitor_run_script(Monitor *monitor, const char *path)
{
    return monitor_conclude(monitor, work_to_end(monitor, begin_script(monitor, path)));
}

static bool step_after_line(Monitor *monitor, void *state)
{
    (void)state;
    monitor->tasks.failed = monitor->tasks.failed || !begin_run_if_started(monitor);
    return true;
}

void monitor_give_line(Monitor *monitor, const char *line)
{
    monitor->abandoned = false;
    monitor->tasks.failed =
        task_push(monitor, step_after_line, 0) == NULL || !begin_line(monitor, line);
}

MonitorProgress monitor_work(Monitor *monitor)
{
    Tasks *tasks = &monitor->tasks;
    if (!tasks_work(monitor, NULL)) {
        return (MonitorProgress){.due = tasks->due};
    }
    const bool succeeded = monitor_conclude(monitor, !tasks->failed);
    tasks->failed = false;
    return (MonitorProgress){.done = true, .succeeded = succeeded};
}

bool monitor_obey(Monitor *monitor, const char *line)
{
    monitor_give_line(monitor, line);
    return work_to_end(monitor, !monitor->tasks.failed);
}

Debugger *monitor_debugger(const Monitor *monitor)
{
    return monitor->debugger;
}

const char *monitor_error(const Monitor *monitor)
{
    return monitor->error.message;
}

ExitStatus monitor_status(const Monitor *monitor)
{
    return monitor->status;
}

bool monitor_has_quit(const Monitor *monitor)
{
    return monitor->has_quit;
}

SessionStop monitor_last_stop(const Monitor *monitor)
{
    return monitor->last_stop;
}

static bool run_startup_commands(Monitor *monitor, const Options *options)
{
    if (monitor->config.prelude != NULL) {
        const PreludeEnd end = monitor->config.prelude(monitor->config.prelude_context, monitor);
        monitor->has_quit = end.quits;
        monitor->start_pending = end.starts_machine;
        monitor->status = end.status;
    } else if (options->command_count == 0 && !options->monitor) {
        monitor->start_pending = true;
    }
    for (size_t i = 0; i < options->command_count; i++) {
        const StartupCommand *command = &options->commands[i];
        if (monitor->has_quit || monitor->abandoned) {
            break;
        }
        if (command->is_script ? !monitor_run_script(monitor, command->text)
                               : !monitor_run_line(monitor, command->text)) {
            return false;
        }
    }
    return monitor_conclude(monitor, work_to_end(monitor, begin_run_if_started(monitor)));
}

/* A panic that ends an unattended run is a failure, unless the commands end with their own `quit`.
 */
static void fail_if_panicked(Monitor *monitor)
{
    enum { LAST_WORDS = 1024 };
    static const char announcement[] = "panic: ";
    if (monitor->last_stop != SESSION_HALTED || monitor->has_quit || monitor->has_prompt) {
        return;
    }
    size_t size;
    const uint8_t *text = session_console_text(monitor->session, &size, &(uint64_t){0});
    const size_t length = size < LAST_WORDS ? size : LAST_WORDS;
    if (length != 0 &&
        memmem(text + size - length, length, announcement, strlen(announcement)) != NULL) {
        fail(&monitor->error, "the guest's kernel panicked");
        monitor_conclude(monitor, monitor_test_failed(monitor));
    }
}

ExitStatus monitor_main(Session *session, const MonitorConfig *config)
{
    Monitor *monitor = monitor_create(session, config);
    if (monitor == NULL) {
        fputs("starvax: the host has too little memory for the monitor\n", stderr);
        return STATUS_WRONG_CALL;
    }
    const Options *options = session_options(session);
    const bool has_window = display_is_open(monitor->display);
    const bool is_terminal = host_is_terminal(HOST_STDIN);
    /* A prompt would go unseen after commands whose output goes to a file. */
    const bool is_batch = options->command_count != 0 && !options->monitor;
    monitor->has_prompt = is_terminal && (!is_batch || host_is_terminal(HOST_STDOUT));
    monitor->reads_input = !is_terminal && (options->monitor || (has_window && !is_batch));

    if (run_startup_commands(monitor, options) && !run_is_over(monitor)) {
        if (monitor->has_prompt) {
            prompt_user(monitor);
        } else if (monitor->reads_input) {
            read_commands(monitor);
        } else if (monitor->abandoned && is_batch) {
            fail(&monitor->error, "interrupted before the commands were done");
            monitor_conclude(monitor, monitor_test_failed(monitor));
        } else if (monitor->abandoned) {
            monitor->took_input = true;
            read_commands(monitor);
        }
    }
    fail_if_panicked(monitor);
    monitor_conclude(monitor, close_files(monitor));
    const ExitStatus status = monitor->status;
    monitor_destroy(monitor);
    return status;
}
