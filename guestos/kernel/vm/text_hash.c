/*
 * The hash of text pages, as in 4.3BSD. A cluster's key is the device and the sector that it is a
 * copy of, and the chains run through cmap itself.
 *
 * A page enters when it is read from its program's file, or when its text is swapped out. It leaves
 * when its cluster is reused, or when those sectors are written or freed. A fault looks here before
 * it reads. Nothing here sleeps.
 */
#include "vm/text_hash.h"

#include "vax/machine.h"
#include "vm/vm.h"

#define MAX_HASH_DEVICES 256

uint16_t *cmhash;
int32_t ncmhash;
Device *hash_devices;

static int hash_device_count = MDEV_SWAP + 1;

void text_hash_init(int clusters)
{
    for (ncmhash = 64; ncmhash < clusters / 4;) {
        ncmhash *= 2;
    }
    cmhash = nonpaged_allocate(ncmhash * sizeof *cmhash);
    hash_devices = nonpaged_allocate(MAX_HASH_DEVICES * sizeof *hash_devices);
}

/* The byte that stands for a device, or hash_device_count if none does yet. */
static int find_device(Device device)
{
    int mdev = MDEV_SWAP + 1;
    while (mdev < hash_device_count && hash_devices[mdev] != device) {
        mdev++;
    }
    return mdev;
}

int mdev_of(Device device)
{
    int mdev = find_device(device);
    if (mdev == MAX_HASH_DEVICES) {
        panic("programs were run from too many partitions");
    }
    if (mdev == hash_device_count) {
        hash_devices[hash_device_count++] = device;
    }
    return mdev;
}

/* The head of the chain for this sector. */
static uint16_t *bucket_of(int32_t sector)
{
    return &cmhash[(sector >> 1) & (ncmhash - 1)];
}

void mhash(Cmap *cluster, int mdev, int32_t sector)
{
    uint16_t *bucket = bucket_of(sector);
    cluster->c_blkno = sector;
    cluster->c_mdev = mdev;
    cluster->c_hlink = *bucket;
    *bucket = cluster - cmap;
}

void munhash(Cmap *cluster)
{
    uint16_t *link = bucket_of(cluster->c_blkno);
    while (&cmap[*link] != cluster) {
        link = &cmap[*link].c_hlink;
    }
    *link = cluster->c_hlink;
    cluster->c_hlink = 0;
    cluster->c_blkno = 0;
}

Cmap *mfind(int mdev, int32_t sector)
{
    for (int index = *bucket_of(sector); index != 0; index = cmap[index].c_hlink) {
        Cmap *cluster = &cmap[index];
        if (cluster->c_blkno == sector && cluster->c_mdev == mdev && (cluster->c_flags & C_GONE)) {
            return cluster;
        }
    }
    return NULL;
}

/* A cluster that starts one sector before the run overlaps it too. */
void munhash_run(int mdev, int32_t sector, int32_t sectors)
{
    int32_t first = sector - 1;
    int32_t limit = sector + sectors;
    int32_t last_bucket = first + MIN(sectors + 1, ncmhash * CLSIZE);
    for (int32_t key = first; key <= last_bucket; key += CLSIZE) {
        for (int index = *bucket_of(key); index != 0;) {
            Cmap *cluster = &cmap[index];
            index = cluster->c_hlink;
            if (cluster->c_mdev == mdev && cluster->c_blkno >= first && cluster->c_blkno < limit) {
                munhash(cluster);
                if (cluster->c_flags & C_GONE) {
                    memfree(cluster); /* now garbage: to the head */
                }
            }
        }
    }
}

void munhash_sectors(Device device, uint32_t sector, uint32_t sectors)
{
    int mdev = find_device(device);
    if (mdev < hash_device_count && sector <= PTE_BLOCK_MASK) {
        munhash_run(mdev, sector, MIN(sectors, PTE_BLOCK_MASK));
    }
}
