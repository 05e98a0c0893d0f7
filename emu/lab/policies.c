#include "emu/lab/policies.h"

#include <stdlib.h>

#include "emu/lab/allocate.h"

const char *policy_name(Policy policy)
{
    static const char *const names[POLICY_COUNT] = {"FIFO", "clock", "LRU", "optimal"};
    return names[policy];
}

Frames frames_create(Policy policy, const References *references, uint32_t count)
{
    const uint32_t distinct = references->distinct;
    return (Frames){.policy = policy,
                    .references = references,
                    .count = count,
                    .page_in = allocate(distinct, sizeof(uint32_t)),
                    .is_resident = allocate(distinct, sizeof(bool)),
                    .is_referenced = allocate(distinct, sizeof(bool)),
                    .last_use = allocate(distinct, sizeof(size_t))};
}

void frames_release(Frames *frames)
{
    free(frames->page_in);
    free(frames->is_resident);
    free(frames->is_referenced);
    free(frames->last_use);
}

static uint32_t advance_hand(Frames *frames)
{
    const uint32_t passed = frames->hand;
    frames->hand = passed + 1 < frames->count ? passed + 1 : 0;
    return passed;
}

static uint32_t first_unreferenced(Frames *frames)
{
    while (frames->is_referenced[frames->page_in[frames->hand]]) {
        frames->is_referenced[frames->page_in[advance_hand(frames)]] = false;
    }
    return advance_hand(frames);
}

/* How far from `time` the page's last use lies or, for the optimal policy, its next. */
static size_t remoteness(const Frames *frames, uint32_t page, size_t time)
{
    if (frames->policy == POLICY_LRU) {
        return time - frames->last_use[page];
    }
    size_t next = time;
    while (next < frames->references->count && frames->references->pages[next] != page) {
        next++;
    }
    return next - time;
}

static uint32_t most_remote(const Frames *frames, size_t time)
{
    uint32_t chosen = 0;
    size_t farthest = 0;
    for (uint32_t frame = 0; frame < frames->count; frame++) {
        const size_t distance = remoteness(frames, frames->page_in[frame], time);
        if (distance > farthest) {
            chosen = frame;
            farthest = distance;
        }
    }
    return chosen;
}

static uint32_t find_frame(Frames *frames, size_t time)
{
    if (frames->filled < frames->count) {
        return frames->filled++;
    }
    const uint32_t victim = frames->policy == POLICY_FIFO    ? advance_hand(frames)
                            : frames->policy == POLICY_CLOCK ? first_unreferenced(frames)
                                                             : most_remote(frames, time);
    frames->is_resident[frames->page_in[victim]] = false;
    return victim;
}

static inline bool refer(Frames *frames, size_t time)
{
    const uint32_t page = frames->references->pages[time];
    const bool faults = !frames->is_resident[page];
    if (faults) {
        frames->page_in[find_frame(frames, time)] = page;
        frames->is_resident[page] = true;
    }
    frames->is_referenced[page] = true;
    frames->last_use[page] = time;
    return faults;
}

bool frames_refer(Frames *frames, size_t time)
{
    return refer(frames, time);
}

uint64_t count_faults(Policy policy, const References *references, uint32_t frame_count)
{
    Frames frames = frames_create(policy, references, frame_count);
    uint64_t faults = 0;
    for (size_t time = 0; time < references->count; time++) {
        faults += refer(&frames, time);
    }
    frames_release(&frames);
    return faults;
}
