/* The functions of <ctype.h>, for a program that takes the address of one or declares it itself. */
#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#define CTYPE_FUNCTION
#include <ctype.h>
