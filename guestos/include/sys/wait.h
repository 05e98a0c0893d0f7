/* The options of wait3 and the status that it returns. */
#ifndef GUEST_SYS_WAIT_H
#define GUEST_SYS_WAIT_H

/* wait and wait3 are one system call. With all four condition codes set at the CHMK it is wait3,
 * which takes the options in R0 and the address of a struct rusage in R1. Both return the
 * process in R0 and its status in R1. */
#define WNOHANG 1
#define WUNTRACED 2

/* The low seven bits of a status are the fatal signal, or 0 after exit, or WSTOPPED. The high
 * byte is the exit code, or the signal that stopped the process. */
#define WSTOPPED 0x7f
#define WCOREFLAG 0x80

#define WTERMSIG(status) ((status)&0x7f)
#define WEXITSTATUS(status) ((status) >> 8 & 0xff)
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSTOPPED(status) (WTERMSIG(status) == WSTOPPED)
#define WIFSIGNALED(status) (!WIFEXITED(status) && !WIFSTOPPED(status))

#endif
