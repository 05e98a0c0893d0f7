#include "emu/monitor/source_places.h"

#include <string.h>

#include "emu/debug/sites.h"
#include "emu/monitor/clauses.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/names.h"
#include "emu/monitor/state.h"

static const SourceFile *chosen_file(Monitor *monitor, char program[NAME_SIZE])
{
    Debugger *debugger = monitor->debugger;
    const Subject outer = debugger->subject;
    CallFrame frame;
    const bool found = frame_chosen(debugger, &frame) &&
                       (frame.line.file != NULL || source_fail_absent(debugger, frame.code));
    snprintf(program, NAME_SIZE, "%s",
             found && frame.code < SYSTEM_BASE ? symbol_tables(debugger).program : "");
    debugger->subject = outer;
    return found ? frame.line.file : NULL;
}

bool accept_source_line(Monitor *monitor, Line *line, SourceLine *place, char program[NAME_SIZE])
{
    *place = (SourceLine){0};
    Line ahead = *line;
    Argument name = {.length = 0};
    if (line_peek(&ahead) == '"') {
        line_text(&ahead, "a file's name", &name);
    } else {
        name.length = strcspn(ahead.next, " \t;:{");
        memcpy(name.bytes, ahead.next, name.length);
        ahead.next += name.length;
    }
    if (*ahead.next != ':') {
        return true;
    }
    *line = ahead;
    line->next++;
    uint64_t number = 0;
    if (!parse_count(monitor, line, "a line's number", 1, INT32_MAX, &number)) {
        return false;
    }
    place->number = (uint32_t)number;
    place->file = name.length != 0 ? find_source_file(monitor->debugger, name.bytes, program)
                                   : chosen_file(monitor, program);
    return place->file != NULL;
}

/* A register's name and the language's own keep their meaning, and so does another kind of symbol.
 */
static const Scope *accept_function(Monitor *monitor, Line *line, Point *point,
                                    char program[NAME_SIZE])
{
    Line ahead = *line;
    char name[WORD_SIZE];
    char owner[NAME_SIZE] = "";
    MachineLocation location;
    if (!line_name(&ahead, "_", name) || !at_clauses(&ahead) || is_builtin_name(name) ||
        location_named(monitor->debugger, name, &location)) {
        return NULL;
    }
    const Scope *function = sites_of_function(monitor->debugger, name, point, program);
    const Symbol *symbol = find_symbol(monitor->debugger, name, owner);
    if (function == NULL || point->site_count == 0 ||
        (symbol != NULL &&
         (strcmp(owner, program) != 0 || symbol->kind != SYMBOL_TEXT || point->site_count == 1))) {
        point->site_count = 0;
        return NULL;
    }
    *line = ahead;
    return function;
}

bool accept_source_sites(Monitor *monitor, Line *line, Point *point,
                         char description[DESCRIPTION_SIZE])
{
    SourceLine place;
    char program[NAME_SIZE] = "";
    char text[SOURCE_PLACE_SIZE];
    if (!accept_source_line(monitor, line, &place, program) ||
        (place.file != NULL && !sites_of_line(monitor->debugger, &place, point))) {
        return false;
    }
    const Scope *function =
        place.file == NULL ? accept_function(monitor, line, point, program) : NULL;
    if (point->site_count == 0) {
        return true;
    }
    if (point->has_more_sites) {
        return fail(line->error, "it was inlined in over %d places; choose a caller", SITE_LIMIT);
    }
    const int used = snprintf(description, DESCRIPTION_SIZE, "%.160s",
                              function != NULL ? function->name : source_place(place, text));
    if (point->site_count > 1) {
        snprintf(description + used, DESCRIPTION_SIZE - (size_t)used, " (%u places)",
                 point->site_count);
    }
    if (subject_is_any(&point->subject)) {
        memcpy(point->subject.program, program, sizeof program);
    }
    return true;
}
