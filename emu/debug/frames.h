/* The subject's calls, from the innermost out. A function that was inlined is a frame too. */
#ifndef EMU_DEBUG_FRAMES_H
#define EMU_DEBUG_FRAMES_H

#include "emu/debug/debug_info.h"
#include "emu/debug/unwind.h"

typedef struct CallFrame {
    uint64_t number;
    Context context;
    uint32_t code;  /* an address in the instruction under way: the PC, or a call just before it */
    FrameKind kind; /* how it was entered; for an inlined one, how its host was */
    bool is_inlined;
    bool has_caller;
    Context caller;

    const DebugInfo *info; /* these are NULL where there is no source */
    const Scope *scope;    /* the innermost of this frame's own */
    SourceLine line;
} CallFrame;

/* The frame in which names and `list` are understood, until the machine moves. */
typedef struct FrameChoice {
    uint64_t cycle;
    uint64_t number;
    Subject subject;
} FrameChoice;

/* Fails if the subject has no registers that can be read. */
bool frame_innermost(Debugger *debugger, CallFrame *frame);

/* Changes a frame to the one that called or was interrupted for it. False if there is none. */
bool frame_outer(Debugger *debugger, CallFrame *frame);

/* Fails if the subject has no frame of that number. */
bool frame_numbered(Debugger *debugger, uint64_t number, CallFrame *frame);

/* Chooses one of the subject's frames. */
void frame_choose(Debugger *debugger, uint64_t number);

/*
 * Gives the chosen frame, or the innermost if none is chosen for this moment and subject. If the
 * subject is ANY_SUBJECT, it becomes the one whose frame was chosen.
 */
bool frame_chosen(Debugger *debugger, CallFrame *frame);

/*
 * Several statements may start at one instruction: a call, and the first of the function that was
 * inlined there. This gives the outermost, or else the one on line `wanted`, and the scope that it
 * is in. NULL if none starts there.
 */
const LineRow *statement_at(const DebugInfo *info, uint32_t address, uint32_t wanted,
                            const Scope **scope);

#endif
