/*
 * The kernel's only access to a user's addresses. Once the bounds are checked it touches the bytes
 * as the user would, and takes the page faults. If a page cannot be read from the disk, locore.S
 * makes the function that touched it return the error: so these three must not be inlined, and must
 * do the touching themselves.
 */
#include "kern/proc.h"
#include "mmap/mmap.h"
#include "vm/cow.h"
#include "vm/space.h"

#define NOINLINE __attribute__((noinline))
#define LONGEST_MOVE 0x8000U

/* How many bytes there are from this address to the end of its region, or 0 if it is bad. */
INLINE uint32_t accessible_bytes(const void *user, bool write)
{
    const Proc *process = curproc;
    uint32_t address = (uint32_t)user;
    if (address >= P1BASE) {
        uint32_t depth = USRSTACK - address;
        return depth <= (uint32_t)process->p_ssize * NBPG || grow(address)
                   ? depth
                   : mapped_bytes(address, write);
    }
    uint32_t start = write ? process->p_tsize * NBPG : 0;
    uint32_t limit = (process->p_tsize + process->p_dsize) * NBPG;
    return address >= start && address < limit ? limit - address : 0;
}

INLINE void move_any_length(char *to, const char *from, uint32_t length)
{
    for (; length > LONGEST_MOVE; length -= LONGEST_MOVE) {
        move_bytes(to, from, LONGEST_MOVE);
        to += LONGEST_MOVE;
        from += LONGEST_MOVE;
    }
    move_bytes(to, from, length);
}

/* The bytes from the first NUL to the end of the area, or 0 if there is none. */
INLINE uint32_t bytes_from_nul(const char *string, uint32_t length)
{
    uint32_t left = 0;
#ifdef __vax__
    __asm__ volatile("locc $0,%1,(%2); movl %%r0,%0"
                     : "=g"(left)
                     : "r"(length), "r"(string)
                     : "r0", "r1", "memory");
#else
    left = length - __builtin_strlen(string);
#endif
    return left;
}

bool useracc(const void *user, size_t length, bool write)
{
    return length <= accessible_bytes(user, write);
}

NOINLINE int copyin(const void *user, void *kernel, size_t length)
{
    if (length > accessible_bytes(user, false)) {
        return EFAULT;
    }
    move_any_length(kernel, user, length);
    return 0;
}

NOINLINE int copyout(const void *kernel, void *user, size_t length)
{
    if (length > accessible_bytes(user, true)) {
        return EFAULT;
    }
    if (copy_on_write && !is_in_map_area(curproc, (uint32_t)user) &&
        cow_break((uint32_t)user, length) != 0) {
        return EIO;
    }
    move_any_length(user, kernel, length);
    return 0;
}

NOINLINE int copyinstr(const char *user, char *kernel, size_t size, size_t *length)
{
    uint32_t accessible = accessible_bytes(user, false);
    uint32_t limit = MIN(MIN(size, LONGEST_MOVE), accessible);
    uint32_t left = bytes_from_nul(user, limit);
    uint32_t count = left != 0 ? limit - left + 1 : limit;
    move_bytes(kernel, user, count);
    if (length != NULL) {
        *length = count;
    }
    if (left != 0) {
        return 0;
    }
    return accessible < size ? EFAULT : ENAMETOOLONG;
}
