/* A counter passed through a mixing function, so that nearby seeds give unrelated numbers. */
#include <stdlib.h>

uint32_t next_random(uint32_t *state)
{
    *state += 0x9e3779b9;
    uint32_t bits = *state;
    bits = (bits ^ bits >> 16) * 0x85ebca6b;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35;
    return bits ^ bits >> 16;
}

static uint32_t rand_state = 1;

int rand(void)
{
    return next_random(&rand_state) & RAND_MAX;
}

void srand(unsigned seed)
{
    rand_state = seed;
}
