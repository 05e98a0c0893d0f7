/* Copying a record out may sleep, so each list is walked by index and checked again at every step.
 */
#include "kern/vminfo.h"

#include "kern/msgbuf.h"
#include "kern/tunable.h"
#include "kern/user.h"
#include "mmap/mmap.h"
#include "vm/cow.h"
#include "vm/swap.h"
#include "vm/swapper.h"
#include "vm/table.h"
#include "vm/vmmeter.h"

#include <string.h>

typedef struct Report {
    char *place;
    uint32_t room;
    int32_t records;
    int error;
    int32_t pid; /* of the process that it is about, if any */
} Report;

static void emit(Report *report, const void *record, uint32_t size)
{
    report->records++;
    if (size <= report->room && report->error == 0) {
        report->error = copyout(record, report->place, size);
        report->place += size;
        report->room -= size;
    }
}

static void count_process(struct vm_summary *summary, const Proc *process)
{
    int32_t pages = process->p_dsize + process->p_ssize + mappings_size(process);
    summary->virtual_pages += pages;
    summary->swap_slack += process->p_swslack;
    summary->swap_segments += process->p_swsize;
    if (process->p_p0br != NULL) {
        summary->usrpt_slack += process->p_szpt * NPTEPG - (process->p_tsize + pages + UPAGES);
    }
    summary->active_pages += process->p_slptime < maxslp ? pages : 0;
    if (process->p_stat == SRUN || process->p_stat == SIDL) {
        ++*(process->p_flag & SLOAD ? &summary->running : &summary->swapped);
    } else if (process->p_stat == SSLEEP && process->p_pri <= PZERO) {
        summary->waiting++;
    } else {
        summary->sleeping++;
    }
}

static void count_text(struct vm_summary *summary, const Text *shared)
{
    const Proc *user = shared->x_caddr;
    while (user != NULL && user->p_slptime >= maxslp) {
        user = user->p_xlink;
    }
    summary->virtual_pages += shared->x_size;
    summary->active_pages += user != NULL ? shared->x_size : 0;
}

static void report_summary(Report *report)
{
    struct vm_summary summary = {
        .physmem = (int32_t)physmem,
        .nonpaged = firstfree,
        .paged = paged_pool_size(),
        .freemem = freemem,
        .avefree = avefree,
        .avefree30 = avefree30,
        .deficit = deficit,
        .swap_size = swapmap.size,
        .swap_free = swapmap.free,
        .usrpt_size = kernelmap.size,
        .usrpt_free = kernelmap.free,
        .swap_shared = cow_shared_sectors(),
        .swap_scattered = rmscattered(&swapmap),
        .usrpt_scattered = rmscattered(&kernelmap),
        .load = load_average,
        .ticks = ticks_since_boot,
    };
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (!(process->p_flag & SSYS) && process->p_stat != SZOMB) {
            count_process(&summary, process);
        }
    }
    for (const Text *shared = text; shared < text + ntext; shared++) {
        if (shared->x_count != 0) {
            count_text(&summary, shared);
        }
    }
    objects_summarise(&summary);
    emit(report, &summary, sizeof summary);
}

/* The values are all from one moment, before the copying causes faults of its own. */
static void report_counters(Report *report)
{
    const Vmmeter values = cnt;
    for (size_t index = 0; index < COUNTER_COUNT; index++) {
        struct vm_counter record = {.value = ((const uint32_t *)&values)[index]};
        strlcpy(record.name, counters[index].name, sizeof record.name);
        strlcpy(record.meaning, counters[index].meaning, sizeof record.meaning);
        emit(report, &record, sizeof record);
    }
}

static void report_tunables(Report *report)
{
    for (const Tunable *tunable = tunables; tunable < tunables_end; tunable++) {
        struct vm_tunable record = {
            .value = *tunable->value,
            .least = tunable->least,
            .most = tunable->most,
            .boot_only = tunable->boot_only == BOOT_ONLY,
        };
        strlcpy(record.name, tunable->name, sizeof record.name);
        strlcpy(record.meaning, tunable->meaning, sizeof record.meaning);
        const Policy *const *policies = tunable_policies(tunable);
        size_t used = 0;
        for (int value = 0;
             policies != NULL && value <= tunable->most && used < sizeof record.words; value++) {
            used +=
                strlcpy(record.words + used, policies[value]->name, sizeof record.words - used) + 1;
        }
        emit(report, &record, sizeof record);
    }
}

static int set_tunable(int32_t index, int32_t value)
{
    if (index < 0 || index >= tunables_end - tunables) {
        return EINVAL;
    }
    const Tunable *tunable = &tunables[index];
    if (!suser() || tunable->boot_only == BOOT_ONLY) {
        return EPERM;
    }
    if (value < tunable->least || value > tunable->most) {
        return EINVAL;
    }
    *tunable->value = value;
    return 0;
}

static void report_process(Report *report, const Proc *process)
{
    struct vm_process record = {
        .pid = process->p_pid,
        .parent = process->p_pptr->p_pid,
        .group = process->p_pgrp,
        .uid = process->p_uid,
        .state = process->p_stat,
        .flags = process->p_flag,
        .priority = process->p_pri,
        .nice = process->p_nice,
        .channel = (uint32_t)process->p_wchan,
        .text_size = process->p_tsize,
        .data_size = process->p_dsize,
        .stack_size = process->p_ssize,
        .resident = process->p_rssize + mappings_resident(process),
        .text_resident = process->p_textp != NULL ? process->p_textp->x_rssize : 0,
        .table_size = process->p_szpt,
        .table_index = process->p_p0br != NULL ? table_map(process) - Userptmap + 1 : 0,
        .resident_time = process->p_time,
        .sleep_time = process->p_slptime,
        .ticks = process->p_ticks,
        .minor_faults = process->p_ru.ru_minflt,
        .major_faults = process->p_ru.ru_majflt,
        .swaps = process->p_ru.ru_nswap,
    };
    strlcpy(record.name, process->p_comm, sizeof record.name);
    emit(report, &record, sizeof record);
}

static void report_processes(Report *report)
{
    for (const Proc *process = proc; process < proc + nproc; process++) {
        if (process->p_stat != 0) {
            report_process(report, process);
        }
    }
}

static void report_texts(Report *report)
{
    for (const Text *shared = text; shared < text + ntext; shared++) {
        if (shared->x_count != 0) {
            struct vm_text record = {
                .size = shared->x_size,
                .resident = shared->x_rssize,
                .users = shared->x_count,
                .loaded_users = shared->x_ccount,
                .device = shared->x_device,
                .inode = shared->x_inode,
            };
            strlcpy(record.name, shared->x_name, sizeof record.name);
            emit(report, &record, sizeof record);
        }
    }
}

static int32_t free_on_device(int device)
{
    int32_t sectors = 0;
    for (const Mapent *run = swapmap.runs; run->m_size != 0; run++) {
        int32_t end = run->m_addr + run->m_size;
        for (int32_t start = run->m_addr; start < end; start = ROUND_UP(start + 1, dmmax)) {
            if (start / dmmax % NSWDEV == device) {
                sectors += MIN(end, ROUND_UP(start + 1, dmmax)) - start;
            }
        }
    }
    return sectors;
}

static void report_swap_devices(Report *report)
{
    for (int index = 0; index < NSWDEV && swdevt[index].sw_nblks != 0; index++) {
        struct vm_swap_device record = {swdevt[index].sw_dev, swdevt[index].sw_nblks,
                                        free_on_device(index)};
        emit(report, &record, sizeof record);
    }
}

static void report_map(Report *report, const Map *map)
{
    for (const Mapent *run = map->runs; run->m_size != 0; run++) {
        emit(report, &(struct vm_run){run->m_addr, run->m_size}, sizeof(struct vm_run));
    }
}

static void report_swap_map(Report *report)
{
    report_map(report, &swapmap);
}

static void report_kernel_map(Report *report)
{
    report_map(report, &kernelmap);
}

/* The report's process if it is in memory; otherwise NULL, with the report's error set. */
static Proc *loaded_process(Report *report)
{
    Proc *process = pfind(report->pid);
    if (process == NULL || !(process->p_flag & SLOAD)) {
        report->error = process == NULL ? ESRCH : EAGAIN;
    }
    return report->error == 0 ? process : NULL;
}

void describe_frame(struct vm_page *record, const Cmap *cluster, bool valid, bool dirty)
{
    int flags = cluster->c_flags;
    record->state = valid               ? VM_PAGE_RESIDENT
                    : flags & C_INTRANS ? VM_PAGE_IN_TRANSIT
                    : flags & C_FREE    ? VM_PAGE_FREE
                                        : VM_PAGE_RECLAIMABLE;
    record->dirty = dirty;
    record->locked = (flags & C_LOCK) != 0;
    record->place = cmtopg(cluster);
}

static struct vm_page describe_page(const Page *page)
{
    uint32_t entry = page_entry(page);
    struct vm_page record = {.address = page->address, .segment = VM_TEXT + page->type - CTEXT};
    switch (pte_state(entry)) {
    case PAGE_RESIDENT:
    case PAGE_RECLAIMABLE:
        describe_frame(&record, pgtocm(entry), entry & PTE_VALID, entry & PTE_MODIFIED);
        break;
    case PAGE_ZERO_FILL:
        record.state = VM_PAGE_ZERO_FILL;
        break;
    case PAGE_FILE_FILL:
        record.state = VM_PAGE_FILE_FILL;
        record.place = pte_block(entry);
        break;
    case PAGE_ON_SWAP:
        record.state = VM_PAGE_ON_SWAP;
        record.place = vtod(page);
        break;
    case PAGE_ON_SHARED_SWAP:
        record.state = VM_PAGE_ON_SWAP;
        record.place = pte_block(entry);
        break;
    }
    return record;
}

/* In order of address, so a stack from its last page to its first. */
static void report_segment(Report *report, ClusterType type)
{
    for (int index = 0;; index++) {
        Proc *process = loaded_process(report);
        int clusters = process != NULL ? segment_clusters(process, type) : 0;
        if (index >= clusters) {
            return;
        }
        Page page;
        page_in_segment(&page, process, type, type == CSTACK ? clusters - 1 - index : index);
        struct vm_page record = describe_page(&page);
        emit(report, &record, sizeof record);
    }
}

static void report_pages(Report *report)
{
    report_segment(report, CTEXT);
    report_segment(report, CDATA);
    struct vm_page record = {0};
    while (loaded_process(report) != NULL && mappings_next_page(pfind(report->pid), &record)) {
        emit(report, &record, sizeof record);
    }
    report_segment(report, CSTACK);
}

static void report_mappings(Report *report)
{
    struct vm_mapping record;
    report->error = pfind(report->pid) == NULL ? ESRCH : 0;
    for (int index = 0;
         pfind(report->pid) != NULL && mappings_describe(pfind(report->pid), index, &record);
         index++) {
        emit(report, &record, sizeof record);
    }
}

/* Its address is 0 if it has no swap. Past the last possible chunk its size is 0 or less. */
static struct vm_chunk describe_chunk(const Proc *process, int segment, int index)
{
    struct vm_chunk chunk = {.segment = segment};
    if (segment == VM_TEXT && process->p_textp != NULL && index < NXDAD) {
        chunk.address = process->p_textp->x_daddr[index];
        chunk.size = text_chunk_size(process->p_textp, index);
    } else if ((segment == VM_DATA || segment == VM_STACK) && index < NDMAP) {
        const User *user = user_of(process);
        chunk.address = (segment == VM_DATA ? &user->u_dmap : &user->u_smap)->dm_map[index];
        chunk.size = dmap_chunk_size(index);
    } else if (segment == VM_U_AREA && index == 0) {
        chunk.address = process->p_swaddr;
        chunk.size = UPAGES + process->p_szpt;
    }
    return chunk;
}

static void report_chunks(Report *report)
{
    for (int segment = VM_TEXT; segment <= VM_U_AREA; segment++) {
        for (int index = 0; loaded_process(report) != NULL; index++) {
            struct vm_chunk chunk = describe_chunk(pfind(report->pid), segment, index);
            if (chunk.size <= 0) {
                break;
            }
            if (chunk.address != 0) {
                emit(report, &chunk, sizeof chunk);
            }
        }
    }
}

static void report_messages(Report *report)
{
    uint32_t count = msgbuf->count;
    uint32_t oldest = msgbuf->next + sizeof msgbuf->text - count;
    for (uint32_t index = 0; index < count; index++) {
        emit(report, &msgbuf->text[(oldest + index) % sizeof msgbuf->text], 1);
    }
}

static void (*const reporters[])(Report *report) = {
    [VMINFO_SUMMARY] = report_summary,   [VMINFO_COUNTERS] = report_counters,
    [VMINFO_TUNABLES] = report_tunables, [VMINFO_PROCESSES] = report_processes,
    [VMINFO_TEXTS] = report_texts,       [VMINFO_SWAP_DEVICES] = report_swap_devices,
    [VMINFO_SWAP_MAP] = report_swap_map, [VMINFO_KERNEL_MAP] = report_kernel_map,
    [VMINFO_PAGES] = report_pages,       [VMINFO_CHUNKS] = report_chunks,
    [VMINFO_MESSAGES] = report_messages, [VMINFO_MAPPINGS] = report_mappings,
};

int sys_vminfo(const void *arguments, int32_t *result)
{
    const struct {
        uint32_t what;
        int32_t which;
        char *buffer;
        int32_t size;
    } *given = arguments;
    if (given->what == VMINFO_SET_TUNABLE) {
        return set_tunable(given->which, given->size);
    }
    if (given->what >= COUNT_OF(reporters)) {
        return EINVAL;
    }
    Report report = {.place = given->buffer, .room = MAX(given->size, 0), .pid = given->which};
    reporters[given->what](&report);
    result[0] = report.records;
    return report.error;
}
