/* The bytes of files and disks, and descriptors. */
#include "tests/fs.h"

#define KB 1024
#define DOUBLY_INDIRECT (20 * KB * KB)

static char bytes[16 * KB];

static bool put_at(int file, off_t offset, const char *text)
{
    return lseek(file, offset, L_SET) == offset && write(file, text, strlen(text)) > 0;
}

static bool has_at(int file, off_t offset, const char *expected, int count)
{
    return lseek(file, offset, L_SET) == offset && read(file, bytes, count) == count &&
           memcmp(bytes, expected, count) == 0;
}

static void test_fragments(void)
{
    int file = open("a", O_RDWR | O_CREAT, 0666);
    int neighbour = open("b", O_RDWR | O_CREAT, 0666);
    put_at(file, 0, "first");
    put_at(neighbour, 0, "neighbour");
    check_equal(status_of("a").st_blocks, 2, "a small file takes one fragment");
    put_at(file, 2500, "second");
    check_equal(status_of("a").st_blocks, 6, "its run of fragments grows");
    put_at(file, 20000, "third");
    check_equal(status_of("a").st_blocks, 16 + 8, "a hole takes no block");
    check(has_at(file, 0, "first\0\0", 7) && has_at(file, 2499, "\0second\0", 8) &&
              has_at(file, 9000, "\0\0\0", 3) && has_text("b", "neighbour"),
          "bytes stay where they were put, with zeros between");
    ftruncate(file, 3);
    check_equal(status_of("a").st_blocks, 2, "truncating frees fragments");
    put_at(file, 6, "!");
    check(has_at(file, 0, "fir\0\0\0!", 7), "what was cut off does not come back");
    close(file);
    close(neighbour);
    unlink("b");
}

static void test_indirect(void)
{
    int file = open("a", O_RDWR | O_TRUNC);
    put_at(file, 100 * KB, "single");
    put_at(file, DOUBLY_INDIRECT, "double");
    put_at(file, 2 * DOUBLY_INDIRECT, "further");
    check_equal(status_of("a").st_blocks, 7 * 16, "three data blocks need four indirect ones");
    check(has_at(file, 100 * KB, "single", 6) && has_at(file, DOUBLY_INDIRECT, "double", 6),
          "both levels read back");
    ftruncate(file, DOUBLY_INDIRECT + 3);
    check_equal(status_of("a").st_blocks, 5 * 16, "truncating prunes the second level");
    ftruncate(file, 100 * KB + 3);
    check_equal(status_of("a").st_blocks, 2 * 16, "and then removes it");
    check(put_at(file, INT32_MAX - 1, "z") && has_at(file, INT32_MAX - 1, "z", 1),
          "a file reaches 2 GB");
    signal(SIGXFSZ, SIG_IGN);
    REFUSED(write(file, "z", 1), EFBIG);
    REFUSED(lseek(file, -1, L_SET), EINVAL);
    close(file);
}

static void test_bad_addresses(void)
{
    put_text("a", "kept");
    int file = open("a", O_RDWR | O_APPEND);
    REFUSED(read(file, BAD_ADDRESS, 4), EFAULT);
    REFUSED(write(file, BAD_ADDRESS, sizeof bytes), EFAULT);
    REFUSED(readv(file, BAD_ADDRESS, 1), EFAULT);
    REFUSED(fstat(file, BAD_ADDRESS), EFAULT);
    REFUSED(ioctl(file, FIONREAD, BAD_ADDRESS), EFAULT);
    REFUSED(open(BAD_ADDRESS, O_RDONLY), EFAULT);
    REFUSED(symlink(BAD_ADDRESS, "b"), EFAULT);
    REFUSED(rename("a", BAD_ADDRESS), EFAULT);
    check(has_text("a", "kept") && status_of("a").st_blocks == 2, "the file is as it was");
    close(file);
}

static void test_descriptors(void)
{
    int file = open("a", O_RDWR | O_TRUNC);
    int copy = fcntl(file, F_DUPFD, 20);
    const struct iovec pieces[] = {{(char *)"ab", 2}, {NULL, 0}, {(char *)"cd", 2}};
    check(writev(file, pieces, 3) == 4 && copy == 20 && lseek(copy, 0, L_INCR) == 4,
          "duplicates share an offset");
    fcntl(file, F_SETFL, FAPPEND);
    check_equal(fcntl(copy, F_GETFL), O_RDWR | FAPPEND, "and their flags");
    check(put_at(copy, 0, "e") && has_text("a", "abcde"), "appending ignores the offset");
    fcntl(file, F_SETFD, FD_CLOEXEC);
    check(fcntl(file, F_GETFD) == 1 && fcntl(copy, F_GETFD) == 0, "close-on-exec is not shared");
    check(unlink("a") == 0 && has_at(file, 0, "abcde", 5), "an open file outlives its name");
    while (dup(file) >= 0) {
    }
    REFUSED(open(".", O_RDONLY), EMFILE);
    for (int i = file; i < getdtablesize(); i++) {
        close(i);
    }
    REFUSED(close(file), EBADF);
    REFUSED(read(-1, bytes, 1), EBADF);
    REFUSED(dup2(0, getdtablesize()), EBADF);
    REFUSED(ioctl(0, _IO('t', 99), NULL), ENOTTY);
}

static void test_devices(const char *program)
{
    int null = open("/dev/null", O_RDWR);
    check(write(null, "gone", 4) == 4 && read(null, bytes, 4) == 0, "/dev/null is empty");
    int mem = open("/dev/mem", O_RDONLY);
    int kmem = open("/dev/kmem", O_RDONLY);
    char word[8];
    lseek(kmem, 0x80000400, L_SET);
    check(read(kmem, word, 8) == 8 && has_at(mem, 0x400, word, 8), "mem and kmem agree");
    lseek(kmem, 0xBF000000, L_SET);
    REFUSED(read(kmem, word, 8), EFAULT);

    int block = open("/dev/hp0d", O_RDWR);
    int raw = open("/dev/rhp0d", O_RDONLY);
    check(put_at(block, 8190, "across") && has_at(raw, 8189, "\0across\0", 8),
          "a disk takes any offset, by either device");
    lseek(raw, 15884 * 512 - 512, L_SET);
    check_equal(read(raw, bytes, KB), 512, "a read stops at the end of a partition");
    check_equal(read(raw, bytes, KB), 0, "and the next finds nothing");
    REFUSED(write(raw, bytes, 1), EBADF);
    REFUSED(open("/dev/hp3a", O_RDONLY), ENXIO);
    REFUSED(mount("/dev/hp0d", "/mnt", 0), EINVAL);
    REFUSED(mount("/dev/hp0a", "/mnt", 0), EBUSY);
    REFUSED(mount("/dev/null", "/mnt", 0), ENOTBLK);
    REFUSED(umount("/dev/hp0a"), EBUSY);
    REFUSED(open(program, O_WRONLY), ETXTBSY);
}

int main(int argc, char **argv)
{
    (void)argc;
    Summary before = free_space();
    test_fragments();
    test_indirect();
    test_bad_addresses();
    test_descriptors();
    check_no_leak(before);
    test_devices(argv[0]);
    return finish();
}
