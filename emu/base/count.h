#ifndef EMU_BASE_COUNT_H
#define EMU_BASE_COUNT_H

/* The number of elements in an array, which must not be a pointer. */
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
