/* What a session is made of. Only this folder, and tests, look inside. */
#ifndef EMU_SESSION_OBJECT_H
#define EMU_SESSION_OBJECT_H

#include "emu/net/telnet.h"
#include "emu/past/history.h"
#include "emu/session/console.h"
#include "emu/session/feeder.h"
#include "emu/session/host.h"
#include "emu/session/pace.h"
#include "emu/session/peripherals.h"
#include "emu/session/run.h"

/* What the session knows that goes back in time, and into snapshots, with the machine. */
typedef struct SessionState {
    uint8_t boot_disk[UNIT_NAME_SIZE]; /* the unit that was booted last, or none */
    uint8_t boot_arguments[MAX_BOOT_ARGUMENTS];
    bool boots_vmb; /* Session.bootstrap is a VMB */
    bool host_clock;
    uint64_t printed; /* bytes, on the console */
} SessionState;

/* Checkpoints take the first of these, and saved states both. */
enum { COMPONENT_SESSION, COMPONENT_FEEDER, SESSION_COMPONENT_COUNT };

struct Session {
    Options options;
    Host *host;
    Machine *machine;
    Telnet *telnet;
    Network *network;
    DeviceFile *device_files;
    OutputDoor door;
    Error error;
    SessionListener *listeners;

    SessionState state;
    Buffer bootstrap; /* that boots this machine: a saved state brings its own */
    uint8_t *kernel;
    size_t kernel_size;
    bool kernel_is_known;

    TerminalListener terminal;
    Hook exception_hook;
    ConsoleText console_text;
    Feeder feeder;
    FeederState saved_feeder; /* on its way to or from a saved state */

    Component components[SESSION_COMPONENT_COUNT];
    Store store;
    Recorder recorder;
    History history;
    SessionExtension *extensions;
    Archive origin; /* the recording that is replayed, or until the first run the snapshot */
    SavedState origin_state;
    bool diverged; /* the replay did not end as the recording did */
    Error divergence;

    Pace pace;
    RunGoal goal;
    bool running;
    bool in_machine;     /* inside machine_run */
    bool pipe_ready;     /* standard input is no terminal, and can be read */
    SessionStop request; /* SESSION_REACHED for none */
    bool resume_requested;
    bool quitting;
    uint64_t next_signal_look; /* host's times */
    uint64_t next_refresh;
};

static inline uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Tells the user something on standard error, unless --quiet was given. */
void session_notice(const Session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Calls each listener's `jumped`. */
void session_announce_jump(Session *session);

#endif
