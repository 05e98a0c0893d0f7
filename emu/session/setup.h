/* Making a machine ready to run: its images, its clock, and what is in its memory. */
#ifndef EMU_SESSION_SETUP_H
#define EMU_SESSION_SETUP_H

#include "emu/session/boot.h"

/* Whether the options name nothing else to run. */
bool setup_uses_bundled_guest(const Options *options);

/* Attaches the images of a new machine, and loads what the options say. */
bool setup_machine(Session *session);

/* Attaches what the options give for units that a snapshot left empty. */
bool setup_attach_additions(Session *session);

#endif
