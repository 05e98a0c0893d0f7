/*
 * System V's page stealer.
 *
 * It wakes at a low water mark, desfree, and works until a high one, lotsfree. It walks regions,
 * not the core map: every text, then every data segment, then every stack, and last
 * the mapped pages, as one region. A page's age is the
 * number of passes that have found it unused. One that is old enough is freed at once if it is
 * clean, and otherwise joins a batch, which is written when it is full or the region ends.
 */
#include "vm/replace.h"

#include "kern/tunable.h"
#include "mmap/mmap.h"

#define BATCH_SIZE 32
#define LONGEST_SKIP 32 /* pages without memory, or regions, that one step passes over */

TUNABLE(stealage, 3, 1, 255, ANY_TIME, "passes of the page stealer that a page may go unused");

/* Where it is. Regions come and go between steps, so this is checked at each. */
static ClusterType region_type = CTEXT;
static int region_slot; /* of text or of proc */
static int region_page;

static uint16_t batch[BATCH_SIZE]; /* indices of cmap */
static int batch_count;

/* The note on the cluster with this index. */
static uint8_t *age_of(int index)
{
    return (uint8_t *)replacement_notes + index;
}

/* A page starts young. */
static void arrived(const Cmap *cluster)
{
    *age_of(cluster - cmap) = 0;
}

/* Frees a page that has reached stealage. */
static void take_aged(const Page *page)
{
    take_page(page, REASON("aged", "taken by the page stealer, having aged unused"));
}

/* Takes the pages of the batch, and empties it. One that was touched while it waited stays. */
static void write_batch(void)
{
    for (int i = 0; i < batch_count; i++) {
        Page page;
        if (page_under_hand(&page, batch[i]) && !is_referenced(&page) &&
            *age_of(batch[i]) >= stealage) {
            take_aged(&page);
        }
    }
    batch_count = 0;
}

/* Looks at the page in this cluster: makes it young, or older, or takes it. */
static void age_page(int index)
{
    Page page;
    uint8_t *age = age_of(index);
    if (!page_under_hand(&page, index)) {
        return;
    }
    if (is_referenced(&page)) {
        *age = 0;
        clear_reference(&page);
        return;
    }
    *age = MIN(*age + 1, stealage);
    if (*age < stealage) {
        return;
    }
    if (!is_modified(&page)) {
        take_aged(&page);
        return;
    }
    batch[batch_count++] = index;
    if (batch_count == BATCH_SIZE) {
        write_batch();
    }
}

/* A process whose page table has the region, or NULL if none of it can be in memory. */
static Proc *region_holder(void)
{
    if (region_type == CTEXT) {
        return text[region_slot].x_rssize != 0 ? text[region_slot].x_caddr : NULL;
    }
    return proc[region_slot].p_rssize != 0 ? &proc[region_slot] : NULL;
}

/* Goes back to the first text. */
static void end_pass(void)
{
    region_type = CTEXT;
    cnt.v_rev++;
}

/* Writes the batch, and moves to the start of the next region. */
static void next_region(void)
{
    write_batch();
    region_page = 0;
    if (region_type == CMAPPED) {
        end_pass();
    } else if (++region_slot == (region_type == CTEXT ? ntext : nproc)) {
        region_slot = 0;
        if (region_type != CSTACK) {
            region_type++;
        } else if (mapped_clusters != 0) {
            region_type = CMAPPED;
        } else {
            end_pass();
        }
    }
}

/* step() for mapped pages. No page table has them all, so here region_page is an index of cmap. */
static void step_among_mapped(void)
{
    for (int skipped = 0; skipped < LONGEST_SKIP; skipped++) {
        if (++region_page == ncmap) {
            next_region();
            return;
        }
        if (cmap[region_page].c_type == CMAPPED) {
            age_page(region_page);
            return;
        }
    }
}

/* Ages the next page that is in memory, unless there is none within LONGEST_SKIP. */
static void step(void)
{
    for (int skipped = 0; skipped < LONGEST_SKIP; skipped++) {
        if (region_type == CMAPPED) {
            step_among_mapped();
            return;
        }
        Proc *holder = region_holder();
        if (holder == NULL || region_page >= segment_clusters(holder, region_type)) {
            next_region();
            continue;
        }
        Page page;
        page_in_segment(&page, holder, region_type, region_page);
        int left = MIN(segment_clusters(holder, region_type) - region_page, LONGEST_SKIP - skipped);
        for (; left > 0; left--, skipped++, page_advance(&page, 1)) {
            region_page++;
            if (has_frame(*page.pte)) {
                age_page(pgtocm(*page.pte) - cmap);
                return;
            }
        }
    }
}

static const PageValue page_values[] = {
    {"age",
     "passes of the stealer that have found it unused",
     OBSERVER_UNIT_NUMBER,
     {0, sizeof(uint8_t)}},
    {0},
};

const Replacement page_stealer = {
    .about =
        {
            .name = "sysv",
            .summary = "From desfree up to lotsfree, the page stealer walks each region and marks "
                       "pages invalid. Those untouched for several passes are freed.",
            .source = HERE,
            .invalidated = "made invalid by the page stealer, at age 0",
            .reclaimable = "Made invalid by the page stealer: it ages until it is touched",
            .working = "the stealer works up to lotsfree",
            .resting = "the stealer rests until desfree",
            .note_size = sizeof(uint8_t),
            .page_values = page_values,
        },
    .step = step,
    .pace = 4,
    .low_water = &desfree,
    .arrived = arrived,
};
