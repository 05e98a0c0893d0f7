/*
 * lockstep RECORDING: replays a run on both engines at once, comparing the processors and their
 * counters about every thousand instructions, and whole machines at the end.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/session/loop.h"
#include "emu/session/session.h"

/* A prime, so that the comparisons do not fall in step with the clock's interrupts. */
enum { STRIDE_CYCLES = 7001 };

static Session *replay(const char *recording, EngineChoice engine)
{
    static Options options[CHOOSE_JIT + 1];
    options_init(&options[engine]);
    options[engine].replay_path = recording;
    options[engine].engine = engine;
    options[engine].quiet = true;
    options[engine].speed = SPEED_MAX;
    options[engine].history_size = 0;
    Error error;
    Session *session = session_create(&options[engine], NULL, &error);
    if (session == NULL) {
        fprintf(stderr, "lockstep: %s\n", error.message);
        exit(STATUS_WRONG_CALL);
    }
    return session;
}

static bool processors_agree(const Cpu *first, const Cpu *second)
{
    return first->cycles == second->cycles && first->instructions == second->instructions &&
           cpu_psl(first) == cpu_psl(second) && memcmp(first->r, second->r, sizeof first->r) == 0 &&
           memcmp(&first->mmu.counters, &second->mmu.counters, sizeof first->mmu.counters) == 0 &&
           first->stalls.write_done == second->stalls.write_done &&
           memcmp(&first->stalls.counters, &second->stalls.counters, sizeof(StallCounters)) == 0;
}

static bool run_together(Session *interpreted, Session *translated)
{
    const Machine *first = session_machine(interpreted);
    const Machine *second = session_machine(translated);
    SessionStop stop;
    do {
        const uint64_t limit = machine_now(first) + STRIDE_CYCLES;
        stop = session_run_unattended(interpreted, limit);
        if (session_run_unattended(translated, limit) != stop ||
            !processors_agree(first->cpu, second->cpu)) {
            return false;
        }
    } while (stop == SESSION_REACHED);
    return machine_state_hash(first) == machine_state_hash(second);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: lockstep RECORDING\n", stderr);
        return STATUS_WRONG_CALL;
    }
    Session *interpreted = replay(argv[1], CHOOSE_INTERP);
    Session *translated = replay(argv[1], CHOOSE_JIT);
    const bool agree = run_together(interpreted, translated) &&
                       cpu_engine(session_machine(translated)->cpu) == ENGINE_JIT;
    printf("the engines %s at cycle %" PRIu64 "\n", agree ? "agree" : "differ",
           session_cycle(interpreted));
    session_destroy(interpreted);
    session_destroy(translated);
    return agree ? STATUS_SUCCESS : STATUS_FAILED;
}
