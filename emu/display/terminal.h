/* The console as an 80 by 24 terminal, with the lines that have scrolled off it. */
#ifndef EMU_DISPLAY_TERMINAL_H
#define EMU_DISPLAY_TERMINAL_H

#include <vterm_keycodes.h>

#include "emu/display/canvas.h"
#include "emu/session/session.h"

enum { TERMINAL_COLUMNS = 80, TERMINAL_ROWS = 24, SCROLLBACK_LINES = 4000, UTF8_SIZE = 3 };

typedef struct TerminalCell {
    uint16_t code; /* a space if it is empty */
    bool underlined;
    Colour ink;
    Colour paper;
} TerminalCell;

/* Lines are numbered from the first that was ever shown. */
typedef struct TextPosition {
    int64_t line;
    int column;
} TextPosition;

typedef struct Terminal Terminal;

/* NULL if the host has no room. */
Terminal *terminal_create(Session *session);
void terminal_destroy(Terminal *terminal);

/* Shows a byte that the guest printed. It never answers, since that would change the run. */
void terminal_put(Terminal *terminal, uint8_t byte);

/* Starts afresh from the text that the session remembers. */
void terminal_reload(Terminal *terminal);

/* Sends the guest what a key sends. */
void terminal_press(Terminal *terminal, VTermKey key);

/* The oldest line that is kept, and the one at the top of the screen. */
int64_t terminal_first_line(const Terminal *terminal);
int64_t terminal_screen_line(const Terminal *terminal);

/* A line that is not kept is blank. */
void terminal_get_line(Terminal *terminal, int64_t line, TerminalCell cells[TERMINAL_COLUMNS]);

/* False if the guest has hidden it. */
bool terminal_cursor(const Terminal *terminal, TextPosition *spot);

/* The text from `from` to just before `to`, for the caller to free; or NULL. */
char *terminal_copy(Terminal *terminal, TextPosition from, TextPosition to);

/* Returns the number of bytes. */
size_t encode_utf8(uint16_t code, char bytes[UTF8_SIZE]);

#endif
