#include "tests/dev/rig.h"

#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "mmu/bytes.h"

enum { RECORD_SIZE = 100, UNIBUS_PAGES = 496, UBA_INTERRUPTS = 0x60, UBA_VECTOR = 0x14C };

Machine *machine;
static char folder[PATH_MAX];

void rig_rebuild(uint32_t memory_size)
{
    rig_rebuild_as("780", memory_size);
}

void plug_in(const char *device)
{
    Error error;
    ck_assert_msg(hardware_plug_in(machine->hardware, device, &error), "%s", error.message);
}

void rig_rebuild_as(const char *model, uint32_t memory_size)
{
    Error error;
    machine_destroy(machine);
    machine = machine_create(
        &(MachineConfig){.model = machine_model_find(model), .memory_size = memory_size}, &error);
    ck_assert_ptr_nonnull(machine);
}

void rig_start(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/starvax-XXXXXX", parent != NULL ? parent : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
    rig_rebuild(MEMORY_MINIMUM);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

void rig_stop(void)
{
    machine_destroy(machine);
    machine = NULL;
    ck_assert_int_eq(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}

void put_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

size_t get_file(const char *path, void *bytes, size_t size)
{
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    size = fread(bytes, 1, size, file);
    fclose(file);
    return size;
}

uint64_t file_size(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return (uint64_t)status.st_size;
}

void limit_file_size(uint64_t size)
{
    signal(SIGXFSZ, SIG_IGN);
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = size < limit.rlim_max ? size : limit.rlim_max;
    setrlimit(RLIMIT_FSIZE, &limit);
}

void fill_pattern(uint8_t *bytes, size_t size, uint32_t seed)
{
    for (size_t i = 0; i < size; i++) {
        seed = seed * 1664525 + 1013904223;
        bytes[i] = (uint8_t)(seed >> 24);
    }
}

void put_pattern_file(const char *path, size_t size, uint32_t seed)
{
    uint8_t *bytes = malloc(size);
    fill_pattern(bytes, size, seed);
    put_file(path, bytes, size);
    free(bytes);
}

void put_tape(const char *path, const char *letters)
{
    uint8_t *bytes = calloc(strlen(letters) + 1, RECORD_SIZE + 2 * SIZE_LONG);
    uint8_t *end = bytes;
    for (; *letters != '\0'; letters++, end += SIZE_LONG) {
        if (*letters != '|') {
            end[0] = end[SIZE_LONG + RECORD_SIZE] = RECORD_SIZE;
            memset(end + SIZE_LONG, *letters, RECORD_SIZE);
            end += SIZE_LONG + RECORD_SIZE;
        }
    }
    put_file(path, bytes, (size_t)(end - bytes));
    free(bytes);
}

void attach(const char *unit, const char *path, const char *type, ImageMode mode)
{
    if (access(path, F_OK) != 0) {
        put_file(path, "", 0);
    }
    Error error;
    const AttachRequest request = {.unit = unit, .path = path, .type = type, .mode = mode};
    ck_assert_msg(hardware_attach(machine->hardware, &request, NULL, &error), "%s", error.message);
}

static uint32_t natural_size(uint32_t address)
{
    return address >= UNIBUS(0) ? SIZE_WORD : SIZE_LONG;
}

uint32_t io_read(uint32_t address)
{
    const CpuBus *bus = &machine->cpu->bus;
    uint32_t value = 0;
    ck_assert_msg(bus->read(bus->context, address, natural_size(address), &value), "%x", address);
    return value;
}

void io_write(uint32_t address, uint32_t value)
{
    const CpuBus *bus = &machine->cpu->bus;
    ck_assert_msg(bus->write(bus->context, address, natural_size(address), value), "%x", address);
}

bool io_answers(uint32_t address, uint32_t size)
{
    uint32_t value = 0;
    return machine->cpu->bus.read(machine->cpu->bus.context, address, size, &value);
}

uint32_t mfpr(uint32_t number)
{
    uint32_t value = 0;
    ck_assert(machine->cpu->bus.read_register(machine->cpu->bus.context, number, &value));
    return value;
}

void mtpr(uint32_t number, uint32_t value)
{
    ck_assert(machine->cpu->bus.write_register(machine->cpu->bus.context, number, value));
}

uint32_t take_interrupt(uint32_t level)
{
    const bool is_requested = machine->cpu->requests >> level & 1;
    const uint32_t vector = machine->cpu->bus.acknowledge(machine->cpu->bus.context, level);
    ck_assert(is_requested == (vector != 0));
    return vector;
}

uint32_t take_unibus_interrupt(void)
{
    return take_interrupt(0x15) == UBA_VECTOR ? io_read(UBA(13)) : 0;
}

void map_unibus(void)
{
    for (uint32_t page = 0; page < UNIBUS_PAGES; page++) {
        io_write(UBA_MAP(page), MAP_VALID | page);
    }
    io_write(UBA(1), UBA_INTERRUPTS);
}

uint64_t settle(void)
{
    const uint64_t start = machine_now(machine);
    hardware_settle(machine->hardware);
    return machine_now(machine) - start;
}

uint32_t get_memory(uint32_t address, uint32_t size)
{
    return load_little(memory_at(address), size);
}

void set_memory(uint32_t address, uint32_t size, uint32_t value)
{
    store_little(memory_at(address), size, value);
}
