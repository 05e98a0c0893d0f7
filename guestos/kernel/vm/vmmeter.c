#include "vm/vmmeter.h"

#include "vm/cmap.h"

#define FRACTION 256 /* the means are kept this much finer, or small ones would never fade */

#define COUNTER_ROW(name, meaning) {#name, meaning, &cnt.v_##name},

Vmmeter cnt;
const Counter counters[COUNTER_COUNT] = {VM_COUNTERS(COUNTER_ROW)};

int32_t avefree;
int32_t avefree30;
int32_t paging_rate;
int32_t load_average;

/* Moves a fine mean towards a sample, and returns it in the sample's units. */
static int32_t fade(int32_t *mean, int32_t sample, int seconds)
{
    *mean += (sample * FRACTION - *mean) / seconds;
    return *mean / FRACTION;
}

void vmmeter(int active_processes)
{
    static int32_t free_5, free_30, transfers_5, load_60;
    static uint32_t earlier_transfers;
    uint32_t transfers = cnt.v_pgin + cnt.v_pgout;
    avefree = fade(&free_5, freemem, 5);
    avefree30 = fade(&free_30, freemem, 30);
    paging_rate = fade(&transfers_5, (int32_t)(transfers - earlier_transfers), 5);
    load_average = fade(&load_60, active_processes * LOAD_SCALE, 60);
    earlier_transfers = transfers;
}
