/* A damaged recording is replayed, and the replay is gone back in and run on. A sound one must
 * end as it was recorded. */
#include "tests/fuzz/patches.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_machine.h"

enum { GO_BACK = 1, TYPE = 2, KEEP_NO_PAST = 4, STRETCH = 2000 };

/* It has every kind of chunk: inputs, changes, a future that was cut off, and a written image. */
static void record_original(void)
{
    scratch_write("written", "", 0);
    Session *session = small_machine_create(
        (const char *const[]){"--record=original", "--disk=hp1=written", "--engine=interp", NULL});
    Machine *machine = session_machine(session);
    run_briefly(session, STRETCH);
    machine_input(machine, INPUT_CONSOLE, 0, 'a');
    machine_input(machine, INPUT_TIME_OF_DAY, 0, 1);
    run_briefly(session, STRETCH);
    REQUIRE(session_reverse_step(session, 2) == SESSION_REACHED);
    machine->cpu->r[0] = 1;
    session_note_change(session);
    run_briefly(session, STRETCH);
    machine_input(machine, INPUT_CLOCK_CREDIT, 0, STRETCH);
    REQUIRE(session_detach(session, "ra0"));
    run_briefly(session, STRETCH);
    REQUIRE(session_finish(session));
    session_destroy(session);
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    const uint32_t flags = take_number(&input, 1);
    const bool is_sound = input.left == 0;
    patch_archive("original", ARCHIVE_RECORDING, &input, "input");
    const char *const arguments[] = {"--replay=input", "--engine=interp",
                                     flags & KEEP_NO_PAST ? "--history=0" : "--quiet", NULL};
    Error error = {{0}};
    Session *session = session_create(fuzz_options(arguments), NULL, &error);
    if (!explained(session != NULL, &error)) {
        REQUIRE(!is_sound);
        return;
    }
    REQUIRE(run_briefly(session, 8 * STRETCH) == SESSION_REPLAYED || !is_sound);
    if ((flags & GO_BACK) && !(flags & KEEP_NO_PAST)) {
        session_reverse_step(session, 3);
        session_go_to(session, session_oldest_cycle(session));
    }
    if (flags & TYPE) {
        session_send(session, "x", 1);
    }
    run_briefly(session, STRETCH);
    REQUIRE(session_finish(session) || !is_sound);
    session_destroy(session);
}

const Target recording_target = {.name = "recording",
                                 .prepare = record_original,
                                 .run = run,
                                 .make_seeds = seed_patches,
                                 .is_positional = true};
