/* The shell's start, and its loop of reading and running commands. */
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

struct shell shell;
static jmp_buf top_level;

static _Noreturn void abandon_command(void)
{
    shell.status = 2;
    if (!shell.interactive) {
        exit(shell.status);
    }
    unwind();
    for (int fd = getdtablesize() - 1; fd >= NAMED_FDS; fd--) {
        close(fd); /* of a script that was being read */
    }
    longjmp(top_level, 1);
}

void shell_error(const char *format, ...)
{
    char message[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    warnx("%s", message);
    abandon_command();
}

static void refill(struct input *input)
{
    if (input->prompts) {
        const char *prompt = input->in_command ? "> " : get_variable("PS1");
        write(STDERR_FILENO, prompt, prompt != NULL ? strlen(prompt) : 0);
    }
    /* Commands may share the standard input, so no more of it is taken than one line. */
    const bool shared = input->fd == STDIN_FILENO && !input->prompts;
    const int count = read(input->fd, input->buffer, shared ? 1 : sizeof input->buffer - 1);
    if (count < 0 && errno == EINTR) {
        putc('\n', stderr);
        abandon_command();
    }
    if (count <= 0) {
        input->fd = -1;
    }
    input->buffer[count > 0 ? count : 0] = '\0';
    input->next = input->buffer;
    input->in_command = true;
}

int input_peek(struct input *input)
{
    while (*input->next == '\0' && input->fd >= 0) {
        refill(input);
    }
    return *input->next == '\0' ? EOF : (uint8_t)*input->next;
}

int input_take(struct input *input)
{
    const int character = input_peek(input);
    input->next += character != EOF;
    return character;
}

static int run_input(struct input *input)
{
    for (;;) {
        if (input->prompts) {
            report_jobs();
            shell.interrupted = false;
        }
        input->in_command = false;
        struct node *tree;
        if (shell.interrupted || !parse_line(input, &tree)) {
            return shell.status;
        }
        execute(tree);
        free_tree(tree);
    }
}

int run_string(const char *commands)
{
    return run_input(&(struct input){.fd = -1, .next = commands});
}

int run_script(const char *path)
{
    const int opened = open(path, O_RDONLY);
    const int fd = opened < 0 ? -1 : fcntl(opened, F_DUPFD, NAMED_FDS);
    if (fd < 0) {
        warn("%s", path);
        return 127;
    }
    close(opened);
    fcntl(fd, F_SETFD, FD_CLOEXEC);
    const int status = run_input(&(struct input){.fd = fd, .next = ""});
    close(fd);
    return status;
}

static void note_interrupt(int number)
{
    (void)number;
    shell.interrupted = true;
}

static int run_terminal(void)
{
    shell.interactive = true;
    sigvec(SIGINT, &(struct sigvec){.sv_handler = note_interrupt, .sv_flags = SV_INTERRUPT}, NULL);
    start_job_control();
    if (get_variable("PS1") == NULL) {
        set_variable("PS1", geteuid() == 0 ? "# " : "$ ");
    }
    (void)setjmp(top_level);
    return run_input(&(struct input){.fd = STDIN_FILENO, .next = "", .prompts = true});
}

int main(int argc, char **argv)
{
    const char *commands = NULL;
    for (int option; (option = getopt(argc, argv, "c:ex")) != -1;) {
        if (option == '?') {
            usage("[-ex] [-c COMMANDS | SCRIPT] [ARGUMENT]...");
        }
        commands = option == 'c' ? optarg : commands;
        shell.exit_on_failure |= option == 'e';
        shell.trace |= option == 'x';
    }
    shell.pid = getpid();
    shell.name = optind < argc ? argv[optind] : argv[0];
    for (int i = optind + 1; i < argc; i++) {
        list_add(&shell.parameters, copy_string(argv[i]));
    }
    for (char **entry = environ; *entry != NULL; entry++) {
        assign(*entry, true);
    }

    if (commands != NULL) {
        return run_string(commands);
    }
    if (optind < argc) {
        return run_script(argv[optind]);
    }
    if (isatty(STDIN_FILENO)) {
        return run_terminal();
    }
    return run_input(&(struct input){.fd = STDIN_FILENO, .next = ""});
}
