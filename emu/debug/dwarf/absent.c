/* For a build without libdw. */
#include "emu/debug/dwarf/dwarf.h"

const bool dwarf_is_supported = false;

/* NOLINTBEGIN(readability-non-const-parameter): libelf writes to the bytes. */
bool dwarf_file_matches(uint8_t *bytes, size_t size, const Executable *executable)
{
    (void)bytes;
    (void)size;
    (void)executable;
    return false;
}

DebugInfo *dwarf_read(uint8_t *bytes, size_t size, const char *path, bool *is_damaged, Error *error)
{
    (void)bytes;
    (void)size;
    *is_damaged = false;
    fail(error, "%s: this build reads no DWARF", path);
    return NULL;
}
/* NOLINTEND(readability-non-const-parameter) */

Value dwarf_evaluate(Debugger *debugger, const CallFrame *frame, const SourceVariable *variable)
{
    (void)debugger;
    (void)frame;
    return (Value){.type = variable->type};
}
