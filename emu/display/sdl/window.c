#include "emu/display/sdl/window.h"

#include <stdlib.h>
#include <string.h>

#include "emu/display/scene.h"
#include "emu/display/sdl/events.h"
#include "emu/display/sdl/painter.h"
#include "emu/display/sdl/x_server.h"
#include "emu/display/viewport.h"
#include "emu/host/clock.h"

struct SdlWindow {
    Display *display;
    Session *session;
    SDL_Window *handle;
    SessionListener listener;
    Painter painter;
    double density; /* on a dense screen a point of the pointer's is several pixels */
    bool exposed;   /* all of the picture must be sent again */
    SDL_atomic_t server_is_lost;
};

static bool is_alive(SdlWindow *window)
{
    return SDL_AtomicGet(&window->server_is_lost) == 0;
}

static void finish_painting(void *context)
{
    SdlWindow *window = context;
    painter_wait(&window->painter);
}

/* False if there is nowhere to draw. */
static bool follow_size(SdlWindow *window)
{
    const SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    int points = 0;
    SDL_GetWindowSize(window->handle, &points, NULL);
    if (surface != NULL) {
        window->density = points > 0 ? (double)surface->w / points : 1;
        viewport_resize(window->display, surface->w, surface->h);
    }
    return surface != NULL;
}

static void answer_event(SdlWindow *window, const SDL_Event *source)
{
    UiEvent event;
    if (translate_event(source, window->density, &event)) {
        viewport_handle(window->display, &event);
    } else if (source->type == SDL_QUIT) {
        session_request_stop(window->session, SESSION_QUIT);
    } else if (source->type == SDL_WINDOWEVENT &&
               (source->window.event == SDL_WINDOWEVENT_EXPOSED ||
                source->window.event == SDL_WINDOWEVENT_SIZE_CHANGED)) {
        window->exposed = true;
        follow_size(window);
    }
}

/* False once the window is gone. */
static bool answer_events(SdlWindow *window)
{
    SDL_Event event;
    const double start = host_seconds();
    finish_painting(window);
    viewport_count_wait(window->display, host_seconds() - start);
    while (is_alive(window) && SDL_PollEvent(&event) && is_alive(window)) {
        answer_event(window, &event);
    }
    if (!is_alive(window)) {
        session_request_stop(window->session, SESSION_QUIT);
    }
    return is_alive(window);
}

static void draw(SdlWindow *window)
{
    Canvas *canvas = follow_size(window) ? viewport_draw(window->display) : NULL;
    if (canvas != NULL) {
        painter_start(&window->painter, canvas, window->exposed);
        window->exposed = false;
    }
}

static void on_refresh(void *context)
{
    SdlWindow *window = context;
    if (answer_events(window) && viewport_update(window->display) &&
        !(SDL_GetWindowFlags(window->handle) & (SDL_WINDOW_HIDDEN | SDL_WINDOW_MINIMIZED))) {
        draw(window);
    }
}

/* What the display asks of the window system */

static void redraw(void *context)
{
    SdlWindow *window = context;
    if (answer_events(window)) {
        viewport_update(window->display);
        draw(window);
    }
}

static void resize(void *context, int width, int height)
{
    SdlWindow *window = context;
    if (is_alive(window)) {
        SDL_SetWindowSize(window->handle, width, height);
    }
}

static void toggle_full_screen(void *context)
{
    const SdlWindow *window = context;
    const bool full = SDL_GetWindowFlags(window->handle) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(window->handle, full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

static void set_clipboard(void *context, const char *text)
{
    (void)context;
    SDL_SetClipboardText(text);
}

static char *get_clipboard(void *context)
{
    (void)context;
    char *text = SDL_GetClipboardText();
    char *copy = text != NULL ? strdup(text) : NULL;
    SDL_free(text);
    return copy;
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

static SDL_Window *create_handle(const Display *display)
{
    SDL_Rect screen = {0, 0, LEAST_WIDTH, LEAST_HEIGHT};
    SDL_GetDisplayUsableBounds(0, &screen);
    const double size =
        greater(1, 0.8 * lesser((double)screen.w / LEAST_WIDTH, (double)screen.h / LEAST_HEIGHT));
    int width = (int)(LEAST_WIDTH * size);
    int height = (int)(LEAST_HEIGHT * size);
    viewport_wanted_size(display, &width, &height);
    SDL_Window *handle =
        SDL_CreateWindow("starvax", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, width, height,
                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (handle != NULL) {
        SDL_SetWindowMinimumSize(handle, SMALLEST_WIDTH, SMALLEST_HEIGHT);
    }
    return handle;
}

SdlWindow *window_open(Display *display, Session *session, Error *error)
{
    if (!start_video(error)) {
        return NULL;
    }
    SdlWindow *window = calloc(1, sizeof *window);
    SDL_Window *handle = window != NULL ? create_handle(display) : NULL;
    const WindowSystem system = {.context = window,
                                 .resize = resize,
                                 .toggle_full_screen = toggle_full_screen,
                                 .set_clipboard = set_clipboard,
                                 .get_clipboard = get_clipboard,
                                 .finish_painting = finish_painting,
                                 .redraw = redraw};
    if (handle == NULL) {
        fail(error, "cannot open a window: %s", SDL_GetError());
    }
    if (handle == NULL || !viewport_open(display, &system, error)) {
        SDL_Quit();
        free(window);
        return NULL;
    }
    *window = (SdlWindow){.display = display,
                          .session = session,
                          .handle = handle,
                          .listener = {.context = window, .refresh = on_refresh},
                          .density = 1};
    watch_x_server(handle, &window->server_is_lost);
    follow_size(window);
    painter_open(&window->painter, handle);
    session_listen(session, &window->listener);
    return window;
}

void window_close(SdlWindow *window)
{
    if (window == NULL) {
        return;
    }
    session_unlisten(window->session, &window->listener);
    viewport_close(window->display);
    painter_close(&window->painter);
    /* SDL would wait for a lost server to answer. */
    if (is_alive(window)) {
        SDL_DestroyWindow(window->handle);
        SDL_Quit();
    }
    free(window);
}
