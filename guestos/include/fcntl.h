/* The flags of open and the commands of fcntl. */
#ifndef GUEST_FCNTL_H
#define GUEST_FCNTL_H

#define O_RDONLY 0x000
#define O_WRONLY 0x001
#define O_RDWR 0x002
#define O_ACCMODE 0x003
#define O_NDELAY 0x004
#define O_APPEND 0x008
#define O_CREAT 0x200
#define O_TRUNC 0x400
#define O_EXCL 0x800

#define F_DUPFD 0
#define F_GETFD 1
#define F_SETFD 2
#define F_GETFL 3
#define F_SETFL 4
#define F_GETOWN 5
#define F_SETOWN 6

/* For F_GETFD and F_SETFD. */
#define FD_CLOEXEC 1

/* For F_GETFL and F_SETFL. */
#define FNDELAY O_NDELAY
#define FAPPEND O_APPEND
#define FASYNC 0x040

#endif
