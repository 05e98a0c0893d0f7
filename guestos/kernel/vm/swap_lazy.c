/*
 * Giving swap to chunks when it is needed, under swap=lazy. That is at three moments: when a
 * modified page is to be written, when its whole process is to be swapped out, and when fork writes
 * a child straight to swap. Nothing here sleeps. swap_kill.c deals with finding none.
 */
#include "vm/swap_lazy.h"

#include "kern/tunable.h"
#include "kern/user.h"
#include "vm/space.h"
#include "vm/swap.h"

static const Policy in_advance = {
    .name = "reserve",
    .summary =
        "Every page has its place on swap from the moment it exists, so a page-out cannot fail.",
    .source = HERE,
};

static const Policy at_page_out = {
    .name = "lazy",
    .summary = "A chunk gets its swap when the first of its pages is written out. If memory and "
               "swap both run out, the largest process is killed.",
    .source = HERE,
};

static const Policy *const ways[] = {&in_advance, &at_page_out};

CHOICE("swap", lazy_swap, ways, BOOT_ONLY, "whether swap is taken in advance or at page-out");

/* The map of a loaded process's data or stack. */
static Dmap *dmap_of(const Proc *process, ClusterType type)
{
    User *user = user_of(process);
    return type == CDATA ? &user->u_dmap : &user->u_smap;
}

bool lazy_provide(const Page *page)
{
    Proc *process = page->process;
    Dmap *map = dmap_of(process, page->type);
    int32_t before = map->dm_alloc;
    bool provided = dmap_provide(map, page_index(page) * CLSIZE);
    if (map->dm_alloc != before) {
        space_note_swap(process, dmap_of(process, CDATA), dmap_of(process, CSTACK));
    }
    return provided;
}

/* Moves to the first modified page of the next `count`. Returns false if there is none. */
static bool find_modified(Page *page, int count)
{
    for (; count > 0; count--, page_advance(page, 1)) {
        if (has_frame(*page->pte) && (page_entry(page) & PTE_MODIFIED)) {
            return true;
        }
    }
    return false;
}

/*
 * Gives swap to each chunk of a segment that has a modified page, and returns false at the first
 * that can get none. A chunk that has swap is not searched, so trying again costs little.
 */
static bool provide_for_segment(Proc *process, ClusterType type)
{
    const Dmap *map = dmap_of(process, type);
    int clusters = segment_clusters(process, type);
    for (int chunk = 0, first = 0; first < clusters; chunk++) {
        int count = MIN(dmap_chunk_size(chunk) / CLSIZE, clusters - first);
        Page page;
        page_in_segment(&page, process, type, first);
        if (map->dm_map[chunk] == 0 && find_modified(&page, count) && !lazy_provide(&page)) {
            return false;
        }
        first += count;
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
