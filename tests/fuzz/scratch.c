#include "tests/fuzz/scratch.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "emu/session/session.h"

enum { OPEN_FOLDERS = 16 };

/* The C library's calls carry no context. */
static char home[PATH_MAX];
static char bundled_disk[PATH_MAX];
static const char *findings; /* how their paths begin */
static bool is_fenced;

void scratch_enter(const char *folder, const Target *target)
{
    REQUIRE(chdir(folder) == 0 && getcwd(home, sizeof home) != NULL);
    session_find_bundled("system.dsk", bundled_disk);
    if (target->prepare != NULL) {
        target->prepare();
    }
}

void scratch_allow_findings(const char *prefix)
{
    findings = prefix;
}

void scratch_run(const Target *target, const uint8_t *bytes, size_t size)
{
    is_fenced = true;
    target->run(bytes, size);
    is_fenced = false;
}

bool scratch_is_fenced(void)
{
    return is_fenced;
}

static bool climbs(const char *path)
{
    for (; *path != '\0'; path += strspn(path, "/")) {
        const size_t length = strcspn(path, "/");
        if (length == 2 && strncmp(path, "..", length) == 0) {
            return true;
        }
        path += length;
    }
    return false;
}

bool scratch_allows(const char *path, bool to_write)
{
    if (!is_fenced || (!to_write && strcmp(path, bundled_disk) == 0)) {
        return true;
    }
    if (findings != NULL && strncmp(path, findings, strlen(findings)) == 0) {
        return strchr(path + strlen(findings), '/') == NULL;
    }
    const size_t length = strlen(home);
    return !climbs(path) &&
           (path[0] != '/' || (strncmp(path, home, length) == 0 && path[length] == '/'));
}

void scratch_write(const char *name, const void *bytes, size_t size)
{
    const int descriptor = open(name, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    REQUIRE(descriptor >= 0 && write(descriptor, bytes, size) == (ssize_t)size);
    REQUIRE(ftruncate(descriptor, (off_t)size) == 0 && close(descriptor) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    return place->level == 0 && strcmp(path, ".") == 0 ? 0 : remove(path);
}

void scratch_remove(const char *name)
{
    nftw(name, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

void scratch_clear(void)
{
    scratch_remove(".");
}
