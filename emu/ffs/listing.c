#include "emu/ffs/listing.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emu/base/printable.h"
#include "emu/ffs/bits.h"
#include "emu/ffs/directory.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/path.h"

typedef struct Lister {
    Ffs *fs;
    FILE *out;
    uint8_t *entered; /* a bit for each directory's inode; NULL unless the listing is recursive */
} Lister;

static void format_mode(unsigned mode, char text[sizeof "drwxrwxrwx"])
{
    text[0] = "??c?d?b?-?l?s???"[mode >> 12];
    for (unsigned bit = 0; bit < 9; bit++) {
        text[1 + bit] = (mode & 0400U >> bit) != 0 ? "rwx"[bit % 3] : '-';
    }
    for (unsigned bit = 0; bit < 3; bit++) {
        char *execute = &text[3 + 3 * bit];
        if ((mode & 04000U >> bit) != 0) {
            *execute = (*execute == 'x' ? "sst" : "SST")[bit];
        }
    }
    text[10] = '\0';
}

static bool print_line(const Lister *lister, const FfsInode *inode, const char *name)
{
    char mode[sizeof "drwxrwxrwx"];
    format_mode(inode->mode, mode);
    char size[16];
    if (ffs_type(inode) == FFS_CHARACTER_DEVICE || ffs_type(inode) == FFS_BLOCK_DEVICE) {
        snprintf(size, sizeof size, "%u, %3u", inode->addresses[0] >> 8 & 0xff,
                 inode->addresses[0] & 0xff);
    } else {
        snprintf(size, sizeof size, "%u", inode->size);
    }
    char date[32];
    const time_t modified = inode->modified;
    struct tm fields;
    strftime(date, sizeof date, "%Y-%m-%d %H:%M", gmtime_r(&modified, &fields));
    char target[FFS_MAX_PATH] = "";
    if (ffs_type(inode) == FFS_SYMLINK && !ffs_read_link(lister->fs, inode, target)) {
        return false;
    }
    char shown[FFS_MAX_PATH];
    snprintf(shown, sizeof shown, "%s", name);
    fprintf(lister->out, "%s %3u %5u %5u %9s %s %s%s%s\n", mode, inode->links, inode->owner,
            inode->group, size, date, make_printable(shown), target[0] != '\0' ? " -> " : "",
            make_printable(target));
    return true;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const FfsEntry *)left)->name, ((const FfsEntry *)right)->name);
}

static bool print_directory(const Lister *lister, const FfsInode *directory, const char *prefix);

static bool print_entry(const Lister *lister, const FfsEntry *entry, const char *prefix)
{
    char name[FFS_MAX_PATH];
    FfsInode inode;
    const int length = snprintf(name, sizeof name, "%s%s", prefix, entry->name);
    if (length >= FFS_MAX_PATH - 1) {
        return fail(&lister->fs->error, "a path is too long to list; start further down");
    }
    if (!ffs_read_inode(lister->fs, entry->inode_number, &inode) ||
        !print_line(lister, &inode, name)) {
        return false;
    }
    if (lister->entered == NULL || ffs_type(&inode) != FFS_DIRECTORY ||
        map_test(lister->entered, inode.number)) {
        return true;
    }
    map_assign(lister->entered, inode.number, true);
    memcpy(name + length, "/", sizeof "/");
    return print_directory(lister, &inode, name);
}

static bool print_directory(const Lister *lister, const FfsInode *directory, const char *prefix)
{
    FfsListing listing;
    if (!ffs_list(lister->fs, directory, &listing)) {
        return false;
    }
    qsort(listing.entries, listing.count, sizeof *listing.entries, by_name);
    bool ok = true;
    for (size_t i = 0; ok && i < listing.count; i++) {
        ok = is_dot(listing.entries[i].name) || print_entry(lister, &listing.entries[i], prefix);
    }
    free(listing.entries);
    return ok;
}

bool ffs_print_listing(Ffs *fs, const char *path, bool recursive, FILE *out)
{
    Lister lister = {.fs = fs, .out = out};
    FfsInode inode;
    if (!ffs_find_existing(fs, path, false, &inode)) {
        return false;
    }
    if (ffs_type(&inode) != FFS_DIRECTORY) {
        return print_line(&lister, &inode, path);
    }
    if (recursive) {
        lister.entered = calloc(divide_up(ffs_inode_count(fs), 8), 1);
        if (lister.entered == NULL) {
            return ffs_out_of_memory(fs);
        }
    }
    const bool ok = print_directory(&lister, &inode, "");
    free(lister.entered);
    return ok;
}
