/* A new program's arguments and environment, on their way from the old address space to the new. */
#ifndef KERN_ARGUMENTS_H
#define KERN_ARGUMENTS_H

#include "fs/io.h"
#include "kern/systm.h"

#define NCARGS (20 * CLBYTES)

/* All zeros is empty. The strings lie end to end, in clusters that are wired as they are needed. */
typedef struct Arguments {
    char *clusters[NCARGS / CLBYTES];
    int32_t cluster_count;
    int32_t bytes;
    int32_t strings;
    int32_t argc; /* how many of the strings are not environment */
} Arguments;

/* Each returns 0, EFAULT or E2BIG. A list is the user's, and ends with NULL or is NULL. */
int arguments_add(Arguments *arguments, Space space, const char *string);
int arguments_add_list(Arguments *arguments, const char *const *list);

/* The bytes of stack that they will take. */
uint32_t arguments_stack_bytes(const Arguments *arguments);

/* Lays them out at the top of the current process's stack. Returns 0 or an errno. */
int arguments_copy_out(const Arguments *arguments);

void arguments_free(Arguments *arguments);

#endif
