/* Sessions of a small program that uses the clock, keys and a disk. Each call asserts that it
 * worked. */
#ifndef TESTS_SESSION_RIG_H
#define TESTS_SESSION_RIG_H

#include "emu/dev/hardware.h"
#include "emu/session/loop.h"
#include "tests/support/suite.h"

#define TENTH (vax_11_780.rate / 10)

/* The options that run it. It ends in the disk's name, so ",overlay" may follow. */
#define PROGRAM "--memory 512K --load program@0 --start 0x200 --disk hp0=disk"

enum { TICK_HANDLER = 0x400, TICKS = 0x1000 };

/* The fixture: a scratch folder that holds "program" and an empty "disk". */
void enter_folder(void);
void leave_folder(void);

void write_file(const char *path, const void *bytes, size_t size);

/* `words` is a command line. Only try_start may fail. */
Session *try_start(const char *words, Error *error);
Session *start(const char *words);
void finish(Session *session);

uint64_t hash(const Session *session);
void run_for(Session *session, uint64_t cycles);

/* Each key is echoed, and has a sector of the disk written. */
void type_and_run(Session *session, const char *keys);
void deposit(Session *session, uint32_t value);
void expect_console(const Session *session, const char *expected);

/* All of "disk" that the program writes. */
typedef struct Sectors {
    uint8_t bytes[2 * SECTOR_SIZE];
} Sectors;

Sectors disk_file(void);
bool disk_file_is(Sectors expected);

#endif
