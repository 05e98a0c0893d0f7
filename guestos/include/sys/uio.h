/* The pieces of a readv or a writev. */
#ifndef GUEST_SYS_UIO_H
#define GUEST_SYS_UIO_H

#include <sys/types.h>

struct iovec {
    void *iov_base;
    int32_t iov_len;
};

#endif
