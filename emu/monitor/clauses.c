#include "emu/monitor/clauses.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/expression.h"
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

static bool parse_condition(Monitor *monitor, Line *line, Point *point)
{
    line_peek(line);
    const char *start = line->next;
    const Subject outer = monitor->subject;
    monitor->subject = point->subject;
    const bool is_sound = check_expression(monitor, line);
    monitor->subject = outer;
    size_t length = (size_t)(line->next - start);
    while (length > 0 && strchr(" \t", start[length - 1]) != NULL) {
        length--;
    }
    free(point->condition);
    point->condition = strndup(start, length);
    return is_sound;
}

static bool parse_clause(Monitor *monitor, Line *line, Point *point)
{
    if (line_accept_word(line, "process")) {
        return subject_parse(monitor, line, &point->subject);
    }
    if (line_accept_word(line, "skip")) {
        return parse_count(monitor, line, "a count", 0, INT64_MAX, &point->skip);
    }
    if (line_accept_word(line, "once")) {
        point->once = true;
        return true;
    }
    if (line_accept_word(line, "quiet")) {
        point->quiet = true;
        return true;
    }
    if (line_accept_word(line, "if")) {
        return parse_condition(monitor, line, point);
    }
    if (!line_accept_word(line, "do")) {
        return line_expected(line, "process, skip, once, quiet, if or do");
    }
    if (line_at_end(line)) {
        return line_expected(line, "commands");
    }
    point->commands = strdup(line->next);
    line->next += strlen(line->next);
    return true;
}

bool set_point(Monitor *monitor, Line *line, Point *model, const char *title)
{
    while (!line_at_end(line)) {
        if (!parse_clause(monitor, line, model)) {
            free(model->condition);
            return false;
        }
    }
    const Point *point = points_add(monitor, model, false);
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
                title, point->number, point->description, whose);
    return true;
}
