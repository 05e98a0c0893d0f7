/*
 * The counters, and the means that the swapper judges by. Once a second each mean moves a fraction
 * of the way towards the latest sample: a fifth for a mean over 5 seconds. The means and most of
 * the counters' names are Berkeley's. The clock calls this at interrupt time.
 */
#include "vm/vmmeter.h"

#include "vm/cmap.h"

#define FRACTION 256 /* the means are kept this much finer, or small ones would never fade */

#define COUNTER_ROW(name, meaning) {#name, meaning, &cnt.v_##name},

typedef struct Rate {
    int32_t mean;
    uint32_t earlier_count;
} Rate;

Vmmeter cnt;
const Counter counters[COUNTER_COUNT] = {VM_COUNTERS(COUNTER_ROW)};

int32_t avefree;
int32_t avefree30;
int32_t paging_rate;
int32_t scan_rate;
int32_t idle_percent;
int32_t recent_load;
int32_t load_average;

/* Moves a fine mean towards a sample, and returns it in the sample's units. */
static int32_t fade(int32_t *mean, int32_t sample, int seconds)
{
    *mean += (sample * FRACTION - *mean) / seconds;
    return *mean / FRACTION;
}

/* The same for how fast a counter grows. */
static int32_t fade_rate(Rate *rate, uint32_t count)
{
    int32_t growth = (int32_t)(count - rate->earlier_count);
    rate->earlier_count = count;
    return fade(&rate->mean, growth, 5);
}

void vmmeter(int active_processes)
{
    static int32_t free_5, free_30, load_5, load_60;
    static Rate transfers, scans, idle_ticks;
    avefree = fade(&free_5, freemem, 5);
    avefree30 = fade(&free_30, freemem, 30);
    recent_load = fade(&load_5, active_processes * LOAD_SCALE, 5);
    load_average = fade(&load_60, active_processes * LOAD_SCALE, 60);
    paging_rate = fade_rate(&transfers, cnt.v_pgin + cnt.v_pgout);
    scan_rate = fade_rate(&scans, cnt.v_scan);
    idle_percent = fade_rate(&idle_ticks, cnt.v_idle) * 100 / HZ;
}
