#include "emu/monitor/capture.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/state.h"

bool capture_begin(Monitor *monitor, Capture *capture)
{
    capture->stream = open_memstream(&capture->text, &capture->size);
    return capture->stream != NULL || fail(&monitor->error, "the host has too little memory");
}

void capture_end(Monitor *monitor, Capture *capture)
{
    fclose(capture->stream);
    for (char *rest = capture->text; rest != NULL && *rest != '\0';) {
        report_line(&monitor->report, NULL, "%s", strsep(&rest, "\n"));
    }
    free(capture->text);
}
