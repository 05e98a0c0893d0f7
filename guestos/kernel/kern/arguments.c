/*
 *   sp                                                                  USRSTACK
 *   | argc | argv[0] ... | 0 | envp[0] ... | 0 | the strings | padding | 0 |
 */
#include "kern/arguments.h"

#include "fs/lock.h"
#include "vm/vm.h"

#include <string.h>

#define WORD 4
#define POINTER_BATCH 16

/* Held by the one process at a time that may wire more than a cluster, so that memory suffices. */
static Lock long_list;

static int add_cluster(Arguments *arguments)
{
    if (arguments->cluster_count == COUNT_OF(arguments->clusters)) {
        return E2BIG;
    }
    if (arguments->cluster_count == 1) {
        lock_acquire(&long_list);
    }
    arguments->clusters[arguments->cluster_count++] = wired_allocate();
    return 0;
}

void arguments_free(Arguments *arguments)
{
    if (arguments->cluster_count > 1) {
        lock_release(&long_list);
    }
    while (arguments->cluster_count > 0) {
        wired_free(arguments->clusters[--arguments->cluster_count]);
    }
}

/* copyinstr() for a string of the kernel's. */
static int copystr(const char *from, char *to, size_t size, size_t *length)
{
    size_t needed = strlen(from) + 1;
    *length = MIN(needed, size);
    memcpy(to, from, *length);
    return needed <= size ? 0 : ENAMETOOLONG;
}

int arguments_add(Arguments *arguments, Space space, const char *string)
{
    int error;
    do {
        int32_t offset = arguments->bytes & (CLBYTES - 1);
        if (offset == 0 && add_cluster(arguments) != 0) {
            return E2BIG;
        }
        char *place = arguments->clusters[arguments->cluster_count - 1] + offset;
        size_t length = 0;
        error =
            (space == SPACE_USER ? copyinstr : copystr)(string, place, CLBYTES - offset, &length);
        arguments->bytes += length;
        string += length;
    } while (error == ENAMETOOLONG);
    arguments->strings++;
    return error;
}

int arguments_add_list(Arguments *arguments, const char *const *list)
{
    int error = 0;
    for (; list != NULL && error == 0; list++) {
        const char *string;
        if (copyin(list, &string, WORD) != 0) {
            return EFAULT;
        }
        if (string == NULL) {
            break;
        }
        error = arguments_add(arguments, SPACE_USER, string);
    }
    return error;
}

static uint32_t strings_address(const Arguments *arguments)
{
    return USRSTACK - WORD - ROUND_UP(arguments->bytes, WORD);
}

uint32_t arguments_stack_bytes(const Arguments *arguments)
{
    return USRSTACK - strings_address(arguments) + (arguments->strings + 3) * WORD;
}

/* Where the string after the one at this offset starts. */
static int32_t next_string(const Arguments *arguments, int32_t offset)
{
    for (;;) {
        int32_t within = offset & (CLBYTES - 1);
        const char *start = arguments->clusters[offset >> CLSHIFT] + within;
        const char *nul = memchr(start, '\0', CLBYTES - within);
        if (nul != NULL) {
            return offset + (nul - start) + 1;
        }
        offset += CLBYTES - within;
    }
}

/* Word 0 is argc, and two of the others are the zeros that end the lists. */
static int copy_pointers_out(const Arguments *arguments)
{
    uint32_t *place = (uint32_t *)(USRSTACK - arguments_stack_bytes(arguments));
    uint32_t strings = strings_address(arguments);
    uint32_t batch[POINTER_BATCH] = {arguments->argc};
    int count = 1;
    int last = arguments->strings + 2;
    int32_t offset = 0;
    for (int word = 1; word <= last; word++) {
        if (word == arguments->argc + 1 || word == last) {
            batch[count++] = 0;
        } else {
            batch[count++] = strings + offset;
            offset = next_string(arguments, offset);
        }
        if (count == POINTER_BATCH || word == last) {
            if (copyout(batch, place, count * WORD) != 0) {
                return EFAULT;
            }
            place += count;
            count = 0;
        }
    }
    return 0;
}

int arguments_copy_out(const Arguments *arguments)
{
    char *strings = (char *)strings_address(arguments);
    int error = copy_pointers_out(arguments);
    for (int32_t offset = 0; offset < arguments->bytes && error == 0; offset += CLBYTES) {
        error = copyout(arguments->clusters[offset >> CLSHIFT], strings + offset,
                        MIN(arguments->bytes - offset, CLBYTES));
    }
    return error;
}
