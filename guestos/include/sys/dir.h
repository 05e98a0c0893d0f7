/* Directories, as they lie on the disk and as read returns them. */
#ifndef GUEST_SYS_DIR_H
#define GUEST_SYS_DIR_H

#include <sys/types.h>

/* No entry crosses a multiple of DIRBLKSIZ. */
#define DIRBLKSIZ 512
#define MAXNAMLEN 255

struct direct {
    ino_t d_ino;       /* 0 if the entry is unused */
    uint16_t d_reclen; /* the distance to the next entry */
    uint16_t d_namlen;
    char d_name[MAXNAMLEN + 1]; /* stored only up to its NUL, padded to a longword */
};

/* The least d_reclen for a name of this length. */
#define DIRECT_SIZE(name_length) (offsetof(struct direct, d_name) + (((name_length) + 4U) & ~3U))

#endif
