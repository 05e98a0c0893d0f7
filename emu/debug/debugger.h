/*
 * The debugger of one session, which the monitor, the display and the GDB stub share. It parses
 * nothing and prints nothing. A function of this folder that fails leaves the cause in `*error`.
 *
 * The other headers have one job each: subject.h says whose registers and addresses are meant,
 * peek.h and location.h read and write them, programs.h has the symbols, source.h the lines,
 * frames.h the calls, and value.h the variables. points.h stops the machine, motion.h moves it
 * forward, and reverse.h back.
 */
#ifndef EMU_DEBUG_DEBUGGER_H
#define EMU_DEBUG_DEBUGGER_H

#include "emu/debug/frames.h"
#include "emu/debug/location.h"
#include "emu/debug/motion.h"
#include "emu/debug/peek.h"
#include "emu/debug/points.h"
#include "emu/debug/programs.h"
#include "emu/debug/source.h"
#include "emu/debug/subject.h"
#include "emu/debug/unwind.h"

struct Debugger {
    Session *session;
    Machine *machine;
    Cpu *cpu;
    Observer *observer;
    Error *error;    /* the front end's */
    Subject subject; /* the front end sets it, and puts it back afterwards */
    bool reviewing;  /* the past is being run again, and the machine will end up as it was */
    Points points;
    Programs programs;
    Sources sources;
    FrameChoice frame_choice;
    Motion motion;
    SessionListener listener;
};

/* `error` must outlive it. NULL if the host has no room. Destroy it before its observer. */
Debugger *debugger_create(Observer *observer, Error *error);

/* Takes NULL too. No motion may be under way. */
void debugger_destroy(Debugger *debugger);

/* Starts the observer's record of events, which may run the past again, and disturbs no point. */
void debugger_start_observer(Debugger *debugger);

#endif
