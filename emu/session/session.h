/* A session is one machine with what the host adds to it: its files, the pace at which it runs, its
 * console's input and output, and its past. The monitor, the display and the test runner all drive
 * a machine through this, and hear from it through listeners. Everything happens on one thread, and
 * a process may hold any number of sessions.
 *
 * A function that returns false has left cause and cure in session_error. */
#ifndef EMU_SESSION_SESSION_H
#define EMU_SESSION_SESSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/buffer.h"
#include "emu/host/output.h"
#include "emu/machine/machine.h"
#include "emu/session/options.h"

typedef struct Host Host;
typedef struct Session Session;

#define SESSION_FOREVER UINT64_MAX

typedef enum ExitStatus {
    STATUS_SUCCESS,
    STATUS_FAILED,
    STATUS_WRONG_CALL,
    STATUS_LIMIT
} ExitStatus;

/* Why the machine stopped running. */
typedef enum SessionStop {
    SESSION_REACHED,     /* it ran as far as it was asked to */
    SESSION_REQUESTED,   /* session_request_stop */
    SESSION_BREAK,       /* a hook on the machine stopped it: a breakpoint or a watchpoint */
    SESSION_INTERRUPTED, /* Ctrl-P, or SIGINT */
    SESSION_HALTED,      /* a HALT, or an error that halts the CPU: session_error says which */
    SESSION_BLOCKED,     /* the host failed a device, as when its disk is full; running retries */
    SESSION_DONE,        /* the guest sent "software done" */
    SESSION_LIMIT,       /* --limit */
    SESSION_REPLAYED,    /* the end of a --replay; running on is live */
    SESSION_OLDEST,      /* going back reached the start of what is remembered */
    SESSION_QUIT, /* the window closed, or SIGTERM or SIGHUP came: every later run says so too */
} SessionStop;

/* Callbacks, any of which may be NULL. The owner keeps the struct alive while it listens. */
typedef struct SessionListener {
    void *context;
    /* The console printed a byte. The machine is in mid-run: of the session's functions only the
     * session_request ones, session_send and those that merely look may be called. */
    void (*output)(void *context, uint8_t byte);
    /* Called by the front end's session_refresh, between slices: about 60 times a host second,
     * whether or not the machine runs. It may call anything but the functions that run or wait. */
    void (*refresh)(void *context);
    /* Called before each stretch of running, also over the past. It may only look, and returns the
     * latest cycle at which it wants to be called again, whatever the host's pace. */
    uint64_t (*before_running)(void *context);
    /* The machine has jumped to another moment, or another machine's state was restored into it:
     * forget what lies after its cycle. The console's text is that of the new moment. */
    void (*jumped)(void *context);
    struct SessionListener *next; /* the session's */
} SessionListener;

/* Making and ending */

/* Builds the machine that `options` describe, ready to boot but stopped. `host`, the process's
 * terminal and signals (host.h), may be NULL. Returns NULL, with the reason in `error`, on failure.
 */
Session *session_create(const Options *options, Host *host, Error *error);

/* Flushes the images, ends the recording, and writes the statistics. */
bool session_finish(Session *session);

/* Accepts NULL. */
void session_destroy(Session *session);

/* Finds a file or folder of the bundled guest, such as "system.dsk" or "tests". */
bool session_find_bundled(const char *name, char path[PATH_MAX]);

/* Looking */

/* The same object for the whole life of the session. */
Machine *session_machine(const Session *session);

/* The host's end of the terminal lines, made when first asked for. NULL if there is no room. */
struct Telnet *session_telnet(Session *session);

/* The door for every file that this run writes. Tell it of any further file that the run reads. */
OutputDoor *session_door(Session *session);

/* The options that it was made with; its last failure; the machine's time. */
const Options *session_options(const Session *session);
const char *session_error(const Session *session);
uint64_t session_cycle(const Session *session);

/* The machine's cycles in a second. */
uint64_t session_rate(const Session *session);

/* The cycle at which --limit ends the run, or CYCLE_NEVER. */
uint64_t session_limit(const Session *session);

/* Whether the machine stands where the bootstrap halts when it cannot start a kernel. */
bool session_boot_failed(const Session *session);

/* Whether a run is in progress. */
bool session_is_running(const Session *session);

/* The kernel that the bootstrap loads, as an a.out file read from the boot disk, for its symbols
 * and tables; NULL if there is none. It may change at a boot or a restore. */
const uint8_t *session_kernel(Session *session, size_t *size);

/* A file of a 4.3BSD file system on an attached disk, as it is there now, by its path or, if that
 * is NULL, by its inode. For the caller to free; NULL if there is none that can be read. */
uint8_t *session_read_file(const Session *session, const char *unit, char partition,
                           const char *path, uint32_t inode, size_t *size);

/* The latest of what the console has printed, at least 64K of it. `*total` counts all of it. */
const uint8_t *session_console_text(const Session *session, size_t *size, uint64_t *total);

/* Listeners are called in the order in which they came. */
void session_listen(Session *session, SessionListener *listener);
void session_unlisten(Session *session, SessionListener *listener);

/* While it runs: run.h and loop.h start runs */

/* Ends the run in progress with `reason` after the current instruction. SESSION_QUIT also ends a
 * session_wait, and every later run. */
void session_request_stop(Session *session, SessionStop reason);

/* The window's user wants the stopped machine to run. The front end takes the request up. */
void session_request_resume(Session *session);

/* Queues console input; none is lost. Typing in the past discards the future. */
void session_send(Session *session, const void *bytes, size_t size);

/* The control character that enters the monitor, or NO_ESCAPE_KEY. */
int session_escape_key(const Session *session);
void session_set_escape_key(Session *session, int key);

/* Takes the key that was read right after that one, which is the monitor's. False if none was. */
bool session_take_early_key(Session *session, uint8_t *key);

/* Guest seconds in a host second, or SPEED_MAX. SPEED_DEFAULT may be set too. */
double session_speed(const Session *session);
void session_set_speed(Session *session, double speed);

/* Changing the machine */

/* Resets the machine and loads the bootstrap, stopped. NULL means the unit or arguments of last
 * time. */
bool session_boot(Session *session, const char *unit, const char *arguments);

/* Either one starts a new past. */
bool session_attach(Session *session, const Attachment *attachment);
bool session_detach(Session *session, const char *unit);

/* Call after changing the machine other than by running it, as a deposit does. The future is
 * discarded, and the change becomes part of the history and of the recording. */
void session_note_change(Session *session);

/* Snapshots and the past */

/* A named section that a tool keeps in snapshots. Its owner keeps the struct alive while it is
 * added. */
typedef struct SessionExtension {
    const char *name; /* "observer.stories" */
    void *context;
    /* Appends what is to be kept, starting with a version of its own. It may append nothing. */
    void (*save)(void *context, Buffer *section);
    /* Follows the listeners' `jumped` at a restore. `section` is empty if the snapshot has none. It
     * comes from a file, so it may hold anything, and it is good only during the call. */
    void (*restore)(void *context, ByteReader section);
    struct SessionExtension *next; /* the session's */
} SessionExtension;

/* If the machine stands where --restore put it, the extension's `restore` is called at once. */
void session_add_extension(Session *session, SessionExtension *extension);
void session_remove_extension(Session *session, SessionExtension *extension);

/* Writes a snapshot. On failure a file of that name stays as it was. */
bool session_save(Session *session, const char *path);

/* Changes nothing if it fails. */
bool session_restore(Session *session, const char *path);

/* The earliest cycle that can be gone to, and the latest that has been reached. */
uint64_t session_oldest_cycle(const Session *session);
uint64_t session_newest_cycle(const Session *session);

/* Goes to the first instruction boundary at or after `cycle`, between those two. Running on from
 * the past repeats what happened, input included, until something is typed or changed. Inside a
 * `refresh` during a run, this also stops the run, with SESSION_REQUESTED. */
bool session_go_to(Session *session, uint64_t cycle);

/* Runs the past again, from `from` or a little earlier up to the present, for the hooks to see. The
 * machine ends as it was, and a run in progress goes on. */
bool session_review(Session *session, uint64_t from);

/* Goes back `count` steps: SESSION_REACHED, or SESSION_OLDEST. */
SessionStop session_reverse_step(Session *session, uint64_t count);

/* Goes back to the latest earlier moment at which a hook stops the machine: SESSION_BREAK, else
 * SESSION_OLDEST or SESSION_INTERRUPTED. Each time that a hook stops it during the search, `counts`
 * is asked whether that is a hit (a breakpoint's condition, say); NULL counts all. */
SessionStop session_reverse_continue(Session *session, bool (*counts)(void *context),
                                     void *context);

/* Whether the machine is being run over its past to reach or find a moment. Hooks fire as usual
 * then, but should print nothing and count nothing; `output` is not called, and `jumped` follows.
 */
bool session_is_seeking(const Session *session);

#endif
