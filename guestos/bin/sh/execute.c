/* Runs the tree of a command. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

#define DEEPEST_CALL 200

/* Above zero while a status is being tested, so that a failure is no reason for set -e to exit. */
static int tests_under_way;

/* While functions run: the parameters from before the first was called. */
static struct list outermost_parameters;

static void run_tree(const struct node *tree, bool has_own_process);

void unwind(void)
{
    restore_all();
    if (shell.call_depth > 0) {
        list_free(&shell.parameters);
        shell.parameters = outermost_parameters;
    }
    tests_under_way = shell.loop_depth = shell.loops_to_leave = shell.call_depth = 0;
}

static _Noreturn void execute_and_exit(const struct node *command)
{
    run_tree(command, true);
    exit(shell.status);
}

static void assign_words(const struct list *words, int count, bool export)
{
    for (int i = 0; i < count; i++) {
        char *assignment = expand_string(words->items[i]);
        assign(assignment, export);
        free(assignment);
    }
}

static _Noreturn void become_program(const struct node *command, int assignments, char **arguments)
{
    assign_words(&command->words, assignments, true);
    if (!redirect(command->redirections, NULL)) {
        exit(1);
    }
    struct list environment = {0};
    list_variables(&environment, true);
    environ = environment.count > 0 ? environment.items : (char *[]){NULL};
    execvp(arguments[0], arguments);
    if (errno == ENOENT) {
        errx(127, "%s: not found", arguments[0]);
    }
    err(126, "%s", arguments[0]);
}

static int call_function(int argc, char **argv)
{
    if (shell.call_depth == DEEPEST_CALL) {
        shell_error("%s: calls are nested too deeply", argv[0]);
    }
    const struct list callers_parameters = shell.parameters;
    if (shell.call_depth == 0) {
        outermost_parameters = callers_parameters;
    }
    shell.parameters = (struct list){0};
    for (int i = 1; i < argc; i++) {
        list_add(&shell.parameters, copy_string(argv[i]));
    }
    shell.call_depth++;
    execute(get_function(argv[0]));
    shell.call_depth--;
    shell.returning = false;
    list_free(&shell.parameters);
    shell.parameters = callers_parameters;
    return shell.status;
}

static builtin *find_inside(const char *name)
{
    return get_function(name) != NULL ? call_function : find_builtin(name);
}

static void run_arguments(const struct node *command, int assignments, const struct list *arguments,
                          bool has_own_process)
{
    builtin *const function = arguments->count > 0 ? find_inside(arguments->items[0]) : NULL;
    if (function != NULL || arguments->count == 0) {
        struct saved_fds saved = {0};
        shell.substitution_status = 0;
        assign_words(&command->words, assignments, false);
        if (redirect(command->redirections, &saved)) {
            shell.status = function != NULL ? function(arguments->count, arguments->items)
                                            : shell.substitution_status;
        }
        restore(&saved);
    } else if (strcmp(arguments->items[0], "exec") == 0) {
        if (arguments->count > 1) {
            become_program(command, assignments, arguments->items + 1);
        }
        shell.status = !redirect(command->redirections, NULL);
    } else if (has_own_process) {
        become_program(command, assignments, arguments->items);
    } else {
        struct job *job = new_job(command, false);
        if (fork_member(job) == 0) {
            become_program(command, assignments, arguments->items);
        }
        shell.status = finish_starting(job);
    }
}

static bool is_assignment(const char *word)
{
    return name_length(word) > 0 && word[name_length(word)] == '=';
}

static void run_simple(const struct node *command, bool has_own_process)
{
    int assignments = 0;
    while (assignments < command->words.count && is_assignment(command->words.items[assignments])) {
        assignments++;
    }
    struct list arguments = {0};
    for (int i = assignments; i < command->words.count; i++) {
        expand_word(command->words.items[i], &arguments);
    }
    for (int i = 0; shell.trace && i < arguments.count; i++) {
        fprintf(stderr, "%s %s%s", i == 0 ? "+" : "", arguments.items[i],
                i + 1 == arguments.count ? "\n" : "");
    }
    run_arguments(command, assignments, &arguments, has_own_process);
    list_free(&arguments);
}

/* Gives each command of a pipeline, which may have only one, its own process. */
static void run_job(const struct node *pipeline, bool background)
{
    struct job *job = new_job(pipeline, background);
    int input = -1;
    for (bool last = false; !last; pipeline = pipeline->second) {
        last = pipeline->kind != NODE_PIPE;
        int ends[2] = {-1, -1};
        if (!last && pipe(ends) < 0) {
            warn("cannot make a pipe");
            break;
        }
        const pid_t child = fork_member(job);
        if (child == 0) {
            close(ends[0]);
            move_fd(input >= 0 ? input : STDIN_FILENO, STDIN_FILENO);
            move_fd(last ? STDOUT_FILENO : ends[1], STDOUT_FILENO);
            execute_and_exit(last ? pipeline : pipeline->first);
        }
        close(input);
        close(ends[1]);
        input = ends[0];
        last |= child < 0;
    }
    close(input);
    shell.status = finish_starting(job);
}

static bool succeeds(const struct node *condition)
{
    tests_under_way++;
    execute(condition);
    tests_under_way--;
    return shell.status == 0;
}

/* Settles a break or a continue after one turn of a loop. */
static bool loop_goes_on(void)
{
    if (shell.loops_to_leave == 0) {
        return !shell.interrupted && !shell.returning;
    }
    return --shell.loops_to_leave == 0 && shell.then_continue;
}

static void run_while(const struct node *loop)
{
    int status = 0;
    for (bool again = true; again; again &= loop_goes_on()) {
        again = succeeds(loop->first);
        if (again) {
            execute(loop->second);
            status = shell.status;
        }
    }
    shell.status = shell.returning ? shell.status : status;
}

static void run_for(const struct node *loop)
{
    struct list values = {0};
    for (int i = 1; i < loop->words.count; i++) {
        expand_word(loop->words.items[i], &values);
    }
    shell.status = 0;
    for (int i = 0; i < values.count; i++) {
        set_variable(loop->words.items[0], values.items[i]);
        execute(loop->second);
        if (!loop_goes_on()) {
            break;
        }
    }
    list_free(&values);
}

static bool is_chosen(const struct node *choice, const char *word)
{
    bool found = false;
    for (int i = 0; i < choice->words.count && !found; i++) {
        char *pattern = expand_pattern(choice->words.items[i]);
        found = matches(pattern, word);
        free(pattern);
    }
    return found;
}

static void run_or_succeed(const struct node *commands)
{
    if (commands == NULL) {
        shell.status = 0;
    }
    execute(commands);
}

static void run_case(const struct node *tree)
{
    char *word = expand_string(tree->words.items[0]);
    const struct node *choice = tree->first;
    while (choice != NULL && !is_chosen(choice, word)) {
        choice = choice->second;
    }
    free(word);
    run_or_succeed(choice != NULL ? choice->first : NULL);
}

static void run_compound(const struct node *tree)
{
    switch (tree->kind) {
    case NODE_AND:
    case NODE_OR:
        if (succeeds(tree->first) == (tree->kind == NODE_AND)) {
            execute(tree->second);
        }
        break;
    case NODE_NOT:
        shell.status = succeeds(tree->first);
        break;
    case NODE_FUNCTION:
        set_function(tree->words.items[0], tree->third);
        shell.status = 0;
        break;
    case NODE_BACKGROUND:
        run_job(tree->first, true);
        break;
    case NODE_IF:
        run_or_succeed(succeeds(tree->first) ? tree->second : tree->third);
        break;
    case NODE_CASE:
        run_case(tree);
        break;
    case NODE_WHILE:
    case NODE_FOR:
        shell.loop_depth++;
        (tree->kind == NODE_WHILE ? run_while : run_for)(tree);
        shell.loop_depth--;
        break;
    default:
        execute(tree->first);
        execute(tree->second);
    }
}

/* A process that was forked for this very command need not fork again for it. */
static void run_tree(const struct node *tree, bool has_own_process)
{
    if (tree == NULL || shell.loops_to_leave > 0 || shell.returning || shell.interrupted) {
        return;
    }
    if (tree->kind == NODE_SIMPLE) {
        run_simple(tree, has_own_process);
    } else if (tree->kind == NODE_PIPE || (tree->kind == NODE_SUBSHELL && !has_own_process)) {
        run_job(tree, false);
    } else {
        struct saved_fds saved = {0};
        if (redirect(tree->redirections, &saved)) {
            run_compound(tree);
        }
        restore(&saved);
        return;
    }
    if (shell.exit_on_failure && shell.status != 0 && tests_under_way == 0) {
        exit(shell.status);
    }
}

void execute(const struct node *tree)
{
    run_tree(tree, false);
}
