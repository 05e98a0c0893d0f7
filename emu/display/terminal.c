#include "emu/display/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <vterm.h>

#include "emu/display/escapes.h"
#include "emu/display/theme.h"

struct Terminal {
    Session *session;
    VTerm *vterm;
    VTermScreen *screen;
    EscapeFilter filter;
    bool typing; /* so that what libvterm sends is a key, and not an answer */
    bool cursor_hidden;
    int64_t scrolled; /* lines */
    TerminalCell scrollback[SCROLLBACK_LINES][TERMINAL_COLUMNS];
    bool screen_is_current;
    TerminalCell screen_copy[TERMINAL_ROWS][TERMINAL_COLUMNS];
};

static const TerminalCell blank = {.code = ' ', .ink = INK, .paper = WELL};

static Colour colour_of(const Terminal *terminal, VTermColor colour, Colour usual)
{
    if (VTERM_COLOR_IS_DEFAULT_FG(&colour) || VTERM_COLOR_IS_DEFAULT_BG(&colour)) {
        return usual;
    }
    vterm_screen_convert_color_to_rgb(terminal->screen, &colour);
    const Rgb rgb = (Rgb)(colour.rgb.red << 16 | colour.rgb.green << 8 | colour.rgb.blue);
    return THEMED(rgb, rgb);
}

static TerminalCell convert(const Terminal *terminal, const VTermScreenCell *source)
{
    const uint32_t code = source->chars[0];
    const Colour ink = colour_of(terminal, source->fg, source->attrs.bold ? NOTICE : INK);
    const Colour paper = colour_of(terminal, source->bg, WELL);
    return (TerminalCell){.code = code > ' ' && code <= UINT16_MAX ? (uint16_t)code : ' ',
                          .underlined = source->attrs.underline != 0,
                          .ink = source->attrs.reverse ? paper : ink,
                          .paper = source->attrs.reverse ? ink : paper};
}

static int on_scroll(int columns, const VTermScreenCell *cells, void *context)
{
    Terminal *terminal = context;
    TerminalCell *line = terminal->scrollback[terminal->scrolled++ % SCROLLBACK_LINES];
    for (int column = 0; column < TERMINAL_COLUMNS; column++) {
        line[column] = column < columns ? convert(terminal, &cells[column]) : blank;
    }
    return 1;
}

static int on_property(VTermProp property, VTermValue *value, void *context)
{
    Terminal *terminal = context;
    if (property == VTERM_PROP_CURSORVISIBLE) {
        terminal->cursor_hidden = !value->boolean;
    }
    return 1;
}

static void on_output(const char *bytes, size_t size, void *context)
{
    const Terminal *terminal = context;
    if (terminal->typing) {
        session_send(terminal->session, bytes, size);
    }
}

Terminal *terminal_create(Session *session)
{
    static const VTermScreenCallbacks callbacks = {.settermprop = on_property,
                                                   .sb_pushline = on_scroll};
    Terminal *terminal = calloc(1, sizeof *terminal);
    VTerm *vterm = terminal != NULL ? vterm_new(TERMINAL_ROWS, TERMINAL_COLUMNS) : NULL;
    if (vterm == NULL) {
        free(terminal);
        return NULL;
    }
    terminal->session = session;
    terminal->vterm = vterm;
    vterm_set_utf8(vterm, 0);
    vterm_output_set_callback(vterm, on_output, terminal);
    terminal->screen = vterm_obtain_screen(vterm);
    vterm_screen_set_callbacks(terminal->screen, &callbacks, terminal);
    terminal_reload(terminal);
    return terminal;
}

void terminal_destroy(Terminal *terminal)
{
    if (terminal != NULL) {
        vterm_free(terminal->vterm);
        free(terminal);
    }
}

void terminal_put(Terminal *terminal, uint8_t byte)
{
    char safe[ESCAPE_SIZE];
    const size_t size = escape_filter(&terminal->filter, byte, safe);
    if (size != 0) {
        vterm_input_write(terminal->vterm, safe, size);
        terminal->screen_is_current = false;
    }
}

void terminal_reload(Terminal *terminal)
{
    enum { MOST_REPLAYED = 64 * 1024 };
    size_t size = 0;
    uint64_t total = 0;
    const uint8_t *text = session_console_text(terminal->session, &size, &total);
    vterm_screen_reset(terminal->screen, 1);
    terminal->filter = (EscapeFilter){.state = IN_TEXT};
    terminal->scrolled = 0;
    terminal->screen_is_current = false;
    for (size_t i = size > MOST_REPLAYED ? size - MOST_REPLAYED : 0; i < size; i++) {
        terminal_put(terminal, text[i]);
    }
}

void terminal_press(Terminal *terminal, VTermKey key)
{
    terminal->typing = true;
    vterm_keyboard_key(terminal->vterm, key, VTERM_MOD_NONE);
    terminal->typing = false;
}

int64_t terminal_first_line(const Terminal *terminal)
{
    return terminal->scrolled > SCROLLBACK_LINES ? terminal->scrolled - SCROLLBACK_LINES : 0;
}

int64_t terminal_screen_line(const Terminal *terminal)
{
    return terminal->scrolled;
}

static void copy_screen(Terminal *terminal)
{
    for (int row = 0; row < TERMINAL_ROWS; row++) {
        for (int column = 0; column < TERMINAL_COLUMNS; column++) {
            VTermScreenCell cell = {0};
            vterm_screen_get_cell(terminal->screen, (VTermPos){row, column}, &cell);
            terminal->screen_copy[row][column] = convert(terminal, &cell);
        }
    }
    terminal->screen_is_current = true;
}

void terminal_get_line(Terminal *terminal, int64_t line, TerminalCell cells[TERMINAL_COLUMNS])
{
    const size_t size = TERMINAL_COLUMNS * sizeof *cells;
    if (line < terminal_first_line(terminal) || line >= terminal->scrolled + TERMINAL_ROWS) {
        for (int column = 0; column < TERMINAL_COLUMNS; column++) {
            cells[column] = blank;
        }
    } else if (line < terminal->scrolled) {
        memcpy(cells, terminal->scrollback[line % SCROLLBACK_LINES], size);
    } else {
        if (!terminal->screen_is_current) {
            copy_screen(terminal);
        }
        memcpy(cells, terminal->screen_copy[line - terminal->scrolled], size);
    }
}

bool terminal_cursor(const Terminal *terminal, TextPosition *spot)
{
    VTermPos position;
    vterm_state_get_cursorpos(vterm_obtain_state(terminal->vterm), &position);
    *spot = (TextPosition){terminal->scrolled + position.row, position.col};
    return !terminal->cursor_hidden;
}

size_t encode_utf8(uint16_t code, char bytes[UTF8_SIZE])
{
    static const uint8_t prefixes[] = {0, 0, 0xC0, 0xE0};
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
    for (size_t i = size - 1; i > 0; i--) {
        bytes[i] = (char)(0x80 | (code & 0x3F));
        code >>= 6;
    }
    bytes[0] = (char)(prefixes[size] | code);
    return size;
}

char *terminal_copy(Terminal *terminal, TextPosition from, TextPosition to)
{
    if (to.line < from.line || to.line - from.line > SCROLLBACK_LINES + TERMINAL_ROWS) {
        return NULL;
    }
    char *text = malloc((size_t)(to.line - from.line + 1) * (TERMINAL_COLUMNS * UTF8_SIZE + 1));
    size_t length = 0;
    for (int64_t line = from.line; line <= to.line && text != NULL; line++) {
        TerminalCell cells[TERMINAL_COLUMNS];
        int end = line == to.line ? to.column : TERMINAL_COLUMNS;
        terminal_get_line(terminal, line, cells);
        while (end > 0 && cells[end - 1].code == ' ') {
            end--;
        }
        for (int column = line == from.line ? from.column : 0; column < end; column++) {
            length += encode_utf8(cells[column].code, text + length);
        }
        text[length++] = line == to.line ? '\0' : '\n';
    }
    return text;
}
