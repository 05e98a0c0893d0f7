/* Keeps the record of events and samples in step with the machine. */
#ifndef EMU_OBSERVE_OBSERVER_RECORD_H
#define EMU_OBSERVE_OBSERVER_RECORD_H

#include "emu/observe/observer_state.h"

/* Notes the present cycle, and returns whether it is beyond the record. */
bool record_follow(Observer *observer);

/* The same after the machine has jumped. */
void record_follow_jump(Observer *observer);

/* Empties the record. */
void record_forget_all(Observer *observer);

/* Counts a clock tick, and takes a sample if one is due. */
void record_exception(Observer *observer, const Exception *exception);

/* For the EventSource and the SessionListener; their context is the observer. */
void record_event(void *context, const KernelEvent *event);
uint64_t record_before_running(void *context);

#endif
