/* Joins the two sides of an eviction: the page that lost a frame, and the one that got it. */
#ifndef EMU_OBSERVE_EVICTIONS_H
#define EMU_OBSERVE_EVICTIONS_H

#include "emu/observe/events.h"

/* Each of these returns NULL if there is no such event on record. */

/* The allocation that an eviction made room for. */
const KernelEvent *eviction_heir(const EventLog *log, const KernelEvent *eviction);

/* The eviction that freed the frame which this event fills. */
const KernelEvent *eviction_for(const EventLog *log, const KernelEvent *fill);

/* The choice of the page, by the pagedaemon, that led to an eviction. */
const KernelEvent *eviction_cause(const EventLog *log, const KernelEvent *eviction);

/* Whether an event fills a frame that was newly allocated. */
bool is_fill(const KernelEvent *event);

#endif
