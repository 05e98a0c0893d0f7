/* Commands for a lecture: stepping through a lesson, and making a moving picture. */
#include <ctype.h>
#include <stdlib.h>

#include "emu/display/lesson.h"
#include "emu/monitor/capture.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

static const char *const lesson_words[] = {
    [LESSON_SHOW] = "show", [LESSON_NEXT] = "next",     [LESSON_BACK] = "back",
    [LESSON_STEP] = "step", [LESSON_ANSWER] = "answer", NULL,
};

static bool parse_answer(Line *line, uint64_t *number)
{
    char word[WORD_SIZE];
    if (!isalpha((unsigned char)line_peek(line)) || !line_name(line, "", word) || word[1] != '\0') {
        return line_expected(line, "the letter of an answer");
    }
    *number = (uint64_t)(tolower((unsigned char)word[0]) - 'a') + 1;
    return true;
}

static bool lesson_command(Monitor *monitor, Line *line)
{
    size_t command = LESSON_SHOW;
    uint64_t number = 0;
    Capture capture;
    if ((!line_at_end(line) && !line_choice(line, lesson_words, &command)) ||
        (command == LESSON_STEP && !parse_count(monitor, line, "a step", 1, UINT32_MAX, &number)) ||
        (command == LESSON_ANSWER && !parse_answer(line, &number)) || !line_end(line) ||
        !may_move(monitor) || !capture_begin(monitor, &capture)) {
        return false;
    }
    const bool done = display_lesson_command(monitor->display, (LessonCommand)command,
                                             (uint32_t)number, capture.stream, line->error);
    capture_end(monitor, &capture);
    return done;
}

static void complete_lesson(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions, lesson_words);
}

/* A short stretch is shown in slow motion, and a long one faster than it ran. */
enum { FRAMES_PER_SECOND = 10, FEWEST_FRAMES = 20, MOST_FRAMES = 300, HUNDREDTHS_PER_FRAME = 10 };

typedef struct Filming {
    Animation *animation;
    uint64_t start;
    uint64_t length;
    uint64_t frames;
    uint64_t taken;
} Filming;

/* Whatever stops the machine also ends the picture, which is kept. */
static bool take_frame(Monitor *monitor, RunResult result, void *context)
{
    Filming *filming = context;
    Animation *animation = filming->animation;
    const bool taken = result != RUN_FAILED &&
                       animation_add_frame(animation, HUNDREDTHS_PER_FRAME, &monitor->error);
    if (taken && result == RUN_ELAPSED && ++filming->taken <= filming->frames) {
        const uint64_t frames = filming->frames;
        const uint64_t end = filming->start + filming->length / frames * filming->taken +
                             filming->length % frames * filming->taken / frames;
        return begin_run(monitor, (MotionPlan){.until_cycle = end}, take_frame, filming);
    }
    free(filming);
    if (!taken) {
        animation_discard(animation);
        return false;
    }
    return animation_finish(animation, &monitor->error);
}

static bool animate_command(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    uint64_t length = 0;
    size_t view = 0;
    if (!parse_output_path(monitor, line, path) || !line_duration(line, &length)) {
        return false;
    }
    const bool has_view = !line_at_end(line);
    if ((has_view && !line_choice(line, display_view_names, &view)) || !line_end(line) ||
        !may_move(monitor)) {
        return false;
    }
    Filming *filming = calloc(1, sizeof *filming);
    if (filming == NULL) {
        return fail(line->error, "the host has too little memory");
    }
    debugger_start_observer(monitor->debugger);
    const uint64_t frames = length / (session_rate(monitor->session) / FRAMES_PER_SECOND);
    *filming = (Filming){.animation = animation_begin(monitor->display, path,
                                                      has_view ? display_view_names[view] : NULL,
                                                      line->error),
                         .start = session_cycle(monitor->session),
                         .length = length,
                         .frames = frames < FEWEST_FRAMES ? FEWEST_FRAMES
                                   : frames > MOST_FRAMES ? MOST_FRAMES
                                                          : frames};
    if (filming->animation == NULL) {
        free(filming);
        return false;
    }
    return take_frame(monitor, RUN_ELAPSED, filming);
}

static void complete_animate(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        complete_file(monitor, completions);
    } else if (completions->argument == 2) {
        offer_list(completions, display_view_names);
    }
}

const Command teaching_commands[] = {
    {.name = "lesson",
     .syntax = "[show|next|back]\nstep NUMBER\nanswer LETTER",
     .summary = "move through the lesson that --lesson began",
     .help = "It takes the machine to that step, and prints its caption.",
     .example = "lesson show",
     .run = lesson_command,
     .complete = complete_lesson},
    {.name = "animate",
     .syntax = "FILE.gif TIME [VIEW]",
     .summary = "run for a time, and draw the display into a moving picture",
     .help = "It plays at the guest's own speed, but lasts at least 2 seconds and at most 30. It "
             "needs no window.",
     .example = "animate memory.gif 50ms memory",
     .run = animate_command,
     .complete = complete_animate},
    {0},
};
