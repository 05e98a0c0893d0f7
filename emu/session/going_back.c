#include "emu/session/going_back.h"

#include <inttypes.h>

#include "emu/past/seek.h"
#include "emu/session/advance.h"
#include "emu/session/object.h"
#include "emu/session/saving.h"

#define SIGNAL_LOOK_INTERVAL (10 * NANOSECONDS_PER_MILLISECOND)

/* What the history asks of the session */

static AdvanceResult advance_over_past(void *context, uint64_t limit)
{
    Session *session = context;
    uint64_t now = host_now();
    session->request = SESSION_REACHED;
    const SessionStop stop = session_advance(session, limit, &now);
    if (stop == SESSION_BLOCKED) {
        return ADVANCE_BLOCKED;
    }
    return stop == SESSION_BREAK || session->request == SESSION_BREAK ? ADVANCE_HIT : ADVANCE_RAN;
}

static bool is_interrupted(void *context)
{
    Session *session = context;
    if (session->host == NULL || session->host->signals == NULL ||
        host_now() < session->next_signal_look) {
        return false;
    }
    session->next_signal_look = host_now() + SIGNAL_LOOK_INTERVAL;
    return host_take_signals(session->host) || session->host->quitting;
}

static void replay(void *context, const RecordedEvent *record)
{
    saving_replay(context, record);
}

static void loaded(void *context)
{
    console_follow_jump(context);
}

static void went_live(void *context)
{
    pace_reset_credit(context);
}

void going_back_connect(Session *session)
{
    const ComponentSet components = {.machine = session->machine,
                                     .extras = &session->components[COMPONENT_SESSION],
                                     .extra_count = 1};
    history_init(&session->history, &components, session->options.history_size, &session->recorder,
                 &(HistoryOwner){.context = session,
                                 .advance = advance_over_past,
                                 .is_interrupted = is_interrupted,
                                 .replay = replay,
                                 .loaded = loaded,
                                 .went_live = went_live});
}

/* What the session offers */

uint64_t session_oldest_cycle(const Session *session)
{
    return history_oldest_cycle(&session->history);
}

uint64_t session_newest_cycle(const Session *session)
{
    return history_newest_cycle(&session->history);
}

bool session_is_seeking(const Session *session)
{
    return session->history.seeking;
}

void session_note_change(Session *session)
{
    if (history_repeats(&session->history)) {
        feeder_clear(&session->feeder, session_cycle(session));
    }
    history_note_change(&session->history);
}

static bool begin_move(Session *session)
{
    return seek_begin(&session->history) ||
           fail(&session->error, "the past is not kept; start with a --history above 0");
}

static void end_move(Session *session)
{
    seek_end(&session->history);
    session->request = session->running ? SESSION_REQUESTED : SESSION_REACHED;
    session->kernel_is_known = false;
    session_announce_jump(session);
}

bool session_go_to(Session *session, uint64_t cycle)
{
    history_settle(&session->history);
    const uint64_t oldest = session_oldest_cycle(session);
    const uint64_t newest = session_newest_cycle(session);
    if (cycle < oldest || cycle > newest) {
        return fail(&session->error,
                    "cycle %" PRIu64 " is out of reach; choose one from %" PRIu64 " to %" PRIu64,
                    cycle, oldest, newest);
    }
    if (!begin_move(session)) {
        return false;
    }
    seek_cycle(&session->history, cycle);
    end_move(session);
    return true;
}

bool session_review(Session *session, uint64_t from)
{
    const SessionStop request = session->request;
    if (begin_move(session)) {
        seek_review(&session->history, from);
        end_move(session);
        session->request = request;
    }
    return true;
}

SessionStop session_reverse_step(Session *session, uint64_t count)
{
    if (count == 0 || !begin_move(session)) {
        return count == 0 ? SESSION_REACHED : SESSION_OLDEST;
    }
    const SeekResult result = seek_steps_back(&session->history, count);
    end_move(session);
    return result == SEEK_FOUND ? SESSION_REACHED : SESSION_OLDEST;
}

SessionStop session_reverse_continue(Session *session, bool (*counts)(void *context), void *context)
{
    if (!begin_move(session)) {
        return SESSION_OLDEST;
    }
    const SeekResult result = seek_previous_hit(&session->history, counts, context);
    end_move(session);
    if (result == SEEK_FOUND) {
        return SESSION_BREAK;
    }
    return result == SEEK_INTERRUPTED ? SESSION_INTERRUPTED : SESSION_OLDEST;
}
