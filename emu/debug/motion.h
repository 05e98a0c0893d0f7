/*
 * Moves the machine forward. A motion is made of legs, each one run of the session: `next` over a
 * call is a step, and then a run to where the call returns. The front end owns the loop:
 *
 *     motion_begin(debugger, &plan);
 *     do {
 *         while (motion_run_slice(debugger, &due)) { ...attend to the host until `due`... }
 *         ...look at debugger->motion: its stop, its hits and its outcome...
 *     } while (the outcome is MOTION_UNFINISHED, and nothing there is a reason to stay);
 *     motion_end(debugger);
 */
#ifndef EMU_DEBUG_MOTION_H
#define EMU_DEBUG_MOTION_H

#include "emu/debug/line_step.h"
#include "emu/debug/points.h"
#include "emu/debug/unwind.h"

typedef enum MotionKind {
    MOTION_RUN,        /* to `until_cycle` */
    MOTION_STEP,       /* `count` steps, into calls and handlers */
    MOTION_STEP_CALLS, /* `count` instructions, into calls but over handlers */
    MOTION_NEXT,       /* `count` instructions, over calls and handlers */
    MOTION_FINISH,     /* until the code that is running has returned */
    MOTION_UNTIL,      /* until `subject` comes to `address` */
    MOTION_STEP_LINE,  /* `count` lines of source, into the calls that have source */
    MOTION_NEXT_LINE,  /* `count` lines, over calls */
} MotionKind;

typedef struct MotionPlan {
    MotionKind kind;
    uint64_t until_cycle; /* SESSION_FOREVER for no end */
    uint64_t count;
    uint32_t address;
    Subject subject;
    bool attended; /* in a long leg, the guest may be waiting for the user to type */
} MotionPlan;

typedef enum MotionOutcome {
    MOTION_UNFINISHED,
    MOTION_ARRIVED, /* at the place that it was bound for */
    MOTION_ELAPSED, /* its steps or its time are used up */
    MOTION_FAILED,  /* with an error */
} MotionOutcome;

typedef enum LegKind {
    LEG_PLAIN,       /* all of a run or of some steps */
    LEG_INSTRUCTION, /* one step, to see whether it calls or traps */
    LEG_RETURN,      /* to a goal, where the instruction is over */
    LEG_RETRY,       /* to a goal, where the instruction starts again */
    LEG_LEAVE,       /* to the caller, or to the REI or RSB that leads there */
} LegKind;

typedef struct Motion {
    /* For the front end, each time that the machine has stopped. */
    SessionStop stop;
    Hits hits;
    MotionOutcome outcome;

    MotionPlan plan; /* its count is what is left to do */
    Subject outer_subject;
    LegKind leg;
    bool leg_is_running;
    bool ran_freely;
    uint64_t leg_instructions; /* the processor's count when the leg began */
    Point *goals[GOAL_LIMIT];
    FrameExit exit;
    LineStep line_step;

    /* The instruction that is being stepped over. */
    uint32_t pc;
    uint32_t sp;
    uint8_t opcode;
    Exception taken;
    Hook exception_hook;
} Motion;

/* Runs nothing yet. After success, the debugger's subject is ANY_SUBJECT until motion_end(). */
bool motion_begin(Debugger *debugger, const MotionPlan *plan);

/*
 * Runs one slice, and never waits. True if there is more to run, at the host's time `*due`; false
 * if the machine has stopped. Called again after a stop, it goes on with an unfinished motion.
 */
bool motion_run_slice(Debugger *debugger, uint64_t *due);

/* Ends the motion where it is, even between two slices. */
void motion_end(Debugger *debugger);

#endif
