/* Where the C library defines PAGE_SIZE, configure has every file start with this. */
#ifndef EMU_HOST_LIMITS_H
#define EMU_HOST_LIMITS_H

#include <limits.h>

#undef PAGE_SIZE

#endif
