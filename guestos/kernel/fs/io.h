/* A read or write in progress: where its bytes are in memory, and where in the file. */
#ifndef FS_IO_H
#define FS_IO_H

#include <stdbool.h>
#include <stdint.h>

typedef enum Space { SPACE_USER, SPACE_KERNEL } Space;

typedef enum Readiness { READY_TO_READ, READY_TO_WRITE, READY_WITH_EXCEPTION } Readiness;

/* Laid out as struct iovec. */
typedef struct IoSegment {
    char *base;
    uint32_t length;
} IoSegment;

typedef struct Io {
    IoSegment segment;     /* what is left of the current one */
    const IoSegment *rest; /* those that follow it */
    uint32_t remaining;    /* in all segments */
    uint32_t offset;
    Space space;
    int flags; /* the open file's O_NDELAY and O_APPEND */
} Io;

static inline Io io_make(Space space, const void *base, uint32_t length, uint32_t offset)
{
    return (Io){
        .segment = {(char *)base, length}, .remaining = length, .offset = offset, .space = space};
}

/* Both move `count` bytes, at most `remaining`, and advance. They return 0 or EFAULT. */
int io_deliver(Io *io, const void *source, uint32_t count);
int io_collect(Io *io, void *destination, uint32_t count);

/* Has select look again: some file may have become ready. Interrupts may call it. */
void select_wakeup(void);

#endif
