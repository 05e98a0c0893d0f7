#include "emu/monitor/clauses.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/expression.h"
#include "emu/monitor/hits.h"
#include "emu/monitor/state.h"

static const char *const clause_words[] = {"process", "skip", "once", "quiet", "if", "do", NULL};

bool at_clauses(const Line *line)
{
    Line ahead = *line;
    for (size_t i = 0; clause_words[i] != NULL; i++) {
        if (line_accept_word(&ahead, clause_words[i])) {
            return true;
        }
    }
    return line_at_end(&ahead);
}

static bool parse_condition(Monitor *monitor, Line *line, Point *point, PointClauses *clauses)
{
    line_peek(line);
    const char *start = line->next;
    const Subject outer = monitor->debugger->subject;
    monitor->debugger->subject = point->subject;
    const bool is_sound = check_expression(monitor, line);
    monitor->debugger->subject = outer;
    size_t length = (size_t)(line->next - start);
    while (length > 0 && strchr(" \t", start[length - 1]) != NULL) {
        length--;
    }
    free(clauses->condition);
    clauses->condition = strndup(start, length);
    return is_sound;
}

static bool parse_clause(Monitor *monitor, Line *line, Point *point, PointClauses *clauses)
{
    if (line_accept_word(line, "process")) {
        return parse_subject(monitor, line, &point->subject);
    }
    if (line_accept_word(line, "skip")) {
        return parse_count(monitor, line, "a count", 0, INT64_MAX, &point->skip);
    }
    if (line_accept_word(line, "once")) {
        clauses->once = true;
        return true;
    }
    if (line_accept_word(line, "quiet")) {
        clauses->quiet = true;
        return true;
    }
    if (line_accept_word(line, "if")) {
        return parse_condition(monitor, line, point, clauses);
    }
    if (!line_accept_word(line, "do")) {
        return line_expected(line, "process, skip, once, quiet, if or do");
    }
    if (line_at_end(line)) {
        return line_expected(line, "commands");
    }
    clauses->commands = strdup(line->next);
    line->next += strlen(line->next);
    return true;
}

static bool evaluate_condition(void *context, bool *holds)
{
    const PointClauses *clauses = context;
    Monitor *monitor = clauses->monitor;
    Line line = monitor_line(monitor, clauses->condition);
    int64_t value = 0;
    const bool evaluated = parse_expression(monitor, &line, &value);
    *holds = value != 0;
    return evaluated;
}

static void release_clauses(void *context)
{
    PointClauses *clauses = context;
    free(clauses->condition);
    free(clauses->commands);
    free(clauses);
}

bool set_point(Monitor *monitor, Line *line, Point *model, const char *title,
               const char *description)
{
    PointClauses *clauses = calloc(1, sizeof *clauses);
    if (clauses == NULL) {
        return fail(line->error, "the host has too little memory");
    }
    clauses->monitor = monitor;
    snprintf(clauses->description, sizeof clauses->description, "%s", description);
    while (!line_at_end(line)) {
        if (!parse_clause(monitor, line, model, clauses)) {
            release_clauses(clauses);
            return false;
        }
    }
    model->client =
        (PointClient){.context = clauses,
                      .condition = clauses->condition != NULL ? evaluate_condition : NULL,
                      .release = release_clauses};
    const Point *point = points_add(monitor->debugger, model);
    if (point == NULL) {
        return false;
    }
    char whose[WORD_SIZE] = "";
    if (point->subject.pid != NO_PID) {
        snprintf(whose, sizeof whose, ", in process %d", point->subject.pid);
    } else if (point->subject.program[0] != '\0') {
        snprintf(whose, sizeof whose, ", in %s", point->subject.program);
    }
    report_line(&monitor->report, CELLS(number_cell("number", point->number)), "%s %u set: %s%s",
                title, point->number, description, whose);
    return true;
}
