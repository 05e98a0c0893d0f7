#include "emu/debug/reverse.h"

#include <string.h>

#include "emu/debug/debugger.h"

typedef struct HitSearch {
    Debugger *debugger;
    uint64_t origin; /* the moment that it started from */
    uint64_t cycle;  /* of the latest hits found before that */
} HitSearch;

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
