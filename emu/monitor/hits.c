#include "emu/monitor/hits.h"

#include "emu/monitor/code.h"
#include "emu/monitor/state.h"
#include "emu/monitor/system_calls.h"
#include "vax/exception.h"

enum { DETAIL_SIZE = 512 };

const PointClauses *find_clauses(Monitor *monitor, uint32_t number)
{
    const Point *point = points_find(monitor->debugger, number);
    return point != NULL ? point->client.context : NULL;
}

static void describe_exception(Monitor *monitor, const Exception *exception, char text[DETAIL_SIZE])
{
    char place[LABEL_SIZE];
    size_t used = (size_t)snprintf(text, DETAIL_SIZE, "%s (vector 0x%x) at %s",
                                   vector_name(exception->vector), exception->vector,
                                   describe_address(monitor->debugger, exception->pc, place));
    for (uint32_t i = 0; i < exception->parameter_count; i++) {
        used += (size_t)snprintf(text + used, DETAIL_SIZE - used, "%s0x%x",
                                 i == 0 ? ", with " : " ", exception->parameters[i]);
    }
}

static void describe_system_call(Monitor *monitor, uint32_t number, char text[DETAIL_SIZE])
{
    const char *name = system_call_name(number);
    char arguments[ARGUMENTS_SIZE];
    describe_arguments(monitor, &monitor->cpu->mmu.map, monitor->cpu->r[AP], arguments);
    const size_t used = (size_t)snprintf(text, DETAIL_SIZE, "%s(%s), number %u",
                                         name != NULL ? name : "", arguments, number);
    Running running = {.pid = NO_PID};
    observer_current(monitor->observer, &running);
    if (running.pid != NO_PID) {
        snprintf(text + used, DETAIL_SIZE - used, ", by %s (%d)", running.name, running.pid);
    }
}

static void describe_reference(Monitor *monitor, const WatchedValue *value, char text[DETAIL_SIZE])
{
    const Reference *reference = &value->reference;
    char place[LABEL_SIZE];
    char source[SOURCE_PLACE_SIZE];
    SourceLine line;
    const bool has_line = source_line_at(monitor->debugger, value->pc, &line);
    char agent[LABEL_SIZE + NAME_SIZE + SOURCE_PLACE_SIZE] = "a device's DMA";
    if (reference->source != REFERENCE_DMA) {
        snprintf(agent, sizeof agent, "%s%s%s%s",
                 reference->source == REFERENCE_PHYSICAL ? "the processor itself, near " : "",
                 describe_address(monitor->debugger, value->pc, place), has_line ? " at " : "",
                 has_line ? source_place(line, source) : "");
    }
    const int digits = value->size < SIZE_LONG ? 2 * (int)value->size : 2 * SIZE_LONG;
    if (reference->access == ACCESS_READ) {
        snprintf(text, DETAIL_SIZE, "0x%0*x at 0x%08x was read by %s", digits, value->before,
                 value->address, agent);
    } else {
        snprintf(text, DETAIL_SIZE, "0x%0*x -> 0x%0*x at 0x%08x, written by %s", digits,
                 value->before, digits, value->after, value->address, agent);
    }
}

const char *describe_hit(Monitor *monitor, const Hit *hit, char text[HIT_TEXT_SIZE])
{
    const PointClauses *clauses = find_clauses(monitor, hit->number);
    if (clauses == NULL) {
        return "Stopped where GDB has asked.";
    }
    const char *title = "Catchpoint";
    char detail[DETAIL_SIZE] = "";
    if (hit->kind == POINT_BREAK) {
        title = "Breakpoint";
    } else if (hit->kind == POINT_WATCH) {
        title = "Watchpoint";
        describe_reference(monitor, &hit->watched, detail);
    } else if (hit->kind == POINT_SYSTEM_CALL) {
        describe_system_call(monitor, hit->exception.parameters[0], detail);
    } else if (hit->kind == POINT_EVENT) {
        snprintf(detail, sizeof detail, "%s", hit->event);
    } else {
        describe_exception(monitor, &hit->exception, detail);
    }
    const bool has_detail = detail[0] != '\0';
    const char *failure = has_detail ? "; its condition failed: " : ": its condition failed: ";
    snprintf(text, HIT_TEXT_SIZE, "%s %u, %s%s%s%s%s", title, hit->number, clauses->description,
             has_detail ? ": " : "", detail, hit->condition_error[0] != '\0' ? failure : "",
             hit->condition_error);
    return text;
}
