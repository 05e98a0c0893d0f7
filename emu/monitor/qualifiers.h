/* What `examine` and `deposit` share with the console's E and D. */
#ifndef EMU_MONITOR_QUALIFIERS_H
#define EMU_MONITOR_QUALIFIERS_H

#include "emu/debug/location.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

enum { VALUE_COUNT_LIMIT = 65536 };

typedef enum Format { FORMAT_HEX, FORMAT_DECIMAL, FORMAT_STRING, FORMAT_INSTRUCTION } Format;

typedef struct Qualifiers {
    bool is_console;
    Space space;
    uint32_t size;
    Format format;
    uint32_t count;
    bool has_size;
} Qualifiers;

/* Takes "/p/w" and the like, and sets the line's radix. On the console /I means /internal. */
bool parse_qualifiers(Monitor *monitor, Line *line, bool is_console, Qualifiers *qualifiers);

/* Takes a register's name, an address, or one of the console's + - * and @. */
bool parse_location(Monitor *monitor, Line *line, Qualifiers *qualifiers,
                    MachineLocation *location);

/* The whole of `deposit` or D. Nothing is written unless every value is sound. */
bool deposit_values(Monitor *monitor, Line *line, bool is_console);

/* Assembles the rest of the command into memory. */
bool deposit_instruction(Monitor *monitor, Line *line, const MachineLocation *location);

#endif
