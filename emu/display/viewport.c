/* The display on show: its user's events, and when its picture is renewed. */
#include "emu/display/viewport.h"

#include "emu/display/controls.h"
#include "emu/display/display_state.h"
#include "emu/display/keys.h"
#include "emu/host/clock.h"

/* Both coordinates of a pointer that is outside the window. */
enum { POINTER_AWAY = -1000 };

/* Seconds. */
#define RESTING_INTERVAL 0.5 /* between frames while nothing much happens */
#define AFTERGLOW 1.5        /* of full frame rate after something has */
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

void viewport_handle(Display *display, const UiEvent *event)
{
    Viewport *viewport = &display->viewport;
    Pointer *pointer = &viewport->pointer;
    switch (event->kind) {
    case UI_KEY:
        viewport->key_was_taken = press_key(&display->ui, event->key, event->modifiers);
        break;
    case UI_TEXT:
        if (!viewport->key_was_taken) {
            enter_text(&display->ui, event->text);
        }
        viewport->key_was_taken = false;
        break;
    case UI_POINTER_MOVE:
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
    ui->wanted_cycle = CYCLE_NEVER;
    if (cycle == CYCLE_NEVER || cycle == display->viewport.visited_cycle) {
        display->viewport.visited_cycle = display->viewport.pointer.held ? cycle : CYCLE_NEVER;
        return;
    }
    display->viewport.visited_cycle = cycle;
    const uint64_t oldest = session_oldest_cycle(ui->session);
    const uint64_t newest = session_newest_cycle(ui->session);
    if (!session_go_to(ui->session, cycle < oldest ? oldest : cycle > newest ? newest : cycle)) {
        snprintf(ui->notice, sizeof ui->notice, "%.150s", session_error(ui->session));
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
