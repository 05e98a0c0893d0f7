#include "emu/session/advance.h"

#include "emu/session/boot.h"
#include "emu/session/object.h"

static SessionStop halted(Session *session, const char *cause)
{
    hardware_settle(session->machine->hardware);
    fail(&session->error, "%s", cause);
    return SESSION_HALTED;
}

static SessionStop answer_stop(Session *session, StopReason reason)
{
    Machine *machine = session->machine;
    switch (reason) {
    case STOP_REQUESTED:
        return session->request != SESSION_REACHED ? session->request : SESSION_BREAK;
    case STOP_HALT:
        return halted(session, session_boot_failed(session)
                                   ? "the bootstrap found no kernel that it could start"
                                   : machine_explain_halt(machine).message);
    case STOP_SOFTWARE_DONE:
        hardware_settle(machine->hardware);
        return SESSION_DONE;
    case STOP_REBOOT:
        return boot_again(session) ? SESSION_REACHED
                                   : halted(session, "a request to reboot, with no disk to boot");
    case STOP_HOST_ERROR:
        session->error = machine->host_error;
        return SESSION_BLOCKED;
    default:
        return SESSION_REACHED;
    }
}

/* Returns the cycle, beyond the present one, at which the first of them wants to look again. */
static uint64_t let_listeners_look(const Session *session)
{
    uint64_t next = CYCLE_NEVER;
    for (const SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->before_running != NULL) {
            next = earlier(next, listener->before_running(listener->context));
        }
    }
    return next > session_cycle(session) ? next : session_cycle(session) + 1;
}

SessionStop session_advance(Session *session, uint64_t limit, uint64_t *now)
{
    History *history = &session->history;
    if (session->telnet != NULL) {
        telnet_mute(session->telnet, history->visiting);
    }
    if (session->network != NULL) {
        network_mute(session->network, history_repeats(history));
    }
    limit = earlier(limit, let_listeners_look(session));
    session->in_machine = true;
    const StopReason reason =
        machine_run(session->machine, earlier(limit, history_horizon(history)));
    session->in_machine = false;
    const SessionStop stop = answer_stop(session, reason);
    const uint64_t start = *now;
    *now = host_now();
    const bool replayed = history_follow(history, *now - start);
    return stop == SESSION_REACHED && replayed ? SESSION_REPLAYED : stop;
}
