/* What the word under the cursor may become. This knows nothing of the line editor. */
#ifndef EMU_MONITOR_COMPLETE_H
#define EMU_MONITOR_COMPLETE_H

#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

typedef struct Completions {
    const char *prefix;    /* what has been typed of the word */
    size_t argument;       /* how many words lie between it and the command's name */
    char first[WORD_SIZE]; /* the first of those */
    char **words;
    size_t count;
    bool files; /* a file's name would do too */
    bool in_expression;
} Completions;

typedef void Completer(Monitor *monitor, Completions *completions);

/* Fills `completions` for the word that starts at `line[start]`. Release them afterwards. */
void complete_line(Monitor *monitor, const char *line, size_t start, const char *prefix,
                   Completions *completions);
void completions_release(Completions *completions);

/* These keep the words that fit. NULL ends a list. */
void offer(Completions *completions, const char *word);
void offer_list(Completions *completions, const char *const *words);

Completer complete_command;
Completer complete_expression;
Completer complete_source_place; /* an expression, or a source file's name */
Completer complete_variable;
Completer complete_file;
Completer complete_unit;
Completer complete_switch; /* on or off */

#endif
