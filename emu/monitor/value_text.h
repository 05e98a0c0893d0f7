/* The guest's values as text, much as C would write them. */
#ifndef EMU_MONITOR_VALUE_TEXT_H
#define EMU_MONITOR_VALUE_TEXT_H

#include "emu/debug/value.h"
#include "emu/monitor/monitor.h"

typedef struct ValueStyle {
    bool in_hex;
    bool is_brief; /* on one line, cut short if need be */
} ValueStyle;

/* Prints "name = value", on several lines if it is large. What cannot be read says so in place. */
void report_value(Monitor *monitor, ValueScope *scope, const char *name, const Value *value,
                  ValueStyle style);

#endif
