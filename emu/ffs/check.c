#include "emu/ffs/check.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/directory.h"
#include "emu/ffs/groups.h"
#include "emu/ffs/inode.h"

typedef enum Severity { BLEMISH, DANGER } Severity;

typedef struct InodeFacts {
    uint16_t type; /* 0 for a free inode */
    uint16_t links;
    uint32_t references;
    uint32_t parent; /* of a directory, once it has been reached */
} InodeFacts;

typedef struct Checker {
    Ffs *fs;
    FILE *out;
    FfsReport *report;
    InodeFacts *inodes;
    uint8_t *claimed; /* a bit for each fragment */
    uint32_t *queue;  /* the directories reached, in order */
    uint32_t queued;
    FfsInode inode;   /* the one whose blocks are being claimed */
    uint32_t sectors; /* what it holds so far */
} Checker;

__attribute__((format(printf, 3, 4))) static void complain(Checker *checker, Severity severity,
                                                           const char *format, ...)
{
    checker->report->dangers += severity == DANGER;
    checker->report->blemishes += severity == BLEMISH;
    if (checker->out != NULL) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(checker->out, format, arguments);
        va_end(arguments);
        fputc('\n', checker->out);
    }
}

static bool claim_extent(void *context, const FfsExtent *extent)
{
    Checker *checker = context;
    const FfsSuperblock *super = &checker->fs->super;
    const uint32_t number = checker->inode.number;
    if (!ffs_extent_is_valid(checker->fs, extent)) {
        complain(checker, DANGER, "inode %u has the bad block %u", number, extent->address);
        return false;
    }
    if (extent->first_block >= divide_up(checker->inode.size, super->block_size)) {
        complain(checker, DANGER, "inode %u holds block %u beyond its end", number,
                 extent->address);
    }
    bool shared = false;
    for (uint32_t at = extent->address; at < extent->address + extent->fragments; at++) {
        shared |= map_test(checker->claimed, at);
        map_assign(checker->claimed, at, true);
    }
    if (shared) {
        complain(checker, DANGER, "inode %u holds block %u, which is held twice", number,
                 extent->address);
    }
    checker->sectors += extent->fragments * super->sectors_per_fragment;
    checker->report->used_fragments += extent->fragments;
    return !shared;
}

static void check_inode(Checker *checker, uint32_t number)
{
    Ffs *fs = checker->fs;
    FfsInode *inode = &checker->inode;
    if (!ffs_read_inode(fs, number, inode)) {
        complain(checker, DANGER, "%s", fs->error.message);
        return;
    }
    if (inode->mode == 0) {
        return;
    }
    const unsigned type = ffs_type(inode);
    checker->inodes[number] = (InodeFacts){.type = (uint16_t)type, .links = inode->links};
    checker->report->files++;
    checker->sectors = 0;
    if (type == FFS_REGULAR || type == FFS_DIRECTORY || type == FFS_SYMLINK) {
        if (!ffs_visit_extents(fs, inode, claim_extent, checker)) {
            complain(checker, DANGER, "%s", fs->error.message);
        }
    } else if (type != FFS_CHARACTER_DEVICE && type != FFS_BLOCK_DEVICE && type != FFS_SOCKET) {
        complain(checker, DANGER, "inode %u has the unknown mode %o", number, inode->mode);
    }
    if (checker->sectors != inode->sectors) {
        complain(checker, BLEMISH, "inode %u holds %u sectors, but says %u", number,
                 checker->sectors, inode->sectors);
    }
}

/* Checks the entry at `index` of a directory, whose first two must be "." and "..". */
static void check_entry(Checker *checker, uint32_t directory, size_t index, const FfsEntry *entry)
{
    const uint32_t number = entry->inode_number;
    if (number >= ffs_inode_count(checker->fs) || checker->inodes[number].type == 0) {
        complain(checker, DANGER, "directory %u names inode %u, which is not in use", directory,
                 number);
        return;
    }
    InodeFacts *facts = &checker->inodes[number];
    facts->references++;
    if (index < 2) {
        const char *name = index == 0 ? "." : "..";
        const uint32_t expected = index == 0 ? directory : checker->inodes[directory].parent;
        if (strcmp(entry->name, name) != 0 || number != expected) {
            complain(checker, DANGER, "directory %u has a wrong or missing \"%s\"", directory,
                     name);
        }
    } else if (facts->type == FFS_DIRECTORY && facts->parent != 0) {
        complain(checker, DANGER, "directory %u has more than one name", number);
    } else if (facts->type == FFS_DIRECTORY) {
        facts->parent = directory;
        checker->queue[checker->queued++] = number;
    }
}

static void check_tree(Checker *checker)
{
    if (checker->inodes[FFS_ROOT_INODE].type != FFS_DIRECTORY) {
        complain(checker, DANGER, "the root is not a directory");
        return;
    }
    checker->inodes[FFS_ROOT_INODE].parent = FFS_ROOT_INODE;
    checker->queue[checker->queued++] = FFS_ROOT_INODE;
    for (uint32_t next = 0; next < checker->queued; next++) {
        FfsInode directory;
        FfsListing listing;
        if (!ffs_read_inode(checker->fs, checker->queue[next], &directory) ||
            !ffs_list(checker->fs, &directory, &listing)) {
            complain(checker, DANGER, "%s", checker->fs->error.message);
            continue;
        }
        if (listing.count < 2) {
            complain(checker, DANGER, "directory %u lacks \".\" or \"..\"", directory.number);
        }
        for (size_t i = 0; i < listing.count; i++) {
            check_entry(checker, directory.number, i, &listing.entries[i]);
        }
        free(listing.entries);
    }
}

static void check_links(Checker *checker)
{
    for (uint32_t number = FFS_ROOT_INODE; number < ffs_inode_count(checker->fs); number++) {
        const InodeFacts *facts = &checker->inodes[number];
        if (facts->type != 0 && facts->references == 0) {
            complain(checker, BLEMISH, "inode %u is in use, but no directory names it", number);
        } else if (facts->links != facts->references) {
            complain(checker, BLEMISH, "inode %u has %u names, but says %u", number,
                     facts->references, facts->links);
        }
    }
}

/* Compares a group's maps with what the inodes showed, and corrects them in `block`. */
static void check_maps(Checker *checker, uint32_t group, uint8_t *block)
{
    const FfsSuperblock *super = &checker->fs->super;
    uint8_t *free_map = block + checker->fs->group_layout.free_map;
    uint8_t *inode_map = block + checker->fs->group_layout.used_inode_map;
    uint32_t wrongly_free = 0;
    uint32_t lost = 0;
    for (uint32_t i = 0; i < ffs_group_fragments(super, group); i++) {
        const uint32_t address = group * super->fragments_per_group + i;
        const bool is_free = ffs_is_data(super, address) && !map_test(checker->claimed, address);
        wrongly_free += !is_free && map_test(free_map, i);
        lost += is_free && !map_test(free_map, i);
        map_assign(free_map, i, is_free);
    }
    uint32_t directories = 0;
    for (uint32_t i = 0; i < super->inodes_per_group; i++) {
        const uint32_t number = group * super->inodes_per_group + i;
        const bool used = number < FFS_ROOT_INODE || checker->inodes[number].type != 0;
        wrongly_free += used && !map_test(inode_map, i);
        lost += !used && map_test(inode_map, i);
        directories += checker->inodes[number].type == FFS_DIRECTORY;
        map_assign(inode_map, i, used);
    }
    store_le32(block + GROUP_SUMMARY, directories);
    if (wrongly_free != 0) {
        complain(checker, DANGER,
                 "cylinder group %u marks %u fragments or inodes free that are in use", group,
                 wrongly_free);
    }
    if (lost != 0) {
        complain(checker, BLEMISH,
                 "cylinder group %u marks %u fragments or inodes in use that are free", group,
                 lost);
    }
}

static void check_groups(Checker *checker)
{
    Ffs *fs = checker->fs;
    const FfsSuperblock *super = &fs->super;
    FfsSummary total = {0};
    for (uint32_t group = 0; group < super->group_count; group++) {
        const uint8_t *stored = ffs_group_block(fs, group);
        if (!ffs_group_is_valid(fs, stored)) {
            complain(checker, DANGER, "cylinder group %u has a bad magic number or header", group);
        }
        uint8_t right[FFS_MAX_BLOCK_SIZE];
        memcpy(right, stored, super->group_block_size);
        check_maps(checker, group, right);
        ffs_recount_group(fs, group, right, &total);

        uint8_t summary[FFS_SUMMARY_SIZE];
        if (!ffs_fetch(fs, ffs_offset(fs, super->summaries_address) + group * sizeof summary,
                       summary, sizeof summary) ||
            memcmp(summary, right + GROUP_SUMMARY, sizeof summary) != 0 ||
            memcmp(stored, right, fs->group_layout.used_inode_map) != 0) {
            complain(checker, BLEMISH, "cylinder group %u has wrong counts", group);
        }
    }
    if (memcmp(&total, &super->total, sizeof total) != 0) {
        complain(checker, BLEMISH, "the superblock has wrong totals");
    }
    checker->report->free_fragments =
        total.free_blocks * super->fragments_per_block + total.free_fragments;
}

bool ffs_check(Ffs *fs, FILE *out, FfsReport *report)
{
    *report = (FfsReport){0};
    Checker checker = {
        .fs = fs,
        .out = out,
        .report = report,
        .inodes = calloc(ffs_inode_count(fs), sizeof *checker.inodes),
        .queue = calloc(ffs_inode_count(fs), sizeof *checker.queue),
        .claimed = calloc(divide_up(fs->super.fragments, 8), 1),
    };
    const bool allocated =
        checker.inodes != NULL && checker.queue != NULL && checker.claimed != NULL;
    const bool ok = allocated ? ffs_load_groups(fs) : ffs_out_of_memory(fs);
    if (allocated && ok) {
        for (uint32_t number = FFS_ROOT_INODE; number < ffs_inode_count(fs); number++) {
            check_inode(&checker, number);
        }
        check_tree(&checker);
        check_links(&checker);
        check_groups(&checker);
    }
    free(checker.inodes);
    free(checker.queue);
    free(checker.claimed);
    return ok;
}
