/* Writes events and samples to a file in one of the export formats. */
#ifndef EMU_OBSERVE_EXPORT_H
#define EMU_OBSERVE_EXPORT_H

#include "emu/host/output.h"
#include "emu/observe/kernel.h"
#include "emu/observe/observer.h"

enum { EXPORT_VERSION = 1 };

typedef struct Export Export;

/* Creates the file and writes its heading. The layout and the log outlive the export. */
Export *export_open(OutputDoor *door, ExportFormat format, const char *path, const Layout *layout,
                    const EventLog *log, uint64_t rate, Error *error);

/* Each writes what the format has of it. A failure is kept for export_close(). */
void export_event(Export *export, const KernelEvent *event);
void export_sample(Export *export, const Sample *sample);

/* Takes NULL. False if anything could not be written. */
bool export_close(Export *export, Error *error);

#endif
