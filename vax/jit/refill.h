/*
 * Supplying a page that translated code lacks, without leaving it.
 *
 * The walk and its cost are the interpreter's. But translated code goes on using the pages that it
 * has probed, and the interpreter may yet have to do the instruction over. So a walk is made here
 * only if it pushes none of those pages out of the TB, and the deadline allows for it.
 */
#ifndef VAX_JIT_REFILL_H
#define VAX_JIT_REFILL_H

#include "vax/jit/translator.h"

typedef struct Refill {
    bool is_done;    /* the code can go on after the site */
    bool is_trouble; /* the cause is no mere miss, and may well come again */
} Refill;

/* For EXIT_PROBE: puts the host address into the site's register. */
Refill refill_probe(Jit *jit, const ExitSite *site);

/* For EXIT_PAGE: done if the page is mapped and holds the code. */
Refill refill_page(Jit *jit, const ExitSite *site);

#endif
