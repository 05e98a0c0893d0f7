/* The life of text pages. The program runs copies of its own file, which read a large table. */
#include <a.out.h>
#include <files.h>
#include <lesson.h>
#include <string.h>

#include "tests/support/memory.h"

#define ORIGINAL "/tests/texts"
#define TABLE_KB 64
#define BLOCK_BYTES (8 * KB)
#define MARK 42

static const uint8_t table[TABLE_KB][KB] = {[TABLE_KB / 2] = {MARK}};

static int sum_of_table(void)
{
    int sum = 0;
    for (int i = 0; i < TABLE_KB; i++) {
        sum += *(const volatile uint8_t *)table[i];
    }
    return sum;
}

/* A copy exits with the sum. One that is to stop does so between two readings. */
static int be_a_copy(const char *manner)
{
    if (strcmp(manner, "stop") == 0) {
        sum_of_table();
        kill(getpid(), SIGSTOP);
    }
    return sum_of_table();
}

static pid_t start_copy(const char *path, const char *manner)
{
    const pid_t child = vfork();
    if (child == 0) {
        execv(path, (char *[]){(char *)path, (char *)manner, NULL});
        _exit(0);
    }
    if (strcmp(manner, "stop") == 0) {
        wait3(NULL, WUNTRACED, NULL);
    }
    return child;
}

static int result_of(pid_t copy)
{
    kill(copy, SIGCONT);
    return WEXITSTATUS(status_of(copy));
}

/* A write of less than a block stays in the buffer cache. */
static void patch_copy(int row, char value)
{
    const int fd = open("copy", O_WRONLY);
    lseek(fd, N_CLUSTER + (uintptr_t)table[row], L_SET);
    write(fd, &value, 1);
    close(fd);
}

static void test_filling(void)
{
    copy_file(ORIGINAL, "copy");
    patch_copy(TABLE_KB / 2, MARK);
    start_counting();
    check_equal(result_of(start_copy("copy", "run")), MARK, "a program runs as soon as it is made");
    check_counted("bufflush", 1, "a fill first flushes the newer block in the buffer cache");
    check_counted("nexfod", TABLE_KB * PAGES_PER_KB, "exec makes PTEs that hold block numbers");
    check_counted("exfod", 2, "a touch fills them from the file");
    check(counted("pgin") < TABLE_KB / 2, "several clusters at a time");

    start_counting();
    check_equal(result_of(start_copy("copy", "run")), MARK, "it runs again");
    check_counted("xifrec", TABLE_KB, "its text is found in the hash, by device and block");
    check(counted("pgpgin") < TABLE_KB / 2, "and is not read again");

    patch_copy(3, 1);
    check_equal(result_of(start_copy("copy", "run")), MARK + 1, "a write drives stale pages out");
    unlink("copy");
    copy_file(ORIGINAL, "copy");
    check_equal(result_of(start_copy("copy", "run")), MARK, "so does the reuse of a block");
}

/*
 * The file system leaves gaps between a file's blocks unless it has no choice. So a row of places
 * is held by small files, the rest of the disk is filled, and the places are handed over singly.
 */
static void copy_without_gaps(const char *path)
{
    static char block[BLOCK_BYTES];
    const int from = open(ORIGINAL, O_RDONLY), to = creat(path, 0755);
    const int blocks = (lseek(from, 0, L_XTND) + BLOCK_BYTES - 1) / BLOCK_BYTES;
    for (int i = 0; i < blocks; i++) {
        const int holder = creat((char[]){'A' + i, '\0'}, 0644);
        write(holder, block, BLOCK_BYTES);
        close(holder);
    }
    const int filler = creat("filler", 0644);
    while (write(filler, block, BLOCK_BYTES) == BLOCK_BYTES) {
    }
    close(filler);
    for (int i = 0; i < blocks; i++) {
        unlink((char[]){'A' + i, '\0'});
        lseek(from, i * BLOCK_BYTES, L_SET);
        read(from, block, BLOCK_BYTES);
        write(to, block, BLOCK_BYTES);
    }
    close(from);
    close(to);
    unlink("filler");
}

static void test_fill_across_blocks(void)
{
    copy_without_gaps("dense");
    sync();
    const int fd = open("dense", O_WRONLY);
    for (int i = 0; i < TABLE_KB; i++) {
        lseek(fd, N_CLUSTER + (uintptr_t)table[i], L_SET);
        write(fd, "\1", 1);
    }
    close(fd);
    start_counting();
    check_equal(result_of(start_copy("dense", "run")), TABLE_KB,
                "a fill that spans blocks flushes each of them");
    check(counted("pgpgin") / counted("pgin") > BLOCK_BYTES / KB * PAGES_PER_KB,
          "and fills were longer than a block");
    unlink("dense");
}

static void test_sharing(void)
{
    flood_memory();
    start_counting();
    const pid_t first = start_copy("copy", "run");
    start_copy("copy", "run");
    int statuses[2];
    check(first > 0 && wait(&statuses[0]) > 0 && wait(&statuses[1]) > 0 &&
              statuses[0] == MARK << 8 && statuses[1] == MARK << 8,
          "two copies run at once");
    check_counted("xshare", 1, "they share one text");
    check_counted("intrans", 1, "one waits for a page that the other is reading");
}

static void test_text_on_swap(void)
{
    pid_t copy = start_copy("copy", "stop");
    check(fails_with(open("copy", O_WRONLY), ETXTBSY), "a running program cannot be written");
    flood_memory();
    start_counting();
    check_equal(result_of(copy), MARK, "a text comes back after losing its memory");
    check_counted("swfill", TABLE_KB / 4, "from swap, since a filled page counts as modified");

    copy = start_copy("copy", "stop");
    start_counting();
    check(is_swapped_for_sleeping(copy), "its only user is swapped out");
    check_counted("xswap", 1, "the text goes too");
    start_counting();
    check_equal(result_of(copy), MARK, "both return");
    check_counted("xsfrec", TABLE_KB, "the pages are found in the hash, by their place on swap");
}

/* A ZMAGIC file becomes one of the other two by losing the padding after its header. */
static void test_format(uint32_t magic, const char *name)
{
    struct exec header;
    const int from = open(ORIGINAL, O_RDONLY), to = creat("copy", 0755);
    read(from, &header, sizeof header);
    header.a_magic = magic;
    write(to, &header, sizeof header);
    lseek(from, N_CLUSTER, L_SET);
    copy_data(from, ORIGINAL, to, "copy");
    close(from);
    close(to);
    check_equal(result_of(start_copy("copy", "run")), MARK, "%s runs", name);
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        return be_a_copy(argv[1]);
    }
    test_filling();
    test_sharing();
    test_text_on_swap();
    test_format(NMAGIC, "NMAGIC");
    test_format(OMAGIC, "OMAGIC");
    test_fill_across_blocks();
    return finish();
}
