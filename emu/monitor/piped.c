/* Commands from a standard input that is no terminal. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "emu/monitor/prompt.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef struct Reader {
    int descriptor; /* -1 once the input has ended */
    uint32_t number;
    size_t length;
    char line[LINE_LIMIT + 2]; /* one more than fits, so that a long line is refused */
} Reader;

static void obey_read_line(Monitor *monitor, Reader *reader)
{
    reader->line[reader->length] = '\0';
    reader->length = 0;
    reader->number++;
    const char *line = reader->line;
    if (reader->number == 1 && has_prefix(line, BYTE_ORDER_MARK)) {
        line += strlen(BYTE_ORDER_MARK);
    }
    if (!run_given_line(monitor, line)) {
        if (!monitor->error_is_located) {
            const Error bare = monitor->error;
            fail(&monitor->error, "standard input:%u: %s", reader->number, bare.message);
        }
        monitor_conclude(monitor, false);
    }
}

static void read_some(Monitor *monitor, Reader *reader)
{
    char bytes[LINE_LIMIT];
    const ssize_t count = read(reader->descriptor, bytes, sizeof bytes);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) {
        reader->descriptor = -1;
        obey_read_line(monitor, reader);
    }
    for (ssize_t i = 0; i < count && !run_is_over(monitor); i++) {
        if (bytes[i] == '\n') {
            obey_read_line(monitor, reader);
        } else if (reader->length <= LINE_LIMIT) {
            reader->line[reader->length++] = bytes[i] == '\0' ? '\177' : bytes[i];
        }
    }
}

void read_commands(Monitor *monitor)
{
    Reader reader = {.descriptor = STDIN_FILENO};
    /* With no commands left, only a window can set a paused machine going again. */
    while (!run_is_over(monitor) &&
           (reader.descriptor >= 0 ||
            (display_is_open(monitor->display) && monitor->last_stop != SESSION_HALTED))) {
        const SessionWakeup wakeup = session_wait(monitor->session, reader.descriptor);
        if (wakeup == SESSION_WAIT_READABLE) {
            read_some(monitor, &reader);
        } else if (wakeup == SESSION_WAIT_RESUME) {
            monitor_conclude(monitor, run_given_line(monitor, "continue"));
        } else if (wakeup == SESSION_WAIT_QUIT || reader.descriptor < 0) {
            monitor->has_quit = true;
        }
    }
}
