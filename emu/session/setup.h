/* Making a machine ready to run: its images, its clock, and what is in its memory. */
#ifndef EMU_SESSION_SETUP_H
#define EMU_SESSION_SETUP_H

#include "emu/dev/hardware.h"
#include "emu/session/session.h"

enum { NO_UNIT = UNIT_COUNT };
enum { BOOTSTRAP_ROOM = 0x8000 }; /* at the top of memory, to which the bootstrap moves itself */

/* Whether the options name nothing else to run. */
bool setup_uses_bundled_guest(const Options *options);

/* Attaches the images of a new machine, and loads what the options say. */
bool setup_machine(Session *session);

/* Attaches what the options give for units that a snapshot left empty. */
bool setup_attach_additions(Session *session);

/* The disk that was booted last, or else the first, or else NO_UNIT. */
uint32_t setup_boot_disk(const Session *session);

/* Answers the guest's request to be booted again. False if there is no disk to boot. */
bool setup_reboot(Session *session);

#endif
