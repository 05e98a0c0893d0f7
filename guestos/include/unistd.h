/* The system calls, for programs. One that fails sets errno and returns -1. */
#ifndef GUEST_UNISTD_H
#define GUEST_UNISTD_H

#include <errno.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

extern char **environ;

/* Any system call, by its number. */
int syscall(int number, ...);

/* Processes. The child of vfork borrows its parent's memory until it calls execve or _exit. */
_Noreturn void _exit(int status);
pid_t fork(void);
__attribute__((returns_twice)) pid_t vfork(void);
int execve(const char *path, char *const arguments[], char *const environment[]);
pid_t wait(int *status);
pid_t wait3(int *status, int options, struct rusage *usage);
pid_t getpid(void);
pid_t getppid(void);
pid_t getpgrp(pid_t process);
int setpgrp(pid_t process, pid_t group);
int getuid(void);
int geteuid(void);
int getgid(void);
int getegid(void);
int setreuid(int real, int effective);
int setregid(int real, int effective);
int getgroups(int room, int *groups);
int setgroups(int count, const int *groups);
int getpriority(int which, int who);
int setpriority(int which, int who, int priority);
int getrusage(int who, struct rusage *usage);
int getrlimit(int resource, struct rlimit *limit);
int setrlimit(int resource, const struct rlimit *limit);

/* Memory. */
#define SBRK_FAILED ((void *)-1)
int brk(void *new_end);
void *sbrk(int increment);
int getpagesize(void);
int vadvise(int advice);
int swapon(const char *device);

/* Signals. */
int kill(pid_t process, int number);
int killpg(pid_t group, int number);
int sigvec(int number, const struct sigvec *action, struct sigvec *old_action);
int sigstack(const struct sigstack *stack, struct sigstack *old_stack);
int sigreturn(const struct sigcontext *context);
uint32_t sigblock(uint32_t mask);
uint32_t sigsetmask(uint32_t mask);
int sigpause(uint32_t mask);

/* Descriptors. */
int open(const char *path, int flags, ...);
int creat(const char *path, int mode);
int close(int fd);
ssize_t read(int fd, void *buffer, size_t length);
ssize_t write(int fd, const void *buffer, size_t length);
ssize_t readv(int fd, const struct iovec *pieces, int count);
ssize_t writev(int fd, const struct iovec *pieces, int count);
off_t lseek(int fd, off_t offset, int whence);
int dup(int fd);
int dup2(int fd, int new_fd);
int pipe(int ends[2]);
int fcntl(int fd, int command, ...);
int ioctl(int fd, uint32_t request, void *argument);
int select(int count, fd_set *readable, fd_set *writable, fd_set *exceptional,
           const struct timeval *timeout);
int flock(int fd, int operation);
int fstat(int fd, struct stat *status);
int fsync(int fd);
int ftruncate(int fd, off_t length);
int fchmod(int fd, int mode);
int fchown(int fd, int owner, int group);
int getdtablesize(void);

/* Names. */
int stat(const char *path, struct stat *status);
int lstat(const char *path, struct stat *status);
int access(const char *path, int how);
int link(const char *existing, const char *path);
int symlink(const char *target, const char *path);
int readlink(const char *path, char *buffer, int size);
int unlink(const char *path);
int rename(const char *from, const char *to); /* NOLINT(readability-redundant-declaration) */
int mkdir(const char *path, int mode);
int rmdir(const char *path);
int mknod(const char *path, int mode, int device);
int chdir(const char *path);
int chroot(const char *path);
int chmod(const char *path, int mode);
int chown(const char *path, int owner, int group);
int truncate(const char *path, off_t length);
int utimes(const char *path, const struct timeval times[2]);
int umask(int mask);

/* Time, and the system as a whole. */
int gettimeofday(struct timeval *now, struct timezone *zone);
int settimeofday(const struct timeval *now, const struct timezone *zone);
int getitimer(int which, struct itimerval *timer);
int setitimer(int which, const struct itimerval *timer, struct itimerval *old_timer);
int gethostname(char *name, int size);
int sethostname(const char *name, int length);
int mount(const char *device, const char *directory, int read_only);
int umount(const char *device);
void sync(void);
int reboot(int how);

/* Conveniences built on the calls above. execvp searches $PATH. */
int execv(const char *path, char *const arguments[]);
int execvp(const char *name, char *const arguments[]);
int pause(void);
void alarm(int seconds);
void sleep(int seconds);
void sleep_milliseconds(int milliseconds);
time_t time(time_t *result); /* NOLINT(readability-redundant-declaration) */
int isatty(int fd);

/* Returns the next option's letter, -1 after the last, or '?' for one that is not in `letters`
 * or lacks the argument that a colon there asks for. */
int getopt(int argc, char *const argv[], const char *letters);
extern char *optarg;
extern int optind;

#endif
