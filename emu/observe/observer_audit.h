/* When the kernel's invariants are checked. */
#ifndef EMU_OBSERVE_OBSERVER_AUDIT_H
#define EMU_OBSERVE_OBSERVER_AUDIT_H

#include "emu/observe/observer_state.h"

/* For a moment at which the guest is in user mode or idles. */
void audit_if_due(Observer *observer);

/* For any moment just after a sample: no quiet point may ever come. */
void audit_progress(Observer *observer);

#endif
