/*
 * Page tables and u areas: getting them, resizing them and freeing them. Userptmap and its use are
 * Berkeley's.
 *
 * A table needs two things: a run of Userptmap, which gives it contiguous system addresses, and
 * wired clusters behind that run. To grow, it tries three ways in turn:
 *
 *   1. take the entries of Userptmap that follow its run, if they are free;
 *   2. move to a longer run;
 *   3. have the swapper swap the process out, to come back with a larger table.
 *
 * The PTEs of the stack and the u area are at the table's end, so they move whenever its size
 * changes. The kernel is running on that u area meanwhile, which decides the order of the steps.
 */
#include "vm/table.h"

#include "kern/probe.h"
#include "kern/tunable.h"
#include "vax/context.h"
#include "vax/machine.h"
#include "vm/page.h"
#include "vm/swap.h"
#include "vm/swap_lazy.h"
#include "vm/swapper.h"
#include "vm/vmmeter.h"

#define KERNEL_PAGE (PTE_VALID | PTE_MODIFIED | PTE_PROTECTION(PROTECTION_KW))

/* The entries that the swapper's and the pagedaemon's tables, and the gap between them, can take.
 */
#define FIXED_ENTRIES 8

TUNABLE(usrptsize, AUTOMATIC, 16, 16384, BOOT_ONLY, "entries of Userptmap: pages of page table");

uint32_t *usrpt;
uint32_t *Userptmap;
Map kernelmap;
int32_t wired_pages;

int table_space_size(void)
{
    if (usrptsize == AUTOMATIC) {
        usrptsize = MAX(1024, MIN((int32_t)physmem / 4, 8192));
    }
    usrptsize &= -CLSIZE;
    return usrptsize;
}

/* A table that moves has two runs for a moment. */
void table_init(void)
{
    usrpt = system_space_reserve(usrptsize);
    Userptmap = kvtopte(usrpt);
    rminit(&kernelmap, nproc + 2, 0);
    rmadd(&kernelmap, 1, usrptsize);
}

/* A child of vfork needs its parent in memory too, whose small table may be anywhere. */
bool table_size_is_possible(int size)
{
    return size <= (usrptsize - FIXED_ENTRIES) / 2 && size <= paged_pool_size() / 4;
}

/* The pagedaemon cannot free wired pages, so they must never be so many that paging stops. */
int32_t most_wired_pages(void)
{
    return paged_pool_size() * 5 / 8;
}

/* Whether so many more pages may be wired. */
static bool may_wire(int pages)
{
    return wired_pages + pages <= most_wired_pages();
}

/* The address in kernelmap of the process's run. */
static int32_t map_address(const Proc *process)
{
    return (process->p_p0br - usrpt) / NPTEPG + 1;
}

/* The system address of the table whose run starts at this address of kernelmap. */
static uint32_t *table_at(int32_t address)
{
    return usrpt + (address - 1) * NPTEPG;
}

uint32_t *table_map(const Proc *process)
{
    return Userptmap + map_address(process) - 1;
}

uint32_t *table_u_area(const Proc *process)
{
    return table_end(process) - UPAGES;
}

/* Takes a cluster that will not be paged, and returns its frame. Sleeps if none at all is free. */
static uint32_t wire_cluster(ClusterType type, int ndx, int index)
{
    if (freemem == 0) {
        memory_wait();
    }
    return cmtopg(memall(type, ndx, index));
}

/* Puts cleared memory behind the table's pages from `first` up to `size`. May sleep. */
static void map_pages(const Proc *process, int first, int size)
{
    uint32_t *map = table_map(process);
    for (int page = first; page < size; page += CLSIZE) {
        uint32_t frame = wire_cluster(CTABLE, process->p_ndx, page / CLSIZE);
        clear_bytes(frame_address(frame), CLBYTES);
        pte_pair_set(map + page, KERNEL_PAGE | frame);
    }
}

/* Frees the memory behind these entries of Userptmap, and drops them from the TB. */
static void unmap_pages(uint32_t *map, int pages)
{
    for (int page = 0; page < pages; page += CLSIZE) {
        memfree(pgtocm(map[page]));
        pte_pair_set(map + page, 0);
    }
    wired_pages -= pages;
    mtpr(PR_TBIA, 0);
}

/* Changes the protection in one PTE. */
static void protect(uint32_t *pte, Protection protection)
{
    *pte = (*pte & ~PTE_PROTECTION_MASK) | PTE_PROTECTION(protection);
}

/*
 * Gives the process's u area memory. May sleep. The user must be able to read sigcode, in the first
 * page. A kernel stack that overflows hits the red zone.
 */
static void map_u_area(Proc *process)
{
    uint32_t *ptes = table_u_area(process);
    for (int page = 0; page < UPAGES; page += CLSIZE) {
        uint32_t frame = wire_cluster(CUAREA, process - proc, page / CLSIZE);
        pte_pair_set(ptes + page, KERNEL_PAGE | frame);
    }
    protect(&ptes[0], PROTECTION_URKW);
    protect(&ptes[USER_STRUCT_PAGES], PROTECTION_KR);
    process->p_pcbb = (ptes[0] & PTE_FRAME_MASK) << PGSHIFT;
}

bool table_allocate(Proc *process, bool may_wait)
{
    int pages = process->p_szpt + UPAGES;
    if (!may_wire(pages) || (!may_wait && freemem < pages)) {
        return false;
    }
    int32_t address = rmalloc(&kernelmap, process->p_szpt);
    if (address == 0) {
        return false;
    }
    wired_pages += pages;
    process->p_p0br = table_at(address);
    map_pages(process, 0, process->p_szpt);
    map_u_area(process);
    return true;
}

void table_free(Proc *process)
{
    const uint32_t *u_area = table_u_area(process);
    for (int page = 0; page < UPAGES; page += CLSIZE) {
        memfree(pgtocm(u_area[page]));
    }
    wired_pages -= UPAGES;
    unmap_pages(table_map(process), process->p_szpt);
    rmfree(&kernelmap, map_address(process), process->p_szpt);
    process->p_p0br = NULL;
}

void table_move_stack(const Proc *process, int old_size)
{
    uint32_t *old_top = process->p_p0br + old_size * NPTEPG - UPAGES;
    uint32_t *new_top = table_u_area(process);
    if (old_top == new_top) {
        return;
    }
    clear_bytes(old_top, UPAGES * sizeof *old_top);
    for (int page = 1; page <= p1_size(process); page++) {
        new_top[-page] = old_top[-page];
        old_top[-page] = 0;
    }
}

/*
 * Makes the current process's table end at this size. The kernel is running on this u area, so its
 * PTEs are copied before the registers are changed.
 */
static void move_table_end(Proc *process, int size)
{
    const uint32_t *old_u_area = table_u_area(process);
    process->p_szpt = size;
    move_bytes(table_u_area(process), old_u_area, UPAGES * sizeof *old_u_area);
    context_load_regions(process);
}

/* Cuts the current process's table, which maps no stack, to this size. */
static void shrink(Proc *process, int size)
{
    int excess = process->p_szpt - size;
    move_table_end(process, size);
    unmap_pages(table_map(process) + size, excess);
    rmtrim(&kernelmap, map_address(process) + size, excess);
}

/*
 * Moves the current process's table to a run of this size, or returns false if there is none. That
 * copies no PTE: only the entries of Userptmap that map the table's pages.
 */
static bool move_to_longer_run(Proc *process, int size)
{
    int32_t address = rmalloc(&kernelmap, size);
    if (address == 0) {
        return false;
    }
    uint32_t *old_map = table_map(process);
    int32_t old_address = map_address(process);
    uint32_t map_bytes = process->p_szpt * sizeof *old_map;
    process->p_p0br = table_at(address);
    move_bytes(table_map(process), old_map, map_bytes);
    context_load_regions(process);
    clear_bytes(old_map, map_bytes);
    rmfree(&kernelmap, old_address, process->p_szpt);
    return true;
}

/*
 * Tries the first two ways, and returns whether one worked. It never sleeps, since it goes on only
 * if the memory is free.
 */
static bool grow_in_memory(Proc *process, int size)
{
    int old_size = process->p_szpt;
    int more = size - old_size;
    if (!may_wire(more) || freemem < more) {
        return false;
    }
    if (rmextend(&kernelmap, map_address(process) + old_size, more)) {
        cnt.v_ptgrow++;
        PROBE3(TABLE_GROWTH, process, size, OBSERVER_GROWTH_IN_PLACE);
    } else if (move_to_longer_run(process, size)) {
        cnt.v_ptmove++;
        PROBE3(TABLE_GROWTH, process, size, OBSERVER_GROWTH_MOVED);
    } else {
        return false;
    }
    wired_pages += more;
    map_pages(process, old_size, size);
    move_table_end(process, size);
    table_move_stack(process, old_size);
    return true;
}

/*
 * The third way. Sleeps until the process is back. Giving up all that it has may itself make room,
 * and the swapper will find or make the rest.
 */
static void grow_through_swap(Proc *process, int size)
{
    cnt.v_ptswap++;
    PROBE3(TABLE_GROWTH, process, size, OBSERVER_GROWTH_THROUGH_SWAP);
    process->p_swszpt = size;
    process->p_flag |= SGROW;
    swapper_wake();
    while (process->p_flag & SGROW) {
        sleep(&process->p_szpt, PSWP + 2);
    }
}

bool table_resize(int size, int32_t swap)
{
    Proc *process = curproc;
    int old_size = process->p_szpt;
    bool must_leave = size > old_size && !grow_in_memory(process, size);
    if (must_leave && lazy_swap && !lazy_provide_all(process)) {
        return false;
    }
    swap_free(process->p_swaddr, UPAGES + old_size);
    process->p_swaddr = swap;
    if (size < old_size) {
        shrink(process, size);
    } else if (must_leave) {
        grow_through_swap(process, size);
    }
    return true;
}
