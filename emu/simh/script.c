#include "emu/simh/script.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/base/text_file.h"
#include "emu/host/path.h"
#include "emu/simh/attach.h"
#include "emu/simh/commands.h"
#include "emu/simh/state.h"

enum { ACTIONS_LIMIT = 16 * SIMH_LINE_SIZE };

static bool out_of_memory(Simh *simh)
{
    return simh_fail(simh, SIMH_REFUSAL, "the host has too little memory");
}

/* Frames */

SimhFrame *script_frame(SimhScript *script)
{
    return &script->frames[script->depth - 1];
}

static void pop_frame(SimhScript *script)
{
    SimhFrame *frame = script_frame(script);
    free(frame->path);
    free(frame->text);
    for (size_t i = 0; i < SIMH_ARGUMENT_COUNT; i++) {
        free(frame->arguments[i]);
    }
    free(frame->actions);
    free(frame->on_error);
    free(frame->on_assertion);
    *frame = (SimhFrame){0};
    script->depth--;
}

void script_release(SimhScript *script)
{
    while (script->depth != 0) {
        pop_frame(script);
    }
}

/* Takes over `text`, which may be NULL for want of memory. */
static bool push_frame(Simh *simh, const char *path, char *text)
{
    SimhScript *script = &simh->script;
    if (script->depth == SIMH_DEPTH_LIMIT) {
        free(text);
        return simh_fail(simh, SIMH_REFUSAL, "files and calls lie over %d deep", SIMH_DEPTH_LIMIT);
    }
    const SimhFrame outer = script->depth != 0 ? *script_frame(script) : (SimhFrame){0};
    SimhFrame *frame = &script->frames[script->depth++];
    *frame = (SimhFrame){.path = strdup(path),
                         .text = text,
                         .next = text,
                         .arguments[0] = strdup(path),
                         .verifies = outer.verifies,
                         .stops_at_mistakes = outer.stops_at_mistakes};
    if (frame->path == NULL || text == NULL) {
        pop_frame(script);
        return out_of_memory(simh);
    }
    return true;
}

static bool push_file(Simh *simh, const char *path)
{
    Error cause;
    char *text = read_text_file(path, &cause);
    if (text == NULL) {
        return simh_failed(simh, cause.message);
    }
    door_guard(simh_door(simh), path, "a command file");
    return push_frame(simh, path, text);
}

static void take_arguments(SimhFrame *frame, const char *rest)
{
    SimhWord word;
    for (size_t i = 1; i < SIMH_ARGUMENT_COUNT && simh_take_name(&rest, &word); i++) {
        frame->arguments[i] = strdup(word.text);
    }
}

bool script_start(Simh *simh)
{
    const Options *options = simh->options;
    if (!push_file(simh, options->simh_path)) {
        return false;
    }
    for (size_t i = 0; i < options->simh_argument_count; i++) {
        script_frame(&simh->script)->arguments[i + 1] = strdup(options->simh_arguments[i]);
    }
    return true;
}

/* Lines */

static const char *line_after(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static const char *skip_indent(const char *line)
{
    return line + strspn(line, " \t\f\v");
}

/* Neither empty, nor a comment, nor a label. Ctrl-Z ends a file from DOS. */
static bool holds_command(const char *line)
{
    return strchr("\n;#:\032", *skip_indent(line)) == NULL;
}

static bool is_farewell(const char *command, size_t length)
{
    char copy[SIMH_LINE_SIZE];
    snprintf(copy, sizeof copy, "%.*s", (int)length, command);
    copy[simh_unquoted_span(copy, ";#")] = '\0';
    const char *rest = skip_indent(copy);
    SimhWord name;
    simh_take_word(&rest, "", &name);
    const SimhCommand *found = simh_find_command(name.text);
    return found != NULL &&
           (found->run == simh_detach || (found->run == simh_exit && *rest == '\0'));
}

bool script_is_finished(const SimhScript *script, bool but_exit)
{
    for (size_t depth = script->depth; depth-- > 0;) {
        const SimhFrame *frame = &script->frames[depth];
        if (frame->actions != NULL) {
            return but_exit && is_farewell(frame->actions, strlen(frame->actions));
        }
        for (const char *line = frame->next; *line != '\0'; line = line_after(line)) {
            if (holds_command(line) && !(but_exit && is_farewell(line, strcspn(line, "\n")))) {
                return false;
            }
        }
    }
    return true;
}

bool script_add_actions(Simh *simh, const char *actions)
{
    SimhFrame *frame = script_frame(&simh->script);
    const char *older = frame->actions != NULL ? frame->actions : "";
    const size_t size = strlen(actions) + strlen(older) + 2;
    if (size > ACTIONS_LIMIT) {
        return simh_fail(simh, SIMH_REFUSAL, "actions pile up faster than they run");
    }
    actions += strspn(actions, "; \t");
    if (*actions == '\0') {
        return true;
    }
    char *joined = malloc(size);
    if (joined == NULL) {
        return out_of_memory(simh);
    }
    snprintf(joined, size, "%s\n%s", actions, older);
    free(frame->actions);
    frame->actions = joined;
    return true;
}

static void drop_actions(SimhFrame *frame)
{
    free(frame->actions);
    frame->actions = NULL;
}

static bool copy_command(Simh *simh, const char *text, size_t length, char command[SIMH_LINE_SIZE])
{
    if (length >= SIMH_LINE_SIZE) {
        return simh_fail(simh, SIMH_REFUSAL, "the line is over %d bytes long", SIMH_LINE_SIZE - 1);
    }
    memcpy(command, text, length);
    command[length] = '\0';
    return true;
}

/* A command that has actions of its own takes the rest of its list as those. */
static size_t action_length(const char *actions)
{
    const char *rest = actions;
    SimhWord name;
    simh_take_word(&rest, ";", &name);
    const SimhCommand *command = simh_find_command(name.text);
    const size_t list = strcspn(actions, "\n");
    const size_t first = simh_unquoted_span(actions, ";\n");
    return (command != NULL && command->has_actions) || first > list ? list : first;
}

static bool take_action(Simh *simh, SimhFrame *frame, char command[SIMH_LINE_SIZE])
{
    const size_t length = action_length(frame->actions);
    const bool fits = copy_command(simh, frame->actions, length, command);
    const char *rest = frame->actions + length;
    rest += strspn(rest, "; \t\n");
    memmove(frame->actions, rest, strlen(rest) + 1);
    if (frame->actions[0] == '\0') {
        drop_actions(frame);
    }
    return fits;
}

static bool take_line(Simh *simh, SimhFrame *frame, char command[SIMH_LINE_SIZE])
{
    const char *line = frame->next;
    frame->next = line_after(line);
    frame->line++;
    return copy_command(simh, line, holds_command(line) ? strcspn(line, "\n") : 0, command);
}

void script_report(const SimhScript *script, const char *message)
{
    const SimhFrame *frame = &script->frames[script->depth != 0 ? script->depth - 1 : 0];
    Error located;
    fail(&located, "%s:%u: %s", frame->path != NULL ? frame->path : "", frame->line, message);
    fflush(stdout);
    fprintf(stderr, "%s\n", make_printable(located.message));
}

/* Running */

static const char *trap_for(const SimhFrame *frame, SimhSeverity severity)
{
    if (!frame->traps || severity == SIMH_REFUSAL) {
        return NULL;
    }
    return severity == SIMH_ASSERTION ? frame->on_assertion : frame->on_error;
}

static void handle_failure(Simh *simh, const char *command)
{
    const SimhFrame *frame = script_frame(&simh->script);
    const SimhSeverity severity = simh->severity;
    if (!is_surveying(simh)) {
        Error message;
        fail(&message, "%.200s%s%s", command, command[0] != '\0' ? ": " : "", simh->error.message);
        script_report(&simh->script, message.message);
    }
    const char *trap = trap_for(frame, severity);
    if ((trap != NULL && script_add_actions(simh, trap)) || severity == SIMH_HARMLESS) {
        return;
    }
    simh->end.status = severity == SIMH_ASSERTION ? STATUS_FAILED : STATUS_WRONG_CALL;
    if (severity != SIMH_MISTAKE || frame->stops_at_mistakes) {
        simh->has_ended = true;
        simh->end.quits = true;
    }
}

void script_step(Simh *simh)
{
    SimhScript *script = &simh->script;
    SimhFrame *frame = script_frame(script);
    if (frame->actions == NULL && *frame->next == '\0') {
        simh_return(simh, "");
        return;
    }
    char written[SIMH_LINE_SIZE] = "";
    char expanded[SIMH_LINE_SIZE] = "";
    simh->severity = SIMH_MISTAKE;
    const bool is_read = (frame->actions != NULL ? take_action : take_line)(simh, frame, written) &&
                         variables_expand(simh, skip_indent(written), expanded);
    if (is_read && !holds_command(expanded)) {
        return;
    }
    if (is_read && frame->verifies && !is_surveying(simh)) {
        printf("%s-%u> %s\n", frame->path, frame->line, expanded);
    }
    script->last_failed = !is_read || !simh_obey(simh, expanded);
    if (script->last_failed) {
        handle_failure(simh, is_read ? expanded : "");
    }
}

/* Commands */

/* SIMH tries the name with .sim after it too. Beside the calling file is the last resort. */
static void find_file_to_do(const SimhFrame *caller, const char *name, char path[PATH_MAX])
{
    char other[PATH_MAX];
    const int folder_length = (int)(path_last_name(caller->path) - caller->path);
    if (host_path_exists(path)) {
        return;
    }
    if ((snprintf(other, PATH_MAX, "%s.sim", path) < PATH_MAX && host_path_exists(other)) ||
        (snprintf(other, PATH_MAX, "%.*s%s", folder_length, caller->path, name) < PATH_MAX &&
         host_path_exists(other))) {
        memcpy(path, other, PATH_MAX);
    }
}

static char *copy_or_null(const char *text)
{
    return text != NULL ? strdup(text) : NULL;
}

bool simh_do(Simh *simh, const char *rest)
{
    const SimhSwitches switches = simh_take_switches(&rest);
    const SimhFrame *caller = script_frame(&simh->script);
    SimhWord name;
    char path[PATH_MAX];
    simh_take_name(&rest, &name);
    if (!simh_find_path(simh, name.text, path)) {
        return false;
    }
    find_file_to_do(caller, name.text, path);
    if (!push_file(simh, path)) {
        return false;
    }
    SimhFrame *frame = script_frame(&simh->script);
    take_arguments(frame, rest);
    frame->verifies |= has_switch(switches, 'v');
    frame->stops_at_mistakes |= has_switch(switches, 'e');
    if (has_switch(switches, 'o')) {
        frame->traps = caller->traps;
        frame->on_error = copy_or_null(caller->on_error);
        frame->on_assertion = copy_or_null(caller->on_assertion);
    }
    return true;
}

static bool is_label(const char *line, const SimhWord *label)
{
    line = skip_indent(line);
    if (*line != ':') {
        return false;
    }
    line = skip_indent(line + 1);
    return strcspn(line, " \t\n") == label->length &&
           strncasecmp(line, label->text, label->length) == 0;
}

static bool jump(Simh *simh, SimhFrame *frame, const SimhWord *label)
{
    uint32_t number = 0;
    for (const char *line = frame->text; *line != '\0'; line = line_after(line), number++) {
        if (label->length != 0 && is_label(line, label)) {
            frame->next = line;
            frame->line = number;
            drop_actions(frame);
            return true;
        }
    }
    return simh_fail(simh, SIMH_FAILURE, "the file has no label :%s", label->text);
}

bool simh_goto(Simh *simh, const char *rest)
{
    const bool has_colon = simh_accept(&rest, ":");
    SimhWord label;
    simh_take_word(&rest, "", &label);
    if (has_colon && strcasecmp(label.text, "eof") == 0) {
        return simh_return(simh, "");
    }
    return jump(simh, script_frame(&simh->script), &label);
}

bool simh_call(Simh *simh, const char *rest)
{
    const SimhFrame *caller = script_frame(&simh->script);
    SimhWord label;
    simh_accept(&rest, ":");
    simh_take_word(&rest, "", &label);
    if (!push_frame(simh, caller->path, strdup(caller->text))) {
        return false;
    }
    take_arguments(script_frame(&simh->script), rest);
    if (!jump(simh, script_frame(&simh->script), &label)) {
        pop_frame(&simh->script);
        return false;
    }
    return true;
}

bool simh_return(Simh *simh, const char *rest)
{
    simh_take_switches(&rest);
    if (simh->script.depth == 1) {
        simh->has_ended = true;
    } else {
        pop_frame(&simh->script);
    }
    if (*rest == '\0' || simh_accept_word(&rest, "0") || simh_accept_word(&rest, "ok")) {
        return true;
    }
    return simh_fail(
        simh, simh_accept_word(&(const char *){rest}, "afail") ? SIMH_ASSERTION : SIMH_MISTAKE,
        "returned the status %s", rest);
}

bool simh_shift(Simh *simh, const char *rest)
{
    char **arguments = script_frame(&simh->script)->arguments;
    free(arguments[1]);
    memmove(&arguments[1], &arguments[2], (SIMH_ARGUMENT_COUNT - 2) * sizeof *arguments);
    arguments[SIMH_ARGUMENT_COUNT - 1] = NULL;
    return simh_expect_end(simh, rest);
}

/* SIMH's conditions for a file that cannot be used are all one here. Others never arise. */
bool simh_on(Simh *simh, const char *rest)
{
    SimhFrame *frame = script_frame(&simh->script);
    char **trap = NULL;
    if (*rest == '\0') {
        return fail(&simh->error, "give a condition, such as ERROR");
    }
    if (simh_accept_word(&rest, "afail")) {
        trap = &frame->on_assertion;
    } else if (simh_accept_word(&rest, "error") || simh_accept_word(&rest, "openerr") ||
               simh_accept_word(&rest, "ioerr")) {
        trap = &frame->on_error;
    } else if (simh_accept_word(&rest, "runtime")) {
        return running_on_limit(simh, rest);
    } else {
        return true;
    }
    free(*trap);
    *trap = *rest != '\0' ? strdup(rest) : NULL;
    frame->traps |= *trap != NULL;
    return true;
}

/* A status by SIMH's name for it is a failure. */
bool simh_exit(Simh *simh, const char *rest)
{
    simh_take_switches(&rest);
    uint64_t status;
    if (simh_parse_number(rest, 10, &status)) {
        simh->end.status = (ExitStatus)(status <= UINT8_MAX ? status : UINT8_MAX);
    } else if (*rest != '\0') {
        simh->end.status = simh_accept_word(&rest, "ok") ? STATUS_SUCCESS : STATUS_FAILED;
    }
    simh->has_ended = true;
    simh->end.quits = true;
    return true;
}
