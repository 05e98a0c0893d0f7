/* Says where and why a regression image failed. */
#ifndef EMU_REGRESS_DIAGNOSIS_H
#define EMU_REGRESS_DIAGNOSIS_H

#include "emu/regress/trial.h"

/* The trial has kept its past, and its machine stands at the failure. This may go back to find a
 * cause, but leaves the machine where it was. */
void diagnose(Trial *trial, FILE *out);

#endif
