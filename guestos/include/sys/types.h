/* The types that system calls exchange, with the sizes they have in 4.3BSD. */
#ifndef GUEST_SYS_TYPES_H
#define GUEST_SYS_TYPES_H

#include <stddef.h>
#include <stdint.h>

typedef int32_t daddr_t;
typedef uint16_t dev_t;
typedef uint16_t gid_t;
typedef uint32_t ino_t;
typedef uint16_t mode_t;
typedef int32_t off_t;
typedef int32_t pid_t;
typedef int32_t ssize_t;
typedef int32_t time_t;
typedef uint16_t uid_t;

/* A device number names a driver (major) and one of its units (minor). */
#define major(device) ((int)((device) >> 8 & 0xff))
#define minor(device) ((int)((device)&0xff))
#define makedev(driver, unit) ((dev_t)((driver) << 8 | (unit)))

/* A set of descriptors, for select. */
#define FD_SETSIZE 256
#define NFDBITS 32

typedef struct {
    uint32_t fds_bits[FD_SETSIZE / NFDBITS];
} fd_set;

#define FD_BIT(fd) (1U << (fd) % NFDBITS)
#define FD_SET(fd, set) ((set)->fds_bits[(fd) / NFDBITS] |= FD_BIT(fd))
#define FD_CLR(fd, set) ((set)->fds_bits[(fd) / NFDBITS] &= ~FD_BIT(fd))
#define FD_ISSET(fd, set) (((set)->fds_bits[(fd) / NFDBITS] & FD_BIT(fd)) != 0)
#define FD_ZERO(set) (*(set) = (fd_set){{0}})

#endif
