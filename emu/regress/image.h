/* One regression image, and what came of running it. */
#ifndef EMU_REGRESS_IMAGE_H
#define EMU_REGRESS_IMAGE_H

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/regress/tap.h"
#include "emu/session/session.h"

enum { MACHINE_ARGUMENT_LIMIT = 256 };

/* What the command line asks of every run. */
typedef struct RunSettings {
    char *machine_arguments[MACHINE_ARGUMENT_LIMIT]; /* options of starvax itself */
    int machine_argument_count;
    const char *output_folder; /* for files that scripts and failures leave */
} RunSettings;

typedef enum FailureKind {
    FAILURE_NONE,
    FAILURE_UNUSABLE, /* the image, its script or a boot argument could not be used at all */
    FAILURE_WRONG_RESULT,
    FAILURE_PANIC,
    FAILURE_HANG,
    FAILURE_INVARIANT,
    FAILURE_STOPPED, /* by an error of the machine's or the host's, or by the user */
    FAILURE_SCRIPT,
} FailureKind;

/* How the machine's run ended. It holds no pointer, so it can pass between processes. */
typedef struct Ending {
    FailureKind kind; /* none if the image halted, and its script and the invariants held */
    Error problem;    /* the same in words */
    double seconds;   /* of guest time */
    uint64_t invariant_checks;
} Ending;

/* The texts that a run gives. */
typedef enum ImageText {
    TEXT_CONSOLE,   /* what the guest printed, less carriage returns and NULs */
    TEXT_SCRIPT,    /* what the script's commands printed */
    TEXT_DIAGNOSIS, /* of a failure: where it happened, and how to look further */
    IMAGE_TEXT_COUNT
} ImageText;

typedef struct TestImage {
    char path[PATH_MAX];
    char name[PATH_MAX]; /* for reports, and as an operand of `starvax test` */
    Ending ending;
    char *texts[IMAGE_TEXT_COUNT];
    Tap tap;
    double host_seconds;
} TestImage;

/* Runs the image, and writes each ImageText to its stream. A failure leaves its recording. */
Ending image_run(const TestImage *image, const RunSettings *settings,
                 FILE *const streams[IMAGE_TEXT_COUNT]);

/* Runs the image to its first failure, and hands the machine to the monitor. Returns the monitor's
 * status; or, with `error` set, STATUS_WRONG_CALL if it did not come to that. */
ExitStatus image_debug(const TestImage *image, const RunSettings *settings, Error *error);

/* Tells the door of the files that the image's run will read. */
void image_guard_files(const TestImage *image, const RunSettings *settings, OutputDoor *door);

/* Runs the images, `jobs` at a time and each in a process of its own, and fills in what came of
 * them. Calls `finished` for each, in order. False, with `error`, if the host refuses. */
bool run_images(TestImage *images, size_t count, const RunSettings *settings, size_t jobs,
                void (*finished)(void *context, const TestImage *image), void *context,
                Error *error);

#endif
