/* A worker's mappings, one of each kind, and the file that all workers map. */
#include <lesson.h>
#include <string.h>

#include "tests/stress/stress.h"
#include "tests/support/mapping.h"

#define SIZE 36
#define COMMON_SIZE 16
#define STACK_LIMIT (192 * KB) /* the room kept for the stack costs page table */

typedef enum Kind { SHARED_FILE, PRIVATE_FILE, SHARED_ZEROS, PRIVATE_ZEROS, KINDS } Kind;

#define SAME_AS_FILE UINT16_MAX

static int file;
static char *regions[KINDS];
static uint16_t keys[KINDS][SIZE]; /* of each page's stamp */
static uint16_t last_key;

/* Each worker has a word of its own in every page of this file. */
static int common_file;
static uint32_t *common;
static int common_word;
static uint32_t common_values[COMMON_SIZE];

static int flags_of(Kind kind)
{
    return kind == SHARED_FILE || kind == SHARED_ZEROS ? MAP_SHARED : MAP_PRIVATE;
}

static int file_of(Kind kind)
{
    return kind == SHARED_FILE || kind == PRIVATE_FILE ? file : NO_FILE;
}

static Run some_pages(void)
{
    const int count = 1 + choose(SIZE / 2);
    return (Run){choose(SIZE - count + 1), count};
}

static char *address_of(Kind kind, Run run)
{
    return regions[kind] + run.first * KB;
}

static uint16_t new_key(void)
{
    return last_key = last_key % 4000 + 1;
}

static void expect(Kind kind, Run run, uint16_t key)
{
    for (int page = run.first; page < run.first + run.count; page++) {
        keys[kind][page] = key;
    }
}

static void check_pages(Kind kind, Run run)
{
    for (int page = run.first; page < run.first + run.count; page++) {
        const uint16_t key = keys[keys[kind][page] == SAME_AS_FILE ? SHARED_FILE : kind][page];
        require(has_stamps(regions[kind] + page * KB, page, 1, key), "a mapped page is wrong");
    }
}

static void put_pages(Kind kind, Run run, uint16_t key)
{
    stamp(address_of(kind, run), run.first, run.count, key);
    expect(kind, run, key);
}

static void change_pages(Kind kind, Run run, uint16_t key)
{
    check_pages(kind, run);
    put_pages(kind, run, key);
}

void mappings_make_common_file(void)
{
    close(stamped_file("common", COMMON_SIZE, 0));
}

void mappings_start(int worker)
{
    char name[16];
    snprintf(name, sizeof name, "mapped%d", worker);
    file = stamped_file(name, SIZE, 0);
    unlink(name);
    set_limit(RLIMIT_STACK, STACK_LIMIT);
    for (Kind kind = 0; kind < KINDS; kind++) {
        regions[kind] = map_pages(flags_of(kind), file_of(kind), 0, SIZE);
    }
    expect(PRIVATE_FILE, (Run){0, SIZE}, SAME_AS_FILE);
    last_key = worker * 400;
    common_file = open("common", O_RDWR);
    common = (uint32_t *)map_pages(MAP_SHARED, common_file, 0, COMMON_SIZE);
    common_word = 1 + worker;
}

void mappings_check(void)
{
    for (Kind kind = 0; kind < KINDS; kind++) {
        check_pages(kind, (Run){0, SIZE});
    }
    for (int page = 0; page < SIZE; page++) {
        require(file_has_stamps(file, page, 1, keys[SHARED_FILE][page]), "read disagrees");
    }
}

void mappings_change(void)
{
    for (Kind kind = 0; kind < KINDS; kind++) {
        change_pages(kind, some_pages(), new_key());
    }
}

/* The parent changes its private pages while the child checks and changes its own. */
void mappings_fork(void)
{
    const Run run = some_pages();
    const uint16_t key = new_key();
    const pid_t child = must_fork();
    const uint16_t own_key = child == 0 ? key : new_key();
    if (child == 0) {
        check_pages(PRIVATE_FILE,
                    (Run){0, SIZE}); /* the parent cannot: the file is about to change */
    }
    put_pages(PRIVATE_FILE, run, own_key);
    change_pages(PRIVATE_ZEROS, run, own_key);
    if (child == 0) {
        check_pages(PRIVATE_ZEROS, (Run){0, SIZE});
        change_pages(SHARED_FILE, run, key);
        change_pages(SHARED_ZEROS, run, key);
        _exit(0);
    }
    require(status_of(child) == 0, "a child with mappings failed");
    expect(SHARED_FILE, run, key);
    expect(SHARED_ZEROS, run, key);
}

static void map_again(void)
{
    const Kind kind = (Kind[]){SHARED_FILE, PRIVATE_FILE, PRIVATE_ZEROS}[choose(3)];
    const Run run = some_pages();
    require(choose(2) == 0 || munmap(address_of(kind, run), run.count * KB) == 0, "cannot unmap");
    map_over(address_of(kind, run), flags_of(kind), file_of(kind), run.first, run.count);
    if (kind != SHARED_FILE) {
        expect(kind, run, kind == PRIVATE_FILE ? SAME_AS_FILE : 0);
    }
    check_pages(kind, run);
}

static void protect_for_a_while(void)
{
    const Kind kind = choose(KINDS);
    const Run run = some_pages();
    char *pages = address_of(kind, run);
    require(mprotect(pages, run.count * KB, PROT_READ) == 0, "cannot protect");
    check_pages(kind, run);
    require(fails_with(fstat(file, (struct stat *)pages), EFAULT), "a protected page was written");
    require(mprotect(pages, run.count * KB, READ_WRITE) == 0, "cannot unprotect");
}

/* Copies pages from the file to a mapping, perhaps the file's own, or the other way. */
static void copy_by_system_call(void)
{
    const Kind kind = choose(KINDS);
    const Run run = some_pages();
    const int length = run.count * KB;
    const bool reads = choose(2) == 0;
    if (!reads) {
        change_pages(kind, run, new_key());
    }
    lseek(file, run.first * KB, L_SET);
    require((reads ? read(file, address_of(kind, run), length)
                   : write(file, address_of(kind, run), length)) == length,
            "cannot copy between a file and a mapping");
    memmove(&keys[reads ? kind : SHARED_FILE][run.first],
            &keys[reads ? SHARED_FILE : kind][run.first], run.count * sizeof **keys);
}

/* It grows back by a few fragments, and then over a hole. */
static void cut_and_regrow(void)
{
    const int kept = choose(SIZE - 4);
    const uint16_t key = new_key();
    require(ftruncate(file, kept * KB) == 0, "cannot truncate");
    expect(SHARED_FILE, (Run){kept, SIZE - kept}, 0);
    for (int page = kept; page < kept + 3; page++) {
        require(stamp_file(file, page, 1, 0), "cannot append");
        change_pages(SHARED_FILE, (Run){page, 1}, key);
    }
    require(stamp_file(file, SIZE - 1, 1, 0), "cannot write beyond a hole");
}

static void write_back(void)
{
    const Run run = some_pages();
    const int how = choose(3) == 0 ? MS_SYNC : MS_ASYNC;
    require(msync(address_of(SHARED_FILE, run), run.count * KB, how) == 0, "cannot msync");
    require(choose(4) != 0 || fsync(common_file) == 0, "cannot fsync");
}

void mappings_use_common_file(void)
{
    for (int page = 0; page < COMMON_SIZE; page++) {
        uint32_t *word = &common[page * WORDS_PER_KB + common_word];
        const off_t place = (char *)word - (char *)common;
        uint32_t found = 0;
        lseek(common_file, place, L_SET);
        if (choose(4) == 0) {
            read(common_file, &found, sizeof found);
        } else {
            found = *word;
        }
        require(found == common_values[page]++, "a word of the common file is wrong");
        lseek(common_file, place, L_SET);
        if (choose(4) == 0) {
            write(common_file, &common_values[page], sizeof found);
        } else {
            *word = common_values[page];
        }
    }
}

void mappings_rearrange(void)
{
    static void (*const actions[])(void) = {map_again, protect_for_a_while, copy_by_system_call,
                                            cut_and_regrow, write_back};
    for (int times = 0; times < 2; times++) {
        change_pages(choose(KINDS), some_pages(), new_key());
        actions[choose(sizeof actions / sizeof *actions)]();
    }
}
