/* What the window, the keys and the commands share. */
#ifndef EMU_DISPLAY_INTERNAL_H
#define EMU_DISPLAY_INTERNAL_H

#include <SDL.h>

#include "emu/display/display.h"
#include "emu/display/painter.h"
#include "emu/display/scene.h"

/* Below 1280 by 720 the picture is the same, only smaller. */
enum { SMALLEST_WIDTH = 960, SMALLEST_HEIGHT = 540, LARGEST_SIDE_PIXELS = 8192 };

/* Both coordinates of a pointer that is outside the window. */
enum { POINTER_AWAY = -1000 };

typedef struct Window {
    SDL_Window *handle; /* NULL if it is not open */
    SessionListener listener;
    EventListener event_listener;
    Canvas canvas;
    Painter painter;
    Pointer pointer;    /* in pixels */
    bool key_was_taken; /* so the text that it also makes is not for the guest */
    bool stale;         /* the user has done something that the picture does not show */
    bool exposed;       /* all of the picture must be sent again */
    bool stirred;       /* since the last refresh the guest has printed, or paged */

    /* Host times, in seconds. */
    double last_frame;
    double lively_until;
    double fault_held_until;
    double frame_cost;
    uint64_t shown_cycle;
    uint64_t seen_cycle;
    uint64_t seen_skipped;
    uint64_t visited_cycle; /* the last that the timeline asked for */
    bool was_running;

    double opened;
    double drawing_time; /* that the machine has had to wait for */
    uint64_t frames;
} Window;

struct Display {
    Desk desk;
    Fonts *fonts;
    int width; /* as the user asked; 0 if not */
    int height;
    Window window;
};

/* Loads the fonts, and sets the observer and the terminal going. */
bool display_prepare(Display *display, Error *error);

/* Lists the marks of what the window shows, or would show, on a canvas of the caller's. */
bool display_compose(Display *display, Canvas *canvas, Error *error);

/* False, with `error`, if no view has that name. */
bool find_view(const char *name, View *view, Error *error);

/* Lists the marks, and so lets the views answer the pointer. False if there is nowhere to draw. */
bool window_compose(Display *display);

void window_handle_event(Display *display, const SDL_Event *event);

/* Answers the events that have come, and draws at once. */
void window_redraw(Display *display);
void window_close(Display *display);

/* The window's keyboard. */
void press_key(Display *display, const SDL_Keysym *key);
void enter_text(Display *display, const char *text);

#endif
