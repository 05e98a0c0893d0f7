/* replace=aging: a page goes when eight turns of the hand in a row have found it unused. */
#include <string.h>

#include "tests/support/memory.h"

#define SIZE 24
#define SCAN_RATE 400 /* about a turn a second */

static bool is_chosen(void)
{
    struct vm_tunable replace;
    vm_find_tunable("replace", &replace);
    const char *word = replace.words;
    for (int value = 0; value < replace.value; value++) {
        word += strlen(word) + 1;
    }
    return strcmp(word, "aging") == 0;
}

/* Waits until the hand has passed the end of the core map so many times. False if it does not. */
static bool await_turns(int turns)
{
    start_counting();
    for (int tries = 0; tries < 100 * turns && counted("rev") < turns; tries++) {
        sleep_milliseconds(100);
    }
    return counted("rev") >= turns;
}

/* How many clusters of an area have not been freed. */
static int kept(const uint32_t *area)
{
    return SIZE - clusters_in_state(area, SIZE, VM_PAGE_FREE) -
           clusters_in_state(area, SIZE, VM_PAGE_ON_SWAP);
}

/* The pagedaemon is made to scan all the time, on a machine that has memory to spare. */
static void test_lifetimes(void)
{
    uint32_t *once = grow_by_kb(SIZE), *often = grow_by_kb(SIZE), *late = grow_by_kb(SIZE);
    const int slowscan = tune("slowscan", SCAN_RATE), fastscan = tune("fastscan", SCAN_RATE);
    const int saferss = tune("saferss", 0), lotsfree = tune("lotsfree", 2 * vm_summary().paged);
    if (check(await_turns(1), "the hand goes round the core map")) {
        write_pattern(once, SIZE, 1);
        write_pattern(often, SIZE, 2);
        await_turns(3);
        check_equal(clusters_in_state(once, SIZE, VM_PAGE_RECLAIMABLE), SIZE,
                    "it clears the reference bit of each page that it passes");
        await_turns(2);
        verify_pattern(often, SIZE, 2);
        write_pattern(late, SIZE, 3);
        await_turns(2);
        check_equal(kept(once), SIZE, "a page that has gone unused for seven turns stays");
        await_turns(4);
        check_equal(kept(once), 0, "one that has for eleven is gone");
        check_equal(kept(often), SIZE, "a touch starts its count again");
        check_equal(kept(late), SIZE, "a new page starts young");
        await_turns(5);
        check_equal(kept(often) + kept(late), 0, "and those go in their turn");
        check(find_wrong_word(once, SIZE, 1) == NULL, "what was freed comes back right");
    }
    tune("lotsfree", lotsfree);
    tune("saferss", saferss);
    tune("slowscan", slowscan);
    tune("fastscan", fastscan);
}

/* A few pages are used all the time, while many others are used once. */
static void test_under_load(void)
{
    const int stream_size = vm_summary().paged / PAGES_PER_KB * 2;
    uint32_t *busy = grow_by_kb(SIZE), *stream = grow_by_kb(stream_size);
    write_pattern(busy, SIZE, 4);
    int losses = 0;
    start_counting();
    for (int place = 0; place < stream_size; place++) {
        write_pattern(stream + place * WORDS_PER_KB, 1, 5);
        if (place % 32 == 0) {
            losses += SIZE - kept(busy);
        }
        for (int page = 0; page < SIZE; page++) {
            (void)*(volatile uint32_t *)&busy[page * WORDS_PER_KB];
        }
    }
    check_counted("dfree", stream_size, "a program of twice the size of memory gets its pages");
    check_equal(losses, 0, "and keeps those that it uses all the time");
}

int main(void)
{
    if (check(is_chosen(), "the boot argument replace=aging chooses the policy")) {
        test_lifetimes();
        test_under_load();
    }
    return finish();
}
