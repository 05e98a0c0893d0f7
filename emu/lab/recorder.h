/* Adds to a trace each reference that the guest makes in user mode. The guest cannot tell. */
#ifndef EMU_LAB_RECORDER_H
#define EMU_LAB_RECORDER_H

#include "emu/lab/trace.h"
#include "emu/observe/observer.h"

typedef struct Recorder Recorder;

/* Both are for use between runs. Recording ends early at TRACE_REFERENCE_LIMIT. */
Recorder *recorder_attach(Observer *observer, Trace *trace);
void recorder_detach(Recorder *recorder);

#endif
