#include "emu/debug/debugger.h"

#include <stdlib.h>

static void hear_jump(void *context)
{
    Debugger *debugger = context;
    if (!debugger->reviewing) {
        points_jumped(debugger);
        debugger->sources.kernel_is_known = false;
        debugger->frame_choice.cycle = CYCLE_NEVER;
    }
}

Debugger *debugger_create(Observer *observer, Error *error)
{
    Debugger *debugger = calloc(1, sizeof *debugger);
    if (debugger == NULL) {
        return NULL;
    }
    debugger->session = observer_session(observer);
    debugger->machine = session_machine(debugger->session);
    debugger->cpu = debugger->machine->cpu;
    debugger->observer = observer;
    debugger->error = error;
    debugger->subject = ANY_SUBJECT;
    debugger->points.passed_cycle = CYCLE_NEVER;
    debugger->frame_choice.cycle = CYCLE_NEVER;
    debugger->listener = (SessionListener){.context = debugger, .jumped = hear_jump};
    session_listen(debugger->session, &debugger->listener);
    return debugger;
}

void debugger_destroy(Debugger *debugger)
{
    if (debugger == NULL) {
        return;
    }
    points_delete_all(debugger);
    programs_release(&debugger->programs);
    sources_release(&debugger->sources);
    session_unlisten(debugger->session, &debugger->listener);
    free(debugger);
}

void debugger_start_observer(Debugger *debugger)
{
    debugger->reviewing = true;
    observer_start(debugger->observer);
    debugger->reviewing = false;
}
