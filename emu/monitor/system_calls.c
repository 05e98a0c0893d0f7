#include "emu/monitor/system_calls.h"

#include <stddef.h>

const char *system_call_name(uint32_t number)
{
    static const char *const names[SYSTEM_CALL_COUNT] = {
        [0] = "syscall",        [1] = "exit",          [2] = "fork",
        [3] = "read",           [4] = "write",         [5] = "open",
        [6] = "close",          [8] = "creat",         [9] = "link",
        [10] = "unlink",        [11] = "execv",        [12] = "chdir",
        [14] = "mknod",         [15] = "chmod",        [16] = "chown",
        [17] = "brk",           [19] = "lseek",        [20] = "getpid",
        [21] = "mount",         [22] = "umount",       [24] = "getuid",
        [26] = "ptrace",        [33] = "access",       [36] = "sync",
        [37] = "kill",          [38] = "stat",         [40] = "lstat",
        [41] = "dup",           [42] = "pipe",         [44] = "profil",
        [47] = "getgid",        [51] = "acct",         [54] = "ioctl",
        [55] = "reboot",        [57] = "symlink",      [58] = "readlink",
        [59] = "execve",        [60] = "umask",        [61] = "chroot",
        [62] = "fstat",         [64] = "getpagesize",  [65] = "mremap",
        [66] = "vfork",         [69] = "sbrk",         [70] = "sstk",
        [71] = "mmap",          [72] = "vadvise",      [73] = "munmap",
        [74] = "mprotect",      [75] = "madvise",      [76] = "vhangup",
        [78] = "mincore",       [79] = "getgroups",    [80] = "setgroups",
        [81] = "getpgrp",       [82] = "setpgrp",      [83] = "setitimer",
        [84] = "wait",          [85] = "swapon",       [86] = "getitimer",
        [87] = "gethostname",   [88] = "sethostname",  [89] = "getdtablesize",
        [90] = "dup2",          [91] = "getdopt",      [92] = "fcntl",
        [93] = "select",        [94] = "setdopt",      [95] = "fsync",
        [96] = "setpriority",   [97] = "socket",       [98] = "connect",
        [99] = "accept",        [100] = "getpriority", [101] = "send",
        [102] = "recv",         [103] = "sigreturn",   [104] = "bind",
        [105] = "setsockopt",   [106] = "listen",      [108] = "sigvec",
        [109] = "sigblock",     [110] = "sigsetmask",  [111] = "sigpause",
        [112] = "sigstack",     [113] = "recvmsg",     [114] = "sendmsg",
        [116] = "gettimeofday", [117] = "getrusage",   [118] = "getsockopt",
        [119] = "resuba",       [120] = "readv",       [121] = "writev",
        [122] = "settimeofday", [123] = "fchown",      [124] = "fchmod",
        [125] = "recvfrom",     [126] = "setreuid",    [127] = "setregid",
        [128] = "rename",       [129] = "truncate",    [130] = "ftruncate",
        [131] = "flock",        [133] = "sendto",      [134] = "shutdown",
        [135] = "socketpair",   [136] = "mkdir",       [137] = "rmdir",
        [138] = "utimes",       [139] = "sigcleanup",  [140] = "adjtime",
        [141] = "getpeername",  [142] = "gethostid",   [143] = "sethostid",
        [144] = "getrlimit",    [145] = "setrlimit",   [146] = "killpg",
        [148] = "setquota",     [149] = "quota",       [150] = "getsockname",
    };
    return number < SYSTEM_CALL_COUNT ? names[number] : NULL;
}
