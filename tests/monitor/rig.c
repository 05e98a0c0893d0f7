#include "tests/monitor/rig.h"

#include <stdlib.h>

#include "tests/support/suite.h"

void monitor_rig_open(MonitorRig *rig)
{
    *rig = (MonitorRig){.program = tmpfile(), .options = malloc(sizeof(Options))};
    rig->out = open_memstream(&rig->printed, &rig->printed_size);
    fputc(0, rig->program);
    fflush(rig->program);
    char load[64];
    snprintf(load, sizeof load, "--load=/dev/fd/%d@0", fileno(rig->program));
    char memory[] = "--memory=1M";
    char speed[] = "--speed=max";
    Error error;
    options_init(rig->options);
    ck_assert_msg(options_parse(rig->options, 3, (char *[]){load, memory, speed}, &error), "%s",
                  error.message);
    rig->session = session_create(rig->options, NULL, &error);
    ck_assert_msg(rig->session != NULL, "%s", error.message);
    rig->monitor =
        monitor_create(rig->session, &(MonitorConfig){.out = rig->out, .errors = rig->out});
    ck_assert_ptr_nonnull(rig->monitor);
}

void monitor_rig_close(MonitorRig *rig)
{
    monitor_destroy(rig->monitor);
    session_destroy(rig->session);
    free(rig->options);
    fclose(rig->program);
    fclose(rig->out);
    free(rig->printed);
}

const char *monitor_rig_printed(MonitorRig *rig)
{
    fflush(rig->out);
    return rig->printed;
}
