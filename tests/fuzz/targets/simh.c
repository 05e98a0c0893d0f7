/*
 * The input is a SIMH command file, with the small machine's images and program beside it. It may
 * name any port or host, so the linker sends the calls that would reach one here (see local.mk).
 */
#include <stdlib.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/net/telnet.h"
#include "emu/simh/simh.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_machine.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
#define WRAP(name, ...)                                                                            \
    bool __real_##name(__VA_ARGS__);                                                               \
    bool __wrap_##name(__VA_ARGS__);                                                               \
    bool __wrap_##name(__VA_ARGS__)

WRAP(telnet_listen, Telnet *telnet, LineRoute *route, Error *error)
{
    REQUIRE(route->line < LINE_COUNT || route->line == ROUTE_ANY_LINE ||
            route->line == ROUTE_CONSOLE);
    return scratch_is_fenced() || __real_telnet_listen(telnet, route, error);
}

WRAP(telnet_dial, Telnet *telnet, const LineRoute *route, Error *error)
{
    REQUIRE(route->line < LINE_COUNT && route->endpoint.port != 0);
    return scratch_is_fenced() || __real_telnet_dial(telnet, route, error);
}

WRAP(host_find_address, const char *name, uint32_t *address, Error *error)
{
    *address = LOOPBACK_ADDRESS;
    return scratch_is_fenced() || __real_host_find_address(name, address, error);
}

WRAP(session_connect_network, Session *session, const char *text)
{
    return scratch_is_fenced() || __real_session_connect_network(session, text);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* A file may loop or sleep for ever. It is ended as its user would end it. */
enum { MOST_REFRESHES = 3 };

typedef struct Timekeeper {
    Session *session;
    uint32_t refreshes;
} Timekeeper;

static void keep_time(void *context)
{
    Timekeeper *timekeeper = context;
    if (++timekeeper->refreshes > MOST_REFRESHES) {
        session_request_stop(timekeeper->session, SESSION_QUIT);
    }
}

static void run_file(Simh *simh, const Options *options)
{
    Error error;
    Session *session = session_create(options, NULL, &error);
    if (!explained(session != NULL, &error)) {
        return;
    }
    Timekeeper timekeeper = {.session = session};
    SessionListener listener = {.context = &timekeeper, .refresh = keep_time};
    session_listen(session, &listener);
    Monitor *monitor = monitor_create(session, &(MonitorConfig){0});
    REQUIRE(monitor != NULL);
    const PreludeEnd end = simh_run(simh, monitor);
    REQUIRE(!end.quits || !end.starts_machine);
    monitor_destroy(monitor);
    explained(simh_finish(simh, &error), &error);
    session_finish(session);
    session_destroy(session);
}

static void run(const uint8_t *bytes, size_t size)
{
    static const char nested[] = "echo %0 %*\nshift\nif \"%1\" == \"\" return 1\nd r1 %1\n";
    small_machine_prepare();
    scratch_write("input.ini", bytes, size);
    scratch_write("nested.ini", nested, strlen(nested));
    Options *options =
        fuzz_options((const char *const[]){"--limit=0.002", "--engine=interp", "--memory=512K",
                                           "--history=0", "input.ini", "first", NULL});
    Error error;
    Simh *simh = simh_create(options, &error);
    if (explained(simh != NULL, &error)) {
        run_file(simh, options);
    }
    simh_destroy(simh);
    scratch_clear();
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(
        seeds,
        (const char *const[]){
            "set cpu 512k,idle=32v\nset rp0 rm03\natt rp0 new.dsk\nset rq1 ra81\nat -r rq1 "
            "disk\nset rq1 dis\nset rl dis\nset tu0 te16\natt -f tu0 simh tape\nboot rp0 "
            "/R5:10\nexit\n",
            "load -o program 200\nd r10 9\nd -b 300-30f,sp 1f\nexpect \"!\" send "
            "after=1k,\"a\\r\"; go\nrun 200\ne -d r0,pc,200/10\nstep 3\nassert r10=9\n",
            "set env -a N=(1<<3|~2%%7)/1\n:again\nset env -a N=N-1\nif (N > 6 && \"a\" != \"b\") "
            "goto again\nelse echo %N:~0,1% %DATE:-=/% %~nx0\ncall sub 1\ngoto :eof\n:sub\ndo -v "
            "nested.ini a 'b c'\n",
            "set on\non error echo failed; return\nload missing\nif not exist \"disk\" exit 1\nif "
            "-i A equ \"a\" cd .\n! ls\n",
            "set dz lines=16\natt dz -m 2323,Line=7,Connect=localhost:2324;notelnet,Speed=*32\nset "
            "console telnet=buffered,telnet=2325,log=log,wru=1d\ndet all\n",
            "set xu ena\nset xu mac=08-00-2b-00-00-05,type=deuna\natt xu "
            "nat:tcp=2323:10.0.2.15:23\natt xu udp:1:localhost:2\natt lpt paper\ngo\n",
            "load -o program 200\nbreak 205[2];e pc;cont\nexpect -rp [2] "
            "haltafter=9,\"(\\d+|[!-~])\\s?\" echof \"%%_EXPECT_MATCH_GROUP_1%%\\n\"\nrunlimit 900 "
            "usecs\ngo 200 until \"x\"\nsave state\nrestore state\nnobreak all\nreset\nnext\n",
            NULL});
}

const Target simh_target = {.name = "simh", .run = run, .make_seeds = make_seeds};
