/* The window: opening it, and when and how its picture is renewed. */
#include "emu/display/controls.h"
#include "emu/display/internal.h"
#include "emu/session/host.h"

/* Seconds. */
#define RESTING_INTERVAL 0.5 /* between frames while nothing much happens */
#define AFTERGLOW 1.5        /* of full frame rate after something has */
#define HEAT_LIFE 0.8
#define FAULT_HOLD 2.0
#define SLOWEST_INTERVAL 0.1

bool window_compose(Display *display)
{
    Window *window = &display->window;
    const SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    if (surface == NULL) {
        return false;
    }
    const double scale = scene_scale(surface->w, surface->h, display->desk.magnification);
    Pointer pointer = window->pointer;
    pointer.x /= scale;
    pointer.y /= scale;
    pointer.pressed_x /= scale;
    pointer.pressed_y /= scale;
    window->pointer.clicked = false;
    window->pointer.wheel = 0;
    fonts_tidy(display->fonts);
    if (!canvas_begin(&window->canvas, surface->w, surface->h, scale)) {
        return false;
    }
    scene_draw(&window->canvas, &display->desk, pointer);
    return true;
}

static void draw_frame(Display *display, double now)
{
    Window *window = &display->window;
    Desk *desk = &display->desk;
    Machine *machine = session_machine(desk->session);
    if (machine_now(machine) != window->shown_cycle) {
        const double fade = between(1, (now - window->last_frame) / HEAT_LIFE * HEAT_MAXIMUM, 64);
        heat_take(observer_heat(desk->observer), machine, (uint8_t)fade);
    }
    desk->holds_fault = session_is_running(desk->session) && now < window->fault_held_until;
    if (!desk->holds_fault) {
        window->fault_held_until = now + FAULT_HOLD;
    }
    if (window_compose(display)) {
        painter_start(&window->painter, window->exposed);
        window->exposed = false;
    }
    const double cost = host_seconds() - now;
    window->frame_cost += (cost - window->frame_cost) / 8;
    window->drawing_time += cost;
    window->frames++;
    window->last_frame = now;
    window->shown_cycle = machine_now(machine);
    window->stale = false;
}

/* Listening to the session */

static void visit_wanted_cycle(Display *display)
{
    Desk *desk = &display->desk;
    const uint64_t cycle = desk->wanted_cycle;
    desk->wanted_cycle = CYCLE_NEVER;
    if (cycle == CYCLE_NEVER || cycle == display->window.visited_cycle) {
        display->window.visited_cycle = display->window.pointer.held ? cycle : CYCLE_NEVER;
        return;
    }
    display->window.visited_cycle = cycle;
    const uint64_t oldest = session_oldest_cycle(desk->session);
    const uint64_t newest = session_newest_cycle(desk->session);
    if (!session_go_to(desk->session, cycle < oldest ? oldest : cycle > newest ? newest : cycle)) {
        snprintf(desk->notice, sizeof desk->notice, "%.150s", session_error(desk->session));
    }
}

/* Whether the guest has been doing more than keeping time. */
static bool is_lively(Window *window, const Cpu *cpu, double now)
{
    const uint64_t cycles = cpu->cycles - window->seen_cycle;
    const uint64_t idled = cpu->idle.skipped_cycles - window->seen_skipped;
    if (cycles >= CYCLES_PER_SECOND / 4) {
        window->stirred |= idled < cycles / 4 * 3;
        window->seen_cycle = cpu->cycles;
        window->seen_skipped = cpu->idle.skipped_cycles;
    }
    if (window->stirred) {
        window->lively_until = now + AFTERGLOW;
        window->stirred = false;
    }
    return now < window->lively_until && cpu->cycles != window->shown_cycle;
}

static bool is_frame_due(Display *display, double now)
{
    Window *window = &display->window;
    const Session *session = display->desk.session;
    const double speed = session_speed(session);
    const bool running = session_is_running(session);
    const bool in_slow_motion = running && speed > 0 && speed < 1;
    const double waited = now - window->last_frame;
    if (SDL_GetWindowFlags(window->handle) & (SDL_WINDOW_HIDDEN | SDL_WINDOW_MINIMIZED)) {
        return false;
    }
    if (window->stale || running != window->was_running || waited >= RESTING_INTERVAL) {
        window->was_running = running;
        return true;
    }
    /* Where a frame is dear, as on a huge screen, the machine keeps most of the host's time. */
    return (is_lively(window, session_machine(session)->cpu, now) || in_slow_motion) &&
           waited >= lesser(SLOWEST_INTERVAL, 2 * window->frame_cost);
}

static void answer_events(Display *display)
{
    SDL_Event event;
    const double start = host_seconds();
    painter_wait(&display->window.painter);
    display->window.drawing_time += host_seconds() - start;
    while (SDL_PollEvent(&event)) {
        window_handle_event(display, &event);
    }
    visit_wanted_cycle(display);
}

void window_redraw(Display *display)
{
    answer_events(display);
    draw_frame(display, host_seconds());
}

static void on_refresh(void *context)
{
    Display *display = context;
    answer_events(display);
    if (session_is_running(display->desk.session) && !display->window.was_running) {
        display->desk.notice[0] = '\0';
    }
    const double now = host_seconds();
    if (is_frame_due(display, now)) {
        draw_frame(display, now);
    }
}

static void on_output(void *context, uint8_t byte)
{
    Display *display = context;
    terminal_put(display->desk.terminal, byte);
    display->window.stirred = true;
}

static void on_jump(void *context)
{
    Display *display = context;
    terminal_reload(display->desk.terminal);
    display->desk.notice[0] = '\0';
    display->window.stale = true;
}

static void on_event(void *context, const KernelEvent *event)
{
    Display *display = context;
    display->window.stirred |=
        event->kind != OBSERVER_EVENT_SWITCH && event->kind != OBSERVER_EVENT_IDLE;
    consider_goal(&display->desk, event);
}

/* Opening and closing */

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value != NULL && value[0] != '\0';
}

static bool start_video(Error *error)
{
    const bool chosen = is_set("SDL_VIDEODRIVER");
    if (!chosen && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")) {
        return fail(error, "neither DISPLAY nor WAYLAND_DISPLAY is set");
    }
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    /* Left to itself SDL would fall back on drivers that show nothing. */
    SDL_SetHint(SDL_HINT_VIDEODRIVER, is_set("WAYLAND_DISPLAY") ? "x11,wayland" : "x11");
    if (SDL_InitSubSystem(SDL_INIT_VIDEO) != 0) {
        return fail(error, "cannot reach the display: %s", SDL_GetError());
    }
    /* X takes finished pixels straight from shared memory, which needs no OpenGL. */
    if (strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    return true;
}

static SDL_Window *create_window(const Display *display)
{
    SDL_Rect screen = {0, 0, LEAST_WIDTH, LEAST_HEIGHT};
    SDL_GetDisplayUsableBounds(0, &screen);
    const double size =
        greater(1, 0.8 * lesser((double)screen.w / LEAST_WIDTH, (double)screen.h / LEAST_HEIGHT));
    SDL_Window *handle =
        SDL_CreateWindow("starvax", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                         display->width != 0 ? display->width : (int)(LEAST_WIDTH * size),
                         display->height != 0 ? display->height : (int)(LEAST_HEIGHT * size),
                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (handle != NULL) {
        SDL_SetWindowMinimumSize(handle, SMALLEST_WIDTH, SMALLEST_HEIGHT);
    }
    return handle;
}

bool display_open(Display *display, Error *error)
{
    Window *window = &display->window;
    if (window->handle != NULL) {
        return true;
    }
    if (!start_video(error)) {
        return false;
    }
    SDL_Window *handle = create_window(display);
    const bool ready = handle != NULL ? display_prepare(display, error)
                                      : fail(error, "cannot open a window: %s", SDL_GetError());
    if (!ready) {
        SDL_Quit();
        return false;
    }
    *window = (Window){
        .handle = handle,
        .listener = {.context = display,
                     .output = on_output,
                     .refresh = on_refresh,
                     .jumped = on_jump},
        .event_listener = {.context = display, .heard = on_event},
        .canvas.fonts = display->fonts,
        .pointer = {.x = POINTER_AWAY, .y = POINTER_AWAY},
        .stale = true,
        .visited_cycle = CYCLE_NEVER,
        .opened = host_seconds(),
    };
    painter_open(&window->painter, handle, &window->canvas);
    session_listen(display->desk.session, &window->listener);
    observer_listen(display->desk.observer, &window->event_listener);
    observer_leave_heat(display->desk.observer, true);
    return true;
}

bool display_is_open(const Display *display)
{
    return display->window.handle != NULL;
}

void window_close(Display *display)
{
    Window *window = &display->window;
    if (window->handle != NULL) {
        observer_leave_heat(display->desk.observer, false);
        observer_unlisten(display->desk.observer, &window->event_listener);
        session_unlisten(display->desk.session, &window->listener);
        painter_close(&window->painter);
        canvas_release(&window->canvas);
        SDL_DestroyWindow(window->handle);
        SDL_Quit();
        window->handle = NULL;
    }
}
