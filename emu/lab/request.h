/* What the command line of `starvax lab` asks for. */
#ifndef EMU_LAB_REQUEST_H
#define EMU_LAB_REQUEST_H

#include "emu/host/output.h"
#include "emu/lab/jobs.h"
#include "emu/lab/page_list.h"
#include "emu/lab/report.h"
#include "emu/session/options.h"

typedef enum Experiment { EXPERIMENT_SWEEP, EXPERIMENT_TRACE, EXPERIMENT_PAGES } Experiment;

typedef enum FactorKind {
    FACTOR_MEMORY,
    FACTOR_PROCESSES,
    FACTOR_NAMED, /* a boot argument, or {NAME} in a command */
    FACTOR_COMMAND,
} FactorKind;

/* Something that varies from run to run. */
typedef struct Factor {
    FactorKind kind;
    char *name;
    Texts values;
} Factor;

/* Starts as all zeros. */
typedef struct Request {
    Experiment experiment;
    bool help;
    Texts operands;
    Factor *factors; /* in the order given */
    size_t factor_count;
    Options machine;
    Texts counters;
    Texts frames;
    ListFormat list_format;
    const char *save_path;
    const char *output_folder;
    bool shows_console;
    bool shows_steps;
    Crew crew;
    OutputDoor door;
} Request;

/* Takes the arguments that follow "lab". Release the request either way. */
bool request_parse(Request *request, int count, char **arguments, Error *error);

/* Frees what it holds, once its outputs have ended. */
void request_release(Request *request);

/* NULL if none was given. */
const Factor *request_factor(const Request *request, FactorKind kind);

/* Reads a whole number, which may end in K or M. */
bool read_amount(const char *text, uint64_t *amount);

/* Writes a size of memory as --memory takes it, for free(). */
char *format_size(uint64_t size);

/* Prints the text of --help. */
void print_lab_help(FILE *out);

#endif
