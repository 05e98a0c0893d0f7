/*
 * Events from a kernel that has no probes. Each hook is at the first instruction of one of its
 * functions, and tells what is about to happen from the arguments and from who is calling.
 * Nothing is carried from one hook to the next, so a run can be joined at any moment.
 */
#include "emu/base/count.h"
#include "emu/observe/berkeley.h"
#include "emu/observe/scribe.h"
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

static const Machine *machine_of(const Scribe *scribe)
{
    return scribe->kernel->machine;
}

static uint32_t virtual_long(const Scribe *scribe, uint32_t address)
{
    const Machine *machine = machine_of(scribe);
    uint8_t bytes[SIZE_LONG] = {0};
    walk_read(&machine->memory, &machine->cpu->mmu.map, address, bytes, sizeof bytes);
    return load_little(bytes, SIZE_LONG);
}

/* Arguments count from 1. */
static uint32_t argument(const Scribe *scribe, uint32_t number)
{
    return virtual_long(scribe, machine_of(scribe)->cpu->r[AP] + number * SIZE_LONG);
}

static uint32_t saved(const Scribe *scribe, uint32_t offset)
{
    return virtual_long(scribe, machine_of(scribe)->cpu->r[FP] + offset);
}

static bool is_in(const Scribe *scribe, Landmark function, uint32_t pc)
{
    const uint32_t *landmarks = scribe->kernel->layout.landmarks;
    return pc > landmarks[function] && pc <= landmarks[function + 1];
}

static bool called_by(const Scribe *scribe, Landmark function)
{
    return is_in(scribe, function, saved(scribe, SAVED_PC));
}

static uint32_t landmark_value(const Scribe *scribe, Landmark variable)
{
    return system_long(machine_of(scribe), scribe->kernel->layout.landmarks[variable]);
}

static uint32_t slot_argument(const Scribe *scribe, uint32_t number)
{
    return kernel_process_slot(scribe->kernel, argument(scribe, number));
}

static uint32_t cluster_base(uint32_t address)
{
    return address & ~(CLUSTER_BYTES - 1);
}

static uint32_t frame_of(uint32_t pte)
{
    return pte & PTE_FRAME_MASK & ~1U;
}

static uint32_t current_pte(const Scribe *scribe, uint32_t address)
{
    const Machine *machine = machine_of(scribe);
    return walk_tables(&machine->memory, &machine->cpu->mmu.map, cluster_base(address), MODE_KERNEL,
                       ACCESS_READ)
        .pte;
}

static void emit_page(Scribe *scribe, ObserverEvent kind, uint32_t address, uint8_t path,
                      uint32_t frame, uint32_t block)
{
    KernelEvent event =
        scribe_page_event(scribe, kind, kernel_current_slot(scribe->kernel), address);
    event.detail = path;
    event.frame = frame;
    event.block = block;
    scribe_emit(scribe, event);
}

/* For a function that pagein has called: the address of the fault that pagein is serving. */
static uint32_t pagein_address(const Scribe *scribe)
{
    return virtual_long(scribe, saved(scribe, SAVED_AP) + SIZE_LONG);
}

/* A branch of that fault. */
static void emit_path(Scribe *scribe, ObserverPath path, uint32_t frame, uint32_t block)
{
    emit_page(scribe, OBSERVER_EVENT_PATH, pagein_address(scribe), (uint8_t)path, frame, block);
}

/* Faults */

static bool needs_only_its_valid_bit(const Scribe *scribe, uint32_t pte)
{
    Cluster cluster;
    kernel_read_cluster(scribe->kernel, frame_of(pte) / CLUSTER_PAGES, &cluster);
    return pte_kind(pte) == PTE_KIND_RECLAIMABLE &&
           !(cluster.flags & (OBSERVER_CLUSTER_FREE | OBSERVER_CLUSTER_IN_TRANSIT));
}

static void emit_fault(Scribe *scribe, uint32_t address, uint32_t pc)
{
    const uint32_t pte = current_pte(scribe, address);
    scribe_emit(scribe, scribe_fault(scribe, address, pc));
    if (needs_only_its_valid_bit(scribe, pte)) {
        emit_page(scribe, OBSERVER_EVENT_PATH, address, OBSERVER_PATH_RECLAIM, frame_of(pte), 0);
    }
}

/* Every page fault comes here, with the return address, the virtual address and the PC stacked. */
static void at_fast_reclaim(Scribe *scribe)
{
    const uint32_t stack = machine_of(scribe)->cpu->r[SP];
    const uint32_t address = virtual_long(scribe, stack + SIZE_LONG);
    const uint32_t pte = current_pte(scribe, address);
    emit_fault(scribe, address, virtual_long(scribe, stack + 2 * SIZE_LONG));
    if (needs_only_its_valid_bit(scribe, pte)) {
        emit_page(scribe, OBSERVER_EVENT_FAULT_DONE, address, NO_DETAIL, frame_of(pte), 0);
    }
}

/* Locking a page for raw I/O brings it in with no help from the hardware. */
static void at_pagein(Scribe *scribe)
{
    if (argument(scribe, 2) != 0) {
        emit_fault(scribe, argument(scribe, 1), saved(scribe, SAVED_PC));
    }
}

static void at_sleep(Scribe *scribe)
{
    if (called_by(scribe, AT_PAGEIN)) {
        const bool for_memory =
            argument(scribe, 1) == scribe->kernel->layout.variables[OBSERVER_FREEMEM];
        emit_path(scribe,
                  for_memory ? OBSERVER_PATH_WAIT_FOR_MEMORY : OBSERVER_PATH_WAIT_IN_TRANSIT,
                  NO_INDEX, 0);
    }
}

static void at_munlink(Scribe *scribe)
{
    const Kernel *kernel = scribe->kernel;
    const uint32_t index =
        (argument(scribe, 1) - kernel->tables.cmap) / kernel->layout.sizes[OBSERVER_STRUCT_CMAP];
    const uint32_t number = kernel_cluster_number(kernel, index);
    if (number == NO_INDEX || !called_by(scribe, AT_PAGEIN)) {
        return;
    }
    Cluster cluster;
    kernel_read_cluster(kernel, number, &cluster);
    if (cluster.flags & OBSERVER_CLUSTER_GONE) {
        emit_path(scribe,
                  cluster.device == MDEV_SWAP ? OBSERVER_PATH_HASH_SWAP : OBSERVER_PATH_HASH_FILE,
                  number * CLUSTER_PAGES, cluster.block);
    } else {
        emit_path(scribe, OBSERVER_PATH_RECLAIM_FREE, number * CLUSTER_PAGES, 0);
    }
}

/* pagein ends by flushing the TB for each cluster that it has touched. */
static void at_newptes(Scribe *scribe)
{
    if (!called_by(scribe, AT_PAGEIN)) {
        return;
    }
    const uint32_t address = pagein_address(scribe);
    if (cluster_base(address) == argument(scribe, 2) << PAGE_SHIFT) {
        emit_page(scribe, OBSERVER_EVENT_FAULT_DONE, address, NO_DETAIL,
                  frame_of(current_pte(scribe, address)), 0);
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
static void emit_filling(Scribe *scribe, Process *process, uint32_t place, KernelEvent event)
{
    const uint32_t pte = system_long(machine_of(scribe), place);
    Text text;
    event.kind = called_by(scribe, AT_PAGEIN) ? OBSERVER_EVENT_PATH : OBSERVER_EVENT_PREPAGE;
    if (pte_kind(pte) == PTE_KIND_ZERO_FILL) {
        event.detail = OBSERVER_PATH_ZERO_FILL;
    } else if (pte_kind(pte) == PTE_KIND_TEXT_FILL) {
        event.detail = OBSERVER_PATH_FILE_FILL;
        event.block = pte & PTE_BLOCK_MASK;
    } else {
        kernel_read_text(scribe->kernel, process->text, &text);
        kernel_read_dmaps(scribe->kernel, process);
        event.detail = OBSERVER_PATH_SWAP_READ;
        event.block = process_swap_address(&scribe->kernel->tables, process, &text, event.address);
    }
    scribe_emit(scribe, event);
}

static void emit_allocation(Scribe *scribe, Process *process, uint32_t place, uint32_t frame)
{
    const bool for_system = argument(scribe, 4) == TYPE_SYSTEM;
    KernelEvent event = scribe_page_event(scribe, OBSERVER_EVENT_ALLOCATE, process->slot,
                                          address_of_pte(process, place));
    event.frame = frame;
    if (for_system) {
        event.use = USE_SYSTEM;
        event.owner = NO_OWNER;
        event.address = NO_ADDRESS;
    }
    scribe_emit(scribe, event);
    if (called_by(scribe, AT_PAGEIN) || called_by(scribe, AT_KLUSTER) ||
        called_by(scribe, AT_FODKLUSTER)) {
        emit_filling(scribe, process, place, event);
    } else if (is_in(scribe, AT_VMDUP, virtual_long(scribe, saved(scribe, SAVED_FP) + SAVED_PC))) {
        event.kind = OBSERVER_EVENT_COPY;
        event.value = (uint32_t)process->parent_pid;
        scribe_emit(scribe, event);
    }
}

/* memall(pte, pages, process, type) takes clusters from the head of the free list. */
static void at_memall(Scribe *scribe)
{
    Kernel *kernel = scribe->kernel;
    const uint32_t pages = argument(scribe, 2);
    if (pages > kernel_variable(kernel, OBSERVER_FREEMEM) || pages > USRPT_LIMIT) {
        return;
    }
    Process process;
    Record head;
    kernel_read_process(kernel, slot_argument(scribe, 3), &process);
    kernel_read_record(kernel, OBSERVER_STRUCT_CMAP, kernel->tables.cmap, 0, &head);
    uint32_t number = kernel_cluster_number(kernel, kernel_field(kernel, &head, OBSERVER_C_NEXT));
    for (uint32_t page = 0; page < pages && number != NO_INDEX && process.pid != NO_PID;
         page += CLUSTER_PAGES) {
        Cluster cluster;
        kernel_read_cluster(kernel, number, &cluster);
        if (cluster.use != USE_NONE) {
            scribe_emit(scribe,
                        scribe_frame_event(scribe, OBSERVER_EVENT_EVICT, number * CLUSTER_PAGES));
        }
        emit_allocation(scribe, &process, argument(scribe, 1) + page * SIZE_LONG,
                        number * CLUSTER_PAGES);
        number = kernel_cluster_number(kernel, cluster.next);
    }
}

/* memfree(pte, pages, detach) */
static void at_memfree(Scribe *scribe)
{
    const uint32_t first = argument(scribe, 1);
    const uint32_t pages = argument(scribe, 2);
    const bool detach = argument(scribe, 3) != 0;
    const bool stolen = called_by(scribe, AT_CHECKPAGE) || called_by(scribe, AT_DPAGEOUT);
    const bool cleaned = called_by(scribe, AT_CLEANUP);
    const uint32_t limit = machine_of(scribe)->memory.size / PAGE_SIZE;
    for (uint32_t page = 0; page < pages && page < limit; page += CLUSTER_PAGES) {
        const uint32_t frame = frame_of(virtual_long(scribe, first + page * SIZE_LONG));
        KernelEvent event = scribe_frame_event(scribe, OBSERVER_EVENT_STEAL, frame);
        Cluster cluster;
        kernel_read_cluster(scribe->kernel, frame / CLUSTER_PAGES, &cluster);
        if (stolen || cleaned) {
            event.kind = cleaned ? OBSERVER_EVENT_CLEANED : OBSERVER_EVENT_STEAL;
            scribe_emit(scribe, event);
        }
        event.kind = OBSERVER_EVENT_FREE;
        event.detail = !detach || cluster.block != 0;
        scribe_emit(scribe, event);
    }
}

/* checkpage(index of cmap, which hand) */
static void at_checkpage(Scribe *scribe)
{
    Kernel *kernel = scribe->kernel;
    const uint32_t number = kernel_cluster_number(kernel, argument(scribe, 1));
    if (argument(scribe, 2) != FRONT_HAND || number == NO_INDEX) {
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
        scribe_emit(scribe,
                    scribe_frame_event(scribe, OBSERVER_EVENT_INVALIDATE, number * CLUSTER_PAGES));
    }
}

/* Swap */

/* swap(process, block, address, bytes, direction, flags, device) */
static void at_swap(Scribe *scribe)
{
    if ((uint16_t)argument(scribe, 7) != (uint16_t)landmark_value(scribe, AT_SWAPDEV)) {
        return;
    }
    KernelEvent transfer = scribe_event(scribe, OBSERVER_EVENT_SWAP_IO);
    transfer.block = argument(scribe, 2);
    transfer.value = (argument(scribe, 4) + PAGE_SIZE - 1) / PAGE_SIZE;
    transfer.detail = !(argument(scribe, 5) & B_READ);
    Process process;
    if (transfer.detail && !(argument(scribe, 6) & (B_UAREA | B_PAGET)) &&
        transfer.value <= scribe->kernel->tables.dmmax &&
        kernel_read_process(scribe->kernel, slot_argument(scribe, 1), &process)) {
        for (uint32_t page = 0; page < transfer.value; page += CLUSTER_PAGES) {
            const uint32_t address = argument(scribe, 3) + page * PAGE_SIZE;
            const uint32_t pte =
                system_long(machine_of(scribe), process_pte_place(&process, address));
            KernelEvent event = scribe_frame_event(scribe, OBSERVER_EVENT_PAGE_OUT, frame_of(pte));
            event.block = transfer.block + page;
            scribe_emit(scribe, event);
        }
    }
    scribe_emit(scribe, transfer);
}

/* Whether the swapper is short of memory or is making room is known only to its registers. */
static void at_swapout(Scribe *scribe)
{
    const uint32_t slot = slot_argument(scribe, 1);
    KernelEvent event = scribe_process_event(scribe, OBSERVER_EVENT_SWAP_OUT, slot);
    if (!called_by(scribe, AT_SCHED)) {
        event.detail = OBSERVER_SWAP_GROWTH;
    } else if (kernel_process_field(scribe->kernel, slot, OBSERVER_P_SLPTIME) >
               landmark_value(scribe, AT_MAXSLP)) {
        event.detail = OBSERVER_SWAP_LONG_SLEEP;
    } else if (landmark_value(scribe, AT_KMAPWNT) != 0) {
        event.detail = OBSERVER_SWAP_USERPTMAP;
    }
    scribe_remember(scribe, slot);
    scribe_emit(scribe, event);
}

/* Processes */

/* vrelswu(process) frees the swap of a u area that has just been read back. */
static void at_vrelswu(Scribe *scribe)
{
    scribe_emit(scribe,
                scribe_process_event(scribe, OBSERVER_EVENT_SWAP_IN, slot_argument(scribe, 1)));
}

static void at_swtch(Scribe *scribe)
{
    if (landmark_value(scribe, AT_WHICHQS) == 0) {
        scribe_emit(scribe, scribe_event(scribe, OBSERVER_EVENT_IDLE));
    }
}

/* R0 has the physical address of the next process's u area. */
static void at_resume(Scribe *scribe)
{
    const Machine *machine = machine_of(scribe);
    uint32_t process = 0;
    memory_read_long(&machine->memory, machine->cpu->r[0] + U_PROCP, &process);
    scribe_emit(scribe, scribe_process_event(scribe, OBSERVER_EVENT_SWITCH,
                                             kernel_process_slot(scribe->kernel, process)));
}

/* procdup(child, whether by vfork) */
static void at_procdup(Scribe *scribe)
{
    const KernelEvent parent =
        scribe_process_event(scribe, OBSERVER_EVENT_FORK, kernel_current_slot(scribe->kernel));
    KernelEvent event = scribe_process_event(scribe, OBSERVER_EVENT_FORK, slot_argument(scribe, 1));
    event.name = parent.name;
    event.value = (uint32_t)parent.pid;
    event.detail = argument(scribe, 2) != 0 ? OBSERVER_FORK_LEND : OBSERVER_FORK_COPY;
    scribe_emit(scribe, event);
}

/* execve ends by releasing the program's inode, once the process has its new name. */
static void at_iput(Scribe *scribe)
{
    const uint32_t end = scribe->kernel->layout.landmarks[AT_EXECVE_END];
    const bool failed = (uint8_t)virtual_long(scribe, U_AREA_BASE + U_ERROR) != 0;
    if (!failed && end - saved(scribe, SAVED_PC) <= EPILOGUE_SIZE) {
        const uint32_t slot = kernel_current_slot(scribe->kernel);
        scribe_emit(scribe, scribe_process_event(scribe, OBSERVER_EVENT_EXEC, slot));
    }
}

static void at_exit(Scribe *scribe)
{
    KernelEvent event =
        scribe_process_event(scribe, OBSERVER_EVENT_EXIT, kernel_current_slot(scribe->kernel));
    event.value = argument(scribe, 1);
    scribe_emit(scribe, event);
}

static void at_panic(Scribe *scribe)
{
    scribe_emit(scribe, scribe_event(scribe, OBSERVER_EVENT_PANIC));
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
        [AT_PAGEIN] = "pagein",   [AT_CHECKPAGE] = "checkpage", [AT_DPAGEOUT] = "dpageout",
        [AT_CLEANUP] = "cleanup", [AT_KLUSTER] = "kluster",     [AT_FODKLUSTER] = "fodkluster",
        [AT_VMDUP] = "vmdup",     [AT_SCHED] = "sched",         [AT_EXECVE] = "execve",
        [AT_SWAPDEV] = "swapdev", [AT_WHICHQS] = "whichqs",     [AT_KMAPWNT] = "kmapwnt",
        [AT_MAXSLP] = "maxslp",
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
        void (*fire)(Scribe *scribe);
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
            layout->probes[layout->probe_count++] =
                (Probe){.pc = symbol->address + hooks[i].offset, .on_entry = hooks[i].fire};
        }
    }
}
