/* Holds the lab's algorithms against the definitions, written out as slowly and plainly as can be.
 */
#include <stdlib.h>
#include <string.h>

#include "emu/lab/distances.h"
#include "emu/lab/policies.h"
#include "emu/lab/translation.h"
#include "emu/lab/working_set.h"
#include "tests/support/suite.h"

enum { MOST_PAGES = 40, LONGEST = 300, SHAPES = 5, CASES_PER_SHAPE = 60 };

typedef struct Sample {
    uint32_t pages[LONGEST];
    bool writes[LONGEST];
    References references;
} Sample;

static uint32_t draw(uint64_t *seed, uint32_t limit)
{
    return hash_of(++*seed) % limit;
}

/* Random pages, a loop, a walk there and back, a drift, or a mixture of the four. */
static void make_sample(Sample *sample, uint32_t shape, uint64_t *seed)
{
    const uint32_t range = 1 + draw(seed, MOST_PAGES);
    const uint32_t count = 1 + draw(seed, LONGEST);
    Numbering numbering = {0};
    uint32_t page = 0;
    uint32_t kind = shape;
    for (uint32_t time = 0; time < count; time++) {
        kind = shape == SHAPES - 1 && time % 20 == 0 ? draw(seed, SHAPES - 1) : kind;
        const uint32_t forth = time % range;
        const uint32_t choices[] = {draw(seed, range), forth,
                                    time / range % 2 == 0 ? forth : range - 1 - forth,
                                    (page + range * 2 + draw(seed, 5) - 2) % range};
        page = choices[kind];
        sample->pages[time] = number_of(&numbering, page);
        sample->writes[time] = draw(seed, 8) < range % 9;
    }
    sample->references = (References){sample->pages, count, numbering.count, sample->writes};
    numbering_release(&numbering);
}

static uint32_t needed_last(const References *string, size_t time, const uint32_t *queue,
                            uint32_t length)
{
    bool is_needed[MOST_PAGES] = {0};
    for (uint32_t rest = length; rest > 1 && time < string->count; time++) {
        for (uint32_t i = 0; i < length; i++) {
            if (queue[i] == string->pages[time] && !is_needed[i]) {
                is_needed[i] = true;
                rest--;
            }
        }
    }
    return (uint32_t)((const bool *)memchr(is_needed, false, length) - is_needed);
}

static void move_to_back(uint32_t *queue, uint32_t length, uint32_t index)
{
    const uint32_t page = queue[index];
    memmove(queue + index, queue + index + 1, (length - index - 1) * sizeof *queue);
    queue[length - 1] = page;
}

/* Turns the queue until its head is the victim of the enhanced second chance. */
static void turn_to_clean(uint32_t *queue, uint32_t length, bool *has_chance, const bool *is_dirty)
{
    for (uint32_t step = 0;; step++) {
        const bool wants_dirty = step / length % 2 == 1;
        if (!has_chance[queue[0]] && is_dirty[queue[0]] == wants_dirty) {
            return;
        }
        has_chance[queue[0]] &= !wants_dirty;
        move_to_back(queue, length, 0);
    }
}

/* Every policy as a queue whose head goes next; the clock is then "second chance". */
static PagingCost naive_cost(Policy policy, const References *string, uint32_t frames)
{
    uint32_t queue[MOST_PAGES];
    bool has_chance[MOST_PAGES] = {0};
    uint32_t length = 0;
    bool is_dirty[MOST_PAGES] = {0};
    PagingCost cost = {0};
    for (size_t time = 0; time < string->count; time++) {
        const uint32_t page = string->pages[time];
        uint32_t at = 0;
        while (at < length && queue[at] != page) {
            at++;
        }
        cost.faults += at == length;
        if (at < length) {
            move_to_back(queue, length, policy == POLICY_LRU ? at : length - 1);
        } else if (length < frames) {
            queue[length++] = page;
        } else {
            while (policy == POLICY_CLOCK && has_chance[queue[0]]) {
                has_chance[queue[0]] = false;
                move_to_back(queue, length, 0);
            }
            if (policy == POLICY_CLEAN_FIRST) {
                turn_to_clean(queue, length, has_chance, is_dirty);
            }
            move_to_back(queue, length,
                         policy == POLICY_OPTIMAL ? needed_last(string, time, queue, length) : 0);
            cost.write_backs += is_dirty[queue[length - 1]];
            is_dirty[queue[length - 1]] = false;
            queue[length - 1] = page;
        }
        has_chance[page] = true;
        is_dirty[page] |= string->writes[time];
    }
    return cost;
}

START_TEST(belady_s_string_gives_the_textbook_s_counts)
{
    uint32_t pages[] = {0, 1, 2, 3, 0, 1, 4, 0, 1, 2, 3, 4};
    const References string = {pages, 12, 5, NULL};
    uint64_t lru[6];
    uint64_t optimal[6];
    count_stack_faults(&string, lru, optimal);
    ck_assert_uint_eq(simulate_policy(POLICY_FIFO, &string, 3).faults, 9);
    ck_assert_uint_eq(simulate_policy(POLICY_FIFO, &string, 4).faults, 10);
    ck_assert_uint_eq(lru[3], 10);
    ck_assert_uint_eq(lru[4], 8);
    ck_assert_uint_eq(optimal[3], 7);
    ck_assert_uint_eq(optimal[4], 6);
}
END_TEST

START_TEST(every_policy_agrees_with_its_definition_at_every_size)
{
    uint64_t seed = (uint64_t)_i << 32;
    for (int round = 0; round < CASES_PER_SHAPE; round++) {
        Sample sample;
        make_sample(&sample, (uint32_t)_i, &seed);
        const References *string = &sample.references;
        uint64_t curves[POLICY_COUNT][MOST_PAGES + 1];
        count_stack_faults(string, curves[POLICY_LRU], curves[POLICY_OPTIMAL]);
        for (uint32_t frames = 1; frames <= string->distinct; frames++) {
            for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
                const PagingCost expected = naive_cost(policy, string, frames);
                const PagingCost cost = simulate_policy(policy, string, frames);
                const bool has_curve = policy == POLICY_LRU || policy == POLICY_OPTIMAL;
                /* The optimal policy has a choice among the pages that are never used again. */
                if (cost.faults != expected.faults ||
                    (policy != POLICY_OPTIMAL && cost.write_backs != expected.write_backs) ||
                    (has_curve && curves[policy][frames] != expected.faults)) {
                    ck_abort_msg("round %d: %s with %u frames", round, policy_name(policy), frames);
                }
            }
        }
    }
}
END_TEST

static WorkingSet naive_window(const References *string, uint64_t length)
{
    WorkingSet window = {.length = length};
    uint64_t set = 0;
    for (size_t time = 0; time < string->count; time++) {
        window.faults += !(set >> string->pages[time] & 1);
        set = 0;
        for (size_t back = 0; back < length && back <= time; back++) {
            set |= UINT64_C(1) << string->pages[time - back];
        }
        window.page_time += (uint64_t)__builtin_popcountll(set);
    }
    return window;
}

START_TEST(working_sets_agree_with_their_definition)
{
    uint64_t seed = (uint64_t)_i << 32;
    for (int round = 0; round < CASES_PER_SHAPE; round++) {
        Sample sample;
        make_sample(&sample, (uint32_t)_i, &seed);
        WorkingSet windows[] = {{.length = 1}, {.length = 2}, {.length = 7}, {.length = 90}};
        measure_working_sets(&sample.references, windows, 4);
        for (size_t i = 0; i < 4; i++) {
            const WorkingSet expected = naive_window(&sample.references, windows[i].length);
            ck_assert_uint_eq(windows[i].page_time, expected.page_time);
            ck_assert_uint_eq(windows[i].faults, expected.faults);
        }
    }
}
END_TEST

/* A hit is a page last used, with no change of space, fewer than `ways` pages of its set ago. */
static uint64_t naive_tb_misses(const PageTrace *trace, uint32_t sets, uint32_t ways)
{
    const uint32_t *indices = trace->references.pages;
    uint64_t misses = 0;
    for (size_t time = 0; time < trace->references.count; time++) {
        const TracePage page = trace->pages[indices[time]];
        uint64_t rivals = 0;
        bool is_found = false;
        for (size_t i = time;
             !is_found && i-- > 0 && trace->pages[indices[i]].space == page.space;) {
            is_found = indices[i] == indices[time];
            rivals |= (uint64_t)(trace->pages[indices[i]].number % sets == page.number % sets)
                      << indices[i];
        }
        misses += !is_found || (uint32_t)__builtin_popcountll(rivals) > ways;
    }
    return misses;
}

START_TEST(tb_misses_agree_with_their_definition)
{
    uint64_t seed = (uint64_t)_i << 32;
    TracePage pages[MOST_PAGES];
    for (uint32_t i = 0; i < MOST_PAGES; i++) {
        pages[i] = (TracePage){.space = i / 30, .number = i % 30 * 3};
    }
    for (int round = 0; round < CASES_PER_SHAPE; round++) {
        Sample sample;
        make_sample(&sample, (uint32_t)_i, &seed);
        const PageTrace trace = {.references = sample.references, .pages = pages};
        const uint32_t sets = 1U << draw(&seed, 4);
        uint64_t misses[9];
        count_tb_misses(&trace, sets, 8, misses);
        for (uint32_t ways = 1; ways <= 8; ways++) {
            ck_assert_uint_eq(misses[ways], naive_tb_misses(&trace, sets, ways));
        }
    }
}
END_TEST

/* A space of 5 MB and one page of stack touches four pages; then a tiny one touches one. */
START_TEST(page_tables_cost_what_one_works_out_by_hand)
{
    TraceSpace spaces[] = {{.p0_pages = 10240, .p1_pages = 1}, {.p0_pages = 1, .p1_pages = 1}};
    TracePage pages[] = {{0, 0}, {0, 1}, {0, 10239}, {0, 2 * REGION_PAGES - 11}, {1, 0}};
    uint32_t order[] = {0, 1, 2, 3, 0, 4};
    const PageTrace trace = {.memory_size = 1024 * 1024,
                             .references = {order, 6, 5},
                             .pages = pages,
                             .spaces = spaces,
                             .space_count = 2};
    static const DesignCost expected[DESIGN_COUNT] = {
        {512, (80 + 1) * (512 + 4), 4 * 512, 5, 2 + 1 + 2 + 2 + 2},
        {4096, (1 + 2 + 1) * 4096, 3 * 4096, 4, 4 * 2},
        {512, 2048 * 16, 4 * 512, 5, 5 * 2},
        {0, 8, 10241 * 512, 0, 0},
    };
    const DesignCost cost = measure_design(&trace, (Design)_i);
    ck_assert_uint_eq(cost.table_bytes, expected[_i].table_bytes);
    ck_assert_uint_eq(cost.program_bytes, expected[_i].program_bytes);
    ck_assert_uint_eq(cost.walks, expected[_i].walks);
    ck_assert_uint_eq(cost.reads, expected[_i].reads);
}
END_TEST

START_TEST(clusters_join_pairs_of_pages_and_the_users_of_a_text)
{
    TraceSpace spaces[] = {{.text = 7, .text_pages = 2}, {.text = 7, .text_pages = 2}};
    TracePage pages[] = {{0, 0}, {1, 1}, {0, 2}, {0, 3}, {1, 2}};
    uint32_t order[] = {0, 1, 2, 3, 4};
    PageTrace trace = {
        .references = {order, 5, 5}, .pages = pages, .spaces = spaces, .space_count = 2};
    trace_merge_clusters(&trace);
    ck_assert_uint_eq(trace.references.distinct, 3);
    const uint32_t expected[] = {0, 0, 1, 1, 2};
    ck_assert_mem_eq(order, expected, sizeof expected);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, belady_s_string_gives_the_textbook_s_counts);
    tcase_add_loop_test(tests, every_policy_agrees_with_its_definition_at_every_size, 0, SHAPES);
    tcase_add_loop_test(tests, working_sets_agree_with_their_definition, 0, SHAPES);
    tcase_add_loop_test(tests, tb_misses_agree_with_their_definition, 0, SHAPES);
    tcase_add_loop_test(tests, page_tables_cost_what_one_works_out_by_hand, 0, DESIGN_COUNT);
    tcase_add_test(tests, clusters_join_pairs_of_pages_and_the_users_of_a_text);
}
