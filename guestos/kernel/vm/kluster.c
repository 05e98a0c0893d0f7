/*
 * Choosing the neighbours that share a page's transfer. The idea and its spelling are Berkeley's.
 *
 * From the page that is wanted, gather() walks forward and then backward along the segment for as
 * long as each neighbour needs the same transfer and lies next on the disk. The four kinds of
 * transfer differ only in that test. Nothing here sleeps or changes a page.
 */
#include "vm/kluster.h"

#include "vm/text_hash.h"

/* Whether a neighbour, `distance` pages along the segment from the centre, may join. */
typedef bool Joins(const Page *neighbour, const Page *centre, int distance);

/* How many in a row join, going one way, up to `limit`. */
static int count_joiners(const Page *centre, int direction, int limit, Joins *joins)
{
    Page neighbour = *centre;
    int count = 0;
    for (; count < limit; count++) {
        page_advance(&neighbour, direction);
        if (!joins(&neighbour, centre, direction * (count + 1))) {
            break;
        }
    }
    return count;
}

/*
 * Makes a kluster of at most `limit` pages, with at most `ahead` after the centre and `behind`
 * before it. Programs mostly run forward through memory, so pages ahead have the first claim.
 */
static inline void gather(Kluster *kluster, const Page *centre, int ahead, int behind, int limit,
                          Joins *joins)
{
    int index = page_index(centre);
    int following = segment_clusters(centre->process, centre->type) - index - 1;
    ahead = count_joiners(centre, 1, MIN(MIN(ahead, following), limit - 1), joins);
    behind = count_joiners(centre, -1, MIN(MIN(behind, index), limit - 1 - ahead), joins);
    kluster->first = *centre;
    page_advance(&kluster->first, -behind);
    kluster->count = behind + 1 + ahead;
    kluster->centre = behind;
}

/*
 * The same within an aligned window of the segment. Such a window lies within one chunk, so it is
 * contiguous on swap.
 */
static void gather_in_window(Kluster *kluster, const Page *centre, int window, int limit,
                             Joins *joins)
{
    window = power_of_two_below(window);
    int behind = page_index(centre) & (window - 1);
    gather(kluster, centre, window - 1 - behind, behind, limit, joins);
}

/*
 * Whether the page is text of which memory has a copy already, so that reading it would be waste.
 */
static bool is_in_hash(const Page *page, int mdev, int32_t sector)
{
    return page->type == CTEXT && mfind(mdev, sector) != NULL;
}

/* For a write: the neighbour is in memory, modified and unlocked. */
static bool needs_writing(const Page *neighbour, UNUSED const Page *centre, UNUSED int distance)
{
    uint32_t entry = page_entry(neighbour);
    return has_frame(entry) && (entry & PTE_MODIFIED) && !(pgtocm(entry)->c_flags & C_LOCK);
}

/* For a read from swap: memory has no copy of the neighbour. */
static bool is_only_on_swap(const Page *neighbour, UNUSED const Page *centre, UNUSED int distance)
{
    return pte_state(*neighbour->pte) == PAGE_ON_SWAP &&
           !(neighbour->type == CTEXT && is_in_hash(neighbour, MDEV_SWAP, vtod(neighbour)));
}

/* For a read from a file: the neighbour is still to be filled, and from the next sectors. */
static bool follows_in_file(const Page *neighbour, const Page *centre, int distance)
{
    uint32_t entry = *neighbour->pte;
    return entry == *centre->pte + distance * CLSIZE &&
           !is_in_hash(neighbour, centre->process->p_textp->x_mdev, entry & PTE_BLOCK_MASK);
}

/* For a read from a shared chunk: the neighbour names the next place in it. */
static bool follows_on_swap(const Page *neighbour, const Page *centre, int distance)
{
    return *neighbour->pte == *centre->pte + distance * CLSIZE;
}

void kluster_for_write(Kluster *kluster, const Page *page, int limit)
{
    gather_in_window(kluster, page, limit, limit, needs_writing);
}

void kluster_for_swap_read(Kluster *kluster, const Page *page, int limit)
{
    gather_in_window(kluster, page, limit, spare_clusters(), is_only_on_swap);
}

void kluster_for_shared_read(Kluster *kluster, const Page *page, int limit)
{
    gather_in_window(kluster, page, limit, spare_clusters(), follows_on_swap);
}

void kluster_for_file_read(Kluster *kluster, const Page *page, int limit)
{
    gather(kluster, page, limit, limit, MIN(limit, spare_clusters()), follows_in_file);
}
