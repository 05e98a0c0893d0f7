/* In a file by itself, so that a test for the bare machine can call functions that set it. */
#include <errno.h>

int errno;
