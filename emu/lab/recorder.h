/* Adds to a trace each reference that the guest makes in user mode. The guest cannot tell. */
#ifndef EMU_LAB_RECORDER_H
#define EMU_LAB_RECORDER_H

#include "emu/lab/trace.h"
#include "emu/observe/observer.h"

typedef struct TraceRecorder TraceRecorder;

/* Both are for use between runs. Recording ends early at TRACE_REFERENCE_LIMIT. */
TraceRecorder *recorder_attach(Observer *observer, PageTrace *trace);
void recorder_detach(TraceRecorder *recorder);

#endif
