/* Commands from a standard input that is no terminal. */
#include <string.h>

#include "emu/host/file.h"
#include "emu/monitor/prompt.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"
#include "emu/session/loop.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef struct PipedInput {
    int descriptor; /* -1 once the input has ended */
    uint32_t number;
    size_t length;
    char line[LINE_LIMIT + 2]; /* one more than fits, so that a long line is refused */
} PipedInput;

static void obey_read_line(Monitor *monitor, PipedInput *input)
{
    input->line[input->length] = '\0';
    input->length = 0;
    input->number++;
    const char *line = input->line;
    if (input->number == 1 && has_prefix(line, BYTE_ORDER_MARK)) {
        line += strlen(BYTE_ORDER_MARK);
    }
    if (!monitor_obey(monitor, line)) {
        if (!monitor->error_is_located) {
            const Error bare = monitor->error;
            fail(&monitor->error, "standard input:%u: %s", input->number, bare.message);
        }
        monitor_conclude(monitor, false);
    }
}

static void read_some(Monitor *monitor, PipedInput *input)
{
    char bytes[LINE_LIMIT];
    size_t count = 0;
    const TransferResult result = host_file_read(input->descriptor, bytes, sizeof bytes, &count);
    if (result == TRANSFER_ENDED || result == TRANSFER_FAILED) {
        input->descriptor = -1;
        obey_read_line(monitor, input);
    }
    for (size_t i = 0; i < count && !run_is_over(monitor); i++) {
        if (bytes[i] == '\n') {
            obey_read_line(monitor, input);
        } else if (input->length <= LINE_LIMIT) {
            input->line[input->length++] = bytes[i] == '\0' ? '\177' : bytes[i];
        }
    }
}

void read_commands(Monitor *monitor)
{
    PipedInput input = {.descriptor = HOST_STDIN};
    /* With no commands left, only a window can set a paused machine going again. */
    while (!run_is_over(monitor) &&
           (input.descriptor >= 0 ||
            (display_is_open(monitor->display) && monitor->last_stop != SESSION_HALTED))) {
        const SessionWakeup wakeup = session_wait(monitor->session, input.descriptor);
        if (wakeup == SESSION_WAIT_READABLE) {
            read_some(monitor, &input);
        } else if (wakeup == SESSION_WAIT_RESUME) {
            monitor_conclude(monitor, monitor_obey(monitor, "continue"));
        } else if (wakeup == SESSION_WAIT_QUIT || input.descriptor < 0) {
            monitor->has_quit = true;
        }
    }
}
