/* Frames and their lines of source, as text. */
#ifndef EMU_MONITOR_FRAME_TEXT_H
#define EMU_MONITOR_FRAME_TEXT_H

#include "emu/debug/frames.h"
#include "emu/monitor/monitor.h"

enum { FRAME_LIMIT = 100000 };

/* Prints the subject's first frames, and unless the count was asked for, whether there are more. */
bool report_backtrace(Monitor *monitor, uint64_t count, bool count_was_given);

/* Prints one frame as a row of that table. */
void report_frame(Monitor *monitor, const CallFrame *frame);

/* Prints "function, file:line:  text". The frame must have a line. */
void report_source_line(Monitor *monitor, const CallFrame *frame);

#endif
