#include "emu/monitor/frame_text.h"

#include <string.h>

#include "emu/debug/source_text.h"
#include "emu/monitor/code.h"
#include "emu/monitor/state.h"

/* A call that never returns may end its function, so a frame is named by the code that it is in. */
static const char *name_frame(Monitor *monitor, const CallFrame *frame,
                              char text[SYMBOLIC_NAME_SIZE])
{
    if (frame->is_inlined) {
        return scope_function(frame->scope)->name;
    }
    const uint32_t pc = frame->context.r[PC];
    const Symbol *symbol = frame->code != pc ? symbol_at(monitor->debugger, frame->code) : NULL;
    if (symbol == NULL) {
        return name_address(monitor->debugger, pc, text);
    }
    snprintf(text, SYMBOLIC_NAME_SIZE, "%.64s+0x%x", symbol->name, pc - symbol->address);
    return text;
}

/* `with_source` is the same for all the rows of a table. */
static void report_frame_row(Monitor *monitor, const CallFrame *frame, bool with_source)
{
    static const char *const kinds[] = {[FRAME_PROCEDURE] = "call",
                                        [FRAME_SUBROUTINE] = "subroutine",
                                        [FRAME_HANDLER] = "trap or interrupt"};
    const Context *context = &frame->context;
    const char *entry = frame->has_caller ? kinds[frame->kind] : NULL;
    char arguments[ARGUMENTS_SIZE] = "";
    char name[SYMBOLIC_NAME_SIZE];
    char place[SOURCE_PLACE_SIZE];
    if (frame->has_caller && frame->kind == FRAME_PROCEDURE && !frame->is_inlined) {
        describe_arguments(monitor, &context->map, context->r[AP], arguments);
    }
    const bool json = monitor->report.json;
    const SourceFile *file = frame->line.file;
    report_row(
        &monitor->report,
        CELLS(number_cell("frame", frame->number), hex_cell("pc", context->r[PC]),
              text_cell("symbol", name_frame(monitor, frame, name)),
              text_cell("mode", mode_name(psl_mode(context->psl))), hex_cell("fp", context->r[FP]),
              text_cell("entry", frame->is_inlined ? "inlined" : entry),
              text_cell("arguments", arguments),
              with_source ? text_cell("source", source_place(frame->line, place)) : (Cell){0},
              json ? text_cell("file", file != NULL ? file->name : NULL) : (Cell){0},
              cell_if(file != NULL, number_cell("line", frame->line.number))));
}

void report_frame(Monitor *monitor, const CallFrame *frame)
{
    report_frame_row(monitor, frame, frame->line.file != NULL);
}

static bool has_any_source(Monitor *monitor, CallFrame frame, uint64_t count)
{
    while (frame.line.file == NULL && frame.number + 1 < count &&
           frame_outer(monitor->debugger, &frame)) {
    }
    return frame.line.file != NULL;
}

bool report_backtrace(Monitor *monitor, uint64_t count, bool count_was_given)
{
    CallFrame frame;
    if (!frame_innermost(monitor->debugger, &frame)) {
        return false;
    }
    const bool with_source = monitor->report.json || has_any_source(monitor, frame, count);
    bool has_more = true;
    while (has_more && frame.number < count) {
        report_frame_row(monitor, &frame, with_source);
        has_more = frame_outer(monitor->debugger, &frame);
    }
    if (has_more && !count_was_given) {
        report_line(&monitor->report, NULL, "There are more; `backtrace COUNT` shows them.");
    }
    return true;
}

void report_source_line(Monitor *monitor, const CallFrame *frame)
{
    const Scope *function = scope_function(frame->scope);
    const char *text = source_line_text(monitor->debugger, frame->line);
    text = text != NULL ? text + strspn(text, " \t") : NULL;
    report_line(&monitor->report,
                CELLS(text_cell("function", function != NULL ? function->name : NULL),
                      text_cell("file", frame->line.file->name),
                      number_cell("line", frame->line.number), text_cell("text", text)),
                "%s%s%s:%u%s%s", function != NULL ? function->name : "",
                function != NULL ? ", " : "", frame->line.file->name, frame->line.number,
                text != NULL ? ":  " : "", text != NULL ? text : "");
}
