/*
 * Reads lines from the terminal, and never waits. editor_readline.c has editing, history and
 * completion; readline_absent.c, for a build without readline, leaves the editing to the terminal.
 */
#ifndef EMU_MONITOR_EDITOR_H
#define EMU_MONITOR_EDITOR_H

#include "emu/monitor/monitor.h"

#define PROMPT ">>> "

typedef struct LineEditor LineEditor;

/* A process may have one at a time. NULL if the host has no room. */
LineEditor *editor_create(Monitor *monitor);
void editor_destroy(LineEditor *editor);

/* Shows the prompt, and starts on a line. */
void editor_begin_line(LineEditor *editor);

/*
 * Takes what has been typed; call it when standard input is ready. True once the line is over:
 * `*line` is then for the caller to free, or NULL at the end of input.
 */
bool editor_read(LineEditor *editor, char **line);

/* The same for a key that has been read already. */
bool editor_take_key(LineEditor *editor, uint8_t key, char **line);

/* Gives up the line, and leaves the cursor at the start of a new one. */
void editor_drop_line(LineEditor *editor);

/* Takes the terminal back after Ctrl-Z and `fg`, and starts the line afresh. */
void editor_resume(LineEditor *editor);

#endif
