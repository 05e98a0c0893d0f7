/*
 * A child's address space. fork copies every page that the parent has touched: into memory if the
 * child can have a page table now, and otherwise straight to swap. vfork copies nothing: the child
 * runs in the parent's space while the parent sleeps. For fork=cow see cow.h.
 */
#include "vm/space.h"

#include "kern/probe.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vm/cow.h"
#include "vm/page_lock.h"
#include "vm/pagein.h"
#include "vm/swap.h"
#include "vm/swap_lazy.h"
#include "vm/swapper.h"
#include "vm/table.h"
#include "vm/vmmeter.h"

#define U_AREA_CLUSTERS (UPAGES / CLSIZE)
#define PTES_PER_CLUSTER (NPTEPG * CLSIZE)

#define EXCHANGE(a, b)                                                                             \
    do {                                                                                           \
        __typeof__(a) held = (a);                                                                  \
        (a) = (b);                                                                                 \
        (b) = held;                                                                                \
    } while (0)

/* A child that is being made. */
typedef struct Birth {
    Proc *child;
    ProcessFunction *function;
    Reservation reservation;
} Birth;

/* Gives the child the sizes and the swap that were reserved for it. */
static void adopt_sizes(const Birth *birth)
{
    Proc *child = birth->child;
    const Reservation *reservation = &birth->reservation;
    child->p_tsize = reservation->tsize;
    child->p_dsize = reservation->dsize;
    child->p_ssize = reservation->ssize;
    child->p_szpt = reservation->szpt;
    child->p_swaddr = reservation->swaddr;
    space_note_swap(child, &reservation->dmap, &reservation->smap);
}

/*
 * Makes one cluster of the child's u area. The first two have struct User. The last has the top of
 * the kernel stack, with the registers for user mode, where R1 tells the child from the parent.
 */
static void build_u_cluster(const Birth *birth, int index, uint8_t *cluster)
{
    if (index == 0) {
        User *user = (User *)cluster;
        move_bytes(cluster, &u, CLBYTES);
        user->u_procp = birth->child;
        user->u_dmap = birth->reservation.dmap;
        user->u_smap = birth->reservation.smap;
        clear_bytes(&user->u_cru, sizeof user->u_cru);
        clear_bytes(user->u_timer, sizeof user->u_timer);
        context_prepare(user, birth->function);
    } else if (index == 1) {
        move_bytes(cluster, (uint8_t *)&u + CLBYTES, sizeof u - CLBYTES);
    } else if (index == U_AREA_CLUSTERS - 1) {
        TrapFrame *frame = (TrapFrame *)(cluster + CLBYTES) - 1;
        *frame = *USER_FRAME;
        frame->r[0] = curproc->p_pid;
        frame->r[1] = 1;
        frame->psl &= ~PSL_C;
    }
}

/* Fills the u area of a child that has a page table, and marks it as loaded. */
static void build_u_area(const Birth *birth)
{
    const uint32_t *ptes = table_u_area(birth->child);
    for (int index = 0; index < U_AREA_CLUSTERS; index++) {
        build_u_cluster(birth, index, frame_address(ptes[index * CLSIZE] & PTE_FRAME_MASK));
    }
    context_load_regions(birth->child);
    birth->child->p_flag |= SLOAD;
}

/*
 * Gives the child a copy of one page. May sleep. Returns 0 or EIO. It needs the parent's page in
 * memory and a free cluster. Either wait may undo what the other gained, so it goes on only when
 * both hold at once.
 */
static int copy_page(const Page *from, const Page *to)
{
    while (!(*from->pte & PTE_VALID) || !memory_available()) {
        bool failed = memory_available() ? PAGEIN(from->address) != 0 : !memory_wait_or_die();
        if (failed) {
            return EIO;
        }
    }
    uint32_t source = *from->pte & PTE_FRAME_MASK;
    uint32_t frame = cmtopg(page_allocate(to));
    move_bytes(frame_address(frame), frame_address(source), CLBYTES);
    pte_pair_set(to->pte, PTE_VALID | DATA_PROTECTION | PTE_MODIFIED | frame);
    cnt.v_forkpg += CLSIZE;
    PROBE4(COPY, to->address, source, frame, to->process);
    return 0;
}

/*
 * Copies a segment to a child in memory. May sleep. Returns 0 or EIO. A page that is still to be
 * filled needs only its PTEs copied: the child fills its own.
 */
static int copy_segment(Proc *child, ClusterType type)
{
    Page from;
    Page to;
    page_in_segment(&from, curproc, type, 0);
    page_in_segment(&to, child, type, 0);
    for (int left = segment_clusters(child, type); left > 0; left--) {
        if (*from.pte & PTE_FILL_ON_DEMAND) {
            to.pte[0] = from.pte[0];
            to.pte[1] = from.pte[1];
        } else if (copy_page(&from, &to) != 0) {
            return EIO;
        }
        page_advance(&from, 1);
        page_advance(&to, 1);
    }
    return 0;
}

/*
 * Fills the space of a child that has a page table. May sleep. Returns 0 or EIO. The pagedaemon may
 * write the child's first pages out while its later ones are being copied.
 */
static int fork_in_memory(const Birth *birth)
{
    Proc *child = birth->child;
    build_u_area(birth);
    if (child->p_textp != NULL) {
        text_attach(child);
    }
    if (child->p_maps != NULL) {
        mappings_unload(child);
    }
    int (*pass_on)(Proc *, ClusterType) = copy_on_write ? cow_share_segment : copy_segment;
    int error = pass_on(child, CDATA);
    return error != 0 ? error : pass_on(child, CSTACK);
}

/*
 * Writes the parent's touched pages from `page` on, up to `limit` of them, to this swap address.
 * They are locked meanwhile. Sleeps. Returns how many, or -1 if one could not be read.
 */
static int write_run(const Birth *birth, Page *page, int32_t address, int limit)
{
    uint32_t frames[KLMAX_PAGES];
    int count = 0;
    bool readable = true;
    while (readable && count < limit && !(*page->pte & PTE_FILL_ON_DEMAND)) {
        const Cmap *cluster = page_lock(page->address, false);
        readable = cluster != NULL;
        if (readable) {
            PROBE4(COPY, page->address, cmtopg(cluster), 0, birth->child);
            pte_pair_set(&frames[count++ * CLSIZE], cmtopg(cluster));
            page_advance(page, 1);
        }
    }
    swap_or_panic(address, frames, count * CLSIZE, true);
    for (int index = 0; index < count; index++) {
        cluster_unlock(pgtocm(frames[index * CLSIZE]));
    }
    cnt.v_forkpg += count * CLSIZE;
    return readable ? count : -1;
}

/* Writes the touched pages of a segment to the child's swap. Sleeps. Returns 0 or EIO. */
static int write_segment(const Birth *birth, ClusterType type, const Dmap *map)
{
    int clusters = segment_clusters(curproc, type);
    for (int index = 0; index < clusters;) {
        Page page;
        page_in_segment(&page, curproc, type, index);
        int limit = MIN(KLMAX - index % KLMAX, clusters - index);
        int count = write_run(birth, &page, dmap_locate(map, index * CLSIZE), limit);
        if (count < 0) {
            return EIO;
        }
        index += MAX(count, 1);
    }
    return 0;
}

/* The entry with this index in the table that the child would have if it were swapped out. */
static uint32_t swapped_entry(const Proc *child, int index)
{
    int from_end = child->p_szpt * NPTEPG - index;
    uint32_t entry = 0;
    if (index >= child->p_tsize && index < child->p_tsize + child->p_dsize) {
        entry = curproc->p_p0br[index];
    } else if (from_end > UPAGES && from_end <= UPAGES + child->p_ssize) {
        entry = table_end(curproc)[-from_end];
    } else if (from_end > UPAGES && from_end <= UPAGES + child->p_msize) {
        entry = mapping_blank_entry(child, KERNBASE - from_end * NBPG);
    }
    return entry & PTE_FILL_ON_DEMAND ? entry : entry & PTE_PROTECTION_MASK;
}

/* Writes both to the child's swap, a cluster at a time, as swapout() would have. Sleeps. */
static void write_u_area_and_table(const Birth *birth)
{
    const Proc *child = birth->child;
    uint32_t *bounce = bounce_acquire();
    for (int index = 0; index < U_AREA_CLUSTERS; index++) {
        build_u_cluster(birth, index, (uint8_t *)bounce);
        bounce_transfer(child->p_swaddr + index * CLSIZE, true);
    }
    for (int page = 0; page < child->p_szpt; page += CLSIZE) {
        for (int index = 0; index < PTES_PER_CLUSTER; index++) {
            bounce[index] = swapped_entry(child, page * NPTEPG + index);
        }
        bounce_transfer(child->p_swaddr + UPAGES + page, true);
    }
    bounce_release();
}

/* Makes a child that is born swapped out. Sleeps. Returns 0 or EIO. */
static int fork_through_swap(const Birth *birth)
{
    Proc *child = birth->child;
    cnt.v_forkswap++;
    child->p_swszpt = child->p_szpt;
    if (child->p_textp != NULL) {
        child->p_textp->x_away++;
    }
    lock_acquire(&gathering_pages);
    int error = write_segment(birth, CDATA, &birth->reservation.dmap);
    if (error == 0) {
        error = write_segment(birth, CSTACK, &birth->reservation.smap);
    }
    lock_release(&gathering_pages);
    cow_count_segment(curproc, CDATA, 0, 1);
    cow_count_segment(curproc, CSTACK, 0, 1);
    write_u_area_and_table(birth);
    return error;
}

/* With swap=lazy: finds swap for all that fork_through_swap() will write, or returns false. */
static bool provide_for_copy(Birth *birth)
{
    bool provided = lazy_provide_for_child(&birth->reservation.dmap, CDATA) &&
                    lazy_provide_for_child(&birth->reservation.smap, CSTACK);
    adopt_sizes(birth);
    return provided;
}

/*
 * Does all that can be refused, and sets *in_memory if the child has got a page table. May sleep.
 * Returns false, with nothing kept, on a refusal.
 */
static bool prepare_birth(Birth *birth, bool *in_memory)
{
    const Proc *parent = curproc;
    Proc *child = birth->child;
    if (!space_reserve(&birth->reservation, parent->p_tsize, parent->p_dsize, parent->p_ssize,
                       parent->p_msize)) {
        return false;
    }
    if ((parent->p_maps == NULL || mappings_fork(child) == 0) && !(parent->p_flag & SNOSWAP)) {
        adopt_sizes(birth);
        *in_memory = table_allocate(child, false);
        if (*in_memory || !lazy_swap || provide_for_copy(birth)) {
            return true;
        }
    }
    space_cancel(&birth->reservation);
    if (child->p_maps != NULL) {
        mappings_release(child);
    }
    return false;
}

/* A child whose copy met a disk error is born only to be killed, which frees what it has. */
int space_fork(Proc *child, ProcessFunction *function)
{
    Proc *parent = curproc;
    Birth birth;
    birth.child = child;
    birth.function = function;
    bool in_memory;
    if (!prepare_birth(&birth, &in_memory)) {
        return ENOMEM;
    }
    child->p_textp = parent->p_textp;
    if (child->p_textp != NULL) {
        child->p_textp->x_count++;
    }
    /* Waiting for gathering_pages while kept in memory is safe: so is whoever holds it. */
    keep_in_memory(parent);
    ObserverFork way = copy_on_write ? OBSERVER_FORK_SHARE : OBSERVER_FORK_COPY;
    PROBE3(FORK, parent, child, in_memory ? way : OBSERVER_FORK_THROUGH_SWAP);
    if ((in_memory ? fork_in_memory(&birth) : fork_through_swap(&birth)) != 0) {
        psignal(child, SIGKILL);
    }
    allow_swapping(parent);
    return 0;
}

/*
 * The current process and another, both in memory, take each other's address spaces. Only the PTEs
 * of the u areas are copied. cmap is not touched: it names a space by p_ndx, which goes along.
 */
static void exchange_spaces(Proc *other)
{
    Proc *self = curproc;
    uint32_t *own_u_area = table_u_area(self);
    uint32_t others_u_area[UPAGES];
    move_bytes(others_u_area, table_u_area(other), sizeof others_u_area);
    move_bytes(table_u_area(other), own_u_area, sizeof others_u_area);

    if (self->p_textp != NULL) {
        text_replace_user(self->p_textp, self, other);
        self->p_xlink = NULL;
    }
    EXCHANGE(self->p_textp, other->p_textp);
    EXCHANGE(self->p_tsize, other->p_tsize);
    EXCHANGE(self->p_dsize, other->p_dsize);
    EXCHANGE(self->p_ssize, other->p_ssize);
    EXCHANGE(self->p_msize, other->p_msize);
    EXCHANGE(self->p_maps, other->p_maps);
    EXCHANGE(self->p_szpt, other->p_szpt);
    EXCHANGE(self->p_p0br, other->p_p0br);
    EXCHANGE(self->p_rssize, other->p_rssize);
    EXCHANGE(self->p_poip, other->p_poip);
    EXCHANGE(self->p_swaddr, other->p_swaddr);
    EXCHANGE(self->p_swsize, other->p_swsize);
    EXCHANGE(self->p_swslack, other->p_swslack);
    EXCHANGE(self->p_ndx, other->p_ndx);
    EXCHANGE(u.u_dmap, user_of(other)->u_dmap);
    EXCHANGE(u.u_smap, user_of(other)->u_smap);
    proc[self->p_ndx].p_holder = self;
    proc[other->p_ndx].p_holder = other;

    /* The kernel runs on its u area through the old table until the registers change. */
    context_load_regions(self);
    move_bytes(own_u_area, others_u_area, sizeof others_u_area);
    context_load_regions(other);
}

/* The child starts with an empty space, which the parent holds for it meanwhile. */
int space_lend(Proc *child)
{
    Birth birth;
    birth.child = child;
    birth.function = NULL;
    if (!space_reserve(&birth.reservation, 0, 0, 0, 0)) {
        return ENOMEM;
    }
    adopt_sizes(&birth);
    while (!table_allocate(child, true)) {
        swapper_want_table();
        sleep(&lbolt, PSWP + 2);
    }
    PROBE3(FORK, curproc, child, OBSERVER_FORK_LEND);
    build_u_area(&birth);
    exchange_spaces(child);
    child->p_flag |= SVFORK;
    curproc->p_flag |= SNOVM;
    return 0;
}

/* If it wakes with the space still lent, it was swapped out and the child is waiting for it. */
void space_await_return(Proc *child)
{
    Proc *parent = curproc;
    sleep(&parent->p_ndx, PZERO - 1);
    keep_in_memory(parent);
    while (parent->p_flag & SNOVM) {
        wakeup(&child->p_ndx);
        sleep(&parent->p_ndx, PZERO - 1);
    }
    allow_swapping(parent);
}

void space_give_back(void)
{
    Proc *parent = curproc->p_pptr;
    while (!(parent->p_flag & SLOAD)) {
        wakeup(&parent->p_ndx);
        sleep(&curproc->p_ndx, PZERO - 1);
    }
    exchange_spaces(parent);
    curproc->p_flag &= ~SVFORK;
    parent->p_flag &= ~SNOVM;
    wakeup(&parent->p_ndx);
}
