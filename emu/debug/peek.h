/* Reads virtual memory under any map. Nothing in the machine can tell. */
#ifndef EMU_DEBUG_PEEK_H
#define EMU_DEBUG_PEEK_H

#include "emu/debug/subject.h"

/* Translates as the processor would with kernel rights, but sees reclaimable pages too. */
bool locate_virtual(Debugger *debugger, const MapRegisters *map, uint32_t address,
                    uint32_t *physical);

/* How many of `length` bytes at `address` lie on its page. */
uint32_t length_on_page(uint32_t address, uint32_t length);

/* Returns how many bytes it could read, from the first on. */
uint32_t peek_virtual(Debugger *debugger, const MapRegisters *map, uint32_t address, void *buffer,
                      uint32_t length);

/* False, and `*value` stays as it is, if the longword is not in memory. */
bool peek_long(Debugger *debugger, const MapRegisters *map, uint32_t address, uint32_t *value);

/* Fails with the reason why a virtual address cannot be read. */
bool fail_unmapped(Debugger *debugger, const MapRegisters *map, uint32_t address);

/* Fails with the message for a physical address at which there is nothing. */
bool fail_missing(Debugger *debugger, uint32_t physical);

#endif
