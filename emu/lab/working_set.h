/* The working set: the pages among the last so many references. */
#ifndef EMU_LAB_WORKING_SET_H
#define EMU_LAB_WORKING_SET_H

#include "emu/lab/references.h"

typedef struct WorkingSet {
    uint64_t length;    /* in references */
    uint64_t page_time; /* the size of the set after each reference, added up */
    uint64_t faults;    /* references to a page that was not in the set */
} WorkingSet;

/* Fills in windows whose lengths are given, in rising order, from one pass. */
void measure_working_sets(const References *references, WorkingSet *windows, size_t count);

#endif
