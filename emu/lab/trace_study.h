/* The sections of a report that a recorded trace gives. */
#ifndef EMU_LAB_TRACE_STUDY_H
#define EMU_LAB_TRACE_STUDY_H

#include "emu/lab/request.h"
#include "emu/lab/trace.h"

/* Adds those of study_paging(), then TBs and page tables. Leaves the trace's clusters merged. */
bool study_trace(Request *request, PageTrace *trace, LabReport *report, Error *error);

#endif
