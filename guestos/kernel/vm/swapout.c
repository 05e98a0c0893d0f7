/*
 * Moving a whole process out of memory and back, in the order that 4.3BSD does.
 *
 *   out   1. Take it off the run queue, so that it touches nothing more.
 *         2. Write its dirty pages to their usual places on swap, and free all its pages.
 *         3. Let go of its text, which goes too if this was its last user in memory.
 *         4. Write its u area and then its page table to p_swaddr, and free them.
 *
 *   in    1. Get a run of Userptmap, and memory for the table and the u area.
 *         2. Read them, and take up the text again.
 *         3. Put it on the run queue. Its pages come back by faults.
 *
 * Both sleep, with SSWAP set so that nobody else acts on a process that is half way.
 */
#include "vm/swapout.h"

#include "kern/probe.h"
#include "kern/sched.h"
#include "mmap/mmap.h"
#include "vax/context.h"
#include "vm/pageout.h"
#include "vm/swap.h"
#include "vm/table.h"
#include "vm/vmmeter.h"

/* Steps 2 and 3. Sleeps. Afterwards no PTE of data or stack names a frame. */
static void swap_out_pages(Proc *process)
{
    if (process->p_maps != NULL) {
        mappings_swap_out(process);
    }
    segment_push(process, CDATA);
    segment_push(process, CSTACK);
    pageouts_drain(process);
    segment_detach(process, CDATA, 0);
    segment_detach(process, CSTACK, 0);
    if (process->p_textp != NULL) {
        process->p_textp->x_away++;
        text_detach(process);
    }
}

void swapout(Proc *process, ObserverSwapReason reason)
{
    PROBE2(SWAP_OUT, process, reason);
    reshaping++;
    process->p_flag |= SSWAP;
    mark_unloaded(process);
    swap_out_pages(process);

    int size = process->p_szpt;
    swap_or_panic(process->p_swaddr, table_u_area(process), UPAGES, true);
    swap_or_panic(process->p_swaddr + UPAGES, table_map(process), size, true);
    table_free(process);
    if (process->p_flag & SGROW) {
        process->p_szpt = process->p_swszpt;
        process->p_flag &= ~SGROW;
        wakeup(&process->p_szpt);
    }
    process->p_swszpt = size;

    cnt.v_swpout++;
    cnt.v_pswpout += UPAGES + size;
    process->p_ru.ru_nswap++;
    process->p_time = 0;
    process->p_flag &= ~SSWAP;
    reshaping--;
}

/*
 * Reads the u area and the page table into their new memory. Sleeps. The table on swap names the u
 * area's old frames, so the new ones are put back; and it may be shorter than the new table.
 */
static void read_table(Proc *process)
{
    uint32_t u_area[UPAGES];
    move_bytes(u_area, table_u_area(process), sizeof u_area);
    swap_or_panic(process->p_swaddr, u_area, UPAGES, false);
    swap_or_panic(process->p_swaddr + UPAGES, table_map(process), process->p_swszpt, false);
    table_move_stack(process, process->p_swszpt);
    move_bytes(table_u_area(process), u_area, sizeof u_area);
    context_load_regions(process);
}

bool swapin(Proc *process)
{
    reshaping++;
    process->p_flag |= SSWAP;
    bool has_room = table_allocate(process, true);
    if (has_room) {
        read_table(process);
        if (process->p_textp != NULL) {
            text_attach(process);
            process->p_textp->x_away--;
        }
        cnt.v_swpin++;
        cnt.v_pswpin += UPAGES + process->p_swszpt;
        process->p_time = 0;
        process->p_flag |= SFRESH;
        mark_loaded(process);
        PROBE1(SWAP_IN, process);
    }
    process->p_flag &= ~SSWAP;
    reshaping--;
    return has_room;
}
