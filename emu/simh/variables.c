#include "emu/simh/variables.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/host/clock.h"
#include "emu/host/path.h"
#include "emu/simh/state.h"

static const struct {
    const char *name;
    const char *format;
} dates[] = {
    {"DATE", "%Y-%m-%d"}, {"TIME", "%H:%M:%S"}, {"DATETIME", "%Y-%m-%dT%H:%M:%S"},
    {"LDATE", "%x"},      {"LTIME", "%r"},      {"CTIME", "%c"},
    {"UTIME", "%s"},      {"DATE_YYYY", "%Y"},  {"DATE_YY", "%y"},
    {"DATE_YC", "%C"},    {"DATE_MM", "%m"},    {"DATE_MMM", "%b"},
    {"DATE_MONTH", "%B"}, {"DATE_DD", "%d"},    {"DATE_D", "%u"},
    {"DATE_WW", "%V"},    {"DATE_WYYYY", "%G"}, {"DATE_JJJ", "%j"},
    {"TIME_HH", "%H"},    {"TIME_MM", "%M"},    {"TIME_SS", "%S"},
};

static bool set_value(SimhWord *value, const char *text)
{
    snprintf(value->text, sizeof value->text, "%s", text);
    value->length = strlen(value->text);
    return true;
}

/* The calendar repeats every 28 years, so old systems are given a year of the last century. */
static int year_like(int year)
{
    return year < 2000 ? year : year - (year - 2000) / 28 * 28 - 28;
}

static bool get_date(const Simh *simh, const char *name, SimhWord *value)
{
    const Options *options = simh->options;
    const time_t now = options->has_date ? (time_t)options->date : host_date().tv_sec;
    struct tm fields;
    if ((options->has_date ? gmtime_r : localtime_r)(&now, &fields) == NULL) {
        return false;
    }
    if (strncmp(name, "DATE_19XX_", 10) == 0) {
        fields.tm_year = year_like(fields.tm_year + 1900) - 1900;
        name = strcmp(name + 10, "YY") == 0 ? "DATE_YY" : "DATE_YYYY";
    }
    for (size_t i = 0; i < COUNT_OF(dates); i++) {
        if (strcmp(name, dates[i].name) == 0) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
            value->length = strftime(value->text, sizeof value->text, dates[i].format, &fields);
#pragma GCC diagnostic pop
            return true;
        }
    }
    return false;
}

static bool get_built_in(const Simh *simh, const char *name, SimhWord *value)
{
    const MachineModel *model =
        simh->options->model != NULL ? simh->options->model : simh->survey.model;
    const bool is_750 = model != NULL && strcmp(model->name, "750") == 0;
    if (strcmp(name, "SIM_NAME") == 0) {
        return set_value(value, is_750 ? "VAX 11/750" : "VAX 11/780");
    }
    if (strcmp(name, "SIM_BIN_NAME") == 0) {
        return set_value(value, is_750 ? "vax750" : "vax780");
    }
    if (strcmp(name, "SIM_REGEX_TYPE") == 0) {
        return set_value(value, "REGEX");
    }
    if (strcmp(name, "SIM_MAJOR") == 0) {
        return set_value(value, "4");
    }
    if (strcmp(name, "STATUS") == 0) {
        return set_value(value, simh->script.last_failed ? "00000001" : "00000000");
    }
    return get_date(simh, name, value);
}

static char **find_entry(SimhVariables *variables, const char *name)
{
    const size_t length = strlen(name);
    for (size_t i = 0; i < variables->count; i++) {
        if (strncasecmp(variables->entries[i], name, length) == 0 &&
            variables->entries[i][length] == '=') {
            return &variables->entries[i];
        }
    }
    return NULL;
}

bool variables_get(Simh *simh, const char *name, SimhWord *value)
{
    SimhWord capitals;
    set_value(&capitals, name);
    for (size_t i = 0; i < capitals.length; i++) {
        capitals.text[i] = (char)toupper((unsigned char)capitals.text[i]);
    }
    set_value(value, "");
    char *const *entry = find_entry(&simh->variables, name);
    const char *text = entry != NULL ? *entry + strlen(name) + 1 : getenv(name);
    if (text == NULL) {
        text = getenv(capitals.text);
    }
    return text != NULL ? set_value(value, text) : get_built_in(simh, capitals.text, value);
}

bool variables_set(Simh *simh, const char *name, const char *value)
{
    SimhVariables *variables = &simh->variables;
    char **entry = find_entry(variables, name);
    const size_t size = strlen(name) + strlen(value) + 2;
    char *text = entry != NULL || variables->count < SIMH_VARIABLE_LIMIT ? malloc(size) : NULL;
    if (text == NULL) {
        return simh_fail(simh, SIMH_REFUSAL, "there is room for only %d variables",
                         SIMH_VARIABLE_LIMIT);
    }
    snprintf(text, size, "%s=%s", name, value);
    if (entry == NULL) {
        entry = &variables->entries[variables->count++];
    }
    free(*entry);
    *entry = text;
    return true;
}

void variables_release(SimhVariables *variables)
{
    while (variables->count != 0) {
        free(variables->entries[--variables->count]);
        variables->entries[variables->count] = NULL;
    }
}

/* Expanding */

/* What does not fit leaves the length at the size, as a sign. */
static void append(SimhWord *word, const char *text, size_t length)
{
    if (length >= SIMH_LINE_SIZE - word->length) {
        word->length = SIMH_LINE_SIZE;
        return;
    }
    memcpy(word->text + word->length, text, length);
    word->length += length;
    word->text[word->length] = '\0';
}

static void append_text(SimhWord *word, const char *text)
{
    append(word, text, strlen(text));
}

/* A negative place counts from the end. */
static size_t place_in(long place, size_t length)
{
    if (place >= 0) {
        return (size_t)place < length ? (size_t)place : length;
    }
    return place < -(long)length ? 0 : length - (size_t)-place;
}

/* %NAME:~START,LENGTH% */
static void append_part(SimhWord *out, const SimhWord *value, const char *edit)
{
    char *rest;
    const size_t start = place_in(strtol(edit, &rest, 10), value->length);
    const size_t left = value->length - start;
    append(out, value->text + start,
           *rest == ',' ? place_in(strtol(rest + 1, NULL, 10), left) : left);
}

/* %NAME:OLD=NEW%, where *OLD is all up to the first OLD. */
static void append_replaced(SimhWord *out, const SimhWord *value, const char *edit)
{
    const bool from_start = simh_accept(&edit, "*");
    const size_t length = strcspn(edit, "=");
    const char *replacement = edit + length + (edit[length] == '=');
    const char *text = value->text;
    for (const char *found;
         length != 0 && (found = memmem(text, strlen(text), edit, length)) != NULL;) {
        append(out, text, from_start ? 0 : (size_t)(found - text));
        append_text(out, replacement);
        text = found + length;
        if (from_start) {
            break;
        }
    }
    append_text(out, text);
}

/* %~pnx1: the folder, name and extension of a file. */
static void append_path_parts(Simh *simh, SimhWord *out, const char *value, const char *letters)
{
    SimhWord name;
    char path[PATH_MAX];
    char folder[PATH_MAX];
    char real[PATH_MAX];
    simh_take_rest(&value, &name);
    if (letters[0] == '\0' || name.length == 0 || !simh_find_path(simh, name.text, path)) {
        append_text(out, name.text);
        return;
    }
    const bool is_whole = strchr(letters, 'f') != NULL;
    const char *last = path_last_name(path);
    const char *dot = strrchr(last, '.') != NULL ? strrchr(last, '.') : last + strlen(last);
    if (is_whole || strchr(letters, 'p') != NULL) {
        path_folder(path, folder);
        append_text(out, host_real_path(folder, real) ? real : folder);
        append_text(out, "/");
    }
    append(out, last, is_whole || strchr(letters, 'n') != NULL ? (size_t)(dot - last) : 0);
    append_text(out, is_whole || strchr(letters, 'x') != NULL ? dot : "");
}

static void append_arguments(SimhWord *out, const SimhFrame *frame)
{
    for (size_t i = 1; i < SIMH_ARGUMENT_COUNT && frame->arguments[i] != NULL; i++) {
        const char *quote = strchr(frame->arguments[i], ' ') != NULL ? "\"" : "";
        append_text(out, i > 1 ? " " : "");
        append_text(out, quote);
        append_text(out, frame->arguments[i]);
        append_text(out, quote);
    }
}

/* Takes what follows a percent sign. `edit` gets what follows a colon. False if it is no variable.
 */
static bool take_reference(Simh *simh, const char **cursor, SimhWord *value, SimhWord *edit)
{
    set_value(edit, "");
    if (isdigit((unsigned char)**cursor)) {
        const char *argument = script_frame(&simh->script)->arguments[*(*cursor)++ - '0'];
        return set_value(value, argument != NULL ? argument : "");
    }
    const size_t length = strcspn(*cursor, "%: \t");
    const char *end = strchr(*cursor, '%');
    if (length == 0 || end == NULL || (*cursor)[length] == ' ' || (*cursor)[length] == '\t') {
        return false;
    }
    SimhWord name = {.length = 0};
    append(&name, *cursor, length);
    if ((*cursor)[length] == ':') {
        append(edit, *cursor + length + 1, (size_t)(end - *cursor) - length - 1);
    }
    variables_get(simh, name.text, value);
    *cursor = end + 1;
    return true;
}

static void expand_reference(Simh *simh, const char **cursor, SimhWord *out)
{
    const char *next = *cursor;
    const bool is_path = *next == '~';
    char letters[8] = "";
    if (is_path) {
        const size_t count = strspn(++next, "fdpnx");
        snprintf(letters, sizeof letters, "%.*s", (int)count, next);
        next += count;
    }
    SimhWord value;
    SimhWord edit;
    if (!take_reference(simh, &next, &value, &edit)) {
        append_text(out, "%");
        return;
    }
    *cursor = next;
    if (is_path) {
        append_path_parts(simh, out, value.text, letters);
    } else if (edit.text[0] == '~') {
        append_part(out, &value, edit.text + 1);
    } else {
        append_replaced(out, &value, edit.text);
    }
}

bool variables_expand(Simh *simh, const char *command, char expanded[SIMH_LINE_SIZE])
{
    SimhWord out;
    set_value(&out, "");
    while (*command != '\0') {
        if (command[0] != '%' || command[1] == '%') {
            append(&out, command, 1);
            command += command[0] == '%' ? 2 : 1;
        } else if (command[1] == '*') {
            append_arguments(&out, script_frame(&simh->script));
            command += 2;
        } else {
            command++;
            expand_reference(simh, &command, &out);
        }
    }
    if (out.length == SIMH_LINE_SIZE) {
        return simh_fail(simh, SIMH_REFUSAL, "with its variables, the line is over %d bytes long",
                         SIMH_LINE_SIZE - 1);
    }
    memcpy(expanded, out.text, out.length + 1);
    return true;
}
