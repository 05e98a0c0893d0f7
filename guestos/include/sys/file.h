/* The arguments of access, lseek and flock. */
#ifndef GUEST_SYS_FILE_H
#define GUEST_SYS_FILE_H

#include <fcntl.h>

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

/* An offset counts from the start, from the present position, or from the end. */
#define L_SET 0
#define L_INCR 1
#define L_XTND 2

#define LOCK_SH 1
#define LOCK_EX 2
#define LOCK_NB 4
#define LOCK_UN 8

#endif
