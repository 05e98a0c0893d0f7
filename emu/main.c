/* The command line: picks a subcommand, or else joins a session to its monitor and its display. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/display/display.h"
#include "emu/display/lesson.h"
#include "emu/display/sdl/window.h"
#include "emu/ffs/command.h"
#include "emu/gdb/server.h"
#include "emu/host/output.h"
#include "emu/host/poller.h"
#include "emu/host/program.h"
#include "emu/lab/lab.h"
#include "emu/media/tape_command.h"
#include "emu/monitor/monitor.h"
#include "emu/observe/observer.h"
#include "emu/regress/machine_line.h"
#include "emu/regress/own_kernel.h"
#include "emu/regress/regress.h"
#include "emu/session/host.h"
#include "emu/session/session.h"
#include "emu/simh/simh.h"

/* The lesson that a run plays, if any, and the one that its user then asks for, if any. */
typedef struct Tour {
    Lesson *lesson;
    char next[LESSON_NAME_SIZE];
} Tour;

static ExitStatus report(const char *message)
{
    fprintf(stderr, "starvax: %s\n", message);
    return STATUS_WRONG_CALL;
}

static bool set_up_observer(Observer *observer, const Options *options, Error *error)
{
    const char *const exports[EXPORT_FORMAT_COUNT] = {
        [EXPORT_EVENTS] = options->events_path,
        [EXPORT_TRACE] = options->trace_path,
        [EXPORT_COUNTERS] = options->counters_path,
    };
    if (options->kernel_path != NULL &&
        !observer_load_kernel(observer, options->kernel_path, error)) {
        return false;
    }
    for (ExportFormat format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        if (exports[format] != NULL && !observer_export(observer, format, exports[format], error)) {
            return false;
        }
    }
    return true;
}

static bool set_display(Display *display, const char *option, const char *setting,
                        const char *value, Error *error)
{
    Error cause;
    return value == NULL ||
           display_command(display, 2, (const char *const[]){setting, value}, stdout, &cause) ||
           fail(error, "%s %s: %s", option, value, cause.message);
}

static SdlWindow *open_window(Session *session, Host *host, Display *display)
{
    const Options *options = session_options(session);
    Error error;
    SdlWindow *window = window_open(display, session, &error);
    host->has_window = window != NULL;
    if (!host->has_window && !options->quiet) {
        fprintf(stderr, "starvax: running headless, with the console on this terminal: %s\n",
                error.message);
    } else if (host->has_window && host->input_is_terminal && !options->quiet &&
               !options->monitor && options->command_count == 0) {
        fputs("starvax: the guest's console is in the window. This terminal is the monitor: press "
              "a key here for its prompt.\n",
              stderr);
    }
    return window;
}

static ExitStatus drive(Session *session, Host *host, Observer *observer, Display *display,
                        Tour *tour, Simh *simh)
{
    const Options *options = session_options(session);
    Error error;
    if (!set_up_observer(observer, options, &error) ||
        !set_display(display, "--view", "view", options->view, &error) ||
        !set_display(display, "--theme", "theme", options->theme, &error) ||
        (tour->lesson != NULL && !display_start_lesson(display, tour->lesson, &error)) ||
        !set_display(display, "--window", "size", options->window_size, &error)) {
        return report(error.message);
    }
    if (boots_stale_kernel(session)) {
        fprintf(stderr,
                "starvax: this disk holds another kernel than %s's; to change that, run: starvax "
                "disk put DISK %s/build/guest/changed/vmunix /vmunix\n",
                own_kernel_tree(), own_kernel_tree());
    }
    SdlWindow *window = options->headless ? NULL : open_window(session, host, display);
    const MonitorConfig config = {.observer = observer,
                                  .display = display,
                                  .prelude = simh != NULL ? simh_run : NULL,
                                  .prelude_context = simh};
    if (window != NULL) {
        display_offer_lessons(display);
    } else if (tour->lesson != NULL &&
               !display_lesson_command(display, LESSON_SHOW, 0, stdout, &error)) {
        return report(error.message);
    }
    ExitStatus status =
        options->has_gdb_port ? gdb_main(session, &config) : monitor_main(session, &config);
    window_close(window);
    if (simh != NULL && !simh_finish(simh, &error)) {
        status = report(error.message);
    }
    if (display_wanted_lesson(display) != NULL) {
        snprintf(tour->next, sizeof tour->next, "%s", display_wanted_lesson(display));
    }
    if (!observer_finish(observer, &error)) {
        return report(error.message);
    }
    if (status == STATUS_SUCCESS && session_boot_failed(session)) {
        return report(
            "the disk cannot be booted; the console's line that starts with \"boot:\" says why");
    }
    return status;
}

static ExitStatus run_session(const Options *options, Host *host, Tour *tour, Simh *simh)
{
    Error error;
    Session *session = session_create(options, host, &error);
    if (session == NULL) {
        return report(error.message);
    }
    Observer *observer = observer_create(session);
    Display *display = observer != NULL ? display_create(observer) : NULL;
    ExitStatus status = display != NULL ? drive(session, host, observer, display, tour, simh)
                                        : report("out of memory");
    if (display != NULL) {
        display_destroy(display);
    }
    if (observer != NULL) {
        observer_destroy(observer);
    }
    if (!session_finish(session)) {
        status = report(session_error(session));
    }
    session_destroy(session);
    return status;
}

static ExitStatus run_machine(Options *options, Tour *tour)
{
    Host host;
    Error error;
    if (!host_open(&host, &error)) {
        return report(error.message);
    }
    Simh *simh = options->simh_path != NULL ? simh_create(options, &error) : NULL;
    const ExitStatus status = options->simh_path != NULL && simh == NULL
                                  ? report(error.message)
                                  : run_session(options, &host, tour, simh);
    simh_destroy(simh);
    host_close(&host);
    if (host.output_error != 0 && !host_has_hung_up(HOST_STDOUT)) {
        fail(&error, "standard output: %s; the console's output is incomplete",
             strerror(host.output_error));
        return report(error.message);
    }
    return status;
}

/* Runs the machine, and then a fresh one for each lesson that is chosen in the window. */
static ExitStatus run_tour(Options *options)
{
    Error error;
    Tour tour = {0};
    const char *name = options->lesson;
    if (name != NULL && strcmp(name, "list") == 0) {
        return lesson_print_list(stdout, &error) ? STATUS_SUCCESS : report(error.message);
    }
    for (;; name = tour.next) {
        tour.lesson = name != NULL ? lesson_load(name, &error) : NULL;
        tour.next[0] = '\0';
        const bool is_ready = name == NULL || (tour.lesson != NULL &&
                                               lesson_apply_options(tour.lesson, options, &error));
        const ExitStatus status = is_ready ? run_machine(options, &tour) : report(error.message);
        lesson_destroy(tour.lesson);
        if (tour.next[0] == '\0') {
            return status;
        }
    }
}

static ExitStatus run_options(Options *options, int count, char *const *arguments)
{
    Error error;
    options_init(options);
    if (!options_parse(options, count, arguments, &error)) {
        return report(error.message);
    }
    if (options->help) {
        options_print_help(stdout);
    } else if (options->version) {
        puts(PACKAGE_STRING);
    } else {
        MachineLines lines = {0};
        machine_lines_honour(&lines, options, count, arguments);
        const ExitStatus status = run_tour(options);
        machine_lines_release(&lines);
        return status;
    }
    return STATUS_SUCCESS;
}

/* `starvax guest` drives a compiler and make, so it is a script that comes with the guest. */
static ExitStatus run_guest_command(char **arguments)
{
    char script[PATH_MAX];
    if (!session_find_bundled("command", script)) {
        return report("the bundled guest's guest/command is missing; run make, or check "
                      "STARVAX_DATADIR");
    }
    arguments[1] = script;
    host_become(arguments + 1);
    Error error;
    fail(&error, "%s: %s; it needs bash", script, strerror(errno));
    return report(error.message);
}

static int run_subcommand(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : "";
    if (strcmp(first, "test") == 0) {
        return regress_main(argc - 1, argv + 1);
    }
    if (strcmp(first, "disk") == 0) {
        return disk_command(argc - 2, argv + 2);
    }
    if (strcmp(first, "tape") == 0) {
        return tape_command(argc - 2, argv + 2);
    }
    if (strcmp(first, "lab") == 0) {
        return lab_main(argc - 2, argv + 2);
    }
    if (strcmp(first, "guest") == 0) {
        return (int)run_guest_command(argv);
    }
    Options options;
    return (int)run_options(&options, argc - 1, argv + 1);
}

static bool prints_a_result(const char *first)
{
    static const char *const names[] = {"test",  "disk",   "tape",     "lab",
                                        "guest", "--help", "--version"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(first, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

int main(int argc, char **argv)
{
    host_start_program(argv[0]);
    /* A machine may run with its console closed, but a subcommand's output is its result. */
    host_fill_standard_descriptors(argc > 1 && prints_a_result(argv[1]));
    const int status = run_subcommand(argc, argv);
    Error error;
    /* A reader that has seen enough, or a terminal that was closed, is nobody's mistake. */
    if (status == STATUS_WRONG_CALL || output_flush_standard(&error) ||
        host_has_hung_up(HOST_STDOUT)) {
        return status;
    }
    return (int)report(error.message);
}
