/* A machine whose devices a test drives as a driver would, with the processor halted. */
#ifndef TESTS_DEV_RIG_H
#define TESTS_DEV_RIG_H

#include <string.h>

#include "emu/dev/hardware.h"
#include "tests/support/suite.h"

#define MILLISECONDS(count) ((count)*UINT64_C(5000)) /* on the 11/780 */
#define NEXUS(tr, index) (machine->config.model->nexus_base + (tr)*0x2000U + (index)*4U)
#define UBA(index) NEXUS(machine->config.model->unibus_nexus, index)
#define UBA_MAP(page) UBA(0x200 + (page))
#define UNIBUS(address) (machine->config.model->unibus_base + (address))
#define MAP_VALID 0x80000000U

/* The fixture, which each test has to itself: Check runs each in a process of its own. */
extern Machine *machine;

/* Both work in a scratch folder, which is the current one meanwhile. */
void rig_start(void);
void rig_stop(void);

/* Replaces the machine. */
void rig_rebuild(uint32_t memory_size);
void rig_rebuild_as(const char *model, uint32_t memory_size);

void plug_in(const char *device);

/* Files */

void put_file(const char *path, const void *bytes, size_t size);
size_t get_file(const char *path, void *bytes, size_t size);
uint64_t file_size(const char *path);

/* Makes the host refuse writes beyond `size`, as a full disk does. */
void limit_file_size(uint64_t size);

/* Bytes that differ from those of any other seed, and from sector to sector. */
void fill_pattern(uint8_t *bytes, size_t size, uint32_t seed);
void put_pattern_file(const char *path, size_t size, uint32_t seed);

/* Each letter is a tape mark if it is '|', and else a record of 100 of that letter. */
void put_tape(const char *path, const char *letters);

/* Creates the file, empty, if there is none. */
void attach(const char *unit, const char *path, const char *type, ImageMode mode);

/* The processor's view. Each of these fails the test if nothing answers. */

uint32_t io_read(uint32_t address);
void io_write(uint32_t address, uint32_t value);
bool io_answers(uint32_t address, uint32_t size);
uint32_t mfpr(uint32_t number);
void mtpr(uint32_t number, uint32_t value);

/* Takes the interrupt at `level`, and returns its vector; 0 if none is requested. */
uint32_t take_interrupt(uint32_t level);

/* The same through the Unibus adapter. */
uint32_t take_unibus_interrupt(void);

/* Makes Unibus addresses equal to physical ones, and lets devices interrupt. */
void map_unibus(void);

/* Lets every device finish, and returns how many cycles that took. */
uint64_t settle(void);

uint32_t get_memory(uint32_t address, uint32_t size);
void set_memory(uint32_t address, uint32_t size, uint32_t value);

static inline uint8_t *memory_at(uint32_t address)
{
    return machine->memory.bytes + address;
}

#define ck_assert_contains(text, part)                                                             \
    ck_assert_msg(strstr(text, part) != NULL, "\"%s\" lacks \"%s\"", text, part)

#endif
