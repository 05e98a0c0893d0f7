/* What the file commands have in common. Each complains of a failure itself. */
#ifndef GUEST_FILES_H
#define GUEST_FILES_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

/* Calls `use` on each file of a list that ends with NULL. An empty list or "-" means the standard
 * input. Returns the exit status: 0 if all could be read and the output written. */
int for_each_input(char **paths, void (*use)(FILE *stream, const char *path));

/* For SOURCE... TARGET: calls `act` with each source and its new path, which is inside the target
 * if that is a directory. Returns the exit status. */
int for_each_pair(int count, char **paths, bool (*act)(const char *from, const char *to));

/* Calls `act`, which returns as a system call does, on each of a list that ends with NULL, and
 * returns the exit status. Shows the usage if the list is empty or starts with an option. */
int for_each_path(char **paths, const char *synopsis, int (*act)(const char *path));

/* Takes -LINES or -n LINES from the front of a list, if it is there. The default is 10. */
int take_line_count(char ***arguments);

/* Returns the name in /dev of a block device, from malloc, or NULL. */
char *block_device_path(dev_t device);

/* Calls `act` with the path of everything in a directory. True if all succeed. */
bool for_each_entry(const char *directory, bool (*act)(const char *path, void *context),
                    void *context);

/* Copies what is left of one descriptor to another. The names are for complaints. */
bool copy_data(int from, const char *from_name, int to, const char *to_name);
bool copy_file(const char *from, const char *to);

/* Complains of `path` if a system call's result is negative, and returns whether it worked. */
bool worked(int result, const char *path);

#endif
