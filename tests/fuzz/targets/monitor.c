/*
 * The input is monitor commands for the small machine: a script, or lines as they are typed and
 * completed at the prompt. Whatever is printed must be text that cannot command a terminal.
 */
#include <cJSON.h>
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/command.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_machine.h"

/* The first byte. A seed's is a letter, so that it stays a text file. */
enum { AS_SCRIPT = 1, RESTRICTED = 2, IN_JSON = 4, TRANSLATED = 8, FLAGS_BASE = '@' };

/* A script may loop for ever, as any program may. It is ended as its user would end it. */
enum { MOST_REFRESHES = 20, MOST_OUTPUT = 256 * 1024 };

typedef struct Watchdog {
    Session *session;
    uint32_t refreshes;
} Watchdog;

static void keep_watch(void *context)
{
    Watchdog *watchdog = context;
    session_set_speed(watchdog->session, SPEED_MAX);
    if (++watchdog->refreshes > MOST_REFRESHES) {
        session_request_stop(watchdog->session, SESSION_QUIT);
    }
}

static void type_line(Monitor *monitor, const char *line)
{
    const char *blank = strrchr(line, ' ');
    const size_t start = blank != NULL ? (size_t)(blank + 1 - line) : 0;
    Completions completions;
    complete_line(monitor, line, start, line + start, &completions);
    completions_release(&completions);
    REQUIRE(monitor_run_line(monitor, line) || monitor_error(monitor)[0] != '\0');
}

static void give_commands(Monitor *monitor, uint32_t flags, Bytes *input)
{
    if (flags & IN_JSON) {
        monitor_run_line(monitor, "json on");
    }
    if (flags & AS_SCRIPT) {
        scratch_write("setup.script", "step; echo included\n", strlen("step; echo included\n"));
        scratch_write("input", input->next, input->left);
        REQUIRE(monitor_run_script(monitor, "input") || monitor_error(monitor)[0] != '\0');
        return;
    }
    char *text = take_text(input);
    for (char *rest = text; rest != NULL && !monitor_has_quit(monitor);) {
        type_line(monitor, strsep(&rest, "\n"));
    }
    free(text);
}

static void require_text(const char *output)
{
    for (; *output != '\0'; output++) {
        REQUIRE((uint8_t)*output >= ' ' || *output == '\n' || *output == '\t');
    }
}

static void require_json(char *output)
{
    for (char *end; (end = strchr(output, '\n')) != NULL; output = end + 1) {
        *end = '\0';
        cJSON *object = cJSON_ParseWithOpts(output, NULL, true);
        REQUIRE(cJSON_IsObject(object));
        cJSON_Delete(object);
    }
}

static void run(const uint8_t *bytes, size_t size)
{
    static char outputs[2][MOST_OUTPUT + 1]; /* too large for the stack */
    Bytes input = {bytes, size};
    const uint32_t flags = take_number(&input, 1);
    Session *session = small_machine_create((const char *const[]){
        "--limit=0.002", flags & TRANSLATED ? "--quiet" : "--engine=interp", NULL});
    Watchdog watchdog = {session, 0};
    SessionListener listener = {.context = &watchdog, .refresh = keep_watch};
    session_listen(session, &listener);

    const MonitorConfig config = {.out = fmemopen(outputs[0], MOST_OUTPUT, "w"),
                                  .errors = fmemopen(outputs[1], MOST_OUTPUT, "w"),
                                  .restricted = flags & RESTRICTED,
                                  .output_folder = "out"};
    outputs[0][0] = outputs[1][0] = '\0';
    Monitor *monitor = monitor_create(session, &config);
    REQUIRE(monitor != NULL && config.out != NULL && config.errors != NULL);
    give_commands(monitor, flags, &input);
    monitor_destroy(monitor);
    session_finish(session);
    session_destroy(session);
    fclose(config.out);
    fclose(config.errors);
    scratch_clear();

    require_text(outputs[0]);
    require_text(outputs[1]);
    /* `json off` is the one way out of JSON. */
    if ((flags & IN_JSON) && memmem(bytes, size, "ff", 2) == NULL &&
        memchr(bytes, 'F', size) == NULL) {
        require_json(outputs[0]);
    }
}

static void seed_commands(Seeds *seeds, uint32_t flags, const char *before, const char *commands)
{
    char text[LINE_LIMIT];
    const int size = snprintf(text, sizeof text, "%c%s%s\n", FLAGS_BASE + flags, before, commands);
    seeds->take(seeds, text, (size_t)size);
}

static void make_seeds(Seeds *seeds)
{
    static const char *const scripts[] = {
        "symbols load symbols\nbreak 0x2c0 skip 1 if r0 >= 0 do print *0x2000; continue\nc 1ms\nrc",
        "watch change physical 0x2000 4 once\ncontinue\nbacktrace\nfinish\nnext\nbreakpoints",
        "catch interrupt 24 quiet do history 3\ncatch exception reserved-operand\ncontinue 1ms\nbt",
        "expect /(\\d+)|[!-~]{2}$/ within 1ms\nprint $1\nexpect \"\\x21\\042\"\nsend \"a\\r\"",
        "break pagein\ndisable 1\nstep 300\nenable\nprofile on\nc\nprofile\ntrace t\nuntil 0x2f0",
        "catch event\ncatch syscall read\nwatch 0xc0\nD SLR 9; D MAPEN 1\nstep 3\nevents\nnext",
        "save one; step 30; restore one; goto newest; reverse-step 2; deposit r0 1; time",
        "D SBR 3000; D SLR 9; D 3004 A0000001; D MAPEN 1\npages s0 frames\nexplain 0x80000200\ntb",
        "D SLR 200; D MAPEN 1\ntranslate 1<<31 write user\nexplain frame 1\nprint pte(1<<31)",
        "SET DEFAULT HEX,LONG,PHYSICAL\nD/G 0 1\nE/N:3 +\nE @\nD/V/W * 2\nLOAD program/START:0",
        "deposit/i 0x400 movl #1, r0\nx/i 0x400 2\nx/s sp\nx/d/q 0 4\ndeposit 0 \"text\"\nx psl",
        "attach hp1 disk,type=rm03,ro; units; detach hp1; deposit hp0.cs1 1; print uba.map[3]",
        "print (1 << 3 | ~r1 % 7) != -'a' && byte(0) || signed(0o17) / 0t9 ^ 2ms, pa(4), cycles",
    };
    uint32_t flags = 0;
    for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++) {
        seed_commands(seeds, 0, "", scripts[i]);
        seed_commands(seeds, IN_JSON | TRANSLATED, "", scripts[i]);
    }
    for (const Family *family = families; family->title != NULL; family++) {
        for (const Command *command = family->commands; command->name != NULL; command++) {
            seed_commands(seeds, flags++ % (2 * TRANSLATED), "step 99\n", command->example);
            seed_commands(seeds, 0, "help ", command->name);
        }
    }
}

const Target monitor_target = {.name = "monitor", .run = run, .make_seeds = make_seeds};
