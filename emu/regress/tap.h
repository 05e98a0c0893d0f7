/* Reads the Test Anything Protocol out of a console's text, among whatever else is there. */
#ifndef EMU_REGRESS_TAP_H
#define EMU_REGRESS_TAP_H

#include <stdbool.h>
#include <stddef.h>

#include "emu/base/error.h"

/* A piece of the text that was read. */
typedef struct TextSpan {
    const char *start;
    int length;
} TextSpan;

/* A test marked TODO counts as skipped if it fails. */
typedef enum TapVerdict { TAP_PASSED, TAP_FAILED, TAP_SKIPPED, TAP_VERDICT_COUNT } TapVerdict;

typedef struct TapTest {
    TapVerdict verdict;
    TextSpan line;
    TextSpan name;
    TextSpan comments; /* the lines starting with # that follow it */
} TapTest;

typedef struct Tap {
    TapTest *tests;
    size_t count;
    size_t totals[TAP_VERDICT_COUNT];
    bool skips_all; /* the plan is "1..0 # SKIP" */
    Error problem;  /* why the report as a whole cannot be accepted; empty if it can */
} Tap;

/* Lines end in \n alone. The result points into `text`; give it to tap_free. */
void tap_parse(Tap *tap, const char *text);

/* Leaves it all zeros. */
void tap_free(Tap *tap);

/* Whether a line, with or without its end, is a kernel's announcement of a panic. */
bool is_panic(TextSpan line);

/* Whether a line is the guest kernel's notice that it has ignored a boot argument. */
bool is_ignored_boot_argument(TextSpan line);

#endif
