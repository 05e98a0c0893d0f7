#include "emu/debug/reverse.h"

#include <string.h>

#include "emu/debug/debugger.h"

typedef struct HitSearch {
    Debugger *debugger;
    uint64_t origin; /* the moment that it started from */
    uint64_t cycle;  /* of the latest hits found before that */
} HitSearch;

enum { FIRST_REACH = 4096, REACH_FACTOR = 16, REACH_SECONDS = 60 };

typedef struct LineSearch {
    Debugger *debugger;
    LineStep step;
    uint64_t from; /* the cycles that are searched */
    uint64_t origin;
    LineVisit last;
    uint64_t cycle; /* at which that visit began */
    uint32_t visits;
} LineSearch;

bool reverse_is_possible(Debugger *debugger)
{
    return session_options(debugger->session)->history_size != 0 ||
           fail(debugger->error, "the past is not kept; start with a --history above 0");
}

static bool judge_stop(void *context)
{
    HitSearch *search = context;
    Debugger *debugger = search->debugger;
    const uint64_t cycle = debugger->cpu->cycles;
    Hits *found = &debugger->points.found;
    points_settle(debugger, found);
    if (found->count == 0 || cycle >= search->origin) {
        return false;
    }
    if (cycle >= search->cycle) {
        search->cycle = cycle;
        debugger->motion.hits.count = found->count;
        memcpy(debugger->motion.hits.hits, found->hits, found->count * sizeof(Hit));
    }
    return true;
}

SessionStop reverse_continue(Debugger *debugger)
{
    HitSearch search = {.debugger = debugger, .origin = debugger->cpu->cycles};
    const Subject outer = debugger->subject;
    debugger->subject = ANY_SUBJECT;
    debugger->motion.hits.count = 0;
    debugger->points.searching = true;
    const SessionStop stop = session_reverse_continue(debugger->session, judge_stop, &search);
    debugger->points.searching = false;
    debugger->subject = outer;
    return stop;
}

static void note_statement(void *context, const Exception *exception)
{
    (void)exception;
    LineSearch *search = context;
    const uint64_t cycle = search->debugger->cpu->cycles;
    LineVisit visit;
    if (cycle >= search->from && cycle < search->origin &&
        line_step_may_end(search->debugger, &search->step, &visit) &&
        (search->visits == 0 || !same_visit(&visit, &search->last))) {
        search->last = visit;
        search->cycle = cycle;
        search->visits++;
    }
}

/* The first visit that is seen may have begun earlier, so this reaches back until it sees two. */
static bool find_earlier_line(LineSearch *search)
{
    Debugger *debugger = search->debugger;
    const uint64_t remembered = search->origin - session_oldest_cycle(debugger->session);
    const uint64_t longest = REACH_SECONDS * session_rate(debugger->session);
    const uint64_t limit = remembered < longest ? remembered : longest;
    Hook hook = {.kind = HOOK_INSTRUCTION, .context = search, .call = note_statement};
    cpu_add_hook(debugger->cpu, &hook);
    debugger->reviewing = true;
    for (uint64_t reach = 0; search->visits < 2 && reach < limit;) {
        reach = reach == 0 ? FIRST_REACH : reach * REACH_FACTOR;
        reach = reach < limit ? reach : limit;
        search->from = search->origin - reach;
        search->visits = 0;
        session_review(debugger->session, search->from);
    }
    debugger->reviewing = false;
    cpu_remove_hook(debugger->cpu, &hook);
    return search->visits != 0 ||
           fail(debugger->error,
                "no earlier line of this process is found in the last %d s that "
                "are remembered",
                REACH_SECONDS);
}

bool reverse_lines(Debugger *debugger, uint64_t count, bool enters_calls)
{
    const Subject outer = debugger->subject;
    bool moved = true;
    for (; count > 0 && moved; count--) {
        LineSearch search = {.debugger = debugger, .origin = debugger->cpu->cycles};
        moved = line_step_begin(debugger, &search.step, enters_calls);
        debugger->subject = ANY_SUBJECT;
        moved = moved && find_earlier_line(&search) &&
                (session_go_to(debugger->session, search.cycle) ||
                 fail(debugger->error, "%s", session_error(debugger->session)));
    }
    debugger->subject = outer;
    return moved;
}
