/* The system calls of the file system, for the kernel's table. */
#ifndef FS_SYSCALLS_H
#define FS_SYSCALLS_H

#include "kern/systm.h"

/* X(name, number of arguments) for each. */
#define FILE_SYSTEM_CALLS(X)                                                                       \
    X(read, 3)                                                                                     \
    X(write, 3)                                                                                    \
    X(readv, 3)                                                                                    \
    X(writev, 3)                                                                                   \
    X(lseek, 3)                                                                                    \
    X(ioctl, 3)                                                                                    \
    X(select, 5)                                                                                   \
    X(open, 3)                                                                                     \
    X(creat, 2)                                                                                    \
    X(close, 1)                                                                                    \
    X(dup, 1)                                                                                      \
    X(dup2, 2)                                                                                     \
    X(fcntl, 3)                                                                                    \
    X(flock, 2)                                                                                    \
    X(pipe, 0)                                                                                     \
    X(getdtablesize, 0)                                                                            \
    X(vhangup, 0)                                                                                  \
    X(link, 2)                                                                                     \
    X(unlink, 1)                                                                                   \
    X(symlink, 2)                                                                                  \
    X(mknod, 3)                                                                                    \
    X(mkdir, 2)                                                                                    \
    X(rmdir, 1)                                                                                    \
    X(rename, 2)                                                                                   \
    X(stat, 2)                                                                                     \
    X(lstat, 2)                                                                                    \
    X(fstat, 2)                                                                                    \
    X(access, 2)                                                                                   \
    X(readlink, 3)                                                                                 \
    X(chmod, 2)                                                                                    \
    X(fchmod, 2)                                                                                   \
    X(chown, 3)                                                                                    \
    X(fchown, 3)                                                                                   \
    X(utimes, 2)                                                                                   \
    X(truncate, 2)                                                                                 \
    X(ftruncate, 2)                                                                                \
    X(fsync, 1)                                                                                    \
    X(chdir, 1)                                                                                    \
    X(chroot, 1)                                                                                   \
    X(umask, 1)                                                                                    \
    X(sync, 0)                                                                                     \
    X(mount, 3)                                                                                    \
    X(umount, 1)

#define DECLARE_FILE_CALL(name, count) SystemCall sys_##name;
FILE_SYSTEM_CALLS(DECLARE_FILE_CALL)

/* The head of a SystemCall's definition. Many have no use for one of the parameters. */
#define FILE_CALL(name)                                                                            \
    int sys_##name(__attribute__((unused)) const void *arguments,                                  \
                   __attribute__((unused)) int32_t *result)

#endif
