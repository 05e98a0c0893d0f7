/* Looks in a kernel that has failed for the usual causes. Nothing here prints or moves the machine.
 */
#ifndef EMU_REGRESS_SUSPECTS_H
#define EMU_REGRESS_SUSPECTS_H

#include "emu/observe/model.h"

/* An entry of the TB that its PTE no longer agrees with. */
typedef struct StaleEntry {
    uint32_t address;
    uint32_t cached;
    uint32_t pte;
    bool has_pte;         /* false if the address now lies outside its table */
    uint32_t pte_address; /* physical */
} StaleEntry;

typedef enum StaleSearch {
    STALE_ANYWHERE,
    STALE_IN_SYSTEM_SPACE,
    STALE_AND_TOO_GENEROUS, /* in the process's space, and allowing what the PTE would not */
} StaleSearch;

/* Fills in at most `room` entries, and returns how many. Allowed in a hook. */
size_t find_stale_entries(const Machine *machine, StaleSearch search, StaleEntry *entries,
                          size_t room);

/* The same for runs of swap that are neither free nor in any chunk. */
size_t find_leaked_swap(const Model *model, Run *leaks, size_t room);

/* The grounds for believing that the process will sleep for ever, as a clause; or NULL. */
const char *why_never_woken(const Model *model, const Process *process);

/* Whether it has a child that has not exited, and so may well be waiting for that. */
bool has_living_child(const Model *model, const Process *process);

#endif
