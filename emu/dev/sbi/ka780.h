/* What is the 11/780's own in its processor: the control store, and its side of the SBI. */
#ifndef EMU_DEV_SBI_KA780_H
#define EMU_DEV_SBI_KA780_H

#include "vax/model.h"

enum {
    IPR_ACCS = 40,
    IPR_WCSA = 44,
    IPR_WCSD = 45,
    IPR_SBIFS = 48,
    IPR_SBIS = 49,
    IPR_SBISC = 50,
    IPR_SBIMT = 51,
    IPR_SBIER = 52,
    IPR_SBITA = 53,
    IPR_SBIQC = 54,
    IPR_MBRK = 60,
};

extern const CpuModel ka780;

#endif
