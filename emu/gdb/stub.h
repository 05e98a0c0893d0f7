/* The far end of GDB's remote protocol. It knows no socket, and never waits. See doc/gdb.md. */
#ifndef EMU_GDB_STUB_H
#define EMU_GDB_STUB_H

#include "emu/base/buffer.h"
#include "emu/monitor/monitor.h"

typedef struct GdbStub GdbStub;

typedef enum StubState {
    STUB_STOPPED,    /* until GDB says something */
    STUB_RUNNING,    /* these two need stub_work() */
    STUB_IN_COMMAND, /* of the monitor's */
    STUB_ENDED,      /* the emulator should exit */
} StubState;

/* It makes a monitor of its own from `config`, but for the streams. NULL if the host has no room.
 */
GdbStub *stub_create(Session *session, const MonitorConfig *config);
void stub_destroy(GdbStub *stub);

/* Runs each -e and --script, and prints what they do. False if one has failed or ended the run. */
bool stub_run_startup_commands(GdbStub *stub);

/* A GDB has called, which stops the machine; and it has gone, with its breakpoints. */
void stub_connect(GdbStub *stub);
void stub_disconnect(GdbStub *stub);

/* Takes bytes from GDB. False if they come from something else, which should be hung up on. */
bool stub_receive(GdbStub *stub, const uint8_t *bytes, size_t size);

/* What is to be sent to GDB. The caller empties it. */
Buffer *stub_output(GdbStub *stub);

/* Runs one slice, and returns the host's time at which there is more to run. */
uint64_t stub_work(GdbStub *stub);

/* Lets a stopped machine run with no GDB, as after `detach`. */
void stub_run_alone(GdbStub *stub);

StubState stub_state(const GdbStub *stub);

/* Once it has ended. */
ExitStatus stub_status(const GdbStub *stub);

#endif
