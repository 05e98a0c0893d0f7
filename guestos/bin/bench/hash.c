/* A hash table with open addressing: multiplying, dividing and scattered loads. */
#include <benchmark.h>
#include <string.h>

#define SLOTS 8191
#define KEYS 6000

static struct slot {
    uint32_t key, uses;
} slots[SLOTS];

static struct slot *find(uint32_t key)
{
    uint32_t hash = 2166136261U;
    for (int shift = 0; shift < 32; shift += 8) {
        hash = (hash ^ (key >> shift & 0xff)) * 16777619;
    }
    int index = (int)(hash >> 1) % SLOTS;
    while (slots[index].uses != 0 && slots[index].key != key) {
        index = (index + 1) % SLOTS;
    }
    return &slots[index];
}

static uint32_t use_table(uint32_t round)
{
    memset(slots, 0, sizeof slots);
    uint32_t checksum = 0;
    for (int i = 0; i < 2 * KEYS; i++) {
        const uint32_t key = round + i * 7 % KEYS * 977;
        struct slot *slot = find(key);
        slot->key = key;
        checksum = mix(checksum, ++slot->uses + (slot - slots));
    }
    return checksum;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, use_table);
}
