/* Checks that a kernel's descriptions of memory agree with one another. */
#ifndef EMU_OBSERVE_INVARIANTS_H
#define EMU_OBSERVE_INVARIANTS_H

#include "emu/observe/kernel.h"
#include "emu/observe/observer.h"

/* Adds what it finds to `audit`. The model is of a known kernel at a quiet point. */
void invariants_check(const Kernel *kernel, const Model *model, Audit *audit);

/* The part of that which concerns swap and Userptmap. */
void invariants_check_maps(const Model *model, Audit *audit);

/* The part which concerns copy-on-write. */
void invariants_check_sharing(const Model *model, Audit *audit);

/* The part which concerns mappings and their objects. */
void invariants_check_mappings(const Kernel *kernel, const Model *model, Audit *audit);

void audit_report(Audit *audit, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
