/* The lab's three commands. Each adds what it finds to the report, even if a part of it fails;
 * with any status but success it also sets `error`. */
#ifndef EMU_LAB_EXPERIMENTS_H
#define EMU_LAB_EXPERIMENTS_H

#include "emu/lab/request.h"
#include "emu/session/session.h"

ExitStatus run_sweep(Request *request, LabReport *report, Error *error);
ExitStatus run_trace(Request *request, LabReport *report, Error *error);
ExitStatus run_pages(Request *request, LabReport *report, Error *error);

#endif
