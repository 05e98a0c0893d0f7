/* Charges every cycle to the function that spent it. Nothing is sampled. */
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/state.h"

/* Code with no symbols is counted by the page. The table is never filled beyond a half. */
enum { PROFILE_SLOTS = 32768 };

typedef struct ProfileEntry {
    char program[NAME_SIZE];
    char function[SYMBOLIC_NAME_SIZE]; /* empty in a free slot */
    uint32_t address;
    uint64_t cycles;
    uint64_t instructions;
} ProfileEntry;

struct Profile {
    Monitor *monitor;
    Subject subject;
    Hook hook;
    bool is_on;
    ProfileEntry *open; /* that of the instruction under way, or NULL */
    uint64_t opened_cycle;
    size_t count;
    ProfileEntry overflow;
    ProfileEntry entries[PROFILE_SLOTS];
};

static ProfileEntry *find_entry(Profile *profile, uint32_t pc)
{
    Monitor *monitor = profile->monitor;
    const Symbol *symbol = symbol_at(monitor->debugger, pc);
    const uint32_t address = symbol != NULL ? symbol->address : pc & ~PAGE_OFFSET_MASK;
    Running running = {.name = ""};
    if (pc >= SYSTEM_BASE) {
        strcpy(running.name, "kernel");
    } else {
        observer_current(monitor->observer, &running);
    }
    size_t slot = (address * 0x9E3779B1U >> 16) % PROFILE_SLOTS;
    for (; profile->entries[slot].function[0] != '\0'; slot = (slot + 1) % PROFILE_SLOTS) {
        ProfileEntry *entry = &profile->entries[slot];
        if (entry->address == address && strcmp(entry->program, running.name) == 0) {
            return entry;
        }
    }
    if (profile->count == PROFILE_SLOTS / 2) {
        return &profile->overflow;
    }
    profile->count++;
    ProfileEntry *entry = &profile->entries[slot];
    entry->address = address;
    memcpy(entry->program, running.name, sizeof entry->program);
    if (name_address(monitor->debugger, address, entry->function) == NULL ||
        entry->function[0] == '\0') {
        snprintf(entry->function, sizeof entry->function, "0x%08x", address);
    }
    return entry;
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
    if (subject_is_running(monitor->debugger, &profile->subject)) {
        profile->open = find_entry(profile, monitor->cpu->r[PC]);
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
    profile->subject = monitor->debugger->subject;
    profile->is_on = true;
    strcpy(profile->overflow.function, "(others)");
    profile->hook = (Hook){.kind = HOOK_INSTRUCTION, .context = profile, .call = count_instruction};
    cpu_add_hook(monitor->cpu, &profile->hook);
    monitor->tracers.profile = profile;
    if (monitor->cpu->hooks.called_cycle == monitor->cpu->cycles) {
        count_instruction(profile, NULL);
    }
    return true;
}

void profile_stop(Monitor *monitor)
{
    Profile *profile = monitor->tracers.profile;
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
    free(monitor->tracers.profile);
    monitor->tracers.profile = NULL;
}

void profile_jumped(Monitor *monitor)
{
    if (monitor->tracers.profile != NULL) {
        monitor->tracers.profile->open = NULL;
    }
}

static int compare_entries(const void *left, const void *right)
{
    const ProfileEntry *first = left;
    const ProfileEntry *second = right;
    if (first->cycles != second->cycles) {
        return first->cycles < second->cycles ? 1 : -1;
    }
    return strcmp(first->function, second->function);
}

bool profile_report(Monitor *monitor, uint64_t count)
{
    Profile *profile = monitor->tracers.profile;
    if (profile == NULL) {
        return fail(&monitor->error, "there is no profile; start one with `profile on`");
    }
    ProfileEntry *sorted = calloc(profile->count + 1, sizeof *sorted);
    if (sorted == NULL) {
        return fail(&monitor->error, "the host has too little memory");
    }
    settle(profile);
    size_t used = 0;
    uint64_t total = 0;
    for (size_t slot = 0; slot <= PROFILE_SLOTS; slot++) {
        const ProfileEntry *entry =
            slot < PROFILE_SLOTS ? &profile->entries[slot] : &profile->overflow;
        if (entry->cycles != 0) {
            sorted[used++] = *entry;
            total += entry->cycles;
        }
    }
    qsort(sorted, used, sizeof *sorted, compare_entries);
    for (size_t i = 0; i < used && i < count; i++) {
        const ProfileEntry *entry = &sorted[i];
        report_row(&monitor->report,
                   CELLS(real_cell("percent", 100.0 * (double)entry->cycles / (double)total, 2),
                         number_cell("cycles", entry->cycles),
                         number_cell("instructions", entry->instructions),
                         text_cell("program", entry->program[0] == '\0' ? NULL : entry->program),
                         text_cell("function", entry->function)));
    }
    free(sorted);
    return true;
}
