/* What the names in an expression stand for, other than registers and fields. */
#ifndef EMU_MONITOR_NAMES_H
#define EMU_MONITOR_NAMES_H

#include "emu/monitor/monitor.h"
#include "emu/observe/model.h"

typedef struct Function Function;

/* NULL, with an error, if there is none. */
const Function *find_function(Monitor *monitor, const char *name);

/* Replaces the argument in `*value` with the result. */
bool call_function(Monitor *monitor, const Function *function, int64_t *value);

/* The words that the language itself defines, ending with NULL. */
extern const char *const builtin_names[];
bool is_builtin_name(const char *name);

/*
 * Gives the value of one of those, a $variable, a kernel's vm.figure or a symbol. Unless `live`, a
 * name that may yet get a value passes. A user program's symbol sets `program`.
 */
bool look_up_name(Monitor *monitor, const char *name, bool live, int64_t *value,
                  char program[NAME_SIZE]);

/* `name` includes its dollar sign. */
bool set_variable(Monitor *monitor, const char *name, int64_t value);

#endif
