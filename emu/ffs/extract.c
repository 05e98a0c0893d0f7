/* Copying files and trees out to the host. Nothing that the image holds is trusted. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/ffs/bits.h"
#include "emu/ffs/directory.h"
#include "emu/ffs/host_paths.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/path.h"
#include "emu/ffs/transfer.h"
#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/host/uninterrupted.h"

enum { MAX_TREE_DEPTH = 128, MOST_DRAFT_NAMES = 1000 };

typedef struct Extraction {
    Ffs *fs;
    OutputDoor *door;
    FILE *notices;
    /* A tree is made under the name `draft`, and is renamed `target` when it is whole. */
    const FfsInode *top;
    char target[PATH_MAX];
    char draft[PATH_MAX];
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
        copy->ok = (fseek(copy->out, (long)start, SEEK_SET) == 0 ||
                    host_failure(copy->fs, copy->host_path)) &&
                   copy_range(copy->fs, copy->inode, start, end, copy->out, copy->host_path);
    }
    return true;
}

/* Holes stay holes. */
static bool copy_sparse(Ffs *fs, const FfsInode *inode, const Output *output, const char *host_path)
{
    FILE *out = output_stream(output);
    SparseCopy copy = {fs, inode, out, host_path, true};
    return ffs_visit_extents(fs, inode, copy_extent, &copy) && copy.ok &&
           ((fflush(out) == 0 && host_file_resize(output_descriptor(output), inode->size)) ||
            host_failure(fs, host_path));
}

/* Set-user-ID bits stay behind. */
static bool write_file(Extraction *extraction, const FfsInode *inode, const char *host_path,
                       bool must_be_new)
{
    Ffs *fs = extraction->fs;
    const OutputOptions options = {.must_be_new = must_be_new,
                                   .permissions = (inode->mode & 0777U) | 0600};
    Output *output = output_open(extraction->door, host_path, &options, &fs->error);
    if (output == NULL) {
        return false;
    }
    if (output_can_seek(output) ? copy_sparse(fs, inode, output, host_path)
                                : copy_whole(fs, inode, output_stream(output), host_path)) {
        return output_commit(output, &fs->error);
    }
    output_discard(output);
    return false;
}

static bool note_copy(Extraction *extraction, const FfsInode *inode, const char *host_path)
{
    extraction->copies[inode->number] = strdup(host_path);
    return extraction->copies[inode->number] != NULL || ffs_out_of_memory(extraction->fs);
}

/* A file's further names become links to its first copy, where the host has links. */
static bool get_member_file(Extraction *extraction, const FfsInode *inode, const char *host_path)
{
    const char *first = extraction->copies[inode->number];
    if (first != NULL) {
        return host_make_link(first, host_path) || write_file(extraction, inode, host_path, true);
    }
    return check_blocks(extraction, inode) && write_file(extraction, inode, host_path, true) &&
           note_copy(extraction, inode, host_path);
}

/* Puts the tree's own name in place of the draft's, in a message. */
static void name_target(const Extraction *extraction, Error *message)
{
    const char *draft = strstr(message->message, extraction->draft);
    if (draft != NULL) {
        fail(message, "%.*s%s%s", (int)(draft - message->message), message->message,
             extraction->target, draft + strlen(extraction->draft));
    }
}

static void tell_of_special_file(const Extraction *extraction, const char *host_path)
{
    Error notice;
    fail(&notice, "%s", host_path);
    name_target(extraction, &notice);
    fprintf(extraction->notices, "starvax: %s: a special file, left out\n",
            make_printable(notice.message));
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
               (host_make_symlink(target, host_path) || host_failure(fs, host_path));
    default:
        tell_of_special_file(extraction, host_path);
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
    if (depth != 0 && !host_make_folder(host_path, 0777)) {
        return host_failure(fs, host_path);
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

/* Follows no link. What cannot be removed stays. */
static void remove_tree(const char *path)
{
    FileInfo info;
    FolderListing members;
    if (host_link_info(path, &info) && info.kind == FILE_FOLDER &&
        host_list_folder(path, &members)) {
        for (size_t i = 0; i < members.count; i++) {
            char member[PATH_MAX];
            if (snprintf(member, sizeof member, "%s/%s", path, members.names[i]) < PATH_MAX) {
                remove_tree(member);
            }
        }
        host_release_listing(&members);
    }
    (void)remove(path);
}

static bool make_draft(Extraction *extraction)
{
    const int folder_length = (int)(path_last_name(extraction->target) - extraction->target);
    errno = EEXIST;
    for (int attempt = 0; attempt < MOST_DRAFT_NAMES && errno == EEXIST; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(extraction->draft, PATH_MAX, "%.*s.starvax-tree-%d.new", folder_length,
                     extraction->target, attempt) < PATH_MAX &&
            host_make_folder(extraction->draft, 0777)) {
            return true;
        }
    }
    return host_failure(extraction->fs, extraction->target);
}

static bool get_through_draft(void *context)
{
    Extraction *extraction = context;
    if (!make_draft(extraction)) {
        return false;
    }
    const bool ok = get_tree(extraction, extraction->top, extraction->draft, 0) &&
                    (rename(extraction->draft, extraction->target) == 0 ||
                     host_failure(extraction->fs, extraction->target));
    if (!ok) {
        name_target(extraction, &extraction->fs->error);
        remove_tree(extraction->draft);
    }
    return ok;
}

static bool get_whole_tree(Extraction *extraction, const FfsInode *directory, const char *host_path)
{
    size_t length = strlen(host_path);
    while (length > 1 && host_path[length - 1] == '/') {
        length--;
    }
    FileInfo info;
    if (snprintf(extraction->target, PATH_MAX, "%.*s", (int)length, host_path) >= PATH_MAX) {
        return fail(&extraction->fs->error, "a path is too long: %s", host_path);
    }
    if (host_link_info(extraction->target, &info)) {
        return fail(&extraction->fs->error, "%s exists; a tree is copied only to a new directory",
                    host_path);
    }
    const uint32_t count = ffs_inode_count(extraction->fs);
    extraction->top = directory;
    extraction->copies = calloc(count, sizeof *extraction->copies);
    if (extraction->copies == NULL) {
        return ffs_out_of_memory(extraction->fs);
    }
    const bool ok = host_run_uninterrupted(get_through_draft, extraction);
    for (uint32_t number = 0; number < count; number++) {
        free(extraction->copies[number]);
    }
    free(extraction->copies);
    return ok;
}

bool ffs_get(Ffs *fs, OutputDoor *door, const char *path, const char *host_path, FILE *notices)
{
    Extraction extraction = {
        .fs = fs, .door = door, .notices = notices, .fragments_left = fs->super.fragments};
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
    char inside[PATH_MAX];
    if (host_path_is_folder(host_path)) {
        char name[NAME_MAX + 1];
        last_name(path, name);
        if (!join_path(fs, inside, host_path, name)) {
            return false;
        }
        host_path = inside;
        /* An earlier copy from an image may have left the link. */
        FileInfo info;
        if (ffs_type(&inode) == FFS_REGULAR && host_link_info(inside, &info) &&
            info.kind == FILE_SYMLINK) {
            return fail(&fs->error,
                        "%s is a symbolic link; name it as HOSTFILE to write through it", inside);
        }
    }
    if (ffs_type(&inode) == FFS_DIRECTORY) {
        return get_whole_tree(&extraction, &inode, host_path);
    }
    return check_blocks(&extraction, &inode) && write_file(&extraction, &inode, host_path, false);
}
