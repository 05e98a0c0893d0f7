/*
 * Waiting for text on the console. Text that no earlier match has used up is searched first,
 * and new text is tested byte by byte, so a match ends at a cycle that the guest alone decides.
 */
#ifndef EMU_MONITOR_EXPECT_H
#define EMU_MONITOR_EXPECT_H

#include <regex.h>

#include "emu/monitor/line.h"

enum {
    UNREAD_LIMIT = 1024 * 1024, /* at least this much text is kept for the next search */
    PATTERN_LIMIT = 512,
    PATTERN_LINE_LIMIT = 512, /* a pattern sees this much of the end of a line */
    CAPTURE_COUNT = 10,
};

typedef struct Expectation {
    Argument text; /* or the pattern's source */
    bool is_pattern;
    regex_t pattern;
} Expectation;

typedef struct ConsoleMatcher {
    const Expectation *wanted; /* NULL once it is found */
    char captures[CAPTURE_COUNT][WORD_SIZE];
    size_t length;
    char unread[2 * UNREAD_LIMIT];
} ConsoleMatcher;

/* Takes "text" or /pattern/. After success, call expectation_release(). */
bool expectation_parse(Line *line, Expectation *expectation);
void expectation_release(Expectation *expectation);

/* Starts to look for `wanted`, which may be there already. */
void matcher_search(ConsoleMatcher *matcher, const Expectation *wanted);

/* Adds a byte of console output. True if that completes what is wanted. */
bool matcher_add(ConsoleMatcher *matcher, uint8_t byte);

#endif
