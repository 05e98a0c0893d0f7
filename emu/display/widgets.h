/* The parts that views are made of. */
#ifndef EMU_DISPLAY_WIDGETS_H
#define EMU_DISPLAY_WIDGETS_H

#include "emu/base/count.h"
#include "emu/display/selection.h"

/* Short text that can be an argument of draw_text(). */
typedef struct Words {
    char text[48];
} Words;

Words in_bytes(double bytes); /* "512 KB", "1.5 MB" */
Words in_pages(double pages); /* the same */
Words with_commas(uint64_t number);
Words counted(uint32_t count, const char *noun); /* "1 hole", "2 holes" */
Words briefly(double number);                    /* "320", "12k" */

bool is_hovered(const Scene *scene, Box box);

/* Each of these takes what it finds, so that nothing else answers it. */
bool take_click(Scene *scene, Box box);
double take_wheel(Scene *scene, Box box);

/* Whether the button went down in `box` and is still down. */
bool is_dragged(const Scene *scene, Box box);

/* Sets the tooltip if the pointer is over `box`. */
void hint(Scene *scene, Box box, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Makes `box` a place where the keyboard can put the pointer. */
void add_stop(Scene *scene, Box box);

/* Something that may be taller than its room. */
typedef struct Scroller {
    Box room;
    Box content; /* where to draw it */
    double *offset;
    Pointer pointer; /* the scene's, if that is outside the room */
    bool hides_pointer;
    int clip_top; /* the canvas's, from before */
    int clip_bottom;
} Scroller;

/* Between these two, marks and the pointer are confined to the room. The second follows the wheel
 * and draws the bar. */
Scroller begin_scrolling(Scene *scene, Box room, double height, double *offset);
void end_scrolling(Scene *scene, const Scroller *scroller);

/* Scrolls as little as will show `box`, which is a part of the content. */
void scroll_to(Scene *scene, const Scroller *scroller, Box box);

/* Does that for the text that a lesson has just begun to point at, if it has been drawn. */
void show_highlight(Scene *scene, const Scroller *scroller);

typedef struct Panel {
    Box head; /* what the title leaves of its row */
    Box body;
} Panel;

Panel draw_panel(Scene *scene, Box box, const char *title);

/* A button at the left or the right end of `row`, which it shortens. True if it was clicked. */
bool button_left(Scene *scene, Box *row, const char *label, bool lit, const char *help);
bool button_right(Scene *scene, Box *row, const char *label, bool lit, const char *help);
bool button(Scene *scene, Box box, const char *label, bool lit, const char *help);

/* Buttons at the right of `row`. Applies any steps that were asked for, within the limits given,
 * and returns whether the level changed. */
bool zoom_buttons(Scene *scene, Box *row, Zoom *zoom, int least, int most);

/* Follows the wheel over `box` and a drag of the bar, which it draws just right of `box`.
 * `shown` of `total` units are in sight, and a notch of the wheel is `step` of them. */
void scroll_bar(Scene *scene, Box box, double *scroll, double shown, double total, double step);

typedef struct LegendKey {
    Look look;
    const char *label;
    const char *help; /* may be NULL */
} LegendKey;

/* Draws a legend along the bottom of `box`, in as many rows as it needs, and shortens `box`. */
void draw_legend(Scene *scene, Box *box, const LegendKey *keys, size_t count);

/* Says in the middle of `box` why nothing is there. */
void draw_reason(Scene *scene, Box box, const char *text);

/* The same where the kernel is not known; false, with nothing drawn, where it is. */
bool draw_absence(Scene *scene, Box box);

/* The ring that marks the selection in every view. */
void draw_ring(Canvas *canvas, Box box);

#endif
