#include "emu/host/file_copy.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#ifndef HOST_POSIX
#include <sys/xattr.h>
#endif

enum { STAT_BLOCK_SIZE = 512, ATTRIBUTE_LIMIT = 64 * 1024 };

bool host_file_copy_fits(int descriptor, uint64_t more)
{
    struct stat file;
    struct statvfs system;
    if (fstat(descriptor, &file) != 0 || fstatvfs(descriptor, &system) != 0 ||
        system.f_blocks == 0) {
        return true;
    }
    return (uint64_t)file.st_blocks * STAT_BLOCK_SIZE + more <=
           (uint64_t)system.f_bavail * system.f_frsize;
}

static bool copy_extended_attributes(int from, int to)
{
#ifdef HOST_POSIX
    (void)from;
    (void)to;
#else
    char names[ATTRIBUTE_LIMIT];
    char value[ATTRIBUTE_LIMIT];
    const ssize_t length = flistxattr(from, names, sizeof names);
    if (length < 0) {
        return errno == ENOTSUP;
    }
    /* A new file takes a list from its folder, which the old file may not have. */
    (void)fremovexattr(to, "system.posix_acl_access");
    for (const char *name = names; name < names + length; name += strlen(name) + 1) {
        const ssize_t size = fgetxattr(from, name, value, sizeof value);
        if (size < 0 || fsetxattr(to, name, value, (size_t)size, 0) != 0) {
            return false;
        }
    }
#endif
    return true;
}

bool host_file_copy_attributes(int from, int to)
{
    struct stat old;
    struct stat new;
    if (fstat(from, &old) != 0 || fstat(to, &new) != 0) {
        return false;
    }
    const bool has_owner = new.st_uid == old.st_uid &&new.st_gid == old.st_gid;
    return (has_owner || fchown(to, old.st_uid, old.st_gid) == 0) &&
           copy_extended_attributes(from, to) &&
           (new.st_mode == old.st_mode || fchmod(to, old.st_mode & 07777) == 0);
}
