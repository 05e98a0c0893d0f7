/* Joins a lesson to the options, the display and the monitor. */
#include "emu/display/lesson.h"

#include <stdlib.h>

#include "emu/display/controls.h"
#include "emu/display/display_state.h"
#include "emu/display/lesson_menu.h"
#include "emu/display/lesson_player.h"
#include "emu/host/file.h"
#include "emu/host/output.h"
#include "emu/host/path.h"

bool lesson_apply_options(const Lesson *lesson, Options *options, Error *error)
{
    if (options->restore_path != NULL || options->replay_path != NULL || options->load_count != 0) {
        return fail(error, "--lesson starts a machine of its own, so it does not go with "
                           "--restore, --replay or --load");
    }
    /* With a date the figures are the same at every showing. */
    const char *const words[] = {"--memory", lesson->memory[0] != '\0' ? lesson->memory : "1M",
                                 "--date", "1986-06-06"};
    options->boot_arguments = lesson->boot_arguments;
    options->monitor |= options->command_count == 0;
    return options_parse(options, options->has_date ? 2 : 4, (char *const *)words, error);
}

bool display_start_lesson(Display *display, const Lesson *lesson, Error *error)
{
    door_guard(session_door(display->ui.session), lesson->path, "the lesson");
    display->ui.lesson = lesson_player_create(&display->ui, lesson);
    return display->ui.lesson != NULL ||
           fail(error, "the host has too little memory for the lesson");
}

/* Works until the player is at its goal. */
static bool finish_moving(LessonPlayer *player, Error *error)
{
    while (lesson_is_busy(player)) {
        lesson_work(player, 1);
    }
    const LessonPage page = lesson_page(player);
    return page.failure == NULL || fail(error, "%s", page.failure);
}

static void print_page(const LessonPage *page, FILE *out)
{
    fprintf(out, "%s, %u of %u: %s\n", page->lesson->title, page->number, page->lesson->step_count,
            page->step->title);
    fprintf(out, "%s%s%s\n", page->verdict, page->verdict[0] != '\0' ? " " : "", page->caption);
    if (page->step->choice_count != 0) {
        fprintf(out, "%s\n", page->step->question);
    }
    for (uint32_t i = 0; i < page->step->choice_count; i++) {
        fprintf(out, "  %c: %s\n", 'A' + (int)i, page->step->choices[i]);
    }
}

bool display_lesson_command(Display *display, LessonCommand command, uint32_t number, FILE *out,
                            Error *error)
{
    LessonPlayer *player = display->ui.lesson;
    if (player == NULL && command == LESSON_SHOW) {
        fputs("No lesson is being played. --lesson NAME starts one of these:\n", out);
        return lesson_print_list(out, error);
    }
    if (player == NULL) {
        return fail(error, "no lesson is being played; start one with --lesson NAME");
    }
    display_finish_painting(display);
    display->viewport.stale = true;
    if (lesson_page(player).step == NULL) {
        lesson_go_to(player, 0);
    }
    if (lesson_is_busy(player) && !finish_moving(player, error)) {
        return false;
    }
    const uint32_t count = lesson_page(player).lesson->step_count;
    if (command == LESSON_ANSWER && !lesson_answer(player, number - 1)) {
        return fail(error, "this step has no such answer");
    }
    if (command == LESSON_STEP && (number == 0 || number > count)) {
        return fail(error, "the lesson has steps 1 to %u", count);
    }
    if (command == LESSON_STEP) {
        lesson_go_to(player, number - 1);
    } else if (command == LESSON_NEXT || command == LESSON_BACK) {
        lesson_move(player, command == LESSON_NEXT ? 1 : -1);
    }
    if (lesson_is_busy(player) && !finish_moving(player, error)) {
        return false;
    }
    const LessonPage page = lesson_page(player);
    print_page(&page, out);
    return true;
}

/* True only once: it leaves a note of that in the user's folder of state. */
static bool is_first_start(void)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    const bool has_state = state != NULL && state[0] == '/';
    char folder[PATH_MAX / 2];
    char note[PATH_MAX];
    if (!has_state && home == NULL) {
        return false;
    }
    snprintf(folder, sizeof folder, "%s%s/starvax", has_state ? state : home,
             has_state ? "" : "/.local/state");
    snprintf(note, sizeof note, "%s/tour-offered", folder);
    const int descriptor = host_make_folders(folder, 0700) ? host_file_open(note, OPEN_NEW) : -1;
    host_file_close(descriptor);
    return descriptor >= 0;
}

void display_offer_lessons(Display *display)
{
    Ui *ui = &display->ui;
    const Options *options = session_options(ui->session);
    const char *const paths[] = {
        options->record_path, options->replay_path, options->restore_path,  options->stats_path,
        options->events_path, options->trace_path,  options->counters_path, options->kernel_path};
    ui->may_start_lessons =
        options->attachment_count == 0 && options->load_count == 0 && options->command_count == 0;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        ui->may_start_lessons &= paths[i] == NULL;
    }
    if (ui->may_start_lessons && is_first_start() && ui->lesson == NULL) {
        toggle_overlay(ui, OVERLAY_LESSONS);
        ui->welcomes = true;
    }
}

const char *display_wanted_lesson(const Display *display)
{
    return display->ui.lessons != NULL ? display->ui.lessons->wanted : NULL;
}
