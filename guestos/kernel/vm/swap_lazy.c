#include "vm/swap_lazy.h"

#include "kern/tunable.h"
#include "kern/user.h"
#include "vm/swap.h"
#include "vm/vmmeter.h"

#include <signal.h>

/* A victim may be stuck behind one that waits for memory. After this long another is tried. */
#define PATIENCE (10 * HZ)

static const char *const swap_names[] = {"reserve", "lazy"};

CHOICE("swap", lazy_swap, swap_names, BOOT_ONLY, "whether swap is taken in advance or at page-out");

bool lazy_provide(const Page *page)
{
    if (page->type == CTEXT) {
        return true;
    }
    User *user = user_of(page->process);
    bool provided = dmap_provide(page->type == CDATA ? &user->u_dmap : &user->u_smap,
                                 page_index(page) * CLSIZE);
    page->process->p_swsize = user->u_dmap.dm_alloc + user->u_smap.dm_alloc;
    return provided;
}

/* Pages in the same transfer's window are in the same chunk, so one of them is enough. */
static bool provide_for_segment(Proc *process, ClusterType type)
{
    Page page;
    int provided_window = -1;
    page_in_segment(&page, process, type, 0);
    for (int index = 0; index < segment_clusters(process, type); index++, page_advance(&page, 1)) {
        if (has_frame(*page.pte) && (page_entry(&page) & PTE_MODIFIED) &&
            index / KLMAX != provided_window) {
            if (!lazy_provide(&page)) {
                return false;
            }
            provided_window = index / KLMAX;
        }
    }
    return true;
}

bool lazy_provide_all(Proc *process)
{
    return provide_for_segment(process, CDATA) && provide_for_segment(process, CSTACK);
}

bool lazy_provide_for_child(Dmap *map, ClusterType type)
{
    Page page;
    page_in_segment(&page, curproc, type, 0);
    for (int index = 0; index < segment_clusters(curproc, type); index++, page_advance(&page, 1)) {
        if (!(*page.pte & PTE_FILL_ON_DEMAND) && !dmap_provide(map, index * CLSIZE)) {
            return false;
        }
    }
    return true;
}

static int32_t holdings(const Proc *process)
{
    return process->p_rssize + process->p_swsize;
}

/* One that is swapped out could not come in to exit. */
static Proc *largest_in_memory(void)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if ((process->p_flag & (SLOAD | SSYS | SWEXIT | SNOSWAP)) == SLOAD && process != INIT &&
            process->p_stat != SIDL && (chosen == NULL || holdings(process) > holdings(chosen))) {
            chosen = process;
        }
    }
    return chosen;
}

static bool victim_is_dying(void)
{
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if ((process->p_flag & SNOSWAP) && process->p_stat != SZOMB) {
            return true;
        }
    }
    return false;
}

void lazy_out_of_swap(void)
{
    static uint32_t last_kill_tick;
    if (memory_available() || (ticks_since_boot - last_kill_tick < PATIENCE && victim_is_dying())) {
        return;
    }
    Proc *victim = largest_in_memory();
    if (victim == NULL) {
        return;
    }
    printf("process %d (%s) killed: out of swap\n", victim->p_pid, victim->p_comm);
    cnt.v_swapkill++;
    last_kill_tick = ticks_since_boot;
    victim->p_flag |= SNOSWAP;
    psignal(victim, SIGKILL);
    wakeup(&freemem);
}
