/* Running part of a test in a process of its own. */
#ifndef GUEST_TESTS_CHILD_H
#define GUEST_TESTS_CHILD_H

#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/tap.h"

/* Forks a child that exits with 0 if `body` returns true. */
pid_t start_child(bool (*body)(void));
/* Returns the wait status of a child. Any other that ends first is passed over. */
int status_of(pid_t child);
void end_child(pid_t child);

/* Checks that `body` returns true in a child. */
void check_in_child(bool (*body)(void), const char *name);
/* Checks that the child is killed by this signal. */
void check_dies(bool (*body)(void), int number, const char *name);

/* The signal that a child gets for a load from, or a store to, this address; 0 if none. */
int signal_for_load(const char *address);
int signal_for_store(char *address);

/* Whether a system call's result is a failure with this cause. */
bool fails_with(int result, int error);

/* Lowers the soft limit. */
void set_limit(int resource, int value);

#endif
