/*
 * Making an address space, changing its size, and destroying it.
 *
 * Every change that needs more follows one order, so that it either fails with nothing changed or
 * cannot fail at all:
 *
 *   1. Reserve swap for the new sizes, and for the new page table.
 *   2. Make the page table large enough. This may swap the process out and in.
 *   3. Write fill-on-demand PTEs for the new pages. They cost no memory until they are touched.
 *
 * Shrinking goes the other way: wait for page-outs to end, free the memory, clear the PTEs, free
 * the swap. Either way the hardware's length registers are loaded last, which also empties the TB
 * of the process's entries.
 */
#include "vm/space.h"

#include "kern/probe.h"
#include "mmap/mmap.h"
#include "vm/cow.h"
#include "vm/pageout.h"
#include "vm/swap.h"
#include "vm/swapper.h"
#include "vm/table.h"
#include "vm/vmmeter.h"

#include <string.h>

#define MAX_SEGMENT_BYTES (24 * 1024 * 1024) /* with the largest text, what c_page can count */
#define STACK_INCREMENT 4                    /* pages added beyond the one that was touched */

int32_t segment_max_bytes(void)
{
    return MIN(dmap_capacity() * NBPG, MAX_SEGMENT_BYTES);
}

void space_cancel(Reservation *reservation)
{
    dmap_resize(&reservation->dmap, 0);
    dmap_resize(&reservation->smap, 0);
    if (reservation->swaddr != 0) {
        swap_free(reservation->swaddr, UPAGES + reservation->szpt);
    }
}

/* Reserves swap for a u area and a table of this size. Returns its address, or 0. */
static int32_t reserve_for_table(int size)
{
    return table_size_is_possible(size) ? swap_allocate(UPAGES + size) : 0;
}

bool space_reserve(Reservation *reservation, int tsize, int dsize, int ssize, int msize)
{
    clear_bytes(reservation, sizeof *reservation);
    reservation->tsize = tsize;
    reservation->dsize = dsize;
    reservation->ssize = ssize;
    reservation->szpt = table_size_for(tsize + dsize + MAX(ssize, msize));
    reservation->swaddr = reserve_for_table(reservation->szpt);
    if (reservation->swaddr != 0 && dmap_resize(&reservation->dmap, dsize) &&
        dmap_resize(&reservation->smap, ssize)) {
        return true;
    }
    space_cancel(reservation);
    return false;
}

void space_note_swap(Proc *process, const Dmap *data, const Dmap *stack)
{
    process->p_swsize = data->dm_alloc + stack->dm_alloc;
    process->p_swslack = dmap_slack(data, process->p_dsize) + dmap_slack(stack, process->p_ssize);
}

/* Tells the hardware, and the process's figures, that the current process has changed size. */
static void note_new_sizes(Proc *process)
{
    space_note_swap(process, &u.u_dmap, &u.u_smap);
    context_load_regions(process);
}

int space_build(const Reservation *reservation, Text *shared, int file_pages)
{
    Proc *process = curproc;
    table_resize(reservation->szpt, reservation->swaddr);
    keep_in_memory(process);
    u.u_dmap = reservation->dmap;
    u.u_smap = reservation->smap;
    process->p_textp = shared;
    process->p_tsize = reservation->tsize;
    process->p_dsize = reservation->dsize;
    process->p_ssize = reservation->ssize;
    note_new_sizes(process);

    uint32_t *data = process->p_p0br + process->p_tsize;
    vinizfod(data + file_pages, process->p_dsize - file_pages, DATA_PROTECTION);
    vinizfod(table_u_area(process) - process->p_ssize, process->p_ssize, DATA_PROTECTION);
    int error = shared != NULL ? text_attach(process) : 0;
    if (error == 0 && file_pages != 0) {
        uint32_t offset = CLBYTES + process->p_tsize * NBPG;
        error = vinifod(data, file_pages, DATA_PROTECTION, shared->x_iptr, offset);
    }
    allow_swapping(process);
    return error;
}

/* Makes PTEs allow no access. */
static void clear_ptes(uint32_t *pte, int pages)
{
    memset(pte, 0, pages * sizeof *pte);
}

/*
 * Cuts the current process's data to so many pages. May sleep: its swap must not go to somebody
 * else while a page is still being written to it, so it waits for those writes first.
 */
static void shrink_data(Proc *process, int size)
{
    keep_in_memory(process);
    pageouts_drain(process);
    segment_detach(process, CDATA, size / CLSIZE);
    cow_count_segment(process, CDATA, size / CLSIZE, -1);
    clear_ptes(process->p_p0br + process->p_tsize + size, process->p_dsize - size);
    process->p_dsize = size;
    dmap_resize(&u.u_dmap, size);
    note_new_sizes(process);
    allow_swapping(process);
}

void space_release(void)
{
    Proc *process = curproc;
    if (process->p_flag & SVFORK) {
        space_give_back();
        return;
    }
    shrink_data(process, 0);
    segment_detach(process, CSTACK, 0);
    cow_count_segment(process, CSTACK, 0, -1);
    clear_ptes(table_u_area(process) - process->p_ssize, process->p_ssize);
    process->p_ssize = 0;
    dmap_resize(&u.u_smap, 0);

    Text *shared = process->p_textp;
    if (shared != NULL) {
        keep_in_memory(process);
        text_detach(process);
        clear_ptes(process->p_p0br, process->p_tsize);
        process->p_tsize = 0;
        process->p_textp = NULL;
        allow_swapping(process);
    }
    note_new_sizes(process);
    if (shared != NULL) {
        text_release(shared);
    }
    if (process->p_maps != NULL) {
        mappings_release(process);
    }
}

void space_destroy(Proc *process)
{
    swap_free(process->p_swaddr, UPAGES + process->p_szpt);
    process->p_swaddr = 0;
    table_free(process);
    process->p_szpt = 0;
    process->p_flag &= ~SLOAD;
}

/*
 * Finds room in the current process's table for the PTEs of a data segment and a P1 this large. May
 * sleep. Returns false, having changed nothing, if there is none.
 */
static bool fit_table(int dsize, int p1size)
{
    int table = table_size_for(curproc->p_tsize + dsize + MAX(p1size, p1_size(curproc)));
    if (table <= curproc->p_szpt) {
        return true;
    }
    int32_t swap = reserve_for_table(table);
    if (swap == 0) {
        return false;
    }
    reshaping++;
    bool resized = table_resize(table, swap);
    reshaping--;
    if (!resized) {
        swap_free(swap, UPAGES + table);
    }
    return resized;
}

/*
 * Steps 1 and 2, for segments of these sizes, one of which is larger than now. May sleep. Returns
 * false, having changed nothing, if there is no room.
 */
static bool make_room(int dsize, int ssize)
{
    if (dmap_resize(&u.u_dmap, dsize) && dmap_resize(&u.u_smap, ssize) && fit_table(dsize, ssize)) {
        return true;
    }
    dmap_resize(&u.u_dmap, curproc->p_dsize);
    dmap_resize(&u.u_smap, curproc->p_ssize);
    return false;
}

/* The unused middle of a table may have the PTEs of a u area that has moved. */
bool space_extend_p1(int pages)
{
    Proc *process = curproc;
    if (!fit_table(process->p_dsize, pages)) {
        return false;
    }
    if (pages > p1_size(process)) {
        clear_ptes(table_u_area(process) - pages, pages - p1_size(process));
        process->p_msize = pages;
        context_load_regions(process);
    }
    return true;
}

/* New pages cost no memory until they are touched: they are only zero-fill PTEs. */
int sys_brk(const void *arguments, UNUSED int32_t *result)
{
    const uint32_t *address = arguments;
    Proc *process = curproc;
    uint32_t start = process->p_tsize * NBPG;
    uint32_t bytes = MAX(*address, start) - start;
    int size = ROUND_UP(MIN(bytes, P1BASE), CLBYTES) >> PGSHIFT;
    int more = size - process->p_dsize;
    if (more < 0) {
        shrink_data(process, size);
    } else if (more > 0) {
        if (bytes > (uint32_t)u.u_rlimit[RLIMIT_DATA].rlim_cur ||
            !make_room(size, process->p_ssize)) {
            return ENOMEM;
        }
        vinizfod(process->p_p0br + process->p_tsize + process->p_dsize, more, DATA_PROTECTION);
        process->p_dsize = size;
        note_new_sizes(process);
    }
    return 0;
}

bool grow(uint32_t address)
{
    Proc *process = curproc;
    int limit = (u.u_rlimit[RLIMIT_STACK].rlim_cur & -CLBYTES) >> PGSHIFT;
    limit = MIN(limit, mappings_stack_room(process));
    if (address < P1BASE || address >= USRSTACK) {
        return false;
    }
    int needed = ROUND_UP(USRSTACK - address, CLBYTES) >> PGSHIFT;
    if (needed <= process->p_ssize || needed > limit) {
        return false;
    }
    int size = MIN(needed + STACK_INCREMENT, limit);
    int more = size - process->p_ssize;
    if (!make_room(process->p_dsize, size)) {
        return false;
    }
    vinizfod(table_u_area(process) - size, more, DATA_PROTECTION);
    process->p_ssize = size;
    note_new_sizes(process);
    cnt.v_stkgrow++;
    PROBE2(STACK_GROWTH, address, size);
    return true;
}
