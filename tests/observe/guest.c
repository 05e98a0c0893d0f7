#include "tests/observe/guest.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

#include "emu/session/loop.h"
#include "mmu/bytes.h"

Guest guest_create(const char *memory, const char *timing)
{
    return guest_create_with(memory, timing, "", NULL);
}

Guest guest_create_with(const char *memory, const char *timing, const char *boot_arguments,
                        const char *disk)
{
    const char *const words[] = {
        "--memory",   memory,    "--timing",   timing,        "--speed",      "max", "--date",
        "1986-06-06", "--quiet", "--headless", "--boot-args", boot_arguments, disk};
    const int count = (int)(sizeof words / sizeof *words) - (disk == NULL);
    Guest guest = {.options = malloc(sizeof(Options))};
    Error error;
    const char *build = getenv("BUILD");
    ck_assert_ptr_nonnull(guest.options);
    setenv("STARVAX_DATADIR", build != NULL ? build : ".", 1);
    options_init(guest.options);
    ck_assert_msg(options_parse(guest.options, count, (char *const *)words, &error), "%s",
                  error.message);
    guest.session = session_create(guest.options, NULL, &error);
    ck_assert_msg(guest.session != NULL, "%s", error.message);
    guest.machine = session_machine(guest.session);
    guest.observer = observer_create(guest.session);
    ck_assert_ptr_nonnull(guest.observer);
    return guest;
}

void guest_destroy(Guest *guest)
{
    if (guest->kernel != NULL) {
        symbols_destroy(guest->kernel->symbols);
        free(guest->kernel);
    }
    observer_destroy(guest->observer);
    session_destroy(guest->session);
    free(guest->options);
}

void guest_run(const Guest *guest, double seconds)
{
    const uint64_t end =
        session_cycle(guest->session) + (uint64_t)(seconds * (double)vax_11_780.rate);
    ck_assert_int_eq(session_run_unattended(guest->session, end), SESSION_REACHED);
}

void guest_type(const Guest *guest, const char *text)
{
    session_send(guest->session, text, strlen(text));
}

void guest_await_prompt(const Guest *guest)
{
    enum { MOST_SECONDS = 600 };
    for (int i = 0; i < MOST_SECONDS; i++) {
        size_t size = 0;
        uint64_t total = 0;
        guest_run(guest, 1);
        const uint8_t *text = session_console_text(guest->session, &size, &total);
        if (size >= 2 && memcmp(text + size - 2, "# ", 2) == 0) {
            return;
        }
    }
    ck_abort_msg("the guest gave no prompt");
}

void guest_settle(const Guest *guest)
{
    enum { MOST_TRIES = 100000 };
    Audit audit;
    Error error;
    for (int i = 0; i < MOST_TRIES; i++) {
        if (cpu_mode(guest->machine->cpu) == MODE_USER &&
            observer_check(guest->observer, &audit, &error)) {
            return;
        }
        guest_run(guest, 0.001);
    }
    ck_abort_msg("the guest came to no quiet point");
}

Kernel *guest_open_kernel(Guest *guest)
{
    Kernel *kernel = calloc(1, sizeof *kernel);
    size_t size = 0;
    const uint8_t *file = session_kernel(guest->session, &size);
    ck_assert_ptr_nonnull(kernel);
    kernel->machine = guest->machine;
    kernel_identify(kernel, file, size);
    ck_assert_pstr_eq(kernel_open(kernel), NULL);
    guest->kernel = kernel;
    return kernel;
}

void guest_poke(const Guest *guest, uint32_t address, uint32_t value, uint32_t size)
{
    Machine *machine = guest->machine;
    const Walk walk =
        walk_tables(&machine->memory, &machine->cpu->mmu.map, address, MODE_KERNEL, ACCESS_READ);
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, size, value);
    ck_assert_int_eq(walk.result, TRANSLATION_OK);
    ck_assert(memory_write(&machine->memory, walk.physical_address, bytes, size));
}

void guest_set_field(const Guest *guest, uint32_t entry, ObserverFieldName name, uint32_t value)
{
    const ObserverField field = guest->kernel->layout.fields[name];
    guest_poke(guest, entry + field.offset, value, field.size < SIZE_LONG ? field.size : SIZE_LONG);
}

void guest_set_ptes(const Guest *guest, uint32_t place, uint32_t pte)
{
    guest_poke(guest, place, pte, SIZE_LONG);
    guest_poke(guest, place + SIZE_LONG, pte + ((pte & PTE_FRAME_MASK) != 0), SIZE_LONG);
}

uint32_t cmap_entry_of(const Kernel *kernel, uint32_t number)
{
    return kernel->tables.cmap +
           (number - kernel->tables.first_paged + 1) * kernel->layout.sizes[OBSERVER_STRUCT_CMAP];
}

void guest_expect_finding(const Guest *guest, const char *text)
{
    Audit audit;
    Error error;
    ck_assert_msg(observer_check(guest->observer, &audit, &error), "%s", error.message);
    bool as_expected = text == NULL && audit.count == 0;
    for (uint32_t i = 0; i < audit.count && i < FINDING_LIMIT && text != NULL; i++) {
        as_expected |= strstr(audit.findings[i], text) != NULL;
    }
    ck_assert_msg(as_expected, "expected %s, and had %u findings: %s", text != NULL ? text : "none",
                  audit.count, audit.findings[0]);
}

void guest_plant(const Guest *guest, const PlantedFault *fault)
{
    fault->plant();
    guest_expect_finding(guest, fault->finding);
}

uint32_t next_random(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*seed >> 32);
}
