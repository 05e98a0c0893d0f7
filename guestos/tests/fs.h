/* What the tests of the file system share. */
#ifndef GUEST_TESTS_FS_H
#define GUEST_TESTS_FS_H

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kernel/fs/layout.h"
#include "tests/support/tap.h"

#define BAD_ADDRESS ((void *)0x3000000)

/* Checks that a call fails with this errno. */
#define REFUSED(call, error)                                                                       \
    check_equal((call) == -1 ? errno : 0, error, "%s gives %s", #call, #error)

/* All zeros if there is no such name. A symbolic link is not followed. */
static inline struct stat status_of(const char *path)
{
    struct stat status = {0};
    lstat(path, &status);
    return status;
}

static inline bool put_text(const char *path, const char *text)
{
    int file = creat(path, 0666);
    bool written = write(file, text, strlen(text)) == (ssize_t)strlen(text);
    return close(file) == 0 && written;
}

/* Whether one read gives exactly this text. */
static inline bool reads(int file, const char *text)
{
    char found[128];
    return read(file, found, sizeof found) == (ssize_t)strlen(text) &&
           memcmp(found, text, strlen(text)) == 0;
}

static inline bool has_text(const char *path, const char *text)
{
    int file = open(path, O_RDONLY);
    bool same = reads(file, text);
    return close(file) == 0 && same;
}

/* Starts a process that exits with 0 if the function returns true. */
static inline pid_t spawn(bool (*function)(void))
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        _exit(!function());
    }
    return child;
}

/* The status of the next child to end or stop. */
static inline int next_status(void)
{
    int status = -1;
    wait3(&status, WUNTRACED, NULL);
    return status;
}

/* The free fragments and inodes of the volume on hp0a, as its superblock has them. */
static inline Summary free_space(void)
{
    static Superblock super;
    sync();
    int disk = open("/dev/rhp0a", O_RDONLY);
    lseek(disk, SUPERBLOCK_SECTOR * 512, L_SET);
    read(disk, &super, sizeof super);
    close(disk);
    return (Summary){.free_inodes = super.total.free_inodes,
                     .free_fragments = super.total.free_fragments +
                                       super.total.free_blocks * super.fragments_per_block};
}

static inline void check_no_leak(Summary before)
{
    Summary after = free_space();
    check(before.free_inodes > 0 && after.free_inodes == before.free_inodes, "every inode is back");
    check_equal(after.free_fragments, before.free_fragments, "every fragment is back");
}

#endif
