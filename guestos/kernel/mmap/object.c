/* Objects, and the hash of their pages. */
#include "mmap/object.h"

#include "mmap/mapping.h"
#include "vax/machine.h"

#define OBJECTS_PER_PROCESS 4
#define CLUSTERS_PER_CHAIN 4
#define SHARE_OF_POOL 6 /* bookkeeping may wire this fraction of the paged pool */

Object **objects;
int32_t nobject;
uint16_t *object_hash; /* indices of cmap, chained by c_hlink */
int32_t object_hash_size;
int32_t mapped_clusters;

static int32_t bookkeeping_pages;

void objects_init(void)
{
    nobject = nproc * OBJECTS_PER_PROCESS;
    objects = nonpaged_allocate(nobject * sizeof(Object *));
    object_hash_size = power_of_two_below(physmem / CLSIZE / CLUSTERS_PER_CHAIN);
    object_hash = nonpaged_allocate(object_hash_size * sizeof *object_hash);
}

void *bookkeeping_allocate(void)
{
    if ((!memory_available() && !memory_wait_or_die()) ||
        bookkeeping_pages >= paged_pool_size() / SHARE_OF_POOL) {
        return NULL;
    }
    bookkeeping_pages += CLSIZE;
    void *memory = frame_address(cmtopg(memall(CSYS, 0, 0)));
    clear_bytes(memory, CLBYTES);
    return memory;
}

void bookkeeping_free(void *memory)
{
    bookkeeping_pages -= CLSIZE;
    memfree(pgtocm(*kvtopte(memory)));
}

Object *object_create(void)
{
    static int32_t serial;
    Object *object = bookkeeping_allocate();
    if (object == NULL) {
        return NULL;
    }
    while (objects[object->o_index] != NULL) {
        if (++object->o_index == nobject) {
            bookkeeping_free(object);
            return NULL;
        }
    }
    objects[object->o_index] = object;
    object->o_count = 1;
    object->o_serial = ++serial;
    object->o_first = ALL_PAGES;
    object->o_written[0] = (uint8_t *)object;
    return object;
}

void object_hold(Object *object, bool as_writer)
{
    object->o_count++;
    object->o_writers += as_writer;
}

static void destroy(Object *object)
{
    object_visit(object, 0, ALL_PAGES, object_discard_page);
    object_free_swap(object);
    objects[object->o_index] = NULL;
    bookkeeping_free(object);
}

/* A file that can be changed cannot be run, and exec reads the disk: so that must be right first.
 */
static void release_file(Object *object, bool as_writer)
{
    Inode *file = inode_hold(object->o_file);
    lock_acquire(&file->lock);
    if (as_writer && --object->o_writers == 0) {
        mapped_file_sync(file);
        file->writers--;
    }
    if (--object->o_count == 0) {
        destroy(object);
        file->object = NULL;
        inode_release(file);
    }
    lock_release(&file->lock);
    inode_release(file);
}

void object_release(Object *object, bool as_writer)
{
    if (object->o_file != NULL) {
        release_file(object, as_writer);
    } else if (--object->o_count == 0) {
        destroy(object);
    }
}

/* The objects start far apart, since most use their first pages. */
static uint16_t *chain_of(const Object *object, int32_t page)
{
    return &object_hash[(page + object->o_index * 37) & (object_hash_size - 1)];
}

Cmap *object_find(const Object *object, int32_t page)
{
    for (int index = *chain_of(object, page); index != 0; index = cmap[index].c_hlink) {
        Cmap *cluster = &cmap[index];
        if (cluster->c_ndx == object->o_index && page_number_of(cluster) == page) {
            return cluster;
        }
    }
    return NULL;
}

static void enter(Object *object, int32_t page, Cmap *cluster)
{
    uint16_t *chain = chain_of(object, page);
    cluster->c_ndx = object->o_index;
    cluster->c_page_high = page >> 16;
    cluster->c_hlink = *chain;
    *chain = cluster - cmap;
    object->o_first = MIN(object->o_first, page);
    object->o_limit = MAX(object->o_limit, page + 1);
    object->o_clusters++;
    object->o_rssize += CLSIZE;
    mapped_clusters++;
}

/* What it clears are other fields to other types of cluster, which expect them to be 0. */
static void leave(Cmap *cluster)
{
    Object *object = object_of(cluster);
    uint16_t *link = chain_of(object, page_number_of(cluster));
    while (&cmap[*link] != cluster) {
        link = &cmap[*link].c_hlink;
    }
    *link = cluster->c_hlink;
    cluster->c_hlink = 0;
    cluster->c_sector = 0;
    cluster->c_page_high = 0;
    cluster->c_dirty = false;
    object->o_clusters--;
    object->o_rssize -= cluster->c_flags & C_FREE ? 0 : CLSIZE;
    mapped_clusters--;
}

Cmap *object_allocate(Object *object, int32_t page)
{
    Cmap *cluster = memall(CMAPPED, object->o_index, page);
    enter(object, page, cluster);
    return cluster;
}

void object_take_over(Object *object, Cmap *cluster)
{
    int32_t page = page_number_of(cluster);
    object_set_on_swap(object_of(cluster), page, false);
    leave(cluster);
    enter(object, page, cluster);
    cluster->c_dirty = true;
}

void object_free_page(Cmap *cluster)
{
    object_of(cluster)->o_rssize -= CLSIZE;
    memfree_reclaimable(cluster);
}

void object_reclaim_page(Cmap *cluster)
{
    object_of(cluster)->o_rssize += CLSIZE;
    munlink(cluster);
}

void object_evict_page(Cmap *cluster)
{
    leave(cluster);
}

/* It tries each page or each cluster of memory, whichever are fewer. */
void object_visit(Object *object, int32_t first, int32_t limit, PageVisitor *visit)
{
    first = MAX(first, object->o_first);
    limit = MIN(limit, object->o_limit);
    if (limit - first < ncmap) {
        for (int32_t page = first; page < limit && object->o_clusters != 0; page++) {
            if (object_find(object, page) != NULL) {
                visit(object, page);
            }
        }
        return;
    }
    for (const Cmap *cluster = cmap + 1; cluster < cmap + ncmap; cluster++) {
        if (cluster->c_type == CMAPPED && !(cluster->c_flags & C_GONE) &&
            cluster->c_ndx == object->o_index && page_number_of(cluster) >= first &&
            page_number_of(cluster) < limit) {
            visit(object, page_number_of(cluster));
        }
    }
}

void object_discard_page(Object *object, int32_t page)
{
    Cmap *cluster;
    while ((cluster = object_find(object, page)) != NULL && (cluster->c_flags & C_LOCK)) {
        cluster_wait(cluster);
    }
    if (cluster != NULL) {
        mapped_page_unload(cluster);
        leave(cluster);
        memfree(cluster);
    }
}
