#include "fs/lock.h"

#include "kern/systm.h"

void lock_acquire(Lock *lock)
{
    while (lock->held) {
        lock->wanted = true;
        sleep(lock, PINOD);
    }
    lock->held = true;
}

void lock_release(Lock *lock)
{
    lock->held = false;
    if (lock->wanted) {
        lock->wanted = false;
        wakeup(lock);
    }
}
