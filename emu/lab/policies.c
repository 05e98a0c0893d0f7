#include "emu/lab/policies.h"

#include <stdlib.h>

#include "emu/lab/allocate.h"

const char *policy_name(Policy policy)
{
    static const char *const names[POLICY_COUNT] = {"FIFO", "clock", "LRU", "optimal",
                                                    "clean-first"};
    return names[policy];
}

Policy policies_for(const References *references)
{
    return references->writes != NULL ? POLICY_COUNT : POLICY_CLEAN_FIRST;
}

/* For each time, when its page is used again; UINT32_MAX for never. For free(). */
static uint32_t *find_next_uses(const References *references)
{
    uint32_t *next_use = allocate(references->count, sizeof *next_use);
    uint32_t *upcoming = allocate(references->distinct, sizeof *upcoming);
    for (size_t time = references->count; time-- > 0;) {
        uint32_t *next = &upcoming[references->pages[time]];
        next_use[time] = *next != 0 ? *next : UINT32_MAX;
        *next = (uint32_t)time;
    }
    free(upcoming);
    return next_use;
}

Frames frames_create(Policy policy, const References *references, uint32_t count)
{
    const uint32_t usable = count < references->distinct ? count : references->distinct;
    Frames frames = {.policy = policy,
                     .references = references,
                     .count = count,
                     .page_in = allocate(usable, sizeof(uint32_t)),
                     .is_referenced = allocate(usable, sizeof(bool)),
                     .is_dirty = allocate(usable, sizeof(bool)),
                     .frame_of = allocate(references->distinct, sizeof(uint32_t)),
                     .next_use = policy == POLICY_OPTIMAL ? find_next_uses(references) : NULL,
                     .leaf_count = 1};
    while (frames.leaf_count < usable) {
        frames.leaf_count *= 2;
    }
    if (policy > POLICY_CLOCK) {
        frames.fitness = allocate(2 * (size_t)frames.leaf_count, sizeof *frames.fitness);
    }
    return frames;
}

void frames_release(Frames *frames)
{
    free(frames->page_in);
    free(frames->is_referenced);
    free(frames->is_dirty);
    free(frames->frame_of);
    free(frames->next_use);
    free(frames->fitness);
}

static void set_fitness(Frames *frames, uint32_t frame, uint32_t fitness)
{
    uint32_t *tree = frames->fitness;
    for (size_t node = frames->leaf_count + frame; node > 0 && tree[node] != fitness; node /= 2) {
        tree[node] = fitness;
        fitness = tree[node ^ 1] > fitness ? tree[node ^ 1] : fitness;
    }
}

/* The lowest of the fittest frames below a node. */
static uint32_t fittest_below(const Frames *frames, size_t node)
{
    while (node < frames->leaf_count) {
        node = 2 * node + (frames->fitness[2 * node] != frames->fitness[node]);
    }
    return (uint32_t)(node - frames->leaf_count);
}

/* The first of the fittest frames, going round from the hand. */
static uint32_t fittest_from_hand(const Frames *frames)
{
    const uint32_t *tree = frames->fitness;
    size_t node = frames->leaf_count + frames->hand;
    if (tree[node] == tree[1]) {
        return frames->hand;
    }
    while (node > 1 && (node % 2 != 0 || tree[node + 1] != tree[1])) {
        node /= 2;
    }
    return fittest_below(frames, node > 1 ? node + 1 : 1);
}

static uint32_t advance_hand(Frames *frames)
{
    const uint32_t passed = frames->hand;
    frames->hand = passed + 1 < frames->count ? passed + 1 : 0;
    return passed;
}

static uint32_t first_unreferenced(Frames *frames)
{
    while (frames->is_referenced[frames->hand]) {
        frames->is_referenced[advance_hand(frames)] = false;
    }
    return advance_hand(frames);
}

/* One turn looks for a page that is neither referenced nor dirty, and changes nothing; only such
 * pages have any fitness. The next looks for one that is not referenced, and clears the bits that
 * it passes. If that fails too, both turns are made again. */
static uint32_t first_clean(Frames *frames)
{
    while (frames->fitness[1] == 0) {
        for (uint32_t i = 0; i < frames->count; i++) {
            const uint32_t frame = advance_hand(frames);
            if (!frames->is_referenced[frame]) {
                return frame;
            }
            frames->is_referenced[frame] = false;
            set_fitness(frames, frame, !frames->is_dirty[frame]);
        }
    }
    frames->hand = fittest_from_hand(frames);
    return advance_hand(frames);
}

static uint32_t choose_victim(Frames *frames)
{
    switch (frames->policy) {
    case POLICY_FIFO:
        return advance_hand(frames);
    case POLICY_CLOCK:
        return first_unreferenced(frames);
    case POLICY_CLEAN_FIRST:
        return first_clean(frames);
    default:
        return fittest_below(frames, 1);
    }
}

static uint32_t find_frame(Frames *frames)
{
    if (frames->filled < frames->count) {
        return frames->filled++;
    }
    const uint32_t victim = choose_victim(frames);
    frames->frame_of[frames->page_in[victim]] = 0;
    frames->cost.write_backs += frames->is_dirty[victim];
    frames->is_dirty[victim] = false;
    return victim;
}

static inline bool refer(Frames *frames, size_t time)
{
    const References *references = frames->references;
    const uint32_t page = references->pages[time];
    const bool faults = frames->frame_of[page] == 0;
    if (faults) {
        const uint32_t found = find_frame(frames);
        frames->page_in[found] = page;
        frames->frame_of[page] = found + 1;
        frames->cost.faults++;
    }
    const uint32_t frame = frames->frame_of[page] - 1;
    frames->is_referenced[frame] = true;
    if (references->writes != NULL && references->writes[time]) {
        frames->is_dirty[frame] = true;
    }
    if (frames->fitness != NULL) {
        set_fitness(frames, frame,
                    frames->policy == POLICY_LRU       ? (uint32_t)(references->count - time)
                    : frames->policy == POLICY_OPTIMAL ? frames->next_use[time]
                                                       : 0);
    }
    return faults;
}

bool frames_refer(Frames *frames, size_t time)
{
    return refer(frames, time);
}

PagingCost simulate_policy(Policy policy, const References *references, uint32_t frame_count)
{
    Frames frames = frames_create(policy, references, frame_count);
    for (size_t time = 0; time < references->count; time++) {
        refer(&frames, time);
    }
    frames_release(&frames);
    return frames.cost;
}
