/* Mapping files and anonymous memory into an address space. A page is getpagesize() bytes. */
#ifndef GUEST_SYS_MMAN_H
#define GUEST_SYS_MMAN_H

#include <stddef.h>
#include <sys/types.h>

/* The VAX cannot tell reading from executing, nor allow writing without reading. */
#define PROT_NONE 0
#define PROT_READ 1
#define PROT_WRITE 2
#define PROT_EXEC 4

#define MAP_SHARED 0x0001  /* changes are the file's, and children share them */
#define MAP_PRIVATE 0x0002 /* changes are this process's alone */
#define MAP_FIXED 0x0010   /* at exactly this address, in the place of any mapping there */
#define MAP_ANON 0x1000    /* zeros, and no file */
#define MAP_ANONYMOUS MAP_ANON

#define MAP_FAILED ((void *)-1)

#define MS_ASYNC 0x01      /* start the writes, and do not wait */
#define MS_INVALIDATE 0x02 /* does nothing: a mapping is never out of date */
#define MS_SYNC 0x10       /* wait, as without any flag */

#ifndef KERNEL
void *mmap(void *address, size_t length, int protection, int flags, int descriptor, off_t offset);
int munmap(void *address, size_t length);
int mprotect(void *address, size_t length, int protection);
int msync(void *address, size_t length, int flags);
#endif

#endif
