/* Says where a step by lines ends, going forward or back. */
#ifndef EMU_DEBUG_LINE_STEP_H
#define EMU_DEBUG_LINE_STEP_H

#include "emu/debug/debug_info.h"
#include "emu/debug/points.h"

enum { LINE_STEP_FRAMES = 64 };

/* A line in one call of one copy of a function. */
typedef struct LineVisit {
    SourceLine line;
    const Scope *function;
    uint32_t fp;
} LineVisit;

typedef struct LineStep {
    bool enters_calls;
    Activation activation;
    LineVisit frames[LINE_STEP_FRAMES]; /* as they were when the step began */
    size_t frame_count;
} LineStep;

/* Notes where the processor is. Fails if that is in code with no source. */
bool line_step_begin(Debugger *debugger, LineStep *step, bool enters_calls);

/*
 * Whether the processor is at the start of a statement at which the step may end: in the same
 * process, and unless it enters calls, in one of the frames that it began with. Allowed in a hook.
 */
bool line_step_may_end(Debugger *debugger, const LineStep *step, LineVisit *visit);

static inline bool same_visit(const LineVisit *one, const LineVisit *other)
{
    return same_line(one->line, other->line) && one->fp == other->fp;
}

#endif
