#include "tests/fuzz/small_machine.h"

#include <string.h>
#include <unistd.h>

#include "emu/dev/hardware.h"
#include "emu/session/loop.h"
#include "guestos/include/a.out.h"
#include "tests/fuzz/scratch.h"
#include "vax/assemble.h"

enum { PROGRAM_SIZE = 0x400, STATEMENT_ROOM = 16, SLICES = 4 };

/* Each statement is padded with NOPs to 16 bytes, so the nth is at 0x200 + 16n. */
static const char *const statements[] = {
    "movl #0x4000, sp",
    "mtpr #-500, #25",          /* NICR */
    "mtpr #0x51, #24",          /* ICCS: run, and interrupt */
    "movl #0x2f1, @#0xc0",      /* the clock's vector */
    "mtpr #1, #18",             /* IPL */
    "movl #0x13, @#0x20010400", /* hp0: pack acknowledge */
    "movl #0x80000010, @#0x20010800",
    "movl #-512, @#0x20010010",
    "movl #0x31, @#0x20010400", /* write a sector */
    "calls #0, 0x2be",
    "brb 0x290",
    ".long 0, 0, 0, 0",
    "incb @#0x2000",
    "mtpr @#0x2000, #35", /* TXDB */
    "ret",
    "mtpr #0xc1, #24",
    "rei",
};

static void write_program(void)
{
    uint8_t program[PROGRAM_SIZE] = {0};
    for (uint32_t i = 0; i < sizeof statements / sizeof *statements; i++) {
        const uint32_t address = SMALL_MACHINE_START + i * STATEMENT_ROOM;
        Assembly assembly;
        REQUIRE(assemble(statements[i], address, NULL, &assembly));
        memset(program + address, 1, STATEMENT_ROOM);
        memcpy(program + address, assembly.bytes, assembly.length);
    }
    scratch_write("program", program, sizeof program);
}

static void write_symbols(void)
{
    const struct {
        struct exec header;
        struct nlist symbols[3];
        uint32_t names_size;
        char names[24];
    } file = {
        .header = {.a_magic = OMAGIC, .a_bss = 0x4000, .a_syms = sizeof file.symbols},
        .symbols = {{4, N_TEXT, 0, 0, 0x1FE}, {9, N_TEXT, 0, 0, 0x2BE}, {16, N_BSS, 0, 0, 0x2000}},
        .names_size = SIZE_LONG + sizeof file.names,
        .names = "main\0pagein\0freemem",
    };
    scratch_write("symbols", &file, sizeof file);
}

void small_machine_prepare(void)
{
    static const char tape[] = "\4\0\0\0data\4\0\0\0\0\0\0\0\2\0\0\0ab\2\0\0\0\0\0\0";
    if (access("program", F_OK) != 0) {
        write_program();
        write_symbols();
        scratch_write("disk", "a disk", sizeof "a disk");
        scratch_write("tape", tape, sizeof tape);
    }
}

static void add_options(Options *options, const char *const *arguments)
{
    int count = 0;
    while (arguments[count] != NULL) {
        count++;
    }
    Error error;
    REQUIRE(options_parse(options, count, (char *const *)arguments, &error));
}

Options *fuzz_options(const char *const *arguments)
{
    static Options options; /* too large for the stack */
    options_init(&options);
    add_options(&options, (const char *const[]){"--speed=max", "--quiet", NULL});
    add_options(&options, arguments);
    return &options;
}

Session *small_machine_create(const char *const *arguments)
{
    small_machine_prepare();
    Options *options = fuzz_options((const char *const[]){
        "--memory=512K", "--date=1986-06-06", "--load=program@0", "--start=0x200",
        "--disk=hp0=disk,overlay", "--disk=ra0=disk,overlay", "--tape=ts0=tape,overlay",
        "--tape=ht0=tape,overlay", "--floppy=disk,overlay", NULL});
    add_options(options, arguments);
    Error error;
    Session *session = session_create(options, NULL, &error);
    REQUIRE(session != NULL);
    return session;
}

static void stop_at_jump(void *session)
{
    session_request_stop(session, SESSION_REQUESTED);
}

SessionStop run_briefly(Session *session, uint64_t cycles)
{
    SessionListener listener = {.context = session, .jumped = stop_at_jump};
    SessionStop stop = SESSION_REACHED;
    session_listen(session, &listener);
    for (uint32_t slice = 0; slice < SLICES && stop != SESSION_REPLAYED; slice++) {
        stop = session_run_unattended(session, session_cycle(session) + cycles / SLICES);
    }
    session_unlisten(session, &listener);
    return stop;
}
