/*
 * Expressions, with C's operators on 64-bit signed numbers. A symbol stands for its address, and
 * * reads a longword. Outside parentheses, an operator with a blank before it and none after it
 * starts the next argument: "x -1" is two arguments, "x - 1" and "x-1" are one.
 */
#ifndef EMU_MONITOR_EXPRESSION_H
#define EMU_MONITOR_EXPRESSION_H

#include "emu/debug/subject.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"
#include "emu/monitor/operators.h"

enum { EXPRESSION_DEPTH_LIMIT = 64 };

/* Takes and evaluates one argument. `what` names it if it is missing. */
bool parse_value(Monitor *monitor, Line *line, const char *what, int64_t *value);

/* The same where no argument can follow, so that blanks mean nothing. */
bool parse_expression(Monitor *monitor, Line *line, int64_t *value);

/* Takes an expression and checks its form and its names, but reads nothing. */
bool check_expression(Monitor *monitor, Line *line);

/* Takes an argument that fits in 32 bits. */
bool parse_address(Monitor *monitor, Line *line, uint32_t *address);

/* The same; `program` gets the name of the user program whose symbol it used, or "". */
bool parse_address_in(Monitor *monitor, Line *line, uint32_t *address, char program[NAME_SIZE]);

/* Takes an argument from `least` to `most`. `what` names it in an error. */
bool parse_count(Monitor *monitor, Line *line, const char *what, uint64_t least, uint64_t most,
                 uint64_t *count);

/* Takes a count from 1 to `most` unless the command ends here; then it leaves `*count` alone. */
bool parse_optional_count(Monitor *monitor, Line *line, uint64_t most, uint64_t *count);

/* Takes a pid, which may be an expression in parentheses or a $variable, or a program's name. */
bool parse_subject(Monitor *monitor, Line *line, Subject *subject);

#endif
