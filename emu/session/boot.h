/* What the console does to boot a unit: which program it loads, and what it puts in the registers.
 */
#ifndef EMU_SESSION_BOOT_H
#define EMU_SESSION_BOOT_H

#include "emu/dev/hardware.h"
#include "emu/session/session.h"

enum { NO_UNIT = UNIT_COUNT };
enum { BOOTSTRAP_LIMIT = 256 * 1024 }; /* the largest bootstrap or VMB */

/*
 * For front ends: later boots of a disk go through the VMB in that file, or, for NULL, through the
 * bundled bootstrap again. It starts a new past. session_boot() takes the word r5=HEX for its
 * flags.
 */
bool session_use_vmb(Session *session, const char *path);

/* For a new machine: takes the options' bootstrap and arguments, and boots if they say so. */
bool boot_from_options(Session *session);

/* The disk that was booted last, or else the first, or else NO_UNIT. */
uint32_t boot_disk(const Session *session);

/* Makes `unit` the one to boot, if it holds a disk. */
void boot_prefer(Session *session, uint32_t unit);

/* Answers the guest's request to be booted again. False if there is no disk to boot. */
bool boot_again(Session *session);

#endif
