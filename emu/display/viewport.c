/* The display on show: its user's events, and when its picture is renewed. */
#include "emu/display/viewport.h"

#include "emu/display/controls.h"
#include "emu/display/display_state.h"
#include "emu/display/keys.h"
#include "emu/display/lesson_player.h"
#include "emu/host/clock.h"

/* Both coordinates of a pointer that is outside the window. */
enum { POINTER_AWAY = -1000 };

/* Seconds. */
#define RESTING_INTERVAL 0.5 /* between frames while nothing much happens */
#define AFTERGLOW 1.5        /* of full frame rate after something has */
#define LESSON_SHARE 0.012   /* of each frame, for running to a lesson's next step */
#define HEAT_LIFE 0.8
#define FAULT_HOLD 2.0
#define SLOWEST_INTERVAL 0.1

/* Lists the marks, and so lets the views answer the pointer. False if there is nowhere to draw. */
static bool compose(Display *display)
{
    Viewport *viewport = &display->viewport;
    const double scale = scene_scale(viewport->width, viewport->height, display->ui.magnification);
    Pointer pointer = viewport->pointer;
    pointer.x /= scale;
    pointer.y /= scale;
    pointer.pressed_x /= scale;
    pointer.pressed_y /= scale;
    viewport->pointer.clicked = false;
    viewport->pointer.wheel = 0;
    fonts_tidy(display->fonts);
    if (!canvas_begin(&viewport->canvas, viewport->width, viewport->height, scale)) {
        return false;
    }
    scene_draw(&viewport->canvas, &display->ui, pointer);
    return true;
}

Canvas *viewport_draw(Display *display)
{
    const double now = host_seconds();
    Viewport *viewport = &display->viewport;
    Ui *ui = &display->ui;
    Machine *machine = session_machine(ui->session);
    if (machine_now(machine) != viewport->shown_cycle) {
        const double fade = between(1, (now - viewport->last_frame) / HEAT_LIFE * HEAT_MAXIMUM, 64);
        heat_take(observer_heat(ui->observer), machine, (uint8_t)fade);
    }
    ui->holds_fault = session_is_running(ui->session) && now < viewport->fault_held_until;
    if (!ui->holds_fault) {
        viewport->fault_held_until = now + FAULT_HOLD;
    }
    const bool composed = compose(display);
    const double cost = host_seconds() - now;
    viewport->frame_cost += (cost - viewport->frame_cost) / 8;
    viewport->drawing_time += cost;
    viewport->frames++;
    viewport->last_frame = now;
    viewport->shown_cycle = machine_now(machine);
    viewport->stale = false;
    return composed ? &viewport->canvas : NULL;
}

void viewport_count_wait(Display *display, double seconds)
{
    display->viewport.drawing_time += seconds;
}

/* The user's events */

static void handle_button(Display *display, const UiEvent *event)
{
    Pointer *pointer = &display->viewport.pointer;
    const bool pressed = event->kind == UI_BUTTON_DOWN;
    /* A click on an overlay must not go on as a drag of what lay beneath. */
    const bool covered = display->ui.overlay != OVERLAY_NONE;
    pointer->x = event->x;
    pointer->y = event->y;
    if (pressed) {
        pointer->clicked = true;
        pointer->held = true;
        pointer->pressed_x = pointer->x;
        pointer->pressed_y = pointer->y;
    }
    compose(display);
    pointer->held = pressed && !covered;
}

/* Puts the pointer on the next thing that can be clicked, or with -1 the one before. */
static void move_focus(Display *display, int step)
{
    Ui *ui = &display->ui;
    Pointer *pointer = &display->viewport.pointer;
    if (!compose(display) || ui->stop_count == 0) {
        return;
    }
    const double scale = display->viewport.canvas.scale;
    uint32_t next = step > 0 ? 0 : ui->stop_count - 1;
    for (uint32_t i = 0; i < ui->stop_count && ui->keyboard_points; i++) {
        if (box_contains(ui->stops[i], pointer->x / scale, pointer->y / scale)) {
            next = (i + ui->stop_count + (uint32_t)step) % ui->stop_count;
        }
    }
    pointer->x = (ui->stops[next].x + ui->stops[next].w / 2) * scale;
    pointer->y = (ui->stops[next].y + ui->stops[next].h / 2) * scale;
    ui->keyboard_points = true;
}

/* Scrolls what has the keyboard's focus, or else the view's main pane. */
static void scroll_by_key(Display *display, int notches)
{
    Viewport *viewport = &display->viewport;
    const Pointer before = viewport->pointer;
    if (!display->ui.keyboard_points) {
        viewport->pointer.x = viewport->width * 0.35;
        viewport->pointer.y = viewport->height * (display->ui.view == VIEW_TIMELINE ? 0.75 : 0.4);
    }
    viewport->pointer.wheel = notches;
    compose(display);
    viewport->pointer = before;
}

/* The keys that work the pointer. False for any other. */
static bool point_by_key(Display *display, const UiEvent *event)
{
    enum { PAGE_NOTCHES = 3 };
    Ui *ui = &display->ui;
    Pointer *pointer = &display->viewport.pointer;
    const bool is_ours = ui->keyboard_points || !keys_go_to_guest(ui);
    if (event->key == KEY_F6 || (event->key == KEY_TAB && is_ours)) {
        move_focus(display, event->modifiers & MODIFIER_SHIFT ? -1 : 1);
    } else if (event->key == KEY_RETURN && ui->keyboard_points) {
        handle_button(display,
                      &(UiEvent){.kind = UI_BUTTON_DOWN, .x = pointer->x, .y = pointer->y});
        pointer->held = false;
    } else if (event->key == KEY_ESCAPE && ui->keyboard_points) {
        ui->keyboard_points = false;
        pointer->x = pointer->y = POINTER_AWAY;
    } else if ((event->key == KEY_PAGE_UP || event->key == KEY_PAGE_DOWN) && is_ours) {
        scroll_by_key(display, event->key == KEY_PAGE_UP ? PAGE_NOTCHES : -PAGE_NOTCHES);
    } else {
        return false;
    }
    return true;
}

void viewport_handle(Display *display, const UiEvent *event)
{
    Viewport *viewport = &display->viewport;
    Pointer *pointer = &viewport->pointer;
    switch (event->kind) {
    case UI_KEY:
        viewport->key_was_taken =
            point_by_key(display, event) || press_key(&display->ui, event->key, event->modifiers);
        break;
    case UI_TEXT:
        if (!viewport->key_was_taken) {
            enter_text(&display->ui, event->text);
        }
        viewport->key_was_taken = false;
        break;
    case UI_POINTER_MOVE:
        display->ui.keyboard_points = false;
        pointer->x = event->x;
        pointer->y = event->y;
        break;
    case UI_POINTER_LEAVE:
        if (!pointer->held) {
            pointer->x = pointer->y = POINTER_AWAY;
        }
        break;
    case UI_BUTTON_DOWN:
    case UI_BUTTON_UP:
        handle_button(display, event);
        break;
    case UI_PASTE:
        paste_console(&display->ui);
        break;
    case UI_WHEEL:
        if (event->modifiers & MODIFIER_CONTROL) {
            display->ui.zoom_steps += event->notches;
        } else {
            pointer->wheel += event->notches;
        }
        compose(display);
        break;
    }
    viewport->stale = true;
}

void viewport_resize(Display *display, int width, int height)
{
    Viewport *viewport = &display->viewport;
    viewport->width = (int)greater(1, width);
    viewport->height = (int)greater(1, height);
    viewport->stale = true;
}

bool viewport_wanted_size(const Display *display, int *width, int *height)
{
    if (display->width != 0) {
        *width = display->width;
        *height = display->height;
    }
    return display->width != 0;
}

/* Following the session */

static void visit_wanted_cycle(Display *display)
{
    Ui *ui = &display->ui;
    const uint64_t cycle = ui->wanted_cycle;
    const bool has_event = ui->wants_event;
    ui->wanted_cycle = CYCLE_NEVER;
    ui->wants_event = false;
    if (cycle == CYCLE_NEVER || (cycle == display->viewport.visited_cycle && !has_event)) {
        display->viewport.visited_cycle = display->viewport.pointer.held ? cycle : CYCLE_NEVER;
        return;
    }
    display->viewport.visited_cycle = cycle;
    const uint64_t oldest = session_oldest_cycle(ui->session);
    const uint64_t newest = session_newest_cycle(ui->session);
    if (!session_go_to(ui->session, cycle < oldest ? oldest : cycle > newest ? newest : cycle)) {
        snprintf(ui->notice, sizeof ui->notice, "%.150s", session_error(ui->session));
    } else if (has_event) {
        show_event(ui, &ui->wanted_event);
        if (ui->selects_event) {
            ui->selection = select_event(observer_model(ui->observer), &ui->wanted_event);
        }
    }
}

/* Whether the guest has been doing more than keeping time. */
static bool is_lively(Viewport *viewport, const Machine *machine, double now)
{
    const Cpu *cpu = machine->cpu;
    const uint64_t cycles = cpu->cycles - viewport->seen_cycle;
    const uint64_t idled = cpu->idle.skipped_cycles - viewport->seen_skipped;
    if (cycles >= machine_rate(machine) / 4) {
        viewport->stirred |= idled < cycles / 4 * 3;
        viewport->seen_cycle = cpu->cycles;
        viewport->seen_skipped = cpu->idle.skipped_cycles;
    }
    if (viewport->stirred) {
        viewport->lively_until = now + AFTERGLOW;
        viewport->stirred = false;
    }
    return now < viewport->lively_until && cpu->cycles != viewport->shown_cycle;
}

static bool is_frame_due(Display *display, double now)
{
    Viewport *viewport = &display->viewport;
    const Session *session = display->ui.session;
    const double speed = session_speed(session);
    const bool running = session_is_running(session);
    const bool in_slow_motion = running && speed > 0 && speed < 1;
    const double waited = now - viewport->last_frame;
    if (viewport->stale || running != viewport->was_running || waited >= RESTING_INTERVAL) {
        viewport->was_running = running;
        return true;
    }
    /* Where a frame is dear, as on a huge screen, the machine keeps most of the host's time. */
    return (is_lively(viewport, session_machine(session), now) || in_slow_motion) &&
           waited >= lesser(SLOWEST_INTERVAL, 2 * viewport->frame_cost);
}

bool viewport_update(Display *display)
{
    visit_wanted_cycle(display);
    if (display->ui.lesson != NULL && lesson_is_busy(display->ui.lesson)) {
        lesson_work(display->ui.lesson, LESSON_SHARE);
        display->viewport.stale = true;
    }
    if (session_is_running(display->ui.session) && !display->viewport.was_running) {
        display->ui.notice[0] = '\0';
    }
    return is_frame_due(display, host_seconds());
}

static void on_output(void *context, uint8_t byte)
{
    Display *display = context;
    terminal_put(display->ui.terminal, byte);
    display->viewport.stirred = true;
}

static void on_jump(void *context)
{
    Display *display = context;
    terminal_reload(display->ui.terminal);
    display->ui.notice[0] = '\0';
    display->viewport.stale = true;
}

static void on_event(void *context, const KernelEvent *event)
{
    Display *display = context;
    display->viewport.stirred |=
        event->kind != OBSERVER_EVENT_SWITCH && event->kind != OBSERVER_EVENT_IDLE;
    consider_goal(&display->ui, event);
}

/* Opening and closing */

bool viewport_open(Display *display, const WindowSystem *system, Error *error)
{
    Viewport *viewport = &display->viewport;
    if (!display_prepare(display, error)) {
        return false;
    }
    *viewport = (Viewport){
        .is_open = true,
        .listener = {.context = display, .output = on_output, .jumped = on_jump},
        .event_listener = {.context = display, .heard = on_event},
        .canvas.fonts = display->fonts,
        .width = LEAST_WIDTH,
        .height = LEAST_HEIGHT,
        .pointer = {.x = POINTER_AWAY, .y = POINTER_AWAY},
        .stale = true,
        .visited_cycle = CYCLE_NEVER,
        .opened = host_seconds(),
    };
    viewport_wanted_size(display, &viewport->width, &viewport->height);
    display->ui.system = *system;
    session_listen(display->ui.session, &viewport->listener);
    observer_listen(display->ui.observer, &viewport->event_listener);
    observer_leave_heat(display->ui.observer, true);
    return true;
}

bool display_is_open(const Display *display)
{
    return display->viewport.is_open;
}

void viewport_close(Display *display)
{
    Viewport *viewport = &display->viewport;
    if (viewport->is_open) {
        display_finish_painting(display);
        observer_leave_heat(display->ui.observer, false);
        observer_unlisten(display->ui.observer, &viewport->event_listener);
        session_unlisten(display->ui.session, &viewport->listener);
        canvas_release(&viewport->canvas);
        display->ui.system = (WindowSystem){0};
        viewport->is_open = false;
    }
}
