/* Charges every cycle to the function that spent it. Nothing is sampled. */
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/state.h"

/* Code with no symbols is counted by the page. The table is never filled beyond a half. */
enum { PROFILE_SLOTS = 32768 };

typedef struct Account {
    char program[NAME_SIZE];
    char function[PLACE_NAME_SIZE]; /* empty in a free slot */
    uint32_t address;
    uint64_t cycles;
    uint64_t instructions;
} Account;

struct Profile {
    Monitor *monitor;
    Subject subject;
    Hook hook;
    bool is_on;
    Account *open; /* that of the instruction under way, or NULL */
    uint64_t opened_cycle;
    size_t count;
    Account overflow;
    Account accounts[PROFILE_SLOTS];
};

static Account *find_account(Profile *profile, uint32_t pc)
{
    Monitor *monitor = profile->monitor;
    const Symbol *symbol = symbol_at(monitor, pc);
    const uint32_t address = symbol != NULL ? symbol->address : pc & ~PAGE_OFFSET_MASK;
    Running running = {.name = ""};
    if (pc >= SYSTEM_BASE) {
        strcpy(running.name, "kernel");
    } else {
        observer_current(monitor->observer, &running);
    }
    size_t slot = (address * 0x9E3779B1U >> 16) % PROFILE_SLOTS;
    for (; profile->accounts[slot].function[0] != '\0'; slot = (slot + 1) % PROFILE_SLOTS) {
        Account *account = &profile->accounts[slot];
        if (account->address == address && strcmp(account->program, running.name) == 0) {
            return account;
        }
    }
    if (profile->count == PROFILE_SLOTS / 2) {
        return &profile->overflow;
    }
    profile->count++;
    Account *account = &profile->accounts[slot];
    account->address = address;
    memcpy(account->program, running.name, sizeof account->program);
    if (name_address(monitor, address, account->function) == NULL || account->function[0] == '\0') {
        snprintf(account->function, sizeof account->function, "0x%08x", address);
    }
    return account;
}

static void settle(Profile *profile)
{
    const uint64_t now = profile->monitor->cpu->cycles;
    if (profile->open != NULL && now >= profile->opened_cycle) {
        profile->open->cycles += now - profile->opened_cycle;
    }
    profile->opened_cycle = now;
}

static void count_instruction(void *context, const Exception *exception)
{
    (void)exception;
    Profile *profile = context;
    Monitor *monitor = profile->monitor;
    if (session_is_seeking(monitor->session)) {
        return;
    }
    settle(profile);
    profile->open = NULL;
    if (subject_is_running(monitor, &profile->subject)) {
        profile->open = find_account(profile, monitor->cpu->r[PC]);
        profile->open->instructions++;
    }
}

bool profile_start(Monitor *monitor)
{
    profile_release(monitor);
    Profile *profile = calloc(1, sizeof *profile);
    if (profile == NULL) {
        return fail(&monitor->error, "the host has too little memory");
    }
    profile->monitor = monitor;
    profile->subject = monitor->subject;
    profile->is_on = true;
    strcpy(profile->overflow.function, "(others)");
    profile->hook = (Hook){.kind = HOOK_INSTRUCTION, .context = profile, .call = count_instruction};
    cpu_add_hook(monitor->cpu, &profile->hook);
    monitor->recorders.profile = profile;
    if (monitor->cpu->hooks.called_cycle == monitor->cpu->cycles) {
        count_instruction(profile, NULL);
    }
    return true;
}

void profile_stop(Monitor *monitor)
{
    Profile *profile = monitor->recorders.profile;
    if (profile != NULL && profile->is_on) {
        settle(profile);
        profile->open = NULL;
        profile->is_on = false;
        cpu_remove_hook(monitor->cpu, &profile->hook);
    }
}

void profile_release(Monitor *monitor)
{
    profile_stop(monitor);
    free(monitor->recorders.profile);
    monitor->recorders.profile = NULL;
}

void profile_jumped(Monitor *monitor)
{
    if (monitor->recorders.profile != NULL) {
        monitor->recorders.profile->open = NULL;
    }
}

static int compare_accounts(const void *left, const void *right)
{
    const Account *first = left;
    const Account *second = right;
    if (first->cycles != second->cycles) {
        return first->cycles < second->cycles ? 1 : -1;
    }
    return strcmp(first->function, second->function);
}

bool profile_report(Monitor *monitor, uint64_t count)
{
    Profile *profile = monitor->recorders.profile;
    if (profile == NULL) {
        return fail(&monitor->error, "there is no profile; start one with `profile on`");
    }
    Account *sorted = calloc(profile->count + 1, sizeof *sorted);
    if (sorted == NULL) {
        return fail(&monitor->error, "the host has too little memory");
    }
    settle(profile);
    size_t used = 0;
    uint64_t total = 0;
    for (size_t slot = 0; slot <= PROFILE_SLOTS; slot++) {
        const Account *account =
            slot < PROFILE_SLOTS ? &profile->accounts[slot] : &profile->overflow;
        if (account->cycles != 0) {
            sorted[used++] = *account;
            total += account->cycles;
        }
    }
    qsort(sorted, used, sizeof *sorted, compare_accounts);
    for (size_t i = 0; i < used && i < count; i++) {
        const Account *account = &sorted[i];
        report_row(
            &monitor->report,
            CELLS(real_cell("percent", 100.0 * (double)account->cycles / (double)total, 2),
                  number_cell("cycles", account->cycles),
                  number_cell("instructions", account->instructions),
                  text_cell("program", account->program[0] == '\0' ? NULL : account->program),
                  text_cell("function", account->function)));
    }
    free(sorted);
    return true;
}
