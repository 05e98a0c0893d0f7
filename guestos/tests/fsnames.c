/* Directories, links, rename and permissions. */
#include "tests/fs.h"

#define MANY 100
#define SOMEBODY 17

static void test_links(void)
{
    put_text("file", "text");
    check(link("file", "twin") == 0 && status_of("file").st_nlink == 2 && unlink("file") == 0 &&
              has_text("twin", "text"),
          "a second name is as good as the first");
    REFUSED(link("twin", "twin"), EEXIST);
    REFUSED(open("twin", O_CREAT | O_EXCL, 0), EEXIST);
    REFUSED(open("twin/x", O_RDONLY), ENOTDIR);
    REFUSED(open("none/x", O_CREAT, 0), ENOENT);

    char text[16];
    symlink("..//work/", "here");
    symlink("here/twin", "indirect");
    symlink("/tmp/work/made", "dangling");
    symlink("loop", "loop");
    check(has_text("here/here/indirect", "text"), "symbolic links nest");
    check(readlink("indirect", text, sizeof text) == 9 && memcmp(text, "here/twin", 9) == 0 &&
              S_ISLNK(status_of("indirect").st_mode),
          "readlink and lstat see the link itself");
    check(put_text("dangling", "new") && has_text("made", "new"), "creating follows a link");
    REFUSED(open("loop", O_RDONLY), ELOOP);
    check(unlink("here") + unlink("indirect") + unlink("dangling") + unlink("loop") +
                  unlink("made") + unlink("twin") ==
              0,
          "unlink removes links, not what they name");
}

static void test_long_names(void)
{
    static char name[1100];
    memset(name, 'n', 255);
    check(put_text(name, "long") && has_text(name, "long") && unlink(name) == 0,
          "a name has 255 bytes");
    name[255] = 'n';
    REFUSED(creat(name, 0), ENAMETOOLONG);
    memset(name, '/', sizeof name - 1);
    REFUSED(chdir(name), ENAMETOOLONG);
    REFUSED(creat("caf\351", 0), EINVAL);

    int linked = 0;
    int unlinked = 0;
    put_text("file", "");
    for (int i = 0; i < MANY; i++) {
        snprintf(name, sizeof name, "%0100d", i);
        linked += link("file", name) == 0;
    }
    check(linked == MANY && status_of(".").st_size > 8192, "a directory grows past a block");
    for (int i = 0; i < MANY; i++) {
        snprintf(name, sizeof name, "%0100d", i * 7 % MANY);
        unlinked += unlink(name) == 0;
    }
    check(unlinked == MANY && status_of("file").st_nlink == 1, "and every name is found again");
}

static void test_rename(void)
{
    mkdir("a", 0777);
    mkdir("a/inner", 0777);
    mkdir("b", 0777);
    put_text("a/inner/old", "moved");
    check(has_text("file", "") && rename("a/inner/old", "file") == 0 && has_text("file", "moved") &&
              access("a/inner/old", F_OK) < 0,
          "rename replaces a file");
    check(rename("file", "file") == 0 && has_text("file", "moved"), "onto itself it does nothing");
    REFUSED(rename("a", "a/inner/a"), EINVAL);
    REFUSED(rename("b", "a"), ENOTEMPTY);
    REFUSED(rename("a", "file"), ENOTDIR);
    REFUSED(rename("file", "a"), EISDIR);
    REFUSED(rename("a/.", "c"), EINVAL);
    check(rename("a/inner", "b/inner") == 0 &&
              status_of("b/inner/..").st_ino == status_of("b").st_ino &&
              status_of("a").st_nlink == 2 && status_of("b").st_nlink == 3,
          "a directory that moves gets its new parent");
    check(rename("b", "a") == 0 && status_of(".").st_nlink == 3, "one may replace an empty one");
    REFUSED(rmdir("a"), ENOTEMPTY);
    REFUSED(rmdir("file"), ENOTDIR);
    REFUSED(unlink("a"), EPERM);
    REFUSED(link("a", "c"), EPERM);
    REFUSED(open("a", O_WRONLY), EISDIR);
    check(chdir("a/inner") == 0 && rmdir("../inner") == 0, "the working directory can be removed");
    REFUSED(creat("orphan", 0), ENOENT);
    chdir("/tmp/work");
}

static bool is_confined(void)
{
    return chroot("a") == 0 && chdir("/../..") == 0 && put_text("inside", "jail");
}

static void test_permissions(void)
{
    spawn(is_confined);
    check(next_status() == 0 && has_text("a/inside", "jail"), "nothing is above the root");
    umask(027);
    put_text("mine", "");
    check_equal(status_of("mine").st_mode, S_IFREG | 0640, "the umask takes rights away");
    utimes("mine", (struct timeval[]){{5, 0}, {7, 0}});
    check(status_of("mine").st_atime == 5 && status_of("mine").st_mtime == 7, "utimes sets times");
    chown("mine", SOMEBODY, -1);
    chmod("mine", 04600);
    chmod("file", 0604);
    chmod("a", 0700);
    chmod(".", 01777);

    setregid(-1, SOMEBODY);
    setgroups(0, NULL);
    setreuid(-1, SOMEBODY);
    check(has_text("file", "moved"), "others may read a file that says so");
    REFUSED(open("file", O_WRONLY), EACCES);
    REFUSED(truncate("file", 0), EACCES);
    REFUSED(open("a/inside", O_RDONLY), EACCES);
    REFUSED(unlink("file"), EPERM);
    REFUSED(chmod("file", 0777), EPERM);
    REFUSED(chown("mine", 0, -1), EPERM);
    REFUSED(mknod("disk", S_IFBLK, 0), EPERM);
    REFUSED(chroot("."), EPERM);
    check(access("file", W_OK) == 0, "access asks for the real user");
    check(put_text("mine", "x") && status_of("mine").st_mode == (S_IFREG | 0600),
          "writing clears set-user-ID");
    check(unlink("mine") == 0, "a sticky directory lets the owner remove a file");
    setreuid(-1, 0);
}

int main(void)
{
    Summary before = free_space();
    mkdir("/tmp/work", 0777);
    chdir("/tmp/work");
    test_links();
    test_long_names();
    test_rename();
    test_permissions();
    check(unlink("a/inside") + rmdir("a") + unlink("file") + chdir("..") + rmdir("work") == 0,
          "nothing else was left behind");
    check_no_leak(before);
    return finish();
}
