#include "emu/display/lesson_script.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/base/text_file.h"
#include "emu/display/lesson_figures.h"
#include "emu/display/views.h"

enum { LONGEST_RUN_SECONDS = 3600, MOST_SKIPPED = 1000000, MOST_ZOOM_STEPS = 8 };

typedef struct LessonParser {
    Lesson *lesson;
    LessonStep *step; /* NULL before the first */
    char *rest;       /* of the line */
    uint32_t line;
    bool has_version;
    View view;
    Error *error;
} LessonParser;

/* Words */

/* `*word` is "" at the end of the line. */
static bool take_word(LessonParser *parser, const char **word)
{
    char *found = NULL;
    size_t length = 0;
    const bool taken = next_word(&parser->rest, &found, &length, parser->error);
    *word = taken && found != NULL ? found : "";
    return taken;
}

static bool need_word(LessonParser *parser, const char *what, const char **word)
{
    return take_word(parser, word) && (**word != '\0' || fail(parser->error, "expected %s", what));
}

static bool need_end(LessonParser *parser)
{
    const char *word = NULL;
    return take_word(parser, &word) &&
           (word[0] == '\0' || fail(parser->error, "'%s' is one word too many", word));
}

static bool keep_text(LessonParser *parser, const char *text, char *place, size_t size)
{
    if (text[0] == '\0' || strlen(text) >= size) {
        return fail(parser->error, "give a text of 1 to %zu bytes here", size - 1);
    }
    memcpy(place, text, strlen(text) + 1);
    return true;
}

static bool take_text(LessonParser *parser, const char *what, char *place, size_t size)
{
    const char *word = NULL;
    return need_word(parser, what, &word) && keep_text(parser, word, place, size);
}

/* The rest of the line as it stands, so that prose needs no quotes. */
static const char *take_prose(LessonParser *parser)
{
    char *start = parser->rest + strspn(parser->rest, " \t");
    parser->rest = start + strlen(start);
    while (parser->rest > start && isspace((unsigned char)parser->rest[-1])) {
        *--parser->rest = '\0';
    }
    return start;
}

/* `unit` may follow the number. */
static bool take_number(LessonParser *parser, double least, double most, const char *unit,
                        double *number)
{
    const char *word = NULL;
    char *end = NULL;
    if (!need_word(parser, "a number", &word)) {
        return false;
    }
    *number = strtod(word, &end);
    return (end != word && (*end == '\0' || strcmp(end, unit) == 0) && *number >= least &&
            *number <= most) ||
           fail(parser->error, "'%s' is not a number from %.10g to %.10g", word, least, most);
}

/* The heading */

static bool parse_title(LessonParser *parser)
{
    return keep_text(parser, take_prose(parser), parser->lesson->title, LESSON_TITLE_SIZE);
}

static bool parse_memory(LessonParser *parser)
{
    char *memory = parser->lesson->memory;
    char option[] = "--memory";
    Options *options = malloc(sizeof *options);
    if (options == NULL) {
        return fail(parser->error, "the host has too little memory");
    }
    options_init(options);
    const bool parsed = take_text(parser, "a size", memory, sizeof parser->lesson->memory) &&
                        options_parse(options, 2, (char *const[]){option, memory}, parser->error);
    free(options);
    return parsed;
}

static bool parse_boot(LessonParser *parser)
{
    return keep_text(parser, take_prose(parser), parser->lesson->boot_arguments, LESSON_TEXT_SIZE);
}

/* Steps */

/* False, with the parser's line set to the step's, if it lacks something. */
static bool end_step(LessonParser *parser)
{
    const LessonStep *step = parser->step;
    const char *lack = NULL;
    if (step != NULL && step->caption[0] == '\0') {
        lack = "this step has nothing to `say`";
    } else if (step != NULL && step->question[0] != '\0' &&
               (step->choice_count < 2 || step->right_choice == NO_INDEX)) {
        lack = "this step's question needs one `right` answer and at least one `wrong` one";
    } else if (step != NULL && step->highlight.pane != PANE_NONE &&
               !view_has_pane(parser->view, step->highlight.pane)) {
        lack = "this step points at a pane that its view does not have";
    }
    parser->line = lack != NULL ? step->line : parser->line;
    return lack == NULL || fail(parser->error, "%s", lack);
}

static bool parse_step(LessonParser *parser)
{
    Lesson *lesson = parser->lesson;
    if (!end_step(parser)) {
        return false;
    }
    if (lesson->step_count == LESSON_STEP_LIMIT) {
        return fail(parser->error, "a lesson has at most %d steps", LESSON_STEP_LIMIT);
    }
    parser->step = &lesson->steps[lesson->step_count++];
    parser->step->line = parser->line;
    parser->step->right_choice = NO_INDEX;
    return keep_text(parser, take_prose(parser), parser->step->title, LESSON_TITLE_SIZE);
}

static bool parse_say(LessonParser *parser)
{
    LessonStep *step = parser->step;
    const char *prose = take_prose(parser);
    const size_t length = strlen(step->caption);
    if (length + 1 + strlen(prose) >= sizeof step->caption) {
        return fail(parser->error, "a caption has at most %zu bytes; make two steps of this one",
                    sizeof step->caption - 1);
    }
    char *end = step->caption + length;
    if (length != 0) {
        *end++ = ' ';
    }
    memcpy(end, prose, strlen(prose) + 1);
    step->caption_line = length == 0 ? parser->line : step->caption_line;
    return check_figures(prose, parser->error);
}

static bool parse_ask(LessonParser *parser)
{
    return keep_text(parser, take_prose(parser), parser->step->question, LESSON_TEXT_SIZE);
}

static bool parse_wrong(LessonParser *parser)
{
    LessonStep *step = parser->step;
    if (step->question[0] == '\0' || step->choice_count == LESSON_CHOICE_LIMIT) {
        return fail(parser->error, "at most %d answers may follow an `ask`", LESSON_CHOICE_LIMIT);
    }
    return keep_text(parser, take_prose(parser), step->choices[step->choice_count++],
                     LESSON_CHOICE_SIZE);
}

static bool parse_right(LessonParser *parser)
{
    if (parser->step->right_choice != NO_INDEX) {
        return fail(parser->error, "a question has only one right answer");
    }
    parser->step->right_choice = parser->step->choice_count;
    return parse_wrong(parser);
}

static bool parse_point(LessonParser *parser)
{
    Highlight *highlight = &parser->step->highlight;
    const char *word = NULL;
    if (!need_word(parser, "a pane", &word)) {
        return false;
    }
    highlight->pane = find_pane(word);
    if (highlight->pane == PANE_NONE) {
        return fail(parser->error, "there is no pane '%s'", word);
    }
    return take_word(parser, &word) &&
           (word[0] == '\0' || keep_text(parser, word, highlight->text, sizeof highlight->text));
}

/* Actions */

static bool parse_type(LessonParser *parser, LessonAction *action)
{
    action->verb = VERB_TYPE;
    return take_text(parser, "a text", action->text, sizeof action->text);
}

static bool parse_reboot(LessonParser *parser, LessonAction *action)
{
    const char *arguments = take_prose(parser);
    action->verb = VERB_REBOOT;
    return arguments[0] == '\0' || keep_text(parser, arguments, action->text, sizeof action->text);
}

static bool parse_run(LessonParser *parser, LessonAction *action)
{
    action->verb = VERB_RUN;
    return take_number(parser, 0, LONGEST_RUN_SECONDS, "s", &action->number);
}

static bool parse_segment(LessonParser *parser, LessonAction *action)
{
    const char *word = NULL;
    if (!need_word(parser, "a segment", &word)) {
        return false;
    }
    for (action->use = USE_TEXT; is_pageable(action->use); action->use++) {
        if (strcmp(word, use_name(action->use)) == 0) {
            return true;
        }
    }
    return fail(parser->error, "'%s' is not text, data, stack or mapping", word);
}

static bool parse_event_clauses(LessonParser *parser, LessonAction *action)
{
    const char *word = NULL;
    bool parsed = take_word(parser, &word);
    for (bool is_first = true; parsed && word[0] != '\0'; is_first = false) {
        if (strcmp(word, "of") == 0) {
            parsed = take_text(parser, "a program", action->text, NAME_SIZE);
        } else if (strcmp(word, "in") == 0) {
            parsed = parse_segment(parser, action);
        } else if (strcmp(word, "skip") == 0) {
            parsed = take_number(parser, 0, MOST_SKIPPED, "", &action->number);
        } else {
            parsed = is_first ? keep_text(parser, word, action->detail, sizeof action->detail)
                              : fail(parser->error, "expected of, in or skip, not '%s'", word);
        }
        parsed = parsed && take_word(parser, &word);
    }
    return parsed;
}

static bool parse_until(LessonParser *parser, LessonAction *action)
{
    const char *word = NULL;
    if (!need_word(parser, "prompt, text, thrashing or an event", &word)) {
        return false;
    }
    action->verb = VERB_UNTIL_TEXT;
    if (strcmp(word, "prompt") == 0) {
        return keep_text(parser, "\n# ", action->text, sizeof action->text);
    }
    if (strcmp(word, "text") == 0) {
        return take_text(parser, "a text", action->text, sizeof action->text);
    }
    if (strcmp(word, "thrashing") == 0) {
        action->verb = VERB_UNTIL_THRASHING;
        return true;
    }
    action->verb = VERB_UNTIL_EVENT;
    action->is_of_selection = strcmp(word, "selected") == 0;
    if (action->is_of_selection && !need_word(parser, "an event", &word)) {
        return false;
    }
    return find_event_kind(word, &action->kind)
               ? parse_event_clauses(parser, action)
               : fail(parser->error, "there is no event '%s'", word);
}

static bool parse_select(LessonParser *parser, LessonAction *action)
{
    static const char *const words[] = {"nothing", "event", "owner", "victim", "process", "page"};
    const char *word = NULL;
    if (!take_word(parser, &word)) {
        return false;
    }
    for (uint32_t i = 0; i < COUNT_OF(words); i++) {
        if (strcmp(word, words[i]) == 0) {
            action->verb = (LessonVerb)(VERB_SELECT_NOTHING + i);
            return (action->verb < VERB_SELECT_PROCESS ||
                    take_text(parser, "a program", action->text, NAME_SIZE)) &&
                   (action->verb != VERB_SELECT_PAGE ||
                    take_number(parser, 0, UINT32_MAX, "", &action->number));
        }
    }
    return fail(parser->error, "select nothing, event, owner, victim, process NAME or page NAME "
                               "ADDRESS");
}

static bool parse_view(LessonParser *parser, LessonAction *action)
{
    const char *word = NULL;
    const bool parsed = take_word(parser, &word) && find_view(word, &parser->view, parser->error);
    action->verb = VERB_VIEW;
    action->number = parser->view;
    return parsed;
}

static bool parse_colour(LessonParser *parser, LessonAction *action)
{
    const char *word = NULL;
    Colouring colouring = BY_TYPE;
    const bool parsed = take_word(parser, &word) && find_colouring(word, &colouring, parser->error);
    action->verb = VERB_COLOUR;
    action->number = colouring;
    return parsed;
}

static bool parse_zoom(LessonParser *parser, LessonAction *action)
{
    action->verb = VERB_ZOOM;
    return take_number(parser, -MOST_ZOOM_STEPS, MOST_ZOOM_STEPS, "", &action->number);
}

/* Lines */

typedef enum KeywordScope { IN_HEADING, IN_STEP, ANYWHERE } KeywordScope;

static const struct {
    const char *word;
    KeywordScope scope;
    bool (*parse)(LessonParser *parser);
    bool (*parse_action)(LessonParser *parser, LessonAction *action);
} keywords[] = {
    {"title", IN_HEADING, parse_title, NULL}, {"memory", IN_HEADING, parse_memory, NULL},
    {"boot", IN_HEADING, parse_boot, NULL},   {"step", ANYWHERE, parse_step, NULL},
    {"say", IN_STEP, parse_say, NULL},        {"ask", IN_STEP, parse_ask, NULL},
    {"right", IN_STEP, parse_right, NULL},    {"wrong", IN_STEP, parse_wrong, NULL},
    {"point", IN_STEP, parse_point, NULL},    {"type", IN_STEP, NULL, parse_type},
    {"reboot", IN_STEP, NULL, parse_reboot},  {"run", IN_STEP, NULL, parse_run},
    {"until", IN_STEP, NULL, parse_until},    {"select", IN_STEP, NULL, parse_select},
    {"view", IN_STEP, NULL, parse_view},      {"colour", IN_STEP, NULL, parse_colour},
    {"color", IN_STEP, NULL, parse_colour},   {"zoom", IN_STEP, NULL, parse_zoom},
};

static bool parse_keyword(LessonParser *parser, size_t index)
{
    LessonStep *step = parser->step;
    if (keywords[index].scope == (step == NULL ? IN_STEP : IN_HEADING)) {
        return fail(parser->error, "`%s` belongs %s", keywords[index].word,
                    step == NULL ? "in a step" : "before the first step");
    }
    if (keywords[index].parse != NULL) {
        return keywords[index].parse(parser);
    }
    if (step == NULL || step->action_count == LESSON_ACTION_LIMIT) {
        return fail(parser->error, "a step has at most %d actions", LESSON_ACTION_LIMIT);
    }
    LessonAction *action = &step->actions[step->action_count++];
    action->line = parser->line;
    return keywords[index].parse_action(parser, action);
}

static bool parse_line(LessonParser *parser)
{
    const char *word = NULL;
    if (!take_word(parser, &word)) {
        return false;
    }
    if (word[0] == '\0') {
        return true;
    }
    if (!parser->has_version) {
        parser->has_version = strcmp(word, "lesson") == 0 && take_word(parser, &word) &&
                              strcmp(word, "1") == 0 && need_end(parser);
        return parser->has_version ||
               fail(parser->error, "a lesson starts with the line `lesson 1`, the version of its "
                                   "format that this starvax reads");
    }
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (strcasecmp(word, keywords[i].word) == 0) {
            return parse_keyword(parser, i) && need_end(parser);
        }
    }
    return fail(parser->error, "'%s' is not a word of lessons; a caption starts with `say`", word);
}

static bool parse_lines(LessonParser *parser, char *text)
{
    for (char *next = text; *next != '\0';) {
        parser->rest = next;
        parser->line++;
        next += strcspn(next, "\n");
        if (*next == '\n') {
            *next++ = '\0';
        }
        if (!parse_line(parser)) {
            return false;
        }
    }
    parser->line += parser->line == 0;
    if (parser->step == NULL || parser->lesson->title[0] == '\0') {
        return fail(parser->error, "a lesson needs a `title` and at least one `step`");
    }
    if (!end_step(parser)) {
        return false;
    }
    parser->line = parser->step->line;
    return parser->step->question[0] == '\0' ||
           fail(parser->error, "the last step may not ask, since no step follows to answer");
}

Lesson *lesson_read(const char *path, Error *error)
{
    char *text = read_text_file(path, error);
    if (text == NULL) {
        return NULL;
    }
    Error cause;
    LessonParser parser = {.lesson = calloc(1, sizeof(Lesson)), .error = &cause};
    if (parser.lesson == NULL) {
        fail(error, "%s: the host has too little memory to read it", path);
    } else if (parse_lines(&parser, text)) {
        snprintf(parser.lesson->path, sizeof parser.lesson->path, "%s", path);
    } else {
        fail(error, "%s:%u: %s", path, parser.line, cause.message);
        free(parser.lesson);
        parser.lesson = NULL;
    }
    free(text);
    return parser.lesson;
}

void lesson_destroy(Lesson *lesson)
{
    free(lesson);
}
