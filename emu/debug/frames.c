#include "emu/debug/frames.h"

#include <inttypes.h>
#include <string.h>

#include "emu/debug/debugger.h"

/* The innermost of a scope and those around it that belongs to the named function, or NULL. */
static const Scope *scope_within(const Scope *scope, const char *function, uint32_t *levels)
{
    for (*levels = 0; scope_function(scope) != NULL; ++*levels) {
        if (strcmp(scope_function(scope)->name, function) == 0) {
            return scope;
        }
        scope = scope_function(scope)->parent;
    }
    return NULL;
}

const LineRow *statement_at(const DebugInfo *info, uint32_t address, uint32_t wanted,
                            const Scope **scope)
{
    const LineRow *last = debug_info_row(info, address);
    const Scope *innermost = debug_info_scope(info, address);
    const LineRow *best = NULL;
    uint32_t best_levels = 0;
    *scope = innermost;
    for (size_t end = last != NULL ? (size_t)(last - info->rows) + 1 : 0;
         end > 0 && info->rows[end - 1].address == address; end--) {
        const LineRow *row = &info->rows[end - 1];
        uint32_t levels = 0;
        const Scope *own = scope_within(innermost, row->function, &levels);
        if (!row->is_statement || (own == NULL && innermost != NULL)) {
            continue;
        }
        levels = row->line.number == wanted ? UINT32_MAX : levels;
        if (best == NULL || levels > best_levels) {
            best = row;
            best_levels = levels;
            *scope = own;
        }
    }
    return best;
}

/* The compiler's procedures need no scan of their code, which could run on into another's. */
static void find_caller(Debugger *debugger, CallFrame *frame)
{
    FrameExit exit = {.kind = FRAME_PROCEDURE};
    frame->caller = frame->context;
    frame->has_caller = frame->scope != NULL ? unwind_procedure(debugger, &frame->caller)
                                             : unwind(debugger, &frame->caller, &exit);
    frame->kind = exit.kind;
}

static bool is_inlined(const Scope *scope)
{
    const Scope *function = scope_function(scope);
    return function != NULL && function->kind == SCOPE_INLINED;
}

/* At a breakpoint, the processor is on the line or in the function that was asked for. */
static void choose_statement(const Debugger *debugger, CallFrame *frame, const LineRow *row)
{
    const Points *points = &debugger->points;
    const bool is_at_site =
        points->site_cycle == debugger->cpu->cycles && points->site.address == frame->code;
    const Site site = is_at_site ? points->site : (Site){0};
    if (site.function != NULL) {
        frame->scope = site.function;
        frame->line =
            strcmp(row->function, site.function->name) == 0 ? row->line : site.function->declared;
        return;
    }
    const LineRow *statement = statement_at(frame->info, frame->code, site.line, &frame->scope);
    frame->line = statement != NULL ? statement->line : row->line;
}

static void enter_frame(Debugger *debugger, CallFrame *frame)
{
    const Context *context = &frame->context;
    frame->code = context->r[PC] - context->follows_call;
    frame->info = source_info_at(debugger, frame->code);
    const LineRow *row = frame->info != NULL ? debug_info_row(frame->info, frame->code) : NULL;
    frame->info = row != NULL ? frame->info : NULL;
    frame->scope = row != NULL ? debug_info_scope(frame->info, frame->code) : NULL;
    frame->line = row != NULL ? row->line : (SourceLine){0};
    if (row != NULL && frame->number == 0) {
        choose_statement(debugger, frame, row);
    }
    frame->is_inlined = is_inlined(frame->scope);
    find_caller(debugger, frame);
}

bool frame_innermost(Debugger *debugger, CallFrame *frame)
{
    *frame = (CallFrame){0};
    if (!subject_context(debugger, &frame->context)) {
        return false;
    }
    enter_frame(debugger, frame);
    return true;
}

bool frame_outer(Debugger *debugger, CallFrame *frame)
{
    if (!frame->is_inlined && !frame->has_caller) {
        return false;
    }
    frame->number++;
    if (frame->is_inlined) {
        const Scope *function = scope_function(frame->scope);
        frame->line = function->call;
        frame->scope = function->parent;
        frame->is_inlined = is_inlined(frame->scope);
    } else {
        frame->context = frame->caller;
        enter_frame(debugger, frame);
    }
    return true;
}

bool frame_numbered(Debugger *debugger, uint64_t number, CallFrame *frame)
{
    if (!frame_innermost(debugger, frame)) {
        return false;
    }
    while (frame->number < number) {
        if (!frame_outer(debugger, frame)) {
            return fail(debugger->error, "there is no frame %" PRIu64 "; the outermost is %" PRIu64,
                        number, frame->number);
        }
    }
    return true;
}

void frame_choose(Debugger *debugger, uint64_t number)
{
    debugger->frame_choice = (FrameChoice){
        .cycle = debugger->cpu->cycles, .number = number, .subject = debugger->subject};
}

bool frame_chosen(Debugger *debugger, CallFrame *frame)
{
    const FrameChoice *choice = &debugger->frame_choice;
    Subject *subject = &debugger->subject;
    const bool is_current = choice->cycle == debugger->cpu->cycles &&
                            !session_is_seeking(debugger->session) &&
                            !session_is_running(debugger->session);
    if (is_current && subject_is_any(subject)) {
        *subject = choice->subject;
    }
    const bool applies = is_current && subject->pid == choice->subject.pid &&
                         strcmp(subject->program, choice->subject.program) == 0;
    return frame_numbered(debugger, applies ? choice->number : 0, frame);
}
