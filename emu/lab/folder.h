/* A report as files: report.html, which needs no other, and each table and plot by itself. */
#ifndef EMU_LAB_FOLDER_H
#define EMU_LAB_FOLDER_H

#include "emu/lab/report.h"

/* Makes the folder if need be, and checks that it can be written. */
bool folder_prepare(const char *folder, Error *error);

bool folder_write(const char *folder, const Report *report, Error *error);

#endif
