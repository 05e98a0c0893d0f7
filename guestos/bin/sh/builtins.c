/* The commands that must run in the shell itself, but for those of job_commands.c and test.c. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

static int number_or(char **argv, int base, int otherwise)
{
    if (argv[1] == NULL) {
        return otherwise;
    }
    char *rest;
    const int number = strtol(argv[1], &rest, base);
    if (rest == argv[1] || *rest != '\0' || number < 0) {
        shell_error("%s: %s is not a valid number", argv[0], argv[1]);
    }
    return number;
}

static int builtin_truth(int argc, char **argv)
{
    (void)argc;
    return strcmp(argv[0], "false") == 0;
}

static int builtin_exit(int argc, char **argv)
{
    (void)argc;
    exit(number_or(argv, 10, shell.status));
}

static int builtin_cd(int argc, char **argv)
{
    const char *home = get_variable("HOME") != NULL ? get_variable("HOME") : "/";
    const char *path = argc > 1 ? argv[1] : home;
    if (chdir(path) < 0) {
        warn("cd: %s", path);
        return 1;
    }
    return 0;
}

static int show_variables(bool exported_only)
{
    struct list entries = {0};
    list_variables(&entries, exported_only);
    for (int i = 0; i < entries.count; i++) {
        puts(entries.items[i]);
    }
    list_free(&entries);
    return 0;
}

static int builtin_export(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        assign(argv[i], true);
    }
    return argc == 1 ? show_variables(true) : 0;
}

static int builtin_unset(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        unset_variable(argv[i]);
    }
    return 0;
}

static void set_parameters(int count, char **values)
{
    struct list parameters = {0};
    for (int i = 0; i < count; i++) {
        list_add(&parameters, copy_string(values[i]));
    }
    list_free(&shell.parameters);
    shell.parameters = parameters;
}

static void set_options(const char *word)
{
    for (const char *letter = word + 1; *letter != '\0'; letter++) {
        if (*letter != 'e' && *letter != 'x') {
            shell_error("set: %s: the options are -e, +e, -x and +x", word);
        }
        *(*letter == 'e' ? &shell.exit_on_failure : &shell.trace) = *word == '-';
    }
}

static int builtin_set(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        const bool ends_options = strcmp(argv[i], "--") == 0;
        if (ends_options || (*argv[i] != '-' && *argv[i] != '+')) {
            set_parameters(argc - i - ends_options, argv + i + ends_options);
            break;
        }
        set_options(argv[i]);
    }
    return argc == 1 ? show_variables(false) : 0;
}

static int builtin_shift(int argc, char **argv)
{
    (void)argc;
    const int count = number_or(argv, 10, 1);
    if (count > shell.parameters.count) {
        return 1;
    }
    set_parameters(shell.parameters.count - count, shell.parameters.items + count);
    return 0;
}

static int builtin_leave_loop(int argc, char **argv)
{
    (void)argc;
    const int count = number_or(argv, 10, 1);
    shell.loops_to_leave = count < shell.loop_depth ? count : shell.loop_depth;
    shell.then_continue = strcmp(argv[0], "continue") == 0;
    return 0;
}

static int builtin_return(int argc, char **argv)
{
    (void)argc;
    if (shell.call_depth == 0) {
        shell_error("return: not in a function");
    }
    const int status = number_or(argv, 10, shell.status);
    shell.returning = true;
    return status;
}

static int builtin_source(int argc, char **argv)
{
    if (argc != 2) {
        shell_error("usage: . SCRIPT");
    }
    return run_script(argv[1]);
}

/* Gives each variable a word of the next line, and the last one all that is left. */
static int builtin_read(int argc, char **argv)
{
    struct text text = {0};
    char character = '\0';
    while (read(STDIN_FILENO, &character, 1) == 1 && character != '\n') {
        text_add(&text, character);
    }
    char *const line = text_take(&text), *next = line;
    for (int i = 1; i < argc; i++) {
        while (isspace(*next)) {
            next++;
        }
        const char *word = next;
        while (*next != '\0' && (i == argc - 1 || !isspace(*next))) {
            next++;
        }
        if (*next != '\0') {
            *next++ = '\0';
        }
        set_variable(argv[i], word);
    }
    free(line);
    return character != '\n';
}

static int builtin_umask(int argc, char **argv)
{
    const int mask = umask(number_or(argv, 8, 0));
    if (argc == 1) {
        umask(mask);
        printf("%03o\n", mask);
    }
    return 0;
}

static const struct limit {
    const char *name;
    int unit;
    const char *unit_name;
} limits[RLIM_NLIMITS] = {
    [RLIMIT_CPU] = {"cputime", 1, "seconds"},     [RLIMIT_FSIZE] = {"filesize", 1024, "KB"},
    [RLIMIT_DATA] = {"datasize", 1024, "KB"},     [RLIMIT_STACK] = {"stacksize", 1024, "KB"},
    [RLIMIT_CORE] = {"coredumpsize", 1024, "KB"}, [RLIMIT_RSS] = {"memoryuse", 1024, "KB"},
};

static int show_or_set_limit(int resource, char **argv)
{
    const struct limit *about = &limits[resource];
    struct rlimit limit;
    getrlimit(resource, &limit);
    if (argv[1] == NULL && limit.rlim_cur == RLIM_INFINITY) {
        printf("%-13s unlimited\n", about->name);
    } else if (argv[1] == NULL) {
        printf("%-13s %d %s\n", about->name, limit.rlim_cur / about->unit, about->unit_name);
    } else {
        const int most = limit.rlim_max / about->unit;
        const int wanted = strcmp(argv[1], "unlimited") == 0 ? most : number_or(argv, 10, 0);
        if (wanted > most) {
            warnx("limit: %s can be at most %d %s", about->name, most, about->unit_name);
            return 1;
        }
        limit.rlim_cur = wanted == most ? limit.rlim_max : wanted * about->unit;
        setrlimit(resource, &limit);
    }
    return 0;
}

/* limit [RESOURCE [VALUE]], with the names that csh uses. */
static int builtin_limit(int argc, char **argv)
{
    for (int resource = 0; resource < RLIM_NLIMITS; resource++) {
        if (argc == 1) {
            show_or_set_limit(resource, argv);
        } else if (strcmp(argv[1], limits[resource].name) == 0) {
            return show_or_set_limit(resource, argv + 1);
        }
    }
    if (argc > 1) {
        warnx("limit: there is no resource %s; `limit` alone lists them", argv[1]);
    }
    return argc > 1;
}

builtin *find_builtin(const char *name)
{
    static const struct {
        const char *name;
        builtin *function;
    } builtins[] = {
        {".", builtin_source},
        {":", builtin_truth},
        {"[", builtin_test},
        {"bg", builtin_bg},
        {"break", builtin_leave_loop},
        {"cd", builtin_cd},
        {"continue", builtin_leave_loop},
        {"exit", builtin_exit},
        {"export", builtin_export},
        {"false", builtin_truth},
        {"fg", builtin_fg},
        {"jobs", builtin_jobs},
        {"kill", builtin_kill},
        {"limit", builtin_limit},
        {"read", builtin_read},
        {"return", builtin_return},
        {"set", builtin_set},
        {"shift", builtin_shift},
        {"test", builtin_test},
        {"true", builtin_truth},
        {"umask", builtin_umask},
        {"unset", builtin_unset},
        {"wait", builtin_wait},
    };
    for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++) {
        if (strcmp(name, builtins[i].name) == 0) {
            return builtins[i].function;
        }
    }
    return NULL;
}
