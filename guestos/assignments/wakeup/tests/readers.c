/* Several processes that run one program look things up in its tables at the same time. */
#include <lesson.h>

#include "tests/support/memory.h"

#define READERS 3
#define ROUNDS 4
#define ROW_KB 32

/* This is constant, so it is part of the program's text. */
static const uint32_t table[ROUNDS][ROW_KB][WORDS_PER_KB] = {
    {[8] = {1}, {2}, {3}}, {[8] = {4}, {5}, {6}}, {[8] = {7}, {8}, {9}}, {[8] = {10}, {11}, {12}}};

/* Starts a child that waits until the gate is closed, and then looks up one entry. */
static pid_t start_reader(const int gate[2], int round, int reader)
{
    const pid_t child = must_fork();
    if (child == 0) {
        close(gate[1]);
        read(gate[0], &(char){0}, 1);
        const volatile uint32_t *entry = table[round][8 + reader];
        _exit(*entry != (uint32_t)(round * READERS + reader + 1));
    }
    return child;
}

static bool all_read_right(int round)
{
    int gate[2];
    pipe(gate);
    for (int reader = 0; reader < READERS; reader++) {
        start_reader(gate, round, reader);
    }
    sleep(1);
    close(gate[0]);
    close(gate[1]);
    int right = 0;
    for (int status; wait(&status) > 0;) {
        right += status == 0;
    }
    return right == READERS;
}

int main(void)
{
    start_counting();
    for (int round = 0; round < ROUNDS; round++) {
        check(all_read_right(round), "round %d: each reader finds its entry", round + 1);
    }
    check_counted("prepage", ROUNDS * 8, "pages are still read ahead");
    check_counted("intrans", ROUNDS, "and a reader still waits for a page that is on its way");
    return finish();
}
