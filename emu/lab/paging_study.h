/* The sections of a report that any string of references gives. */
#ifndef EMU_LAB_PAGING_STUDY_H
#define EMU_LAB_PAGING_STUDY_H

#include "emu/lab/request.h"
#include "emu/lab/trace.h"

/* Adds the policies' faults against frames, beside any runs of the kernel, and the working set
 * against its window. */
bool study_paging(Request *request, const References *references, const KernelRun *runs,
                  size_t run_count, LabReport *report, Error *error);

#endif
