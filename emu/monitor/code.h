/* Instructions and call frames in the guest's memory, as text. */
#ifndef EMU_MONITOR_CODE_H
#define EMU_MONITOR_CODE_H

#include "emu/debug/unwind.h"
#include "emu/monitor/monitor.h"
#include "vax/disassemble.h"

enum { ARGUMENTS_SIZE = 96 };

/* False, with "(not in memory)" for its text, if the instruction cannot be read. */
bool read_instruction(Monitor *monitor, const MapRegisters *map, uint32_t address,
                      Disassembly *result);

/*
 * Prints `count` instructions, or fewer if they reach `end`, with entry masks and CASE tables in
 * their own forms. Leaves `*address` after the last.
 */
bool list_instructions(Monitor *monitor, const MapRegisters *map, uint32_t *address, uint64_t count,
                       uint64_t end);

/* Prints the instruction that is to run next, after its line of source if that is known. */
void report_position(Monitor *monitor);

/* Writes the first few of the arguments that `ap` points to. */
void describe_arguments(Monitor *monitor, const MapRegisters *map, uint32_t ap,
                        char text[ARGUMENTS_SIZE]);

#endif
