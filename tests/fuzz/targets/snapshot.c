/* A damaged snapshot is restored, and run. One that is refused must leave the machine as it was,
 * and the state of one that is accepted must survive being saved and restored again. */
#include <unistd.h>

#include "emu/session/object.h"
#include "tests/fuzz/patches.h"
#include "tests/fuzz/small_machine.h"

enum { INTO_A_SESSION = 1, TRANSLATED = 2, DETAILED = 4, SAVE_AGAIN = 8 };
enum { CYCLES_BEFORE = 30000, CYCLES_AFTER = 6000 };

static const char *timing_of(uint32_t flags)
{
    return (flags & (TRANSLATED | DETAILED)) == DETAILED ? "--timing=detailed" : "--timing=fast";
}

/* Its name is that of the option. */
static const char *original_for(uint32_t flags)
{
    const char *path = timing_of(flags);
    if (access(path, F_OK) != 0) {
        Session *session = small_machine_create((const char *const[]){timing_of(flags), NULL});
        hardware_add_lines(session_machine(session)->hardware, 8, &(Error){{0}});
        REQUIRE(run_briefly(session, CYCLES_BEFORE) == SESSION_REACHED);
        /* One of the two carries its first disk, as it would the bundled one. */
        session->store.drives.carried[0] = session->machine->config.timing == TIMING_DETAILED;
        session_send(session, "typed", sizeof "typed");
        REQUIRE(session_save(session, path));
        session_destroy(session);
    }
    return path;
}

static Session *restore(uint32_t flags)
{
    const char *engine = flags & TRANSLATED ? "--quiet" : "--engine=interp";
    Error error = {{0}};
    if (!(flags & INTO_A_SESSION)) {
        const char *const arguments[] = {"--restore=input", "--history=0", engine, NULL};
        Session *session = session_create(fuzz_options(arguments), NULL, &error);
        explained(session != NULL, &error);
        return session;
    }
    Session *session = small_machine_create((const char *const[]){timing_of(flags), engine, NULL});
    const Cpu *cpu = session_machine(session)->cpu;
    if (!session_restore(session, "input")) {
        REQUIRE(session_error(session)[0] != '\0');
        REQUIRE(cpu->r[PC] == SMALL_MACHINE_START && cpu->cycles == 0);
        session_destroy(session);
        return NULL;
    }
    return session;
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    const uint32_t flags = take_number(&input, 1);
    patch_archive(original_for(flags), ARCHIVE_SNAPSHOT, &input, "input");
    Session *session = restore(flags);
    if (session == NULL) {
        return;
    }
    run_briefly(session, CYCLES_AFTER);
    hardware_settle(session_machine(session)->hardware);
    if ((flags & SAVE_AGAIN) && !session->store.drives.carried[0]) {
        REQUIRE(session_save(session, "again") && session_restore(session, "again"));
    }
    session_finish(session);
    session_destroy(session);
}

const Target snapshot_target = {
    .name = "snapshot", .run = run, .make_seeds = seed_patches, .is_positional = true};
