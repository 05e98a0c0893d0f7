/*
 * One machine as a web page drives it: site/machine.js calls these, from a worker, and owns the
 * loop. None of them waits. A function that fails has printed why on standard error, and what the
 * monitor prints goes to standard output.
 */
#ifndef EMU_WEB_PAGE_H
#define EMU_WEB_PAGE_H

#include "emu/display/lesson.h"
#include "emu/monitor/monitor.h"
#include "emu/session/host.h"
#include "emu/web/picture.h"

/* Emscripten exports a function that is marked so. */
#define FOR_PAGE __attribute__((used))

typedef struct WebPage {
    char *words;    /* the command line, into which the session's options point */
    Lesson *lesson; /* or NULL */
    Host host;
    Session *session;
    Observer *observer;
    Display *display;
    Monitor *monitor;
    Picture picture;
    char *clipboard; /* what the browser is pasting, or what the display has copied */
} WebPage;

/* Makes a stopped machine from `count` arguments, each ended by a NUL, which it frees. Or NULL. */
FOR_PAGE WebPage *page_open(char *words, int count);

/* Completes the machine's output files and frees it. False if one of them was lost. */
FOR_PAGE bool page_close(WebPage *page);

/* The monitor: see monitor_give_line. page_work returns the milliseconds until more is due, or one
 * of these when the line is done. */
enum { LINE_SUCCEEDED = -1, LINE_FAILED = -2 };
FOR_PAGE void page_give_line(WebPage *page, const char *line);
FOR_PAGE double page_work(WebPage *page);

/* Ends the line under way at the next page_work. If `by_user`, as Ctrl-C does. */
FOR_PAGE void page_interrupt(WebPage *page, bool by_user);

/* Prints the words that may stand where the word from `line[start]` on is, one to a line. */
FOR_PAGE void page_complete(WebPage *page, const char *line, size_t start);

/* Whether the display's user has asked for the stopped machine to run. It says so once. */
FOR_PAGE bool page_wants_to_run(WebPage *page);

/* Prints the name of the lesson that the user has chosen in the display, if there is one. */
FOR_PAGE void page_print_wanted_lesson(const WebPage *page);

/* Prints the name and the title of each bundled lesson. */
FOR_PAGE void page_print_lessons(void);

/* Whether the guest has shut down or the user has quit. */
FOR_PAGE bool page_has_ended(const WebPage *page);

/* Whether the boot disk holds a kernel. */
FOR_PAGE bool page_can_boot(WebPage *page);

/* Prints the cycle, the guest's seconds and the state's hash, on one line. */
FOR_PAGE void page_print_state(const WebPage *page, bool with_hash);

/* Prints the names of the units that hold images, one to a line. */
FOR_PAGE void page_print_units(const WebPage *page);

/* Prints the end of the console's text. */
FOR_PAGE void page_print_console(const WebPage *page);

/* Each writes a file, between two slices, without disturbing a line under way. */
FOR_PAGE bool page_save_snapshot(WebPage *page, const char *path);
FOR_PAGE bool page_save_picture(WebPage *page, const char *path);
FOR_PAGE bool page_save_image(WebPage *page, const char *unit, const char *path);

#endif
