/* Copying files and trees out to the host. Nothing that the image holds is trusted. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/base/printable.h"
#include "emu/ffs/host_paths.h"
#include "emu/ffs/internal.h"
#include "emu/ffs/transfer.h"

enum { MAX_TREE_DEPTH = 128 };

typedef struct Extraction {
    Ffs *fs;
    FILE *notices;
    char **copies; /* by inode: where it has been put, or NULL */
    /* Files that share blocks could make a small image fill the host's disk. */
    uint32_t fragments_left;
    bool is_damaged;
    const FfsInode *inode; /* whose blocks are being counted */
} Extraction;

static bool count_extent(void *context, const FfsExtent *extent)
{
    Extraction *extraction = context;
    const uint32_t blocks = divide_up(extraction->inode->size, extraction->fs->super.block_size);
    if (extraction->is_damaged || extent->first_block >= blocks) {
        return false;
    }
    extraction->is_damaged = !ffs_extent_is_valid(extraction->fs, extent) ||
                             extent->fragments > extraction->fragments_left;
    extraction->fragments_left -= extraction->is_damaged ? 0 : extent->fragments;
    return !extraction->is_damaged;
}

/* Comes before anything is written, so that a damaged file replaces nothing. */
static bool check_blocks(Extraction *extraction, const FfsInode *inode)
{
    extraction->inode = inode;
    return ffs_visit_extents(extraction->fs, inode, count_extent, extraction) &&
           (!extraction->is_damaged ||
            fail(&extraction->fs->error,
                 "damaged: inode %u has a bad block, or one that is held twice; run fsck in the "
                 "guest",
                 inode->number));
}

static bool copy_range(Ffs *fs, const FfsInode *inode, uint32_t start, uint32_t end, FILE *out,
                       const char *host_path)
{
    for (uint32_t offset = start; offset < end; offset += FFS_MAX_BLOCK_SIZE) {
        uint8_t block[FFS_MAX_BLOCK_SIZE];
        const uint32_t count = smaller(end - offset, sizeof block);
        if (!ffs_read(fs, inode, offset, block, count)) {
            return false;
        }
        if (fwrite(block, 1, count, out) != count) {
            return host_failure(fs, host_path);
        }
    }
    return true;
}

static bool copy_whole(Ffs *fs, const FfsInode *inode, FILE *out, const char *host_path)
{
    return copy_range(fs, inode, 0, inode->size, out, host_path) &&
           (fflush(out) == 0 || host_failure(fs, host_path));
}

typedef struct SparseCopy {
    Ffs *fs;
    const FfsInode *inode;
    FILE *out;
    const char *host_path;
    bool ok;
} SparseCopy;

static bool copy_extent(void *context, const FfsExtent *extent)
{
    SparseCopy *copy = context;
    const uint32_t block_size = copy->fs->super.block_size;
    if (!copy->ok || extent->first_block >= divide_up(copy->inode->size, block_size)) {
        return false;
    }
    if (!extent->is_indirect) {
        const uint32_t start = (uint32_t)extent->first_block * block_size;
        const uint32_t end = smaller(start + block_size, copy->inode->size);
        copy->ok =
            (fseeko(copy->out, start, SEEK_SET) == 0 || host_failure(copy->fs, copy->host_path)) &&
            copy_range(copy->fs, copy->inode, start, end, copy->out, copy->host_path);
    }
    return true;
}

/* Holes stay holes. */
static bool copy_sparse(Ffs *fs, const FfsInode *inode, FILE *out, const char *host_path)
{
    SparseCopy copy = {fs, inode, out, host_path, true};
    return ffs_visit_extents(fs, inode, copy_extent, &copy) && copy.ok &&
           ((fflush(out) == 0 && ftruncate(fileno(out), inode->size) == 0) ||
            host_failure(fs, host_path));
}

/* `flags` says what becomes of a file that is there already. Set-user-ID bits stay behind. */
static bool write_file(Ffs *fs, const FfsInode *inode, const char *host_path, int flags)
{
    const int descriptor =
        open(host_path, O_WRONLY | O_CREAT | O_CLOEXEC | flags, (inode->mode & 0777) | 0600);
    FILE *out = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (out == NULL) {
        return host_failure(fs, host_path);
    }
    struct stat status;
    const bool can_seek = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    const bool ok = (can_seek ? copy_sparse : copy_whole)(fs, inode, out, host_path);
    return fclose(out) == 0 ? ok : host_failure(fs, host_path);
}

static bool note_copy(Extraction *extraction, const FfsInode *inode, const char *host_path)
{
    extraction->copies[inode->number] = strdup(host_path);
    return extraction->copies[inode->number] != NULL ||
           fail(&extraction->fs->error, "out of memory");
}

/* A file's further names become links to its first copy, where the host has links. */
static bool get_member_file(Extraction *extraction, const FfsInode *inode, const char *host_path)
{
    const char *first = extraction->copies[inode->number];
    if (first != NULL) {
        return link(first, host_path) == 0 || write_file(extraction->fs, inode, host_path, O_EXCL);
    }
    return check_blocks(extraction, inode) &&
           write_file(extraction->fs, inode, host_path, O_EXCL) &&
           note_copy(extraction, inode, host_path);
}

static bool get_tree(Extraction *extraction, const FfsInode *directory, const char *host_path,
                     unsigned depth);

/* Each way of making a member fails if its name is taken, so no link from the image is followed. */
static bool get_member(Extraction *extraction, const FfsEntry *entry, const char *host_folder,
                       unsigned depth)
{
    Ffs *fs = extraction->fs;
    char host_path[PATH_MAX];
    char target[FFS_MAX_PATH];
    FfsInode inode;
    if (!join_path(fs, host_path, host_folder, entry->name) ||
        !ffs_read_inode(fs, entry->inode_number, &inode)) {
        return false;
    }
    switch (ffs_type(&inode)) {
    case FFS_DIRECTORY:
        return get_tree(extraction, &inode, host_path, depth + 1);
    case FFS_REGULAR:
        return get_member_file(extraction, &inode, host_path);
    case FFS_SYMLINK:
        return ffs_read_link(fs, &inode, target) &&
               (symlink(target, host_path) == 0 || host_failure(fs, host_path));
    default:
        fprintf(extraction->notices, "starvax: %s: a special file, left out\n",
                make_printable(host_path));
        return true;
    }
}

static bool get_tree(Extraction *extraction, const FfsInode *directory, const char *host_path,
                     unsigned depth)
{
    Ffs *fs = extraction->fs;
    if (extraction->copies[directory->number] != NULL || depth > MAX_TREE_DEPTH) {
        return fail(&fs->error,
                    "damaged: the directories loop, or lie over %d deep; run fsck in the guest",
                    MAX_TREE_DEPTH);
    }
    if (!check_blocks(extraction, directory) || !note_copy(extraction, directory, host_path)) {
        return false;
    }
    if (mkdir(host_path, 0777) != 0) {
        return errno == EEXIST
                   ? fail(&fs->error, "%s exists; a tree is copied only to a new directory",
                          host_path)
                   : host_failure(fs, host_path);
    }
    FfsListing listing;
    bool ok = ffs_list(fs, directory, &listing);
    for (size_t i = 0; ok && i < listing.count; i++) {
        ok = is_dot(listing.entries[i].name) ||
             get_member(extraction, &listing.entries[i], host_path, depth);
    }
    free(listing.entries);
    return ok;
}

static bool get_whole_tree(Extraction *extraction, const FfsInode *directory, const char *host_path)
{
    const uint32_t count = ffs_inode_count(extraction->fs);
    extraction->copies = calloc(count, sizeof *extraction->copies);
    if (extraction->copies == NULL) {
        return fail(&extraction->fs->error, "out of memory");
    }
    const bool ok = get_tree(extraction, directory, host_path, 0);
    for (uint32_t number = 0; number < count; number++) {
        free(extraction->copies[number]);
    }
    free(extraction->copies);
    return ok;
}

bool ffs_get(Ffs *fs, const char *path, const char *host_path, FILE *notices)
{
    Extraction extraction = {.fs = fs, .notices = notices, .fragments_left = fs->super.fragments};
    FfsInode inode;
    if (!ffs_find_existing(fs, path, true, &inode)) {
        return false;
    }
    const bool to_output = strcmp(host_path, "-") == 0;
    if (ffs_type(&inode) != FFS_REGULAR && (to_output || ffs_type(&inode) != FFS_DIRECTORY)) {
        return fail(&fs->error, "%s is not a regular file", path);
    }
    if (to_output) {
        return check_blocks(&extraction, &inode) &&
               copy_whole(fs, &inode, stdout, "standard output");
    }
    struct stat status;
    char inside[PATH_MAX];
    int flags = O_TRUNC;
    if (stat(host_path, &status) == 0 && S_ISDIR(status.st_mode)) {
        char name[NAME_MAX + 1];
        last_name(path, name);
        if (!join_path(fs, inside, host_path, name)) {
            return false;
        }
        host_path = inside;
        flags |= O_NOFOLLOW;
    }
    if (ffs_type(&inode) == FFS_DIRECTORY) {
        return get_whole_tree(&extraction, &inode, host_path);
    }
    return check_blocks(&extraction, &inode) && write_file(fs, &inode, host_path, flags);
}
