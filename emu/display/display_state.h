/* The inside of a Display, for the files that make it up. */
#ifndef EMU_DISPLAY_DISPLAY_STATE_H
#define EMU_DISPLAY_DISPLAY_STATE_H

#include "emu/display/scene.h"
#include "emu/display/viewport.h"

typedef struct Viewport {
    bool is_open;
    SessionListener listener;
    EventListener event_listener;
    Canvas canvas;
    int width; /* pixels */
    int height;
    Pointer pointer;    /* in pixels */
    bool key_was_taken; /* so the text that it also makes is not for the guest */
    bool stale;         /* the user has done something that the picture does not show */
    bool stirred;       /* since the last update the guest has printed, or paged */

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
} Viewport;

struct Display {
    Ui ui;
    Fonts *fonts;
    int width; /* as the user asked; 0 if not */
    int height;
    Viewport viewport;
};

/* Returns once the canvas and the fonts are this thread's. */
void display_finish_painting(const Display *display);

/* Loads the fonts, and sets the observer and the terminal going. */
bool display_prepare(Display *display, Error *error);

/* Lists the marks of what the window shows, or would show, on a canvas of the caller's. */
bool display_compose(Display *display, Canvas *canvas, Error *error);

#endif
