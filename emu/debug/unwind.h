/*
 * Finds the callers of the code that is running. A procedure's frame is found through FP. Handlers
 * and JSB routines have none, so their code is read forward to its REI or RSB, keeping count of
 * the stack pointer. A handler that never returns is read from its entry in the SCB instead. That
 * needs no symbols and nothing recorded beforehand.
 */
#ifndef EMU_DEBUG_UNWIND_H
#define EMU_DEBUG_UNWIND_H

#include "emu/debug/subject.h"

enum { ENTRY_MASK_SIZE = 2 };

#define ENTRY_REGISTERS 0x0FFFU
#define ENTRY_TRAP_ENABLES 0xC000U

/* The registers that a call saved, from the second longword of its frame. */
static inline uint32_t frame_register_mask(uint32_t saved)
{
    return (saved >> 16) & ENTRY_REGISTERS;
}

typedef enum FrameKind { FRAME_PROCEDURE, FRAME_SUBROUTINE, FRAME_HANDLER } FrameKind;

/* How some code was entered, and unless it is a procedure, where it leaves. */
typedef struct FrameExit {
    FrameKind kind;
    uint32_t pc; /* of its REI or RSB; 0 for a handler that never returns */
    uint32_t sp; /* before that */
} FrameExit;

/*
 * Changes `context` to what it will be once its code has returned. False if it has no caller that
 * can be found.
 */
bool unwind(Debugger *debugger, Context *context, FrameExit *exit);

/* The same for code that is known to be a procedure. */
bool unwind_procedure(Debugger *debugger, Context *context);

#endif
