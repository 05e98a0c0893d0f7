#include "tests/monitor/rig.h"

#include <stdlib.h>

#include "tests/support/suite.h"

static void open_with(MonitorRig *rig, char *option)
{
    char memory[] = "--memory=1M";
    char speed[] = "--speed=max";
    Error error;
    rig->options = malloc(sizeof(Options));
    rig->out = open_memstream(&rig->printed, &rig->printed_size);
    options_init(rig->options);
    ck_assert_msg(options_parse(rig->options, 3, (char *[]){option, memory, speed}, &error), "%s",
                  error.message);
    rig->session = session_create(rig->options, NULL, &error);
    ck_assert_msg(rig->session != NULL, "%s", error.message);
    rig->monitor =
        monitor_create(rig->session, &(MonitorConfig){.out = rig->out, .errors = rig->out});
    ck_assert_ptr_nonnull(rig->monitor);
}

void monitor_rig_open(MonitorRig *rig)
{
    char load[64];
    *rig = (MonitorRig){.program = tmpfile()};
    fputc(0, rig->program);
    fflush(rig->program);
    snprintf(load, sizeof load, "--load=/dev/fd/%d@0", fileno(rig->program));
    open_with(rig, load);
}

void monitor_rig_boot(MonitorRig *rig)
{
    char date[] = "--date=1986-06-01";
    *rig = (MonitorRig){0};
    setenv("STARVAX_DATADIR", getenv("BUILD") != NULL ? getenv("BUILD") : "build", 0);
    open_with(rig, date);
    ck_assert_msg(monitor_run_line(rig->monitor, "expect \"# \""), "%s",
                  monitor_error(rig->monitor));
}

void monitor_rig_close(MonitorRig *rig)
{
    monitor_destroy(rig->monitor);
    session_destroy(rig->session);
    free(rig->options);
    if (rig->program != NULL) {
        fclose(rig->program);
    }
    fclose(rig->out);
    free(rig->printed);
}

const char *monitor_rig_printed(MonitorRig *rig)
{
    fflush(rig->out);
    return rig->printed;
}
