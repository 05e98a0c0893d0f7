/*
 * Events from a kernel that has no probes. Each hook is at the first instruction of one of its
 * functions, and tells what is about to happen from the arguments and from who is calling.
 * Nothing is carried from one hook to the next, so a run can be joined at any moment.
 */
#include "emu/base/count.h"
#include "emu/observe/berkeley.h"
#include "emu/observe/event_source.h"
#include "mmu/bytes.h"

enum {
    ENTRY_MASK_SIZE = 2,
    EPILOGUE_SIZE = 16, /* more than can follow a function's last call */
    SAVED_AP = 8,       /* offsets in a call frame */
    SAVED_FP = 12,
    SAVED_PC = 16,
    FRONT_HAND = 1,
    TYPE_SYSTEM = 0,
    B_READ = 0x1,
    B_UAREA = 0x800,
    B_PAGET = 0x1000,
};

static const Machine *machine_of(const EventSource *source)
{
    return source->kernel->machine;
}

static uint32_t virtual_long(const EventSource *source, uint32_t address)
{
    const Machine *machine = machine_of(source);
    uint8_t bytes[SIZE_LONG] = {0};
    walk_read(&machine->memory, &machine->cpu->mmu.map, address, bytes, sizeof bytes);
    return load_little(bytes, SIZE_LONG);
}

/* Arguments count from 1. */
static uint32_t argument(const EventSource *source, uint32_t number)
{
    return virtual_long(source, machine_of(source)->cpu->r[AP] + number * SIZE_LONG);
}

static uint32_t saved(const EventSource *source, uint32_t offset)
{
    return virtual_long(source, machine_of(source)->cpu->r[FP] + offset);
}

static bool is_in(const EventSource *source, Landmark function, uint32_t pc)
{
    const uint32_t *landmarks = source->kernel->layout.landmarks;
    return pc > landmarks[function] && pc <= landmarks[function + 1];
}

static bool called_by(const EventSource *source, Landmark function)
{
    return is_in(source, function, saved(source, SAVED_PC));
}

static uint32_t landmark_value(const EventSource *source, Landmark variable)
{
    return system_long(machine_of(source), source->kernel->layout.landmarks[variable]);
}

static uint32_t slot_argument(const EventSource *source, uint32_t number)
{
    return kernel_process_slot(source->kernel, argument(source, number));
}

static uint32_t cluster_base(uint32_t address)
{
    return address & ~(CLUSTER_BYTES - 1);
}

static uint32_t frame_of(uint32_t pte)
{
    return pte & PTE_FRAME_MASK & ~1U;
}

static uint32_t current_pte(const EventSource *source, uint32_t address)
{
    const Machine *machine = machine_of(source);
    return walk_tables(&machine->memory, &machine->cpu->mmu.map, cluster_base(address), MODE_KERNEL,
                       ACCESS_READ)
        .pte;
}

static void emit_page(EventSource *source, ObserverEvent kind, uint32_t address, uint8_t path,
                      uint32_t frame, uint32_t block)
{
    KernelEvent event = new_page_event(source, kind, kernel_current_slot(source->kernel), address);
    event.detail = path;
    event.frame = frame;
    event.block = block;
    emit_event(source, event);
}

/* For a function that pagein has called: the address of the fault that pagein is serving. */
static uint32_t pagein_address(const EventSource *source)
{
    return virtual_long(source, saved(source, SAVED_AP) + SIZE_LONG);
}

/* A branch of that fault. */
static void emit_path(EventSource *source, ObserverPath path, uint32_t frame, uint32_t block)
{
    emit_page(source, OBSERVER_EVENT_PATH, pagein_address(source), (uint8_t)path, frame, block);
}

/* Faults */

static bool needs_only_its_valid_bit(const EventSource *source, uint32_t pte)
{
    Cluster cluster;
    kernel_read_cluster(source->kernel, frame_of(pte) / CLUSTER_PAGES, &cluster);
    return pte_kind(pte) == PTE_KIND_RECLAIMABLE &&
           !(cluster.flags & (OBSERVER_CLUSTER_FREE | OBSERVER_CLUSTER_IN_TRANSIT));
}

static void emit_fault(EventSource *source, uint32_t address, uint32_t pc)
{
    const uint32_t pte = current_pte(source, address);
    emit_event(source, new_fault_event(source, address, pc));
    if (needs_only_its_valid_bit(source, pte)) {
        emit_page(source, OBSERVER_EVENT_PATH, address, OBSERVER_PATH_RECLAIM, frame_of(pte), 0);
    }
}

/* Every page fault comes here, with the return address, the virtual address and the PC stacked. */
static void at_fast_reclaim(EventSource *source)
{
    const uint32_t stack = machine_of(source)->cpu->r[SP];
    const uint32_t address = virtual_long(source, stack + SIZE_LONG);
    const uint32_t pte = current_pte(source, address);
    emit_fault(source, address, virtual_long(source, stack + 2 * SIZE_LONG));
    if (needs_only_its_valid_bit(source, pte)) {
        emit_page(source, OBSERVER_EVENT_FAULT_DONE, address, NO_DETAIL, frame_of(pte), 0);
    }
}

/* Locking a page for raw I/O brings it in with no help from the hardware. */
static void at_pagein(EventSource *source)
{
    if (argument(source, 2) != 0) {
        emit_fault(source, argument(source, 1), saved(source, SAVED_PC));
    }
}

static void at_sleep(EventSource *source)
{
    if (called_by(source, AT_PAGEIN)) {
        const bool for_memory =
            argument(source, 1) == source->kernel->layout.variables[OBSERVER_FREEMEM];
        emit_path(source,
                  for_memory ? OBSERVER_PATH_WAIT_FOR_MEMORY : OBSERVER_PATH_WAIT_IN_TRANSIT,
                  NO_INDEX, 0);
    }
}

static void at_munlink(EventSource *source)
{
    const Kernel *kernel = source->kernel;
    const uint32_t index =
        (argument(source, 1) - kernel->tables.cmap) / kernel->layout.sizes[OBSERVER_STRUCT_CMAP];
    const uint32_t number = kernel->layout.release->is_42 ? argument(source, 1) / CLUSTER_PAGES
                                                          : kernel_cluster_number(kernel, index);
    if (number == NO_INDEX || !called_by(source, AT_PAGEIN)) {
        return;
    }
    Cluster cluster;
    kernel_read_cluster(kernel, number, &cluster);
    if (cluster.flags & OBSERVER_CLUSTER_GONE) {
        emit_path(source,
                  cluster.device == MDEV_SWAP ? OBSERVER_PATH_HASH_SWAP : OBSERVER_PATH_HASH_FILE,
                  number * CLUSTER_PAGES, cluster.block);
    } else {
        emit_path(source, OBSERVER_PATH_RECLAIM_FREE, number * CLUSTER_PAGES, 0);
    }
}

/* pagein ends by flushing the TB for each cluster that it has touched. */
static void at_newptes(EventSource *source)
{
    if (!called_by(source, AT_PAGEIN)) {
        return;
    }
    const uint32_t address = pagein_address(source);
    if (cluster_base(address) == argument(source, 2) << PAGE_SHIFT) {
        emit_page(source, OBSERVER_EVENT_FAULT_DONE, address, NO_DETAIL,
                  frame_of(current_pte(source, address)), 0);
    }
}

/* Memory */

static uint32_t address_of_pte(const Process *process, uint32_t place)
{
    const uint32_t page = (place - process->map.p0br) / SIZE_LONG;
    return page < process->map.p0lr ? page << PAGE_SHIFT
                                    : SYSTEM_BASE / 2 + (place - process->map.p1br) * PTES_PER_PAGE;
}

/* Says how the frame is to be filled, from the PTE that it is about to replace. */
static void emit_filling(EventSource *source, Process *process, uint32_t place, KernelEvent event)
{
    const uint32_t pte =
        standard_pte(source->kernel->layout.has_file_ptes, system_long(machine_of(source), place));
    Text text;
    event.kind = called_by(source, AT_PAGEIN) ? OBSERVER_EVENT_PATH : OBSERVER_EVENT_PREPAGE;
    if (pte_kind(pte) == PTE_KIND_ZERO_FILL) {
        event.detail = OBSERVER_PATH_ZERO_FILL;
    } else if (pte_kind(pte) == PTE_KIND_TEXT_FILL) {
        event.detail = OBSERVER_PATH_FILE_FILL;
        event.block = pte & PTE_BLOCK_MASK;
    } else {
        kernel_read_text(source->kernel, process->text, &text);
        kernel_read_dmaps(source->kernel, process);
        event.detail = OBSERVER_PATH_SWAP_READ;
        event.block = process_swap_address(&source->kernel->tables, process, &text, event.address);
    }
    emit_event(source, event);
}

static void emit_allocation(EventSource *source, Process *process, uint32_t place, uint32_t frame)
{
    const bool for_system = argument(source, 4) == TYPE_SYSTEM;
    KernelEvent event = new_page_event(source, OBSERVER_EVENT_ALLOCATE, process->slot,
                                       address_of_pte(process, place));
    event.frame = frame;
    if (for_system) {
        event.use = USE_SYSTEM;
        event.owner = NO_OWNER;
        event.address = NO_ADDRESS;
    }
    emit_event(source, event);
    if (called_by(source, AT_PAGEIN) || called_by(source, AT_KLUSTER) ||
        called_by(source, AT_FODKLUSTER)) {
        emit_filling(source, process, place, event);
    } else if (is_in(source, AT_VMDUP, virtual_long(source, saved(source, SAVED_FP) + SAVED_PC))) {
        event.kind = OBSERVER_EVENT_COPY;
        event.value = (uint32_t)process->parent_pid;
        emit_event(source, event);
    }
}

/* memall(pte, pages, process, type) takes clusters from the head of the free list. */
static void at_memall(EventSource *source)
{
    Kernel *kernel = source->kernel;
    const uint32_t pages = argument(source, 2);
    if (pages > kernel_variable(kernel, OBSERVER_FREEMEM) || pages > USRPT_LIMIT) {
        return;
    }
    Process process;
    Record head;
    kernel_read_process(kernel, slot_argument(source, 3), &process);
    kernel_read_record(kernel, OBSERVER_STRUCT_CMAP, kernel->tables.cmap, 0, &head);
    uint32_t number = kernel_cluster_number(kernel, kernel_field(kernel, &head, OBSERVER_C_NEXT));
    for (uint32_t page = 0; page < pages && number != NO_INDEX && process.pid != NO_PID;
         page += CLUSTER_PAGES) {
        Cluster cluster;
        kernel_read_cluster(kernel, number, &cluster);
        if (cluster.use != USE_NONE) {
            emit_event(source,
                       new_frame_event(source, OBSERVER_EVENT_EVICT, number * CLUSTER_PAGES));
        }
        emit_allocation(source, &process, argument(source, 1) + page * SIZE_LONG,
                        number * CLUSTER_PAGES);
        number = kernel_cluster_number(kernel, cluster.next);
    }
}

static uint16_t phrase_of_steal(const EventSource *source)
{
    return log_intern_text(source->log, called_by(source, AT_DPAGEOUT)
                                            ? "taken, behind a process that reads in sequence"
                                            : "taken by the clock");
}

/* memfree(pte, pages, detach) */
static void at_memfree(EventSource *source)
{
    const uint32_t first = argument(source, 1);
    const uint32_t pages = argument(source, 2);
    const bool detach = argument(source, 3) != 0;
    const bool stolen = called_by(source, AT_CHECKPAGE) || called_by(source, AT_PAGEOUT) ||
                        called_by(source, AT_DPAGEOUT);
    const bool cleaned = called_by(source, AT_CLEANUP);
    const uint32_t limit = machine_of(source)->memory.size / PAGE_SIZE;
    for (uint32_t page = 0; page < pages && page < limit; page += CLUSTER_PAGES) {
        const uint32_t frame = frame_of(virtual_long(source, first + page * SIZE_LONG));
        KernelEvent event = new_frame_event(source, OBSERVER_EVENT_STEAL, frame);
        Cluster cluster;
        kernel_read_cluster(source->kernel, frame / CLUSTER_PAGES, &cluster);
        if (stolen || cleaned) {
            KernelEvent cause = event;
            cause.kind = cleaned ? OBSERVER_EVENT_CLEANED : OBSERVER_EVENT_STEAL;
            cause.phrase = cleaned ? 0 : phrase_of_steal(source);
            emit_event(source, cause);
        }
        event.kind = OBSERVER_EVENT_FREE;
        event.detail = !detach || cluster.block != 0;
        emit_event(source, event);
    }
}

/* checkpage(index of cmap, which hand) */
static void at_checkpage(EventSource *source)
{
    Kernel *kernel = source->kernel;
    const uint32_t number = kernel_cluster_number(kernel, argument(source, 1));
    if (argument(source, 2) != FRONT_HAND || number == NO_INDEX) {
        return;
    }
    Cluster cluster;
    Text text;
    Process process;
    kernel_read_cluster(kernel, number, &cluster);
    if (cluster.flags & (OBSERVER_CLUSTER_FREE | OBSERVER_CLUSTER_LOCKED)) {
        return;
    }
    uint32_t slot = cluster.owner;
    if (cluster.use == USE_TEXT) {
        kernel_read_text(kernel, cluster.owner, &text);
        slot = text.first_user;
    }
    if (kernel_read_process(kernel, slot, &process) &&
        (system_long(kernel->machine, process_pte_place(&process, cluster.address)) & PTE_VALID)) {
        KernelEvent event =
            new_frame_event(source, OBSERVER_EVENT_INVALIDATE, number * CLUSTER_PAGES);
        event.phrase = log_intern_text(
            source->log, vocabulary_policy(&kernel->layout.vocabulary, 0)->invalidated);
        emit_event(source, event);
    }
}

/* Swap */

/* swap(process, block, address, bytes, direction, flags, device) */
static void at_swap(EventSource *source)
{
    if ((uint16_t)argument(source, 7) != (uint16_t)landmark_value(source, AT_SWAPDEV)) {
        return;
    }
    KernelEvent transfer = new_event(source, OBSERVER_EVENT_SWAP_IO);
    transfer.block = argument(source, 2);
    transfer.value = (argument(source, 4) + PAGE_SIZE - 1) / PAGE_SIZE;
    transfer.detail = !(argument(source, 5) & B_READ);
    Process process;
    if (transfer.detail && !(argument(source, 6) & (B_UAREA | B_PAGET)) &&
        transfer.value <= source->kernel->tables.dmmax &&
        kernel_read_process(source->kernel, slot_argument(source, 1), &process)) {
        for (uint32_t page = 0; page < transfer.value; page += CLUSTER_PAGES) {
            const uint32_t address = argument(source, 3) + page * PAGE_SIZE;
            const uint32_t pte =
                system_long(machine_of(source), process_pte_place(&process, address));
            KernelEvent event = new_frame_event(source, OBSERVER_EVENT_PAGE_OUT, frame_of(pte));
            event.block = transfer.block + page;
            emit_event(source, event);
        }
    }
    emit_event(source, transfer);
}

/* Whether the swapper is short of memory or is making room is known only to its registers. */
static void at_swapout(EventSource *source)
{
    const uint32_t slot = slot_argument(source, 1);
    KernelEvent event = new_process_event(source, OBSERVER_EVENT_SWAP_OUT, slot);
    if (!called_by(source, AT_SCHED)) {
        event.detail = OBSERVER_SWAP_GROWTH;
    } else if (kernel_process_field(source->kernel, slot, OBSERVER_P_SLPTIME) >
               landmark_value(source, AT_MAXSLP)) {
        event.detail = OBSERVER_SWAP_LONG_SLEEP;
    } else if (landmark_value(source, AT_KMAPWNT) != 0) {
        event.detail = OBSERVER_SWAP_USERPTMAP;
    }
    remember_u_area(source, slot);
    emit_event(source, event);
}

/* Processes */

/* vrelswu(process) frees the swap of a u area that has just been read back. */
static void at_vrelswu(EventSource *source)
{
    emit_event(source, new_process_event(source, OBSERVER_EVENT_SWAP_IN, slot_argument(source, 1)));
}

static void at_swtch(EventSource *source)
{
    if (landmark_value(source, AT_WHICHQS) == 0) {
        emit_event(source, new_event(source, OBSERVER_EVENT_IDLE));
    }
}

/* R0 has the physical address of the next process's u area. */
static void at_resume(EventSource *source)
{
    const Machine *machine = machine_of(source);
    uint32_t process = 0;
    memory_read_long(&machine->memory, machine->cpu->r[0] + source->kernel->layout.release->u_procp,
                     &process);
    emit_event(source, new_process_event(source, OBSERVER_EVENT_SWITCH,
                                         kernel_process_slot(source->kernel, process)));
}

/* procdup(child, whether by vfork) */
static void at_procdup(EventSource *source)
{
    const KernelEvent parent =
        new_process_event(source, OBSERVER_EVENT_FORK, kernel_current_slot(source->kernel));
    KernelEvent event = new_process_event(source, OBSERVER_EVENT_FORK, slot_argument(source, 1));
    event.name = parent.name;
    event.value = (uint32_t)parent.pid;
    event.detail = argument(source, 2) != 0 ? OBSERVER_FORK_LEND : OBSERVER_FORK_COPY;
    emit_event(source, event);
}

/* execve ends by releasing the program's inode, once the process has its new name. */
static void at_iput(EventSource *source)
{
    const uint32_t end = source->kernel->layout.landmarks[AT_EXECVE_END];
    const bool failed =
        (uint8_t)virtual_long(source, source->kernel->layout.u_area +
                                          source->kernel->layout.release->u_error) != 0;
    if (!failed && end - saved(source, SAVED_PC) <= EPILOGUE_SIZE) {
        const uint32_t slot = kernel_current_slot(source->kernel);
        emit_event(source, new_process_event(source, OBSERVER_EVENT_EXEC, slot));
    }
}

static void at_exit(EventSource *source)
{
    KernelEvent event =
        new_process_event(source, OBSERVER_EVENT_EXIT, kernel_current_slot(source->kernel));
    event.value = argument(source, 1);
    emit_event(source, event);
}

static void at_panic(EventSource *source)
{
    emit_event(source, new_event(source, OBSERVER_EVENT_PANIC));
}

/* Finding them in the symbol table */

static void mark_function(Layout *layout, const Symbols *symbols, Landmark landmark,
                          const char *name)
{
    const Symbol *function = symbols_find(symbols, name);
    if (function != NULL && function != symbols_get(symbols, symbols_count(symbols) - 1)) {
        layout->landmarks[landmark] = function[0].address;
        layout->landmarks[landmark + 1] = function[1].address;
    }
}

static void add_landmarks(Layout *layout, const Symbols *symbols)
{
    static const char *const landmarks[LANDMARK_COUNT] = {
        [AT_PAGEIN] = "pagein",      [AT_CHECKPAGE] = "checkpage", [AT_DPAGEOUT] = "dpageout",
        [AT_CLEANUP] = "cleanup",    [AT_KLUSTER] = "kluster",     [AT_FODKLUSTER] = "fodkluster",
        [AT_VMDUP] = "vmdup",        [AT_SCHED] = "sched",         [AT_EXECVE] = "execve",
        [AT_SWAPDEV] = "swapdev",    [AT_WHICHQS] = "whichqs",     [AT_KMAPWNT] = "kmapwnt",
        [AT_MAXSLP] = "maxslp",      [AT_PAGEOUT] = "pageout",     [AT_PROC_END] = "procNPROC",
        [AT_TEXT_END] = "textNTEXT", [AT_HAND] = "hand",
    };
    for (uint32_t i = 0; i < LANDMARK_COUNT; i++) {
        const Symbol *symbol = landmarks[i] != NULL ? symbols_find(symbols, landmarks[i]) : NULL;
        if (symbol != NULL && i < FIRST_VARIABLE_LANDMARK) {
            mark_function(layout, symbols, (Landmark)i, landmarks[i]);
        } else if (symbol != NULL) {
            layout->landmarks[i] = symbol->address;
        }
    }
}

void berkeley_add_probes(Layout *layout, const Symbols *symbols)
{
    static const struct {
        const char *function;
        uint32_t offset; /* 0 for a routine that JSB calls, which has no entry mask */
        void (*fire)(EventSource *source);
    } hooks[] = {
        {"Fastreclaim", 0, at_fast_reclaim},
        {"Swtch", 0, at_swtch},
        {"Resume", 0, at_resume},
        {"pagein", ENTRY_MASK_SIZE, at_pagein},
        {"sleep", ENTRY_MASK_SIZE, at_sleep},
        {"munlink", ENTRY_MASK_SIZE, at_munlink},
        {"newptes", ENTRY_MASK_SIZE, at_newptes},
        {"memall", ENTRY_MASK_SIZE, at_memall},
        {"memfree", ENTRY_MASK_SIZE, at_memfree},
        {"checkpage", ENTRY_MASK_SIZE, at_checkpage},
        {"swap", ENTRY_MASK_SIZE, at_swap},
        {"swapout", ENTRY_MASK_SIZE, at_swapout},
        {"vrelswu", ENTRY_MASK_SIZE, at_vrelswu},
        {"procdup", ENTRY_MASK_SIZE, at_procdup},
        {"iput", ENTRY_MASK_SIZE, at_iput},
        {"exit", ENTRY_MASK_SIZE, at_exit},
        {"panic", ENTRY_MASK_SIZE, at_panic},
    };
    add_landmarks(layout, symbols);
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        const Symbol *symbol = symbols_find(symbols, hooks[i].function);
        if (symbol != NULL) {
            layout->probes[layout->probe_count++] = (Probe){.pc = symbol->address + hooks[i].offset,
                                                            .on_entry = hooks[i].fire,
                                                            .source = hooks[i].function};
        }
    }
}
