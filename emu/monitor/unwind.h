/*
 * Finds the callers of the code that is running. A procedure's frame is found through FP. Handlers
 * and JSB routines have none, so their code is read forward to its REI or RSB, keeping count of
 * the stack pointer. That needs no symbols and nothing recorded beforehand.
 */
#ifndef EMU_MONITOR_UNWIND_H
#define EMU_MONITOR_UNWIND_H

#include "emu/monitor/subject.h"

typedef enum FrameKind { FRAME_PROCEDURE, FRAME_SUBROUTINE, FRAME_HANDLER } FrameKind;

/* How some code was entered, and unless it is a procedure, where it leaves. */
typedef struct Exit {
    FrameKind kind;
    uint32_t pc; /* of its REI or RSB */
    uint32_t sp; /* before that */
} Exit;

/*
 * Changes `context` to what it will be once its code has returned, as far as AP, FP, SP, PC and
 * PSL go.  False if it has no caller that can be found.
 */
bool unwind(Monitor *monitor, Context *context, Exit *exit);

#endif
