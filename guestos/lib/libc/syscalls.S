/* The system calls. CALLS has already laid the arguments out as the kernel wants them, so most
 * are one CHMK and a test of the carry bit. */
#include <sys/syscall.h>

#include "lib/common/asm.h"

#define CHECKED(number) chmk number; bcc 9f; jmp failed; 9:
#define CALL(name) PROCEDURE(name, 0); CHECKED($SYS_##name); ret
/* Some calls return a second result in R1. */
#define SECOND_RESULT(name, call) PROCEDURE(name, 0); chmk $SYS_##call; movl %r1, %r0; ret

        .text
failed: movl    %r0, errno
        mnegl   $1, %r0
        ret

CALL(access)
CALL(chdir)
CALL(chmod)
CALL(chown)
CALL(chroot)
CALL(close)
CALL(creat)
CALL(dup)
CALL(dup2)
CALL(execve)
CALL(fchmod)
CALL(fchown)
CALL(fcntl)
CALL(flock)
CALL(fstat)
CALL(fsync)
CALL(ftruncate)
CALL(getdtablesize)
CALL(getgid)
CALL(getgroups)
CALL(gethostname)
CALL(getitimer)
CALL(getpagesize)
CALL(getpgrp)
CALL(getpid)
CALL(getpriority)
CALL(getrlimit)
CALL(getrusage)
CALL(gettimeofday)
CALL(getuid)
CALL(ioctl)
CALL(kill)
CALL(killpg)
CALL(link)
CALL(lseek)
CALL(lstat)
CALL(mkdir)
CALL(mknod)
CALL(mmap)
CALL(mount)
CALL(mprotect)
CALL(msync)
CALL(munmap)
CALL(open)
CALL(read)
CALL(readlink)
CALL(readv)
CALL(reboot)
CALL(rename)
CALL(rmdir)
CALL(select)
CALL(setgroups)
CALL(sethostname)
CALL(setitimer)
CALL(setpgrp)
CALL(setpriority)
CALL(setregid)
CALL(setreuid)
CALL(setrlimit)
CALL(settimeofday)
CALL(sigblock)
CALL(sigpause)
CALL(sigreturn)
CALL(sigsetmask)
CALL(sigstack)
CALL(sigvec)
CALL(stat)
CALL(swapon)
CALL(symlink)
CALL(sync)
CALL(truncate)
CALL(umask)
CALL(umount)
CALL(unlink)
CALL(utimes)
CALL(vadvise)
CALL(write)
CALL(writev)

SECOND_RESULT(getppid, getpid)
SECOND_RESULT(geteuid, getuid)
SECOND_RESULT(getegid, getgid)

PROCEDURE(_exit, 0)
        chmk    $SYS_exit

/* Makes the number's place the count of an argument list that is one shorter. */
PROCEDURE(syscall, 0)
        movl    4(%ap), %r0
        subl3   $1, (%ap)+, (%ap)
        CHECKED(%r0)
        ret

PROCEDURE(pipe, 0)
        CHECKED($SYS_pipe)
        movq    %r0, *4(%ap)
        clrl    %r0
        ret

/* R1 is set in the child. */
PROCEDURE(fork, 0)
        CHECKED($SYS_fork)
        blbc    %r1, 1f
        clrl    %r0
1:      ret

/* The child runs on its parent's stack and would wreck this frame before the parent returned
 * through it. So the frame is given up first, and the way back is kept in a register. */
PROCEDURE(vfork, 0)
        movl    16(%fp), %r2
        movab   1f, 16(%fp)
        ret
1:      chmk    $SYS_vfork
        bcs     3f
        blbc    %r1, 2f
        clrl    %r0
2:      jmp     (%r2)
3:      movl    %r0, errno
        mnegl   $1, %r0
        jmp     (%r2)

/* The condition codes tell the kernel which of these two is meant. */
PROCEDURE(wait, 0)
        bicpsw  $0xf
        jmp     wait_and_store

PROCEDURE(wait3, 0)
        movq    8(%ap), %r0
        bispsw  $0xf
wait_and_store:
        CHECKED($SYS_wait)
        tstl    4(%ap)
        beql    1f
        movl    %r1, *4(%ap)
1:      ret
