/* The display on a page's canvas: the browser's events go in, and pictures come out. */
#ifndef EMU_WEB_SCREEN_H
#define EMU_WEB_SCREEN_H

#include "emu/web/page.h"

/* Shows the page's display, with the view and the theme that its options ask for. */
bool screen_open(WebPage *page, Error *error);
void screen_close(WebPage *page);

/* In the canvas's own pixels. */
FOR_PAGE void screen_resize(WebPage *page, int width, int height);

/* Lets the observer and the display follow the machine. Returns a picture if one is due and
 * `may_draw`, and else NULL. It is good until the next call. */
FOR_PAGE const Picture *screen_refresh(WebPage *page, bool may_draw);

/* `name` is a character or the DOM's name for a key, and `modifiers` are those of a UiEvent. */
FOR_PAGE void screen_press(WebPage *page, const char *name, uint32_t modifiers);
FOR_PAGE void screen_type(WebPage *page, const char *text);
FOR_PAGE void screen_paste(WebPage *page, const char *text);

/* `name` is "move", "leave", "down" or "up". */
FOR_PAGE void screen_point(WebPage *page, const char *name, double x, double y);
FOR_PAGE void screen_turn_wheel(WebPage *page, int notches, uint32_t modifiers);

/* Prints what the display has copied since the last call, and returns whether there was any. */
FOR_PAGE bool screen_print_copied(WebPage *page);

#endif
