/* One regression image, and what came of running it. */
#ifndef EMU_REGRESS_IMAGE_H
#define EMU_REGRESS_IMAGE_H

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"
#include "emu/regress/tap.h"

enum { MACHINE_ARGUMENT_LIMIT = 64 };

/* What the command line asks of every run. */
typedef struct RunSettings {
    char *machine_arguments[MACHINE_ARGUMENT_LIMIT]; /* options of starvax itself */
    int machine_argument_count;
    const char *output_folder; /* for files that scripts write */
} RunSettings;

/* How the machine's run ended. It holds no pointer, so it can pass between processes. */
typedef struct Ending {
    Error problem;  /* empty if the image halted, and its script and the invariants held */
    bool unusable;  /* the problem is that the image or its script could not be used at all */
    double seconds; /* of guest time */
    uint64_t invariant_checks;
} Ending;

typedef struct Image {
    char path[PATH_MAX];
    char name[PATH_MAX]; /* for reports */
    Ending ending;
    char *console;       /* what the guest printed */
    char *script_output; /* what the script's commands printed */
    Tap tap;
    double host_seconds;
} Image;

/* Boots the image on an overlay, runs its script, and runs on until it halts. Writes the console's
 * text, less carriage returns and NULs, and the monitor's output to the two streams. */
Ending image_run(const Image *image, const RunSettings *settings, FILE *console,
                 FILE *script_output);

/* Runs the images, `jobs` at a time and each in a process of its own, and fills in what came of
 * them. Calls `finished` for each, in order. False, with `error`, if the host refuses. */
bool run_images(Image *images, size_t count, const RunSettings *settings, size_t jobs,
                void (*finished)(void *context, const Image *image), void *context, Error *error);

#endif
