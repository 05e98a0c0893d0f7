/* The shell. A command goes through these files in turn:
 *
 *   input.c, lexer.c, parser.c     text to a tree
 *   expand.c, arithmetic.c, glob.c words to arguments
 *   execute.c, redirect.c          running the tree
 *   builtins.c, test.c             the commands that are part of the shell
 *   job_commands.c                 and those of them that concern jobs
 *   jobs.c, variables.c            what lasts from one command to the next */
#ifndef GUEST_SH_H
#define GUEST_SH_H

#include <err.h>
#include <stdbool.h>
#include <sys/types.h>

/* Text and lists that grow. Both may start as all zeros; a list owns its strings. */
struct text {
    char *characters;
    int length, room;
};

struct list {
    char **items; /* followed by NULL */
    int count;
};

void text_add(struct text *text, char character);
/* Returns the text as a string from malloc, and leaves it empty. */
char *text_take(struct text *text);
char *copy_string(const char *string);
void list_add(struct list *list, char *item);
void list_free(struct list *list);

struct shell {
    bool interactive;
    bool exit_on_failure; /* set -e */
    bool trace;           /* set -x */
    volatile bool interrupted;
    int status; /* of the last command */
    int substitution_status;
    pid_t pid, last_background;
    const char *name;
    struct list parameters;
    int loop_depth;
    int loops_to_leave; /* set by break and continue */
    bool then_continue;
    int call_depth;
    bool returning;
};

extern struct shell shell;

/* Complains and abandons the command. A shell that is not interactive exits. */
_Noreturn void shell_error(const char *format, ...) PRINTF_LIKE(1);

/* Input comes from `fd`, or if that is negative from the string at `next`. */
struct input {
    int fd;
    const char *next;
    bool prompts;
    bool in_command; /* so the prompt is the secondary one */
    char buffer[256];
};

int input_peek(struct input *input);
int input_take(struct input *input);

/* Runs every command of a string or a file, and returns the last status. */
int run_string(const char *commands);
int run_script(const char *path);

enum token {
    TOKEN_NONE,
    TOKEN_END,
    TOKEN_NEWLINE,
    TOKEN_WORD,
    TOKEN_REDIRECTION,
    TOKEN_SEMICOLON,
    TOKEN_END_OF_CASE,
    TOKEN_AMPERSAND,
    TOKEN_AND,
    TOKEN_BAR,
    TOKEN_OR,
    TOKEN_OPEN,
    TOKEN_CLOSE,
};

struct redirection {
    enum { REDIRECT_READ, REDIRECT_WRITE, REDIRECT_APPEND, REDIRECT_COPY, REDIRECT_DOCUMENT } kind;
    int fd;
    char *target; /* of a here-document, first the word that ends it and then its lines */
    struct redirection *next;
};

#define MOST_DOCUMENTS 4

struct lexer {
    struct input *input;
    enum token token; /* the one looked at but not yet used */
    char *word;       /* with its quotes still in */
    struct redirection redirection;
    struct redirection *documents[MOST_DOCUMENTS]; /* that start after this line */
    size_t document_count;
};

enum token peek_token(struct lexer *lexer);
void await_document(struct lexer *lexer, struct redirection *redirection);

enum node_kind {
    NODE_SIMPLE,     /* words */
    NODE_PIPE,       /* first | second */
    NODE_AND,        /* first && second */
    NODE_OR,         /* first || second */
    NODE_SEQUENCE,   /* first ; second */
    NODE_NOT,        /* ! first */
    NODE_BACKGROUND, /* first & */
    NODE_SUBSHELL,   /* ( first ) */
    NODE_GROUP,      /* { first; } */
    NODE_IF,         /* if first; then second; else third; fi */
    NODE_WHILE,      /* while first; do second; done */
    NODE_CASE,       /* case words[0] in first esac */
    NODE_CHOICE,     /* words) first ;; second */
    NODE_FUNCTION,   /* words[0]() third */
    NODE_FOR,        /* for words[0] in words[1]...; do second; done */
};

struct node {
    enum node_kind kind;
    struct node *first, *second, *third;
    struct list words;
    struct redirection *redirections;
};

/* Reads the commands of one line, and of further lines if they need them. An empty line gives
 * NULL. Returns false at the end of the input. */
bool parse_line(struct input *input, struct node **tree);
void free_tree(struct node *tree);

/* Substitutes in a word, splits it at blanks, matches file names and removes quotes. */
void expand_word(const char *word, struct list *fields);
/* The same without splitting or matching. The result is from malloc. */
char *expand_string(const char *word);
/* Leaves a backslash before each wildcard that was quoted. */
char *expand_pattern(const char *word);
/* Substitutes in the lines of a here-document, where quotes mean nothing. */
char *expand_document(const char *lines);
bool matches(const char *pattern, const char *name);
int evaluate_arithmetic(const char *expression);
/* Adds the names that match, or else the pattern itself, less its backslashes. */
void glob(const char *pattern, struct list *names);
char *remove_backslashes(const char *pattern);

/* Redirections name descriptors with one digit, so the higher ones are the shell's own. */
#define NAMED_FDS 10

/* What descriptors were before a redirection within the shell itself. It starts as all zeros. */
struct saved_fds {
    int copies[NAMED_FDS];
    const struct saved_fds *outer;
};

/* Changes descriptors for good, unless `saved` is given. Complains and sets the status if it fails.
 */
bool redirect(const struct redirection *redirection, struct saved_fds *saved);
void restore(const struct saved_fds *saved);
void restore_all(void);
void move_fd(int from, int to);

/* Runs a tree and sets shell.status. */
void execute(const struct node *tree);
/* Undoes the redirections and the calls of the commands that an error is about to abandon. */
void unwind(void);

typedef int builtin(int argc, char **argv);
builtin *find_builtin(const char *name);
builtin builtin_test, builtin_jobs, builtin_wait, builtin_fg, builtin_bg, builtin_kill;

/* A job is the processes of one pipeline. */
struct job;
void start_job_control(void);
struct job *new_job(const struct node *command, bool background);
/* Forks a member of the job. Returns 0 in the child, or -1 after a complaint. */
pid_t fork_member(struct job *job);
/* Forks a helper that belongs to no job. */
pid_t fork_helper(void);
/* Waits for a helper, and returns its status as the shell counts them. */
int wait_for_helper(pid_t pid);
/* Waits for a job that is in the foreground, announces one that is not; returns the status. */
int finish_starting(struct job *job);
void report_jobs(void);

/* The length of the variable's name with which the text starts. */
int name_length(const char *text);
/* Returns NULL if it is not set. */
const char *get_variable(const char *name);
void set_variable(const char *name, const char *value);
/* A function's body is never freed, since it may be running when it is replaced. */
void set_function(const char *name, const struct node *body);
const struct node *get_function(const char *name);
void unset_variable(const char *name);
/* Takes NAME=VALUE, or only NAME to mark it for export. */
void assign(const char *assignment, bool export);
/* Adds NAME=VALUE for each variable, or for each exported one. */
void list_variables(struct list *list, bool exported_only);

#endif
