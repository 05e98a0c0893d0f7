/* A lock that its holder may sleep with. Not for interrupts. All zeros is unlocked. */
#ifndef FS_LOCK_H
#define FS_LOCK_H

#include <stdbool.h>

typedef struct Lock {
    bool held;
    bool wanted;
} Lock;

void lock_acquire(Lock *lock);
void lock_release(Lock *lock);

#endif
