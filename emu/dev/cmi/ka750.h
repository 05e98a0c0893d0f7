/* What is the 11/750's own in its processor: its error registers, and its machine check. */
#ifndef EMU_DEV_CMI_KA750_H
#define EMU_DEV_CMI_KA750_H

#include "vax/model.h"

enum {
    IPR_CMIERR = 23,
    IPR_CSRS = 28, /* these four are the TU58's */
    IPR_CSRD = 29,
    IPR_CSTS = 30,
    IPR_CSTD = 31,
    IPR_TBDR = 36,
    IPR_CADR = 37,
    IPR_MCESR = 38,
    IPR_CAER = 39,
    IPR_ACCS_750 = 40,
    IPR_IORESET = 55,
};

extern const CpuModel ka750;

#endif
