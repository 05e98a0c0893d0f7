#include "emu/debug/line_step.h"

#include "emu/debug/debugger.h"

bool line_step_begin(Debugger *debugger, LineStep *step, bool enters_calls)
{
    CallFrame frame;
    if (!subject_is_running(debugger, &debugger->subject)) {
        return fail(debugger->error, "only the running process can step");
    }
    if (!frame_innermost(debugger, &frame)) {
        return false;
    }
    if (frame.line.file == NULL) {
        return source_fail_absent(debugger, frame.code);
    }
    step->enters_calls = enters_calls;
    step->activation = present_activation(debugger);
    step->activation.least_sp = 0;
    step->frame_count = 0;
    do {
        step->frames[step->frame_count++] = (LineVisit){
            .line = frame.line, .function = scope_function(frame.scope), .fp = frame.context.r[FP]};
    } while (step->frame_count < LINE_STEP_FRAMES && frame_outer(debugger, &frame));
    return true;
}

/* Whether the step began with such a frame: of `*function`, or with NULL of any. */
static bool has_frame(const LineStep *step, uint32_t fp, const Scope *const *function)
{
    for (size_t i = 0; i < step->frame_count; i++) {
        if (step->frames[i].fp == fp &&
            (function == NULL || step->frames[i].function == *function)) {
            return true;
        }
    }
    return false;
}

bool line_step_may_end(Debugger *debugger, const LineStep *step, LineVisit *visit)
{
    const Cpu *cpu = debugger->cpu;
    const bool is_on_stack = psl_stack(cpu->psl) == step->activation.stack;
    const bool is_inside = step->enters_calls && is_on_stack;
    if ((!is_inside && !has_frame(step, cpu->r[FP], NULL)) ||
        (psl_stack(cpu->psl) != STACK_INTERRUPT &&
         running_identity(debugger) != step->activation.identity)) {
        return false;
    }
    const DebugInfo *info = source_info_at(debugger, cpu->r[PC]);
    const Scope *scope = NULL;
    const LineRow *row = info != NULL ? statement_at(info, cpu->r[PC], 0, &scope) : NULL;
    if (row == NULL) {
        return false;
    }
    *visit = (LineVisit){.line = row->line, .function = scope_function(scope), .fp = cpu->r[FP]};
    /* A handler in assembler runs with the FP of the code that it has interrupted. */
    return is_inside || ((is_on_stack || visit->function != NULL) &&
                         has_frame(step, visit->fp, &visit->function));
}
