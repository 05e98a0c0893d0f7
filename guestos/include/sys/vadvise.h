/* How a process may describe its use of memory to the pager. */
#ifndef GUEST_SYS_VADVISE_H
#define GUEST_SYS_VADVISE_H

#define VA_NORM 0  /* the recent past predicts the near future */
#define VA_ANOM 1  /* it does not, so sampling references is wasted work */
#define VA_SEQL 2  /* pages are used once each, in order */
#define VA_FLUSH 3 /* treat every page as unreferenced, now */

#endif
