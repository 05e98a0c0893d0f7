/* One run of a regression image. Every run of an image is the same, so the first keeps no past and
 * is quick, and a failure is then run again with its past, to be explained or debugged. */
#ifndef EMU_REGRESS_TRIAL_H
#define EMU_REGRESS_TRIAL_H

#include "emu/observe/observer.h"
#include "emu/regress/image.h"
#include "emu/regress/machine_line.h"
#include "vax/hooks.h"

enum { SCRIPT_PATH_SIZE = PATH_MAX + sizeof ".script" };

/* All zeros asks for a first run. */
typedef struct TrialPlan {
    bool keeps_past;
    TextSpan wrong_result;   /* the run ends when this line is written; or empty */
    const char *record_path; /* or NULL */
    Host *host;              /* or NULL */
    FILE *console;           /* gets the console's text as it comes; or NULL */
    FILE *script_output;     /* or NULL */
} TrialPlan;

typedef struct Trial {
    const TestImage *image;
    const RunSettings *settings;
    TrialPlan plan;
    char script_path[SCRIPT_PATH_SIZE];
    bool has_script;
    MachineLines machine_lines;
    Options options;
    uint32_t usual_history_size;
    Session *session;
    Observer *observer;
    Ending ending;

    Buffer console; /* less carriage returns and NULs; it ends in a NUL after the run */
    size_t line_start;
    Error panic;
    Error ignored_argument;
    bool met_wrong_result;
    /* These two are known only if it keeps its past. */
    Exception kernel_trap; /* the last that was taken in kernel mode */
    uint64_t stale_cycle;  /* when a program first ran with a stale TB entry; or 0 */
} Trial;

/* Chooses the options, and builds no machine yet. NULL, with `error`, on failure. */
Trial *trial_create(const TestImage *image, const RunSettings *settings, Error *error);

/* Boots the image on an overlay, runs its script, and runs on until it halts or fails. The machine
 * stays where it stopped, unless the ending is FAILURE_UNUSABLE. Call it once. */
void trial_run(Trial *trial, const TrialPlan *plan);

/* Frees the machine, and keeps the ending and the console. */
void trial_drop_machine(Trial *trial);

/* Accepts NULL. */
void trial_destroy(Trial *trial);

/* Where an image's script is, if it has one. */
void image_script_path(const TestImage *image, char path[SCRIPT_PATH_SIZE]);

/* The folder for the files that an image's run leaves. It may not exist yet. */
void image_output_folder(const TestImage *image, const RunSettings *settings,
                         char folder[2 * PATH_MAX]);

#endif
