#include "emu/display/sdl/x_server.h"

#include <SDL_syswm.h>

#ifdef SDL_VIDEO_DRIVER_X11

typedef int (*ErrorHandler)(Display *connection);
typedef void (*ExitHandler)(Display *connection, void *context);

static int keep_quiet(Display *connection)
{
    (void)connection;
    return 0;
}

static void note_loss(Display *connection, void *context)
{
    (void)connection;
    SDL_AtomicSet(context, 1);
}

void watch_x_server(SDL_Window *window, SDL_atomic_t *lost)
{
    SDL_SysWMinfo info;
    SDL_VERSION(&info.version)
    if (!SDL_GetWindowWMInfo(window, &info) || info.subsystem != SDL_SYSWM_X11) {
        return;
    }
    /* SDL has loaded Xlib already; a build need not link with it. */
    void *xlib = SDL_LoadObject("libX11.so.6");
    if (xlib == NULL) {
        return;
    }
    ErrorHandler (*set_error_handler)(ErrorHandler handler) = NULL;
    void (*set_exit_handler)(Display * connection, ExitHandler handler, void *context) = NULL;
    const void *error_setter = SDL_LoadFunction(xlib, "XSetIOErrorHandler");
    const void *exit_setter = SDL_LoadFunction(xlib, "XSetIOErrorExitHandler");
    if (error_setter != NULL && exit_setter != NULL) {
        SDL_memcpy(&set_error_handler, &error_setter, sizeof set_error_handler);
        SDL_memcpy(&set_exit_handler, &exit_setter, sizeof set_exit_handler);
        set_error_handler(keep_quiet);
        set_exit_handler(info.info.x11.display, note_loss, lost);
    }
    SDL_UnloadObject(xlib);
}

#else

void watch_x_server(SDL_Window *window, SDL_atomic_t *lost)
{
    (void)window;
    (void)lost;
}

#endif
