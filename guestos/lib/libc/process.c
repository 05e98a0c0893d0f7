/* Starting, leaving and replacing a program, and moving its break. */
#include <dirent.h>
#include <err.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/libc/internal.h"

char **environ;
const char *program_name = "";
void (*flush_at_exit)(void);

/* The linker puts this after the last variable. */
extern char end[];
static char *current_break = end;

int main(int argc, char **argv, char **environment);

void run_program(int argc, char **argv)
{
    environ = argv + argc + 1;
    if (argc > 0) {
        program_name = last_component(argv[0]);
    }
    exit(main(argc, argv, environ));
}

#define MOST_EXIT_FUNCTIONS 32

/* atexit sets the pointer, so that a program that never calls it has no array. */
static void (**exit_functions)(void);
static int exit_function_count;

int atexit(void (*function)(void))
{
    static void (*functions[MOST_EXIT_FUNCTIONS])(void);
    if (exit_function_count == MOST_EXIT_FUNCTIONS) {
        return -1;
    }
    exit_functions = functions;
    functions[exit_function_count++] = function;
    return 0;
}

void exit(int status)
{
    while (exit_function_count > 0) {
        exit_functions[--exit_function_count]();
    }
    if (flush_at_exit != NULL) {
        flush_at_exit();
    }
    _exit(status);
}

int raise(int number)
{
    return kill(getpid(), number);
}

/* A handler has its chance first, and may jump away. */
void abort(void)
{
    raise(SIGABRT);
    signal(SIGABRT, SIG_DFL);
    sigsetmask(0);
    raise(SIGABRT);
    _exit(1);
}

int brk(void *new_end)
{
    if (syscall(SYS_brk, new_end) < 0) {
        return -1;
    }
    current_break = new_end;
    return 0;
}

void *sbrk(int increment)
{
    char *old_break = current_break;
    return brk(old_break + increment) < 0 ? SBRK_FAILED : old_break;
}

char *getenv(const char *name)
{
    const size_t length = strlen(name);
    for (char **entry = environ; *entry != NULL; entry++) {
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') {
            return *entry + length + 1;
        }
    }
    return NULL;
}

int execv(const char *path, char *const arguments[])
{
    return execve(path, arguments, environ);
}

/* A file that can be executed but is no a.out is taken to be a shell script. */
static void run_as_script(const char *path, char *const arguments[])
{
    int count = 1;
    while (arguments[count] != NULL) {
        count++;
    }
    char **with_shell = __builtin_alloca((count + 2) * sizeof *with_shell);
    with_shell[0] = (char *)"sh";
    with_shell[1] = (char *)path;
    memcpy(with_shell + 2, arguments + 1, count * sizeof *with_shell);
    execv("/bin/sh", with_shell);
}

static int run_file(const char *path, char *const arguments[])
{
    execv(path, arguments);
    if (errno == ENOEXEC) {
        run_as_script(path, arguments);
    }
    return -1;
}

/* It uses only the stack, so the child of vfork may call it. */
int execvp(const char *name, char *const arguments[])
{
    if (strchr(name, '/') != NULL) {
        return run_file(name, arguments);
    }
    const char *list = getenv("PATH") != NULL ? getenv("PATH") : "/bin:/etc";
    int cause = ENOENT;
    while (list != NULL) {
        const char *colon = strchr(list, ':');
        const size_t length = colon != NULL ? (size_t)(colon - list) : strlen(list);
        char path[PATH_MAX] = ".";
        if (length > 0) {
            strlcpy(path, list, length < sizeof path ? length + 1 : sizeof path);
        }
        strlcat(path, "/", sizeof path);
        if (strlcat(path, name, sizeof path) < sizeof path) {
            run_file(path, arguments);
            cause = errno == ENOENT || errno == ENOTDIR ? cause : errno;
        }
        list = colon != NULL ? colon + 1 : NULL;
    }
    errno = cause;
    return -1;
}

sig_t signal(int number, sig_t handler)
{
    const struct sigvec action = {.sv_handler = handler};
    struct sigvec old_action;
    return sigvec(number, &action, &old_action) < 0 ? SIG_ERR : old_action.sv_handler;
}

int pause(void)
{
    return sigpause(sigblock(0));
}
