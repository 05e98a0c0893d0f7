/*
 * A kluster is a run of pages that go to or from the disk together. A transfer costs a seek and
 * half a turn whatever its size, so the neighbours of the page that is wanted come almost free.
 */
#ifndef VM_KLUSTER_H
#define VM_KLUSTER_H

#include "vm/page.h"
#include "vm/swap.h"

typedef struct Kluster {
    Page first;
    int count;
    int centre; /* which of them is the page that was wanted */
} Kluster;

/* The page, and those around it that are dirty: at most `limit`, in one aligned window. */
void kluster_for_write(Kluster *kluster, const Page *page, int limit);

/* The page, and those around it that are only on swap: the same, as free memory allows. */
void kluster_for_swap_read(Kluster *kluster, const Page *page, int limit);

/* The same for a page in a shared chunk, and those around it there. */
void kluster_for_shared_read(Kluster *kluster, const Page *page, int limit);

/* The page, and those around it that are to be filled from the next and previous sectors. */
void kluster_for_file_read(Kluster *kluster, const Page *page, int limit);

#endif
