/* What the teaching workloads share: sizing themselves, and a table of what each step cost. Given
 * their sizes, most also run under Berkeley's kernel. */
#ifndef GUEST_LESSON_H
#define GUEST_LESSON_H

#include <stdio.h>
#include <sys/types.h>

/* Returns the argument with this index as a positive number, or `otherwise` if there is none. */
int optional_number(int argc, char **argv, int index, const char *name, int otherwise);

/* The same for a size in kilobytes. The default is a percentage of the memory that can be paged,
 * or less if the limit on data or the free swap space demands it. */
int optional_size(int argc, char **argv, int index, int percent);

/* Prints the heading and starts the first step. */
void start_table(void);
/* Prints what the process, and the children it waited for, have used since the last row. */
void table_row(const char *format, ...) PRINTF_LIKE(1);

/* Forks, or exits with a complaint. */
pid_t must_fork(void);
/* Waits for all children, and exits with status 1 if one failed. */
void wait_for_children(void);

#endif
