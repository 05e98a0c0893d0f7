#include "emu/simh/commands.h"

#include <ctype.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/host/path.h"
#include "emu/simh/attach.h"
#include "emu/simh/boot.h"
#include "emu/simh/conditions.h"
#include "emu/simh/locations.h"
#include "emu/simh/settings.h"
#include "emu/simh/state.h"

#define RUNS_NO_PROGRAM "starvax runs no host program; run it yourself first"
#define LEAVES_FILES "a command file may not manage the host's files; do that yourself first"
#define NO_ALIASES "devices keep their own names; use those"
#define USE_MONITOR "use the monitor for this; `starvax -e help` lists its commands"

static bool do_nothing(Simh *simh, const char *rest)
{
    (void)simh;
    (void)rest;
    return true;
}

static bool echo(Simh *simh, const char *rest)
{
    (void)simh;
    printf("%s\n", rest);
    return true;
}

static bool echo_formatted(Simh *simh, const char *rest)
{
    const bool ends_line = !has_switch(simh_take_switches(&rest), 'n');
    SimhWord text;
    if (*rest != '"' && *rest != '\'') {
        simh_take_rest(&rest, &text);
    } else if (!simh_take_string(&rest, true, &text, &simh->error)) {
        return false;
    }
    fwrite(text.text, 1, text.length, stdout);
    fputs(ends_line ? "\n" : "", stdout);
    return true;
}

/* Only this file's own names are affected: the process stays where it is. */
bool simh_change_folder(Simh *simh, const char *rest)
{
    SimhWord name;
    char path[PATH_MAX];
    simh_take_rest(&rest, &name);
    if (!simh_find_path(simh, name.text, path)) {
        return false;
    }
    if (!host_path_is_folder(path) || strlen(path) >= PATH_MAX - 1) {
        return simh_fail(simh, SIMH_FAILURE, "%s is not a folder", path);
    }
    const size_t length = strlen(path);
    memcpy(simh->folder, path, length);
    memcpy(simh->folder + length, "/", 2);
    return true;
}

static bool print_folder(Simh *simh, const char *rest)
{
    char real[PATH_MAX];
    if (host_real_path(simh->folder[0] != '\0' ? simh->folder : ".", real)) {
        printf("%s\n", real);
    }
    return simh_expect_end(simh, rest);
}

static bool save(Simh *simh, const char *rest)
{
    SimhWord name;
    char path[PATH_MAX];
    simh_take_switches(&rest);
    simh_take_rest(&rest, &name);
    return simh_find_path(simh, name.text, path) &&
           (session_save(simh->session, path) || simh_failed(simh, session_error(simh->session)));
}

static bool restore(Simh *simh, const char *rest)
{
    SimhWord name;
    char path[PATH_MAX];
    simh_take_switches(&rest);
    simh_take_rest(&rest, &name);
    if (!simh_find_path(simh, name.text, path)) {
        return false;
    }
    simh->has_run = true;
    if (is_surveying(simh)) {
        door_guard(simh_door(simh), path, "a snapshot");
        return true;
    }
    return session_restore(simh->session, path) ||
           simh_fail(simh, SIMH_FAILURE, "%s (only what starvax saved can be restored)",
                     session_error(simh->session));
}

/* The order is SIMH's, since it decides what an abbreviation means. */
static const SimhCommand commands[] = {
    {"reset", .run = simh_reset},
    {"examine", .run = simh_examine},
    {"iexamine", .refusal = USE_MONITOR},
    {"deposit", .run = simh_deposit},
    {"ideposit", .refusal = USE_MONITOR},
    {"evaluate", .refusal = USE_MONITOR},
    {"run", .run = simh_run_from_reset, .in_survey = true, .has_actions = true},
    {"go", .run = simh_go, .in_survey = true, .has_actions = true},
    {"step", .run = simh_step, .in_survey = true},
    {"next", .run = simh_next, .in_survey = true},
    {"continue", .run = simh_continue, .in_survey = true},
    {"boot", .run = simh_boot, .in_survey = true},
    {"break", .run = simh_break, .has_actions = true},
    {"nobreak", .run = simh_no_break},
    {"debug", .run = do_nothing},
    {"nodebug", .run = do_nothing},
    {"attach", .run = simh_attach, .in_survey = true},
    {"detach", .run = simh_detach},
    {"assign", .refusal = NO_ALIASES},
    {"deassign", .refusal = NO_ALIASES},
    {"save", .run = save},
    {"restore", .run = restore, .in_survey = true},
    {"get", .run = restore, .in_survey = true},
    {"load", .run = simh_load, .in_survey = true},
    {"dump", .refusal = USE_MONITOR},
    {"exit", .run = simh_exit, .in_survey = true},
    {"quit", .run = simh_exit, .in_survey = true},
    {"bye", .run = simh_exit, .in_survey = true},
    {"cd", .run = simh_change_folder, .in_survey = true},
    {"pwd", .run = print_folder},
    {"dir", .refusal = LEAVES_FILES},
    {"ls", .refusal = LEAVES_FILES},
    {"type", .refusal = LEAVES_FILES},
    {"cat", .refusal = LEAVES_FILES},
    {"delete", .refusal = LEAVES_FILES},
    {"rm", .refusal = LEAVES_FILES},
    {"copy", .refusal = LEAVES_FILES},
    {"cp", .refusal = LEAVES_FILES},
    {"rename", .refusal = LEAVES_FILES},
    {"move", .refusal = LEAVES_FILES},
    {"mv", .refusal = LEAVES_FILES},
    {"mkdir", .refusal = LEAVES_FILES},
    {"rmdir", .refusal = LEAVES_FILES},
    {"set", .run = simh_set, .in_survey = true},
    {"show", .run = simh_show},
    {"do", .run = simh_do, .in_survey = true},
    {"goto", .run = simh_goto, .in_survey = true},
    {"return", .run = simh_return, .in_survey = true},
    {"shift", .run = simh_shift, .in_survey = true},
    {"call", .run = simh_call, .in_survey = true},
    {"on", .run = simh_on, .in_survey = true, .has_actions = true},
    {"if", .run = simh_if, .in_survey = true, .has_actions = true},
    {"else", .run = simh_else, .in_survey = true, .has_actions = true},
    {"proceed", .run = do_nothing},
    {"ignore", .run = do_nothing},
    {"echo", .run = echo, .is_text = true},
    {"echof", .run = echo_formatted, .is_text = true},
    {"assert", .run = simh_assert},
    {"send", .run = simh_send},
    {"nosend", .run = simh_no_send},
    {"expect", .run = simh_expect, .has_actions = true},
    {"noexpect", .run = simh_no_expect},
    {"sleep", .run = simh_sleep},
    {"!", .refusal = RUNS_NO_PROGRAM},
    {"help", .run = do_nothing},
    {"screenshot", .refusal = USE_MONITOR},
    {"tar", .refusal = RUNS_NO_PROGRAM},
    {"curl", .refusal = RUNS_NO_PROGRAM},
    {"runlimit", .run = simh_run_limit},
    {"norunlimit", .run = simh_no_run_limit},
    {"fload", .refusal = "copy the file out of the floppy's image, and use `load -o`"},
};

const SimhCommand *simh_find_command(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (simh_abbreviates(word[0] == '!' ? "!" : word, commands[i].name)) {
            return &commands[i];
        }
    }
    return NULL;
}

/* A comment may follow a command, after a blank. */
static void cut_comment(char *text)
{
    for (char *mark = text; *(mark += simh_unquoted_span(mark, ";#")) != '\0'; mark++) {
        if (mark != text && isspace((unsigned char)mark[-1])) {
            *mark = '\0';
            return;
        }
    }
}

static void cut_blanks(char *text)
{
    for (size_t length = strlen(text); length > 0 && isspace((unsigned char)text[length - 1]);) {
        text[--length] = '\0';
    }
}

bool simh_obey(Simh *simh, char *command)
{
    const char *rest = command;
    SimhWord name;
    simh_skip_blanks(&rest);
    simh_take_word(&rest, "(\"", &name);
    const SimhCommand *found = simh_find_command(name.text);
    if (found == NULL) {
        return fail(&simh->error, "SIMH has no such command");
    }
    if (found->run == NULL) {
        return simh_fail(simh, SIMH_REFUSAL, "%s", found->refusal);
    }
    if (!found->has_actions && !found->is_text) {
        cut_comment(command);
    }
    cut_blanks(command);
    const char *end = command + strlen(command);
    return (is_surveying(simh) && !found->in_survey) || found->run(simh, rest < end ? rest : end);
}
