#include "emu/display/lesson_player.h"

#include <stdlib.h>
#include <string.h>

#include "emu/display/lesson_figures.h"
#include "emu/display/selection.h"
#include "emu/host/clock.h"
#include "emu/observe/process_story.h"
#include "emu/session/run.h"

/* Guest time. Text is typed a little after a step, so that going back to the step is before it. */
enum { PATIENCE_SECONDS = 600, PIECE_MILLISECONDS = 100, TYPING_DELAY_MILLISECONDS = 1 };

/* The machine and the display on arriving at a step. */
typedef struct Bookmark {
    StepCounts counts;
    uint64_t state_hash;
    View view;
    Colouring colouring;
    int zoom_levels[VIEW_COUNT];
    Selection selection;
    KernelEvent event;
    char caption[LESSON_PAGE_SIZE];
} Bookmark;

/* Here steps count from 1, and step 0 is the machine at power-up. */
struct LessonPlayer {
    Ui *ui;
    const Lesson *lesson;
    SessionListener listener;
    EventListener event_listener;
    Bookmark bookmarks[LESSON_STEP_LIMIT + 1];
    uint32_t answers[LESSON_STEP_LIMIT + 1]; /* the choice plus one, or 0 */
    uint32_t furthest;                       /* the last step that has a bookmark */
    uint32_t shown;
    uint32_t goal;
    bool is_busy;
    Error failure;

    /* The step that is being made, or 0; and its action in progress. */
    uint32_t making;
    uint32_t action;
    bool action_has_begun;
    bool is_running;
    bool has_arrived;
    uint64_t deadline;
    uint32_t skipped;
    uint32_t page_owner; /* of the selected page, as the log has it */
    KernelEvent event;   /* the last that was awaited */
    char printed[LESSON_TEXT_SIZE];
};

static const LessonStep *step_of(const LessonPlayer *player, uint32_t number)
{
    return &player->lesson->steps[number - 1];
}

/* Listening */

/* The action whose run is in progress, if it has this verb and has not yet arrived. */
static const LessonAction *awaited(const LessonPlayer *player, LessonVerb verb)
{
    const LessonAction *action = player->is_running && !player->has_arrived
                                     ? &step_of(player, player->making)->actions[player->action]
                                     : NULL;
    return action != NULL && action->verb == verb ? action : NULL;
}

static void arrive(LessonPlayer *player)
{
    player->has_arrived = true;
    session_request_stop(player->ui->session, SESSION_REQUESTED);
}

static void on_output(void *context, uint8_t byte)
{
    enum { SEVEN_BITS = 0x7F };
    LessonPlayer *player = context;
    const LessonAction *action = awaited(player, VERB_UNTIL_TEXT);
    const size_t room = sizeof player->printed;
    if (action == NULL || (byte & SEVEN_BITS) == '\r' || (byte & SEVEN_BITS) == '\0') {
        return;
    }
    memmove(player->printed, player->printed + 1, room - 1);
    player->printed[room - 1] = (char)(byte & SEVEN_BITS);
    const size_t length = strlen(action->text);
    if (memcmp(player->printed + room - length, action->text, length) == 0) {
        arrive(player);
    }
}

static bool is_of_selection(const LessonPlayer *player, const KernelEvent *event)
{
    const Selection *selection = &player->ui->selection;
    if (selection->kind != SELECTED_PAGE) {
        return selection->pid != NO_PID && event->pid == selection->pid;
    }
    return event->owner == player->page_owner &&
           event->address / CLUSTER_BYTES == selection->place / CLUSTER_BYTES;
}

static void on_event(void *context, const KernelEvent *event)
{
    LessonPlayer *player = context;
    const LessonAction *action = awaited(player, VERB_UNTIL_EVENT);
    if (action == NULL || event->kind != action->kind) {
        return;
    }
    const EventLog *log = observer_log(player->ui->observer);
    const char *detail = event_detail_name(log, event);
    if ((action->detail[0] == '\0' || (detail != NULL && strcmp(detail, action->detail) == 0)) &&
        (action->text[0] == '\0' || strcmp(action->text, log_name(log, event->name)) == 0) &&
        (action->use == USE_NONE || action->use == event->use) &&
        (!action->is_of_selection || is_of_selection(player, event)) &&
        player->skipped++ >= action->number) {
        player->event = *event;
        arrive(player);
    }
}

/* Actions. One that fails returns false, with the player's failure. */

static bool is_thrashing(const LessonPlayer *player)
{
    const Timeline *timeline = observer_timeline(player->ui->observer);
    const Sample *sample =
        timeline_get(timeline, timeline_after(timeline, session_cycle(player->ui->session)) - 1);
    return sample != NULL && sample->thrashing;
}

static void begin_running(LessonPlayer *player, const LessonAction *action)
{
    Session *session = player->ui->session;
    const uint64_t rate = session_rate(session);
    if (session_cycle(session) < session_newest_cycle(session)) {
        session_note_change(session);
    }
    const Model *model = observer_model(player->ui->observer);
    const Focus focus = focus_of(model, player->ui->selection);
    const uint64_t length = action->verb == VERB_RUN ? (uint64_t)(action->number * (double)rate)
                            : action->verb == VERB_TYPE || action->verb == VERB_REBOOT
                                ? cycles_of_milliseconds(rate, TYPING_DELAY_MILLISECONDS)
                                : PATIENCE_SECONDS * rate;
    player->deadline = session_cycle(session) + length;
    player->page_owner = page_owner(model, focus.process, focus.address);
    player->action_has_begun = true;
    player->has_arrived = false;
    player->skipped = 0;
    memset(player->printed, 0, sizeof player->printed);
}

static bool run_a_piece(LessonPlayer *player)
{
    Session *session = player->ui->session;
    const uint64_t end =
        session_cycle(session) + cycles_of_milliseconds(session_rate(session), PIECE_MILLISECONDS);
    Slice slice = {.ended = false};
    player->is_running = true;
    session_begin_run(session, (RunGoal){.cycle = end < player->deadline ? end : player->deadline});
    while (!slice.ended) {
        slice = session_run_slice(session);
    }
    player->is_running = false;
    return slice.stop == SESSION_REACHED || slice.stop == SESSION_REQUESTED ||
           slice.stop == SESSION_BREAK ||
           fail(&player->failure, "the machine stopped before it got there");
}

/* Sets `*is_done` once it is. */
static bool run_on(LessonPlayer *player, const LessonAction *action, bool *is_done)
{
    Session *session = player->ui->session;
    if (!player->action_has_begun) {
        begin_running(player, action);
    }
    if (!run_a_piece(player)) {
        return false;
    }
    const bool is_late = session_cycle(session) >= player->deadline;
    if (action->verb > VERB_RUN) {
        *is_done =
            action->verb == VERB_UNTIL_THRASHING ? is_thrashing(player) : player->has_arrived;
        return *is_done || !is_late ||
               fail(&player->failure, "that did not happen within %d s of guest time",
                    PATIENCE_SECONDS);
    }
    *is_done = is_late;
    if (is_late && action->verb == VERB_TYPE) {
        session_send(session, action->text, strlen(action->text));
    }
    return !is_late || action->verb != VERB_REBOOT || session_boot(session, NULL, action->text) ||
           fail(&player->failure, "%s", session_error(session));
}

static const Process *running_program(const Model *model, const char *name)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process->state != PROCESS_ZOMBIE && strcmp(process->name, name) == 0) {
            return process;
        }
    }
    return NULL;
}

/* The eviction of the last page that lost its frame to the selected process, or NULL. */
static const KernelEvent *find_victim(const Ui *ui, const Model *model)
{
    const Process *process = focus_of(model, ui->selection).process;
    ProcessStory story = {.victim = NULL};
    if (process != NULL) {
        story_of_process(&story, model, observer_log(ui->observer),
                         observer_processes(ui->observer), process);
    }
    return story.victim;
}

static bool make_selection(LessonPlayer *player, const LessonAction *action)
{
    Ui *ui = player->ui;
    const Model *model = observer_model(ui->observer);
    const KernelEvent *event =
        action->verb == VERB_SELECT_VICTIM ? find_victim(ui, model) : &player->event;
    const Process *process = action->verb == VERB_SELECT_OWNER
                                 ? focus_of(model, ui->selection).process
                                 : running_program(model, action->text);
    ui->selection = (Selection){SELECTED_NOTHING, NO_PID, 0};
    if (action->verb == VERB_SELECT_EVENT || action->verb == VERB_SELECT_VICTIM) {
        ui->selection =
            event != NULL && event->cycle != 0 ? select_event(model, event) : ui->selection;
    } else if (action->verb != VERB_SELECT_NOTHING && process != NULL) {
        ui->selection =
            (Selection){action->verb == VERB_SELECT_PAGE ? SELECTED_PAGE : SELECTED_PROCESS,
                        process->pid, (uint32_t)action->number};
    }
    return action->verb == VERB_SELECT_NOTHING || ui->selection.kind != SELECTED_NOTHING ||
           fail(&player->failure, "there is no such thing to select now");
}

static bool perform(LessonPlayer *player, const LessonAction *action, bool *is_done)
{
    Ui *ui = player->ui;
    *is_done = true;
    switch (action->verb) {
    case VERB_VIEW:
        ui->view = (View)action->number;
        return true;
    case VERB_COLOUR:
        ui->colouring = (Colouring)action->number;
        return true;
    case VERB_ZOOM:
        ui->zooms[ui->view].level = (int)action->number;
        return true;
    default:
        return action->verb >= VERB_SELECT_NOTHING ? make_selection(player, action)
                                                   : run_on(player, action, is_done);
    }
}

/* Bookmarks */

static void place_bookmark(LessonPlayer *player, uint32_t number)
{
    const Ui *ui = player->ui;
    Bookmark *bookmark = &player->bookmarks[number];
    bookmark->counts = take_step_counts(observer_model(ui->observer));
    bookmark->state_hash = machine_state_hash(session_machine(ui->session));
    bookmark->view = ui->view;
    bookmark->colouring = ui->colouring;
    bookmark->selection = ui->selection;
    bookmark->event = player->event;
    for (View view = 0; view < VIEW_COUNT; view++) {
        bookmark->zoom_levels[view] = ui->zooms[view].level;
    }
    player->furthest = number;
}

/* Takes the machine to a bookmark. False if its history no longer passes through that. */
static bool return_to(const LessonPlayer *player, uint32_t number)
{
    Session *session = player->ui->session;
    const Bookmark *bookmark = &player->bookmarks[number];
    const uint64_t cycle = bookmark->counts.cycle;
    return (session_cycle(session) == cycle ||
            (cycle >= session_oldest_cycle(session) && cycle <= session_newest_cycle(session) &&
             session_go_to(session, cycle))) &&
           machine_state_hash(session_machine(session)) == bookmark->state_hash;
}

static void show_bookmark(LessonPlayer *player, uint32_t number)
{
    Ui *ui = player->ui;
    const Bookmark *bookmark = &player->bookmarks[number];
    ui->view = bookmark->view;
    ui->colouring = bookmark->colouring;
    ui->selection = bookmark->selection;
    for (View view = 0; view < VIEW_COUNT; view++) {
        ui->zooms[view] = (Zoom){.level = bookmark->zoom_levels[view]};
    }
    ui->highlight = number != 0 ? step_of(player, number)->highlight : (Highlight){PANE_NONE, ""};
    ui->front_pane = ui->highlight.pane;
    ui->seeks_highlight = true;
    ui->goal = GOAL_NONE;
    ui->process_scroll = ui->reasons_scroll = ui->walk_scroll = 0;
    memset(ui->pane_scrolls, 0, sizeof ui->pane_scrolls);
    player->event = bookmark->event;
    player->shown = number;
}

/* Steps */

/* With the machine at a bookmark: stops there, or begins to make the next step. */
static void go_on_from(LessonPlayer *player, uint32_t number)
{
    show_bookmark(player, number);
    player->is_busy = number != player->goal;
    player->making = number < player->goal ? number + 1 : 0;
    player->action = 0;
    player->action_has_begun = false;
    if (player->making != 0) {
        player->ui->highlight.pane = PANE_NONE;
    }
}

static void give_up(LessonPlayer *player, uint32_t line)
{
    const Error cause = player->failure;
    fail(&player->failure, "%.300s:%u: %.600s", player->lesson->path, line, cause.message);
    player->goal = player->shown;
    player->making = 0;
    player->is_busy = false;
}

static void set_out(LessonPlayer *player)
{
    Session *session = player->ui->session;
    uint32_t number = player->goal < player->furthest ? player->goal : player->furthest;
    while (number > 0 && !return_to(player, number)) {
        number--;
    }
    if (number == 0 && !return_to(player, 0)) {
        if (!session_boot(session, NULL, player->lesson->boot_arguments)) {
            fail(&player->failure, "%s", session_error(session));
            give_up(player, 1);
            return;
        }
        show_bookmark(player, 0);
        place_bookmark(player, 0);
    }
    go_on_from(player, number);
}

static void advance(LessonPlayer *player)
{
    const uint32_t number = player->making;
    const LessonStep *step = step_of(player, number);
    bool is_done = false;
    if (player->action < step->action_count) {
        if (!perform(player, &step->actions[player->action], &is_done)) {
            give_up(player, step->actions[player->action].line);
        } else if (is_done) {
            player->action++;
            player->action_has_begun = false;
        }
    } else if (fill_in_figures(player->ui, &player->bookmarks[number - 1].counts, step->caption,
                               player->bookmarks[number].caption, LESSON_PAGE_SIZE,
                               &player->failure)) {
        place_bookmark(player, number);
        go_on_from(player, number);
    } else {
        give_up(player, step->caption_line);
    }
}

void lesson_work(LessonPlayer *player, double seconds)
{
    Session *session = player->ui->session;
    if (session_is_running(session)) {
        /* What that run does is not the lesson's doing, so the step starts over. */
        player->making = 0;
        session_request_stop(session, SESSION_REQUESTED);
        return;
    }
    const double end = host_seconds() + seconds;
    const double speed = session_speed(session);
    session_set_speed(session, SPEED_MAX);
    while (player->is_busy && host_seconds() < end) {
        (player->making == 0 ? set_out : advance)(player);
    }
    session_set_speed(session, speed);
}

bool lesson_is_busy(const LessonPlayer *player)
{
    return player->is_busy;
}

void lesson_go_to(LessonPlayer *player, uint32_t step)
{
    if (step < player->lesson->step_count) {
        player->goal = step + 1;
        player->making = player->making <= player->goal ? player->making : 0;
        player->is_busy = true;
        player->failure.message[0] = '\0';
    }
}

void lesson_move(LessonPlayer *player, int steps)
{
    lesson_go_to(player, player->goal - 1 + (uint32_t)steps);
}

bool lesson_answer(LessonPlayer *player, uint32_t choice)
{
    if (player->is_busy || player->shown == 0 ||
        choice >= step_of(player, player->shown)->choice_count) {
        return false;
    }
    player->answers[player->shown] = choice + 1;
    lesson_move(player, 1);
    return true;
}

LessonPage lesson_page(const LessonPlayer *player)
{
    const uint32_t shown = player->shown;
    LessonPage page = {.lesson = player->lesson,
                       .step = shown != 0 ? step_of(player, shown) : NULL,
                       .number = shown,
                       .caption = player->bookmarks[shown].caption,
                       .failure =
                           player->failure.message[0] != '\0' ? player->failure.message : NULL};
    const LessonStep *asked = shown > 1 ? step_of(player, shown - 1) : NULL;
    if (asked == NULL || asked->choice_count == 0) {
        return page;
    }
    const uint32_t answer = player->answers[shown - 1];
    const char *right = asked->choices[asked->right_choice];
    if (answer == 0 || answer - 1 == asked->right_choice) {
        snprintf(page.verdict, sizeof page.verdict, "%s: %s.",
                 answer == 0 ? "The answer" : "You were right", right);
    } else {
        snprintf(page.verdict, sizeof page.verdict, "You said: %s. The answer: %s.",
                 asked->choices[answer - 1], right);
    }
    return page;
}

LessonPlayer *lesson_player_create(Ui *ui, const Lesson *lesson)
{
    LessonPlayer *player = calloc(1, sizeof *player);
    if (player == NULL) {
        return NULL;
    }
    player->ui = ui;
    player->lesson = lesson;
    player->listener = (SessionListener){.context = player, .output = on_output};
    player->event_listener = (EventListener){.context = player, .heard = on_event};
    session_listen(ui->session, &player->listener);
    observer_listen(ui->observer, &player->event_listener);
    ui->view = VIEW_OVERVIEW;
    place_bookmark(player, 0);
    lesson_go_to(player, 0);
    return player;
}

void lesson_player_destroy(LessonPlayer *player)
{
    if (player != NULL) {
        observer_unlisten(player->ui->observer, &player->event_listener);
        session_unlisten(player->ui->session, &player->listener);
        free(player);
    }
}
