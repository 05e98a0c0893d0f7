/* The bundled guest, running under an observer, for tests. */
#ifndef TESTS_OBSERVE_GUEST_H
#define TESTS_OBSERVE_GUEST_H

#include "emu/observe/kernel.h"
#include "emu/observe/observer.h"

/* Six processes that want three times the memory of a 1 MB machine, and go on for ever. */
#define SIX_HOGS                                                                                   \
    "memhog 300 9999 & memhog 300 9999 & memhog 300 9999 & memhog 300 9999 & "                     \
    "memhog 300 9999 & memhog 300 9999 &\r"

/* A process that keeps a mapping of each kind, and forks, for ever. */
#define MAPPER "mapfile 64 9999 >/dev/null &\r"

typedef struct Guest {
    Options *options;
    Session *session;
    Machine *machine;
    Observer *observer; /* not started */
    Kernel *kernel;     /* NULL until guest_open_kernel() */
} Guest;

/* Makes the machine, stopped at power-up. `timing` is "fast" or "detailed". */
Guest guest_create(const char *memory, const char *timing);

/* The same with boot arguments, which it keeps. `disk` is as on the command line, or NULL. */
Guest guest_create_with(const char *memory, const char *timing, const char *boot_arguments,
                        const char *disk);

void guest_destroy(Guest *guest);

void guest_run(const Guest *guest, double seconds);
void guest_type(const Guest *guest, const char *text);

/* Runs until the shell asks for a command. */
void guest_await_prompt(const Guest *guest);

/* Runs to a moment at which the invariants can be checked, and the processor is in user mode. */
void guest_settle(const Guest *guest);

/* The running kernel's layout and tables, for a test that damages them. The guest keeps it. */
Kernel *guest_open_kernel(Guest *guest);

/* Writes the low `size` bytes of `value` at a virtual address. */
void guest_poke(const Guest *guest, uint32_t address, uint32_t value, uint32_t size);

/* The same for a field of the structure at `entry`, and for the pair of PTEs at `place`. */
void guest_set_field(const Guest *guest, uint32_t entry, ObserverFieldName name, uint32_t value);
void guest_set_ptes(const Guest *guest, uint32_t place, uint32_t pte);

/* The address of the entry of cmap for a cluster. */
uint32_t cmap_entry_of(const Kernel *kernel, uint32_t number);

/* Fails the test unless the checker has a finding that contains this text; with NULL, none. */
void guest_expect_finding(const Guest *guest, const char *text);

typedef struct PlantedFault {
    void (*plant)(void);
    const char *finding;
} PlantedFault;

/* Plants the fault, and expects its finding. */
void guest_plant(const Guest *guest, const PlantedFault *fault);

/* A repeatable stream of numbers. */
uint32_t next_random(uint64_t *seed);

#endif
