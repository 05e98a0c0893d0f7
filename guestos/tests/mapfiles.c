/* A mapped file and the system calls on it always agree, and the disk gets what it should. */
#include <string.h>
#include <sys/uio.h>

#include "tests/support/mapping.h"

#define SIZE 20 /* two blocks and a half */

static int file;
static char *shared;
static char *private;

static void map_both(int count)
{
    shared = map_pages(MAP_SHARED, file, 0, count);
    private = map_pages(MAP_PRIVATE, file, 0, count);
}

static void unmap_both(int count)
{
    munmap(shared, count * KB);
    munmap(private, count * KB);
}

static struct stat status_of_file(void)
{
    struct stat status;
    fstat(file, &status);
    return status;
}

static bool is_zeros(const char *bytes, int count)
{
    while (count > 0 && bytes[count - 1] == 0) {
        count--;
    }
    return count == 0;
}

static void test_coherence(void)
{
    file = stamped_file("file", SIZE, 1);
    map_both(SIZE);
    char *part = map_pages(MAP_SHARED, file, 7, 3);
    check(has_stamps(shared, 0, SIZE, 1) && has_stamps(part, 7, 3, 1), "mappings show the file");
    check(has_stamps(private, 0, SIZE, 1) && frame_of(private + 7 * KB) == frame_of(part),
          "all in the same frames");
    stamp(shared, 0, SIZE, 2);
    check(file_has_stamps(file, 0, SIZE, 2), "read sees stores at once");
    check(has_stamps(part, 7, 3, 2) && has_stamps(private, 0, SIZE, 2), "so do other mappings");
    stamp(private, 0, 4, 3);
    check(file_has_stamps(file, 0, SIZE, 2), "a private store stays private");
    stamp_file(file, 2, 10, 4);
    check(has_stamps(shared + 2 * KB, 2, 10, 4) && has_stamps(private, 0, 4, 3),
          "a write shows at once, except in pages that were copied");
    munmap(part, 3 * KB);
    unmap_both(SIZE);
    check(file_has_stamps(file, 0, 2, 2) && file_has_stamps(file, 2, 10, 4) &&
              file_has_stamps(file, 12, SIZE - 12, 2),
          "the file keeps stores and writes alike");
}

static void test_copying(void)
{
    stamp_file(file, 0, SIZE, 1);
    map_both(SIZE);
    lseek(file, 0, L_SET);
    check(read(file, shared + 10 * KB, 10 * KB) == 10 * KB && file_has_stamps(file, 0, 10, 1) &&
              has_stamps(shared + 10 * KB, 0, 10, 1),
          "a file can be read into its own mapping");
    lseek(file, SIZE * KB, L_SET);
    check(write(file, private, 10 * KB) == 10 * KB && status_of_file().st_size == (SIZE + 10) * KB,
          "and written from it");
    char *heap = (char *)grow_by_kb(1);
    const struct iovec parts[] = {{heap, KB}, {private, 0}, {private + 19 * KB, KB}};
    lseek(file, 3 * KB, L_SET);
    check(readv(file, parts, 3) == 2 * KB && has_stamps(heap, 3, 1, 1) &&
              has_stamps(private + 19 * KB, 4, 1, 1) && has_stamps(shared + 19 * KB, 9, 1, 1),
          "a read into a private mapping copies the page");

    strcpy(shared, "file");
    check(stat(shared, (struct stat *)(private + KB)) == 0, "a path and a result may be mapped");
    const int disk = open("/dev/rhp0d", O_RDWR);
    stamp(shared, 0, SIZE, 5);
    check(write(disk, shared, SIZE * KB) == SIZE * KB && lseek(disk, 0, L_SET) == 0 &&
              read(disk, private, SIZE * KB) == SIZE * KB && has_stamps(private, 0, SIZE, 5),
          "a raw disk is written from one mapping and read into another");
    close(disk);
    unmap_both(SIZE);
}

static void test_end(void)
{
    char bytes[2 * KB];
    ftruncate(file, KB + 100);
    map_both(SIZE);
    check(is_zeros(shared + KB + 100, KB - 100), "the last page ends in zeros");
    check(signal_for_load(shared + 2 * KB) == SIGBUS &&
              signal_for_store(private + 2 * KB) == SIGBUS,
          "the next gives SIGBUS");
    lseek(file, 0, L_SET);
    CHECK_FAILS(read(file, shared + 2 * KB - 1, 2), EFAULT);
    CHECK_FAILS(write(file, private + 2 * KB, 1), EFAULT);

    memset(shared + KB, 'x', KB);
    msync(shared, 2 * KB, MS_SYNC);
    memset(shared + KB, 'y', KB);
    check_equal(status_of_file().st_size, KB + 100, "a store beyond the end does not lengthen it");
    stamp_file(file, 3, 1, 6);
    lseek(file, KB, L_SET);
    read(file, bytes, sizeof bytes);
    check(bytes[99] == 'y' && is_zeros(bytes + 100, sizeof bytes - 100), "and never gets into it");
    check(has_stamps(private + 3 * KB, 3, 1, 6), "pages that it gains can be touched");

    shared[2 * KB + 9] = shared[2 * KB + 10] = 'z';
    ftruncate(file, 2 * KB + 10);
    check(signal_for_load(private + 3 * KB) == SIGBUS, "pages that it loses cannot");
    check(shared[2 * KB + 9] == 'z' && shared[2 * KB + 10] == 0,
          "and the one that is cut is cleared");
    unmap_both(SIZE);
}

/* A file that grows by fragments, in turn with another, has its last block moved. */
static void test_moving_tail(void)
{
    const int other = stamped_file("other", 0, 0);
    ftruncate(file, 0);
    shared = map_pages(MAP_SHARED, file, 0, SIZE);
    for (int page = 0; page < SIZE; page++) {
        stamp_file(file, page, 1, 1);
        stamp_file(other, page, 1, 2);
        stamp(shared, 0, page + 1, 10 + page);
    }
    munmap(shared, SIZE * KB);
    check(file_has_stamps(file, 0, SIZE, 10 + SIZE - 1) && file_has_stamps(other, 0, SIZE, 2),
          "modified pages follow a block that moves");
    close(other);
    unlink("other");
}

static void test_holes(void)
{
    enum { FAR = 100000 }; /* its number needs more than 16 bits */
    ftruncate(file, 0);
    stamp_file(file, FAR + 20, 1, 1);
    const int blocks = status_of_file().st_blocks;
    shared = map_pages(MAP_SHARED, file, FAR, SIZE);
    char *twin = map_pages(MAP_SHARED, file, FAR & 0xffff, 1);
    check(has_stamps(shared, FAR, SIZE, 0) && status_of_file().st_blocks == blocks,
          "a hole reads as zeros, and stays a hole");
    stamp(shared, FAR, 2, 2);
    check(status_of_file().st_blocks > blocks && has_stamps(twin, 0, 1, 0), "a store fills it");
    munmap(twin, KB);
    munmap(shared, SIZE * KB);
    check(file_has_stamps(file, FAR, 2, 2) && file_has_stamps(file, FAR + 2, SIZE - 2, 0),
          "with the page, and zeros around it");

    shared = map_pages(MAP_SHARED, file, 0, 1);
    const int filler = creat("filler", 0600);
    const char *zeros = (char *)grow_by_kb(64);
    while (write(filler, zeros, 64 * KB) == 64 * KB) {
    }
    check_equal(signal_for_store(shared), SIGBUS, "on a full disk that gives SIGBUS");
    CHECK_FAILS(fstat(file, (struct stat *)shared), ENOSPC);
    close(filler);
    unlink("filler");
    check_equal(signal_for_store(shared), 0, "until there is room");
    munmap(shared, KB);
}

/* Whether a call writes just so many of the pages, all of which it finds modified. */
static bool writes(int (*call)(void), int count)
{
    static uint32_t key;
    stamp(shared, 0, SIZE, ++key);
    start_counting();
    return call() == 0 && counted("mapout") == count * PAGES_PER_KB &&
           file_has_stamps(file, 0, SIZE, key);
}

static int msync_last_block(void)
{
    return msync(shared + 16 * KB, 4 * KB, MS_SYNC | MS_INVALIDATE);
}

static int msync_without_waiting(void)
{
    return msync(shared, SIZE * KB, MS_ASYNC);
}

static int fsync_twice(void)
{
    return fsync(file) + fsync(file);
}

static int sync_all(void)
{
    sync();
    return 0;
}

static void test_writing_back(void)
{
    ftruncate(file, 0);
    stamp_file(file, 0, SIZE, 1);
    shared = map_pages(MAP_SHARED, file, 0, SIZE);
    const time_t modified = status_of_file().st_mtime;
    sleep(2);
    check(writes(msync_last_block, 4), "msync writes the pages that it is given");
    check(status_of_file().st_mtime > modified, "which is a change to the file");
    check(writes(msync_without_waiting, SIZE), "MS_ASYNC starts the writes");
    check(writes(fsync_twice, SIZE), "fsync writes them all, once");
    check(writes(sync_all, SIZE), "so does sync");
    close(file);
    unlink("file");
    stamp(shared, 0, 5, 77);
    check(msync(shared, KB, 0) == 0 && has_stamps(shared, 0, 5, 77),
          "a mapping keeps its file alive");
    munmap(shared, SIZE * KB);
}

/* The exit status, which is the errno if it could not be run. */
static int run_copy(void)
{
    const pid_t child = vfork();
    if (child == 0) {
        execv("copy", (char *[]){(char *)"copy", (char *)"answer", NULL});
        _exit(errno);
    }
    return WEXITSTATUS(status_of(child));
}

static const char answer[] = "the answer is d"; /* being constant, it is in the text */

static void test_exec(void)
{
    file = open("/tests/mapfiles", O_RDONLY);
    const int size = status_of_file().st_size;
    const char *self = mmap(NULL, size, PROT_READ, MAP_SHARED, file, 0);
    const int offset = KB + (int)answer + sizeof answer - 2;
    check(self[offset] == 'd', "a running program can be mapped");
    file = stamped_file("copy", 0, 0);
    write(file, self, size);
    close(file);
    munmap((void *)self, size);
    check_equal(run_copy(), 'd', "and copied from there");

    file = open("copy", O_RDWR);
    map_both(size / KB + 1);
    close(file);
    shared[offset] = 'e';
    check_equal(run_copy(), ETXTBSY, "a file that a mapping can change cannot be run");
    munmap(shared, size);
    check_equal(run_copy(), 'e', "afterwards it runs as changed, not from the text hash");
    munmap(private, size);
    unlink("copy");
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "answer") == 0) {
        return *(const volatile char *)&answer[sizeof answer - 2];
    }
    test_coherence();
    test_copying();
    test_end();
    test_moving_tail();
    test_holes();
    test_writing_back();
    test_exec();
    check_equal(vm_summary().objects, 0, "no object is left");
    return finish();
}
