/* For tests of mappings. Sizes and offsets are in kilobytes, which are pages. */
#ifndef GUEST_TESTS_MAPPING_H
#define GUEST_TESTS_MAPPING_H

#include <sys/mman.h>

#include "tests/support/memory.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)
#define NO_FILE (-1)

/* Checks that a call fails with this errno. */
#define CHECK_FAILS(call, error) check(fails_with((int)(call), error), "%s gives %s", #call, #error)

/* Maps a file, or with NO_FILE anonymous memory, for reading and writing; or exits. */
char *map_pages(int flags, int file, int first, int count);
/* The same in the place of what is at an address. */
void map_over(char *address, int flags, int file, int first, int count);

/*
 * A page's stamp is a few words that depend on a key and on its number in the file or the mapping,
 * so that it is the same through every way of looking. With key 0 they are zeros.
 */
void stamp(char *pages, int first, int count, uint32_t key);
bool has_stamps(const char *pages, int first, int count, uint32_t key);

/* The same through write and read. */
bool stamp_file(int file, int first, int count, uint32_t key);
bool file_has_stamps(int file, int first, int count, uint32_t key);

/* Creates a file of so many stamped pages, open for reading and writing; or exits. */
int stamped_file(const char *name, int count, uint32_t key);

#endif
