/* mapfile [KB [ROUNDS]]: uses one file through read, a shared mapping and a private mapping. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define BLOCK_KB 8
#define LARGEST_DEFAULT 1024 /* KB, so that the file fits on the disk */

static uint32_t block[BLOCK_KB * WORDS_PER_KB];
static int file;
static int kilobytes;

/* It loses its name at once, and lasts as long as it is open or mapped. */
static void make_file(void)
{
    char name[32];
    snprintf(name, sizeof name, "/tmp/mapfile%d", getpid());
    file = open(name, O_RDWR | O_CREAT | O_TRUNC, 0600);
    if (file < 0 || unlink(name) < 0) {
        err(1, "%s", name);
    }
    for (int done = 0; done < kilobytes; done += BLOCK_KB) {
        if (write(file, block, sizeof block) != sizeof block) {
            err(1, "cannot write %d KB to %s", kilobytes, name);
        }
    }
}

static uint32_t *map(int flags, int bytes)
{
    uint32_t *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, file, 0);
    if (memory == MAP_FAILED) {
        err(1, "cannot map %d bytes", bytes);
    }
    return memory;
}

static void store(uint32_t *memory, int count, uint32_t value)
{
    for (int place = 0; place < count; place++) {
        memory[place * WORDS_PER_KB] = value;
    }
}

static void expect(const uint32_t *memory, int count, uint32_t value)
{
    for (int place = 0; place < count; place++) {
        if (memory[place * WORDS_PER_KB] != value) {
            errx(1, "found %u where %u belongs", memory[place * WORDS_PER_KB], value);
        }
    }
}

static void expect_in_file(uint32_t value)
{
    lseek(file, 0, L_SET);
    while (read(file, block, sizeof block) == sizeof block) {
        expect(block, BLOCK_KB, value);
    }
}

/* The child leaves the value that it chose in anonymous memory, which the two share too. */
static void share_with_child(uint32_t *shared, uint32_t *mailbox)
{
    if (must_fork() == 0) {
        *mailbox = getpid();
        store(shared, kilobytes, *mailbox);
        _exit(0);
    }
    wait_for_children();
    table_row("a child stores");
    expect(shared, kilobytes, *mailbox);
    table_row("we load that");
    expect_in_file(*mailbox);
    table_row("read sees it too");
    if (msync(shared, kilobytes * KB, MS_SYNC) < 0) {
        err(1, "msync");
    }
    table_row("msync");
}

int main(int argc, char **argv)
{
    if (argc > 3) {
        usage("[KB [ROUNDS]]");
    }
    kilobytes = optional_size(argc, argv, 1, 20);
    kilobytes = argc == 1 && kilobytes > LARGEST_DEFAULT ? LARGEST_DEFAULT : kilobytes;
    kilobytes = (kilobytes + BLOCK_KB - 1) / BLOCK_KB * BLOCK_KB;
    const int rounds = optional_number(argc, argv, 2, "ROUNDS", 1);
    printf("A file of %d KB, one word of each page. read copies it every time; a mapping\n"
           "faults once, and then costs nothing. All who map it share one frame for each\n"
           "page, until a store through a private mapping makes a copy.\n\n",
           kilobytes);
    make_file();
    uint32_t *shared = map(MAP_SHARED, kilobytes * KB);
    uint32_t *private = map(MAP_PRIVATE, kilobytes * KB);
    uint32_t *mailbox = map(MAP_SHARED | MAP_ANON, sizeof *mailbox);

    start_table();
    for (int pass = 1; pass <= 2; pass++) {
        expect_in_file(0);
        table_row("read, pass %d", pass);
    }
    for (int pass = 1; pass <= 2; pass++) {
        expect(shared, kilobytes, 0);
        table_row("mapping, pass %d", pass);
    }
    for (int round = 0; round < rounds; round++) {
        share_with_child(shared, mailbox);
        store(private, kilobytes / 2, 1);
        table_row("private stores");
        expect(private + kilobytes / 2 * WORDS_PER_KB, kilobytes / 2, *mailbox);
        expect(shared, kilobytes, *mailbox);
        table_row("file unchanged");
    }
    return 0;
}
