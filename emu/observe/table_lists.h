/* Reading the parts of an observer's table from the kernel's file, which is untrusted. */
#ifndef EMU_OBSERVE_TABLE_LISTS_H
#define EMU_OBSERVE_TABLE_LISTS_H

#include "emu/observe/executable.h"
#include "guestos/include/observer.h"
#include "mmu/bytes.h"

/* A 32-bit member of a structure that lies at `bytes`. */
#define LONG_OF(bytes, type, member) load_little((bytes) + offsetof(type, member), SIZE_LONG)

/* The elements of the ObserverList at `list`, at most `limit` of them, each of `size` bytes. */
const uint8_t *table_list(const Executable *file, const uint8_t *list, uint32_t size,
                          uint32_t limit, uint32_t *count);

/* Copies as much of a string as fits, as printable ASCII; "" if the file has none there. */
void table_string(const Executable *file, uint32_t address, char *text, uint32_t size);

/* The ObserverField at `bytes`. */
ObserverField table_field(const uint8_t *bytes);

#endif
