#include <stdlib.h>
#include <string.h>

#include "emu/host/terminal.h"
#include "emu/monitor/editor.h"
#include "emu/monitor/line.h"

struct LineEditor {
    FILE *out;
    size_t length;
    char text[LINE_LIMIT + 2]; /* one more than fits, so that a long line is refused */
};

LineEditor *editor_create(Monitor *monitor)
{
    (void)monitor;
    LineEditor *editor = calloc(1, sizeof *editor);
    if (editor != NULL) {
        editor->out = host_is_terminal(HOST_STDOUT) ? stdout : stderr;
    }
    return editor;
}

void editor_destroy(LineEditor *editor)
{
    free(editor);
}

static void show(const LineEditor *editor, const char *text)
{
    fputs(text, editor->out);
    fflush(editor->out);
}

void editor_begin_line(LineEditor *editor)
{
    editor->length = 0;
    show(editor, PROMPT);
}

bool editor_take_key(LineEditor *editor, uint8_t key, char **line)
{
    if (key == '\n' || key == '\r') {
        *line = strndup(editor->text, editor->length);
        return true;
    }
    if (editor->length <= LINE_LIMIT) {
        editor->text[editor->length++] = (char)key;
    }
    return false;
}

/* It takes a byte at a time, so that lines typed ahead stay in the terminal for whoever is next. */
bool editor_read(LineEditor *editor, char **line)
{
    uint8_t byte = 0;
    size_t count = 0;
    const TransferResult result = host_file_read(HOST_STDIN, &byte, 1, &count);
    if (result == TRANSFER_ENDED || result == TRANSFER_FAILED) {
        show(editor, "\n");
        *line = NULL;
        return true;
    }
    return result == TRANSFER_DONE && editor_take_key(editor, byte, line);
}

void editor_drop_line(LineEditor *editor)
{
    show(editor, "\n");
}

void editor_resume(LineEditor *editor)
{
    editor_begin_line(editor);
}
