/* Asking the kernel about memory. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vminfo.h>

int vminfo(int what, int which, void *buffer, int size)
{
    /* Berkeley's kernel answers an unknown call with EINVAL if SIGSYS is ignored. */
    static enum { UNKNOWN, PRESENT, ABSENT } support;
    if (support == UNKNOWN) {
        const sig_t handler = signal(SIGSYS, SIG_IGN);
        support = syscall(VMINFO_SYSTEM_CALL, VMINFO_SUMMARY, 0, NULL, 0) < 0 ? ABSENT : PRESENT;
        signal(SIGSYS, handler);
    }
    if (support == ABSENT) {
        errno = ENODEV;
        return -1;
    }
    return syscall(VMINFO_SYSTEM_CALL, what, which, buffer, size);
}

static _Noreturn void refused(void)
{
    if (errno == ENODEV) {
        errx(1, "this kernel has no vminfo call");
    }
    err(1, "vminfo");
}

/* The number of records may change between asking for it and asking for them. */
void *try_vm_records(int what, int which, size_t record_size, int *count)
{
    for (int room = 8;; room = *count + 8) {
        void *records = malloc(room * record_size);
        *count = records != NULL ? vminfo(what, which, records, room * record_size) : -1;
        if (*count >= 0 && *count <= room) {
            return records;
        }
        free(records);
        if (*count < 0) {
            return NULL;
        }
    }
}

void *vm_records(int what, size_t record_size, int *count)
{
    void *records = try_vm_records(what, 0, record_size, count);
    if (records == NULL) {
        refused();
    }
    return records;
}

struct vm_summary vm_summary(void)
{
    struct vm_summary summary;
    if (vminfo(VMINFO_SUMMARY, 0, &summary, sizeof summary) < 0) {
        refused();
    }
    return summary;
}

bool vm_find_process(int pid, struct vm_process *process)
{
    int count;
    struct vm_process *all = vm_records(VMINFO_PROCESSES, sizeof *all, &count);
    while (count > 0 && all[count - 1].pid != pid) {
        count--;
    }
    if (count > 0) {
        *process = all[count - 1];
    }
    free(all);
    return count > 0;
}

void vm_read_counters(struct vm_counters *counters)
{
    const int room = sizeof counters->counters / sizeof *counters->counters;
    const int count = vminfo(VMINFO_COUNTERS, 0, counters->counters, sizeof counters->counters);
    if (count < 0) {
        refused();
    }
    counters->count = count < room ? count : room;
}

uint32_t vm_counter(const struct vm_counters *counters, const char *name)
{
    for (int i = 0; i < counters->count; i++) {
        if (strcmp(counters->counters[i].name, name) == 0) {
            return counters->counters[i].value;
        }
    }
    errx(1, "the kernel has no counter %s", name);
}

int vm_find_tunable(const char *name, struct vm_tunable *tunable)
{
    int count;
    struct vm_tunable *all = vm_records(VMINFO_TUNABLES, sizeof *all, &count);
    for (int i = 0; i < count; i++) {
        if (strcmp(all[i].name, name) == 0) {
            *tunable = all[i];
            free(all);
            return i;
        }
    }
    errx(2, "there is no tunable %s; `vmtune` lists them", name);
}

static int percent(int part, int whole)
{
    return whole > 0 ? (100 * part + whole / 2) / whole : 0;
}

struct vm_fragmentation vm_swap_fragmentation(const struct vm_summary *summary)
{
    return (struct vm_fragmentation){
        .internal = percent(summary->swap_slack, summary->swap_size - summary->swap_free),
        .external = percent(summary->swap_scattered, summary->swap_free),
    };
}

struct vm_fragmentation vm_usrpt_fragmentation(const struct vm_summary *summary)
{
    const int ptes_per_entry = 128;
    const int used = summary->usrpt_size - summary->usrpt_free;
    return (struct vm_fragmentation){
        .internal = percent(summary->usrpt_slack, used * ptes_per_entry),
        .external = percent(summary->usrpt_scattered, summary->usrpt_free),
    };
}
