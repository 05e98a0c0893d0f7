#include "tests/session/rig.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/text_file.h"
#include "vax/assemble.h"

/* It scribbles over 64K. For each key it echoes, reads sector 0, and writes sector 0 or 1. */
static const char *const program[] = {
    "@0x200",
    "movl #0x8000,sp",
    "movl #0x401,@#0xc0",
    "mtpr #-10000,#25",
    "mtpr #0x51,#24",
    "movl #0x11,@#0x20010400",
    "movl #0x80000080,@#0x20010800",
    "mtpr #1,#18",
    "jmp @#0x300",
    "@0x300",
    "mull2 #69069,r1",
    "incl r1",
    "extzv #16,#14,r1,r2",
    "addl2 r1,@#0x10000[r2]",
    "mfpr #32,r3",
    "bbc #7,r3,0x300",
    "mfpr #33,r3",
    "addl2 r3,r1",
    "mtpr r3,#35",
    "movl #0x39,r4",
    "clrl r5",
    "jsb @#0x380",
    "addl2 r1,@#0x10000",
    "movl #0x31,r4",
    "bicl3 #-2,r3,r5",
    "jsb @#0x380",
    "jmp @#0x300",
    "@0x380",
    "mnegl #1,@#0x20010008",
    "clrl @#0x2001000c",
    "movl #-512,@#0x20010010",
    "movl r5,@#0x20010414",
    "movl r4,@#0x20010400",
    "jmp @#0x3c0",
    "@0x3c0",
    "bitl #0x2000,@#0x20010008",
    "beql 0x3c0",
    "rsb",
    "@0x400",
    "incl @#0x1000",
    "mtpr #0xc1,#24",
    "rei",
};

static char folder[] = "/tmp/starvax-test-XXXXXX";

void write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

void enter_folder(void)
{
    memcpy(strrchr(folder, '-') + 1, "XXXXXX", sizeof "XXXXXX");
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    uint8_t memory[TICKS] = {0};
    uint32_t address = 0;
    for (size_t i = 0; i < sizeof program / sizeof *program; i++) {
        Assembly assembly;
        if (program[i][0] == '@') {
            address = (uint32_t)strtoul(program[i] + 1, NULL, 0);
            continue;
        }
        ck_assert_msg(assemble(program[i], address, NULL, &assembly), "%s: %s", program[i],
                      assembly.error);
        memcpy(memory + address, assembly.bytes, assembly.length);
        address += assembly.length;
    }
    write_file("program", memory, sizeof memory);
    write_file("disk", "", 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

void leave_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

/* `words` is a command line. The session points into it, so it is never freed. */
Session *try_start(const char *words, Error *error)
{
    static char storage[4096];
    static size_t used;
    char *cursor = memcpy(storage + used, words, strlen(words) + 1);
    used += strlen(words) + 1;
    char *arguments[32];
    int count = 0;
    while (cursor != NULL) {
        arguments[count++] = strsep(&cursor, " ");
    }
    Options options;
    options_init(&options);
    ck_assert_msg(options_parse(&options, count, arguments, error), "%s", error->message);
    return session_create(&options, NULL, error);
}

Session *start(const char *words)
{
    Error error;
    Session *session = try_start(words, &error);
    ck_assert_msg(session != NULL, "%s", error.message);
    return session;
}

void finish(Session *session)
{
    ck_assert_msg(session_finish(session), "%s", session_error(session));
    session_destroy(session);
}

uint64_t hash(const Session *session)
{
    return machine_state_hash(session_machine(session));
}

void run_for(Session *session, uint64_t cycles)
{
    ck_assert_int_eq(session_run_unattended(session, session_cycle(session) + cycles),
                     SESSION_REACHED);
}

void type_and_run(Session *session, const char *keys)
{
    session_send(session, keys, strlen(keys));
    run_for(session, 2 * TENTH);
}

void deposit(Session *session, uint32_t value)
{
    session_machine(session)->cpu->r[1] = value;
    session_note_change(session);
}

Sectors disk_file(void)
{
    Sectors sectors = {{0}};
    size_t size;
    Error error;
    uint8_t *bytes = read_whole_file("disk", sizeof sectors, &size, &error);
    memcpy(sectors.bytes, bytes, size);
    free(bytes);
    return sectors;
}

bool disk_file_is(Sectors expected)
{
    return memcmp(disk_file().bytes, expected.bytes, sizeof expected.bytes) == 0;
}

void expect_console(const Session *session, const char *expected)
{
    size_t size;
    uint64_t total;
    const uint8_t *text = session_console_text(session, &size, &total);
    ck_assert_uint_eq(size, strlen(expected));
    ck_assert_mem_eq(text, expected, size);
}
