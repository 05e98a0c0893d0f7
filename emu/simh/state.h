/* What the files of this folder share: the state of one run, and the ways a command can fail. */
#ifndef EMU_SIMH_STATE_H
#define EMU_SIMH_STATE_H

#include "emu/debug/debugger.h"
#include "emu/simh/console.h"
#include "emu/simh/devices.h"
#include "emu/simh/running.h"
#include "emu/simh/script.h"
#include "emu/simh/simh.h"
#include "emu/simh/variables.h"

/* How much a command's failure matters. With `on error` in effect, only a refusal ends the file. */
typedef enum SimhSeverity {
    SIMH_MISTAKE,   /* SIMH would not take it either: the file goes on, but ends with status 2 */
    SIMH_HARMLESS,  /* the same, where guides rely on the command having no effect: no status */
    SIMH_FAILURE,   /* a file or port cannot be used */
    SIMH_ASSERTION, /* does not hold */
    SIMH_REFUSAL,   /* SIMH could do it and starvax cannot, so the guest would see the difference */
} SimhSeverity;

/* What the survey finds. */
typedef struct SimhSurvey {
    uint32_t memory_size; /* 0 if the file does not say */
    const MachineModel *model;
    OutputDoor inputs;
} SimhSurvey;

struct Simh {
    const Options *options;
    /* Both are NULL during the survey, the first pass, in which commands change nothing outside. */
    Session *session;
    Debugger *debugger;
    SimhSurvey survey;
    SessionListener listener;

    Error error;
    SimhSeverity severity;
    bool has_ended;
    PreludeEnd end;
    bool is_quiet;
    bool has_run;
    char folder[PATH_MAX]; /* what `cd` has chosen, with a slash after it; or empty */

    SimhScript script;
    SimhVariables variables;
    SimhDevices devices;
    SimhConsole console;
    SimhRunning running;
};

static inline bool is_surveying(const Simh *simh)
{
    return simh->session == NULL;
}

/* Sets the error and its severity, and returns false. A plain fail() is a SIMH_MISTAKE. */
bool simh_fail(Simh *simh, SimhSeverity severity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for a SIMH_FAILURE whose message is `cause`. */
bool simh_failed(Simh *simh, const char *cause);

/* Fails unless the command has ended. */
bool simh_expect_end(Simh *simh, const char *rest);

/* Prints a line on standard error, with the place in the file, unless the run is quiet. */
void simh_notice(const Simh *simh, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The path of a file that a command names: after `cd`, with ~ for the home folder. */
bool simh_find_path(Simh *simh, const char *name, char path[PATH_MAX]);

/* The door that guards this pass's inputs. */
OutputDoor *simh_door(Simh *simh);

#endif
