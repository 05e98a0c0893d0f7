/* The verdict on an image, as TAP and as JUnit XML. */
#ifndef EMU_REGRESS_REPORT_H
#define EMU_REGRESS_REPORT_H

#include "emu/regress/image.h"

/* What is wrong with the run as a whole, apart from single tests; NULL if nothing is. */
const char *image_problem(const TestImage *image);

/* Whether it has no such problem, and no test of it failed. */
bool image_passed(const TestImage *image);

/* One TAP test for the image, with comments on what failed; if `verbose`, with all it printed. */
void report_tap(FILE *out, const TestImage *image, size_t number, bool verbose);

/* A test suite for each image, with a case for each of its tests and one for the run. */
void report_junit(FILE *out, const TestImage *images, size_t count);

#endif
