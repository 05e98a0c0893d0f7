/* Puts the observer's hooks in and takes them out, only between runs. */
#ifndef EMU_OBSERVE_OBSERVER_HOOKS_H
#define EMU_OBSERVE_OBSERVER_HOOKS_H

#include "emu/observe/observer_state.h"

void observer_add_hooks(Observer *observer);
void observer_remove_hooks(Observer *observer);

/* Only the hooks that depend on the kernel. */
void observer_add_probes(Observer *observer);
void observer_remove_probes(Observer *observer);

#endif
