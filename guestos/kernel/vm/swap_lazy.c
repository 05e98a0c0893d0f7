#include "vm/swap_lazy.h"

#include "kern/tunable.h"
#include "kern/user.h"
#include "vm/space.h"
#include "vm/swap.h"

static const char *const swap_names[] = {"reserve", "lazy"};

CHOICE("swap", lazy_swap, swap_names, BOOT_ONLY, "whether swap is taken in advance or at page-out");

bool lazy_provide(const Page *page)
{
    if (page->type == CTEXT) {
        return true;
    }
    User *user = user_of(page->process);
    Dmap *map = page->type == CDATA ? &user->u_dmap : &user->u_smap;
    int32_t before = map->dm_alloc;
    bool provided = dmap_provide(map, page_index(page) * CLSIZE);
    if (map->dm_alloc != before) {
        space_note_swap(page->process, &user->u_dmap, &user->u_smap);
    }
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
