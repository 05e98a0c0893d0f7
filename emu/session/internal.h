/* The inside of a session, shared by the files of this folder. */
#ifndef EMU_SESSION_INTERNAL_H
#define EMU_SESSION_INTERNAL_H

#include "emu/dev/hardware.h"
#include "emu/net/telnet.h"
#include "emu/past/checkpoint.h"
#include "emu/session/feeder.h"
#include "emu/session/host.h"
#include "emu/session/session.h"
#include "emu/store/archive.h"

#define NANOSECONDS_PER_MILLISECOND UINT64_C(1000000)
#define NANOSECONDS_PER_SECOND UINT64_C(1000000000)

enum { MOMENT_LIMIT = 256, NO_UNIT = UNIT_COUNT };
enum { BOOTSTRAP_ROOM = 0x8000 }; /* at the top of memory, to which it moves itself */

/* What the session knows that goes back in time, and into snapshots, with the machine. */
typedef struct SessionState {
    uint32_t boot_unit; /* or NO_UNIT */
    uint8_t boot_arguments[MAX_BOOT_ARGUMENTS];
    bool host_clock;
    uint64_t printed; /* bytes, on the console */
} SessionState;

/* A stretch of the console's output, which may reach past the present when that is in the past. */
typedef struct Transcript {
    Buffer text;
    uint64_t start; /* how many bytes came before it */
} Transcript;

typedef enum EntryKind {
    ENTRY_INPUT,
    ENTRY_CHANGE,          /* by a tool: `change` is the machine after it */
    ENTRY_RECORDED_CHANGE, /* the same, read from a recording */
    ENTRY_END,             /* of a recording */
} EntryKind;

/* Something that came from outside the machine. */
typedef struct Entry {
    EntryKind kind;
    Input input; /* its cycle is that of every kind */
    union {
        Checkpoint *change;
        Reader recorded_change;
        uint64_t end_hash; /* 0 if the recording was cut short */
    };
} Entry;

/* A moment that can be gone back to directly. */
typedef struct Moment {
    Checkpoint *checkpoint;
    uint64_t cycle;
    uint64_t instructions;
    uint64_t position; /* in the log */
    uint64_t work;     /* History.work then */
    uint64_t mark;     /* under which the images remember it */
} Moment;

/*
 * The past is a log of all that came from outside, and moments from which to repeat it. A recording
 * that is being replayed is a log that reaches into the future.
 */
typedef struct History {
    CheckpointStore store;
    size_t budget;
    Buffer log;        /* of Entry */
    uint64_t dropped;  /* entries before the first in `log` */
    uint64_t position; /* the next entry to apply, counting the dropped ones */
    Moment moments[MOMENT_LIMIT];
    size_t moment_count;
    uint64_t next_mark;
    uint64_t work;        /* nanoseconds that the host has spent on the run: what repeating costs */
    uint64_t moment_work; /* `work` at which the next moment is due */
    uint64_t moment_processor_time; /* and the same for host_processor_time */
    uint64_t last_cycle;            /* at which the machine was left */
    uint64_t newest_cycle;

    bool visiting; /* the machine is before `newest_cycle`, and the images show their past */
    uint64_t visited_mark;
    Moment scratch; /* a moment of this visit, good while no image has been written since */
    uint64_t scratch_writes;
    bool seeking;
    bool applying;          /* an input of the log, which must not be logged again */
    bool changed;           /* by a tool, since the last entry */
    uint32_t changed_units; /* a bit for each whose image was attached or restored since then */
    uint64_t called_cycle;  /* the hooks' note of where they last stopped a run */
    uint32_t called_pc;
} History;

typedef struct Recording {
    FILE *file;
    int error; /* the errno of the first failure */
    bool begun;
    uint64_t first_position; /* in the log */
    uint64_t mark;           /* of the images when it began */
    uint8_t *replayed;       /* the whole file that is being replayed */
    bool diverged;           /* the replay did not end as the recording did */
    Error divergence;
} Recording;

typedef struct Pace {
    double speed;
    uint64_t due;            /* the host's time at which the next slice may start */
    bool waits_for_user;     /* and that is why it is due later */
    bool was_idle;           /* at the end of the last slice */
    bool has_come_up;        /* the guest has waited for its user at least once */
    uint64_t transfers;      /* of all drives, when the guest was last found idle */
    uint64_t transfers_seen; /* the cycle at which that was news */
    uint64_t credited;       /* the host's time up to which the guest's clocks have credit */
    uint64_t clock_until;    /* the cycle at which that runs out */
    uint64_t next_service;   /* host's times */
    uint64_t next_refresh;
} Pace;

/* A bundled disk as saved states carry it, kept because packing takes longer than writing. */
typedef struct PackedDisk {
    Buffer bytes;
    uint64_t digest; /* of the file that was packed */
} PackedDisk;

struct Session {
    Options options;
    Host *host;
    Machine *machine;
    Telnet *telnet;
    Error error;
    SessionState state;
    bool bundled[UNIT_COUNT]; /* the unit's disk came with this starvax, or in a saved state */
    PackedDisk packed[UNIT_COUNT];
    Buffer bootstrap; /* that boots this machine: a saved state brings its own */
    uint8_t *kernel;
    size_t kernel_size;
    bool kernel_is_known;

    SessionListener *listeners;
    TerminalListener terminal;
    Hook exception_hook;
    Transcript transcript;
    Feeder feeder;
    History history;
    Recording recording;
    Pace pace;

    bool running;
    bool in_machine;     /* inside machine_run */
    bool attended;       /* the run may wait for a user */
    bool pipe_ready;     /* standard input is no terminal, and can be read */
    bool sent_in_past;   /* the future is to be discarded at the next boundary */
    SessionStop request; /* SESSION_REACHED for none */
    bool resume_requested;
    bool quitting;
};

static inline uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline Image *unit_image(const Session *session, uint32_t unit)
{
    return hardware_unit(session->machine->hardware, unit).image;
}

/* session.c */

/* Tells the user something on standard error, unless --quiet was given. */
void notice(const Session *session, const char *format, ...) __attribute__((format(printf, 2, 3)));

void announce_jump(Session *session);

/* Makes the transcript agree with `state.printed`, after that has jumped. */
void transcript_follow(Session *session);

/* bundled.c */

/* Whether the file is one of the disks that the next release replaces. */
bool is_bundled_disk(const char *path);

/* setup.c */

/* Attaches the images, and loads what the options say. */
bool set_up_machine(Session *session);

bool uses_bundled_guest(const Options *options);

/* The disk that was booted last, or else the first, or else NO_UNIT. */
uint32_t boot_disk(const Session *session);

/* Leaves the history to the caller. */
bool attach_image(Session *session, const Attachment *attachment, uint32_t *unit);

/* Answers the guest's request to be booted again. False if there is no disk to boot. */
bool reboot_machine(Session *session);

/* run.c */

/* Runs once towards `limit`, not past anything in the log, and does what the stop calls for. */
SessionStop advance(Session *session, uint64_t limit);

/* Whether the run in progress takes the console's input from standard input. */
bool reads_input(const Session *session);

/* pace.c */

void pace_start(Session *session);

/* Makes the wall's time count from now, for a machine that has just come from elsewhere. */
void pace_reset_credit(Session *session);

/* Grants the guest's clocks the time that has passed on the wall, if they follow that. */
void pace_credit_clocks(Session *session, uint64_t now);

/* The cycle at which the next slice of a run should end. */
uint64_t pace_slice_end(const Session *session);

/* Accounts for a slice of a run that is to end at `goal`, and sets when the next is due. */
void pace_account(Session *session, uint64_t cycles, uint64_t goal, uint64_t now);

/* history.c */

void history_init(Session *session, const Component *extra);

/* Forgets the moments, and the log up to the present. The next settling starts afresh. */
void history_forget_past(Session *session);

void history_release(Session *session);

/* Whether what happens next is in the log already, so that nothing live may enter. */
bool history_repeats(const Session *session);

/* Logs a tool's change, and takes the first moment. Comes before anything that runs the machine. */
void history_settle(Session *session);

/* The cycle beyond which a run must not go without a call of history_follow. */
uint64_t history_horizon(const Session *session);

/* After `work` nanoseconds of running: applies what is due in the log, and takes a moment if one is
 * due. True at the end of a recording. */
bool history_follow(Session *session, uint64_t work);

/* Makes the present the newest moment. */
void history_discard_future(Session *session);

/* Adds to the end of the log. False if the host has no room. */
bool history_append(Session *session, const Entry *entry);

/* Removes the entries from `position` on. */
void history_cut_log(Session *session, uint64_t position);

/* Goes to the latest moment that is no later than `cycle` and `instructions`, or else the oldest.
 */
void history_load_before(Session *session, uint64_t cycle, uint64_t instructions);

/* During a visit: notes the present as a moment, which spares the next search a long way. */
void history_take_scratch(Session *session);

/* snapshot.c */

typedef struct SavedUnit {
    const char *path; /* NULL if nothing is attached; empty if the file is carried */
    const char *drive;
    ImageMode mode;
    Reader contents;    /* as image_save made them; empty if they stay as they are */
    Reader carried;     /* the file itself, as image_pack made it; or empty */
    Reader alternative; /* the same contents, told against another state of the file */
} SavedUnit;

/* A state as it lies in a file. */
typedef struct SavedState {
    uint32_t memory_size;
    TimingModel timing;
    SavedUnit units[UNIT_COUNT];
    Reader fields;
    Reader memory;
    Reader input;
    Reader transcript;
    Reader bootstrap;
    const char *source; /* the file that it was read from; NULL within a recording */
} SavedState;

enum { ALL_UNITS = (1U << UNIT_COUNT) - 1 };

/* Describes the session; `units` has a bit for each image whose contents are to be included. */
bool state_encode(Session *session, uint32_t units, Payload *payload);

bool state_decode(Reader reader, SavedState *saved, Error *error);

/* Changes nothing if it fails. Leaves the history to the caller. */
bool state_apply(Session *session, const SavedState *saved);

/* Reads the state with which a file starts. The caller frees what is returned, into which `saved`
 * and `rest`, the chunks that follow, point. */
uint8_t *state_read(const char *path, ArchiveKind kind, SavedState *saved, Reader *rest,
                    Error *error);

/* Refuses a path for an output that is one of the session's images. */
bool check_output_path(Session *session, const char *path);

/* saved_units.c */

bool units_encode(Session *session, uint32_t units, Payload *payload);
void units_decode(Reader *reader, SavedUnit units[UNIT_COUNT]);

/* Attaches and restores the images of a state. Changes nothing if one of them does not fit. */
bool units_restore(Session *session, const SavedState *saved);

/* recording.c: those that write do nothing unless the session records. */

bool recording_open(Session *session);
void recording_begin(Session *session);
void recording_add_input(Session *session, const Input *input);
void recording_add_change(Session *session, uint64_t cycle, uint32_t units);
void recording_cut(Session *session);
void recording_flush(Session *session);
bool recording_finish(Session *session);

/* What tells that a replay ended as its recording did. It is part of the format, so it leaves out
 * the fields that a later release may add or change. */
uint64_t recording_end_hash(const Session *session);

/* Reads the state with which a recording starts; `rest` is for recording_load_log. */
uint8_t *recording_read(const char *path, SavedState *saved, Reader *rest, Error *error);
bool recording_load_log(Session *session, Reader chunks);

/* statistics.c */

bool statistics_write(Session *session, const char *path);

#endif
