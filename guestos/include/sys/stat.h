/* What stat tells of a file. */
#ifndef GUEST_SYS_STAT_H
#define GUEST_SYS_STAT_H

#include <sys/types.h>

struct stat {
    dev_t st_dev;
    ino_t st_ino;
    mode_t st_mode;
    int16_t st_nlink;
    uid_t st_uid;
    gid_t st_gid;
    dev_t st_rdev;
    off_t st_size;
    time_t st_atime;
    int32_t st_spare1;
    time_t st_mtime;
    int32_t st_spare2;
    time_t st_ctime;
    int32_t st_spare3;
    int32_t st_blksize;
    int32_t st_blocks; /* in sectors */
    int32_t st_spare4[2];
};

_Static_assert(sizeof(struct stat) == 64, "the layout is that of 4.3BSD");

#define S_IFMT 0170000
#define S_IFCHR 0020000
#define S_IFDIR 0040000
#define S_IFBLK 0060000
#define S_IFREG 0100000
#define S_IFLNK 0120000
#define S_IFSOCK 0140000

#define S_ISUID 04000
#define S_ISGID 02000
#define S_ISVTX 01000 /* sticky: the text keeps its swap space when nobody runs it */
#define S_IREAD 00400
#define S_IWRITE 00200
#define S_IEXEC 00100

#define S_ISCHR(mode) (((mode)&S_IFMT) == S_IFCHR)
#define S_ISDIR(mode) (((mode)&S_IFMT) == S_IFDIR)
#define S_ISBLK(mode) (((mode)&S_IFMT) == S_IFBLK)
#define S_ISREG(mode) (((mode)&S_IFMT) == S_IFREG)
#define S_ISLNK(mode) (((mode)&S_IFMT) == S_IFLNK)

#endif
