/* DWARF, through libdw. Only this folder knows it; absent.c stands in for a build without. */
#ifndef EMU_DEBUG_DWARF_DWARF_H
#define EMU_DEBUG_DWARF_DWARF_H

#include "emu/debug/debug_info.h"
#include "emu/debug/value.h"
#include "emu/observe/executable.h"

/* Whether this build can read it. */
extern const bool dwarf_is_supported;

/* Whether the bytes are an ELF file for the VAX whose text is that of the a.out. */
bool dwarf_file_matches(uint8_t *bytes, size_t size, const Executable *executable);

/*
 * Reads an untrusted ELF file, which `path` names; the bytes are not needed afterwards. NULL, with
 * `error`, if it cannot. `*is_damaged` then tells a fault from a file that has no DWARF.
 */
DebugInfo *dwarf_read(uint8_t *bytes, size_t size, const char *path, bool *is_damaged,
                      Error *error);

/* The value of a variable in a frame. What the compiler has not kept there is lost. */
Value dwarf_evaluate(Debugger *debugger, const CallFrame *frame, const SourceVariable *variable);

#endif
