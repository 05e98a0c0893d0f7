/* What Tab offers, for each kind of argument. */
#include <string.h>

#include "emu/base/count.h"
#include "emu/monitor/complete.h"
#include "tests/monitor/rig.h"
#include "tests/support/suite.h"

typedef struct Offer {
    const char *typed;
    const char *words; /* each with a blank after it, and then FILE if a file would do */
} Offer;

static const Offer offers[] = {
    {"disas", "disassemble "},
    {"json disas", "disassemble "},
    {"step; disas", "disassemble "},
    {"break 0 do disas", "disassemble "},
    {"assemble pc movz", "movzwl movzbl movzbw "},
    {"symbols lo", "load "},
    {"symbols load ", "FILE"},
    {"set rel", "relocation "},
    {"set default oc", "octal "},
    {"print $co", "$count "},
    {"registers al", "all "},
    {"attach ht", "ht0 "},
    {"attach hp0 ", "FILE"},
    {"@ ", "FILE"},
    {"check s", "soon "},
    {"pages fr", "frames "},
    {"speed m", "max "},
    {"watch cha", "change "},
    {"watch read phy", "physical "},
    {"catch sysc", "syscall "},
    {"catch syscall getsock", "getsockopt getsockname "},
    {"export cou", "counters "},
    {"export events ", "FILE"},
    {"goto old", "oldest "},
    {"nonsense ", ""},
};

static void describe(const Completions *completions, FILE *out)
{
    for (size_t i = 0; i < completions->count; i++) {
        fprintf(out, "%s ", completions->words[i]);
    }
    fputs(completions->files ? "FILE" : "", out);
}

static void check_offer(Monitor *monitor, const Offer *expected)
{
    const char *blank = strrchr(expected->typed, ' ');
    const char *prefix = blank != NULL ? blank + 1 : expected->typed;
    Completions completions;
    complete_line(monitor, expected->typed, (size_t)(prefix - expected->typed), prefix,
                  &completions);
    char found[256] = "";
    FILE *out = fmemopen(found, sizeof found - 1, "w");
    describe(&completions, out);
    fclose(out);
    completions_release(&completions);
    ck_assert_msg(strcmp(found, expected->words) == 0, "'%s' offers '%s'", expected->typed, found);
}

START_TEST(tab_offers_what_fits)
{
    MonitorRig rig;
    monitor_rig_open(&rig);
    ck_assert(monitor_run_line(rig.monitor, "set $count = 1"));
    check_offer(rig.monitor, &offers[_i]);
    monitor_rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tab_offers_what_fits, 0, COUNT_OF(offers));
}
