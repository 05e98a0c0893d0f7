/* A full disk gives errors, loses nothing, and is as good as new once files are removed. */
#include "tests/fs.h"

#define SOMEBODY 17
#define MAX_CRUMBS 1000

static char block[8192];

/* Appends pieces of this size until one fails, and returns the errno. */
static int fill(const char *path, int size)
{
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT, 0666);
    while (write(file, block, size) == size) {
    }
    int error = errno;
    close(file);
    return error;
}

static const char *crumb(int number)
{
    static char name[16];
    snprintf(name, sizeof name, "full/%d", number);
    return name;
}

int main(void)
{
    Summary before = free_space();
    umask(0);
    mkdir("full", 0777);
    mkdir("full/directory", 0777);
    put_text("full/kept", "precious");

    setreuid(-1, SOMEBODY);
    int error = fill("full/big", sizeof block);
    setreuid(-1, 0);
    check_equal(error, ENOSPC, "a user runs out of space");
    off_t size = status_of("full/big").st_size;
    check(fill("full/big", sizeof block) == ENOSPC && status_of("full/big").st_size > size,
          "the superuser gets the reserve, and then runs out too");
    int crumbs = 0;
    while (crumbs < MAX_CRUMBS && put_text(crumb(crumbs), "crumb")) {
        crumbs++;
    }
    check_equal(free_space().free_fragments, 0, "small files use up the last fragments");

    REFUSED(mkdir("full/new", 0777), ENOSPC);
    REFUSED(symlink("text", "full/new"), ENOSPC);
    int file = open("full/kept", O_WRONLY | O_APPEND);
    REFUSED(write(file, block, sizeof block), ENOSPC);
    close(file);
    check(has_text("full/kept", "precious") && status_of("full").st_nlink == 3,
          "the failures changed nothing");

    check(unlink("full/big") == 0 && mkdir("full/new", 0777) == 0 && put_text("full/kept", "more"),
          "removing a file makes room");
    for (; crumbs >= 0; crumbs--) {
        unlink(crumb(crumbs));
    }
    check(unlink("full/kept") + rmdir("full/new") + rmdir("full/directory") + rmdir("full") == 0,
          "everything can be removed");
    check_no_leak(before);
    return finish();
}
