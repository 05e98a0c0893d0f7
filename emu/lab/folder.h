/* A report as files: report.html, which needs no other, and each table and plot by itself. */
#ifndef EMU_LAB_FOLDER_H
#define EMU_LAB_FOLDER_H

#include "emu/host/output.h"
#include "emu/lab/report.h"

/* Makes the folder if need be, and checks that it can be written. */
bool folder_prepare(const char *folder, Error *error);

/* Writes nothing if one of the files is among those that the door guards. */
bool folder_write(OutputDoor *door, const char *folder, const LabReport *report, Error *error);

#endif
