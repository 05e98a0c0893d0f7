/* A counter for each kind of event. They only grow; rates are differences. */
#ifndef VM_VMMETER_H
#define VM_VMMETER_H

#include <stdint.h>

/* X(name, meaning) for each. Pages are the hardware's, two to a cluster, as in 4.3BSD's vmstat. */
#define VM_COUNTERS(X)                                                                             \
    X(swpin, "swap ins")                                                                           \
    X(swpout, "swap outs")                                                                         \
    X(pswpin, "pages swapped in")                                                                  \
    X(pswpout, "pages swapped out")                                                                \
    X(faults, "total address trans. faults taken")                                                 \
    X(pgin, "page ins")                                                                            \
    X(pgout, "page outs")                                                                          \
    X(pgpgin, "pages paged in")                                                                    \
    X(pgpgout, "pages paged out")                                                                  \
    X(seqfree, "sequential process pages freed")                                                   \
    X(pgrec, "total reclaims")                                                                     \
    X(pgfrec, "reclaims from free list")                                                           \
    X(intrans, "intransit blocking page faults")                                                   \
    X(zfod, "zero fill pages filled")                                                              \
    X(nzfod, "zero fill pages created")                                                            \
    X(exfod, "executable fill pages filled")                                                       \
    X(nexfod, "executable fill pages created")                                                     \
    X(xsfrec, "swap text pages found in free list")                                                \
    X(xifrec, "inode text pages found in free list")                                               \
    X(swfill, "faults read from swap")                                                             \
    X(prepage, "pages read ahead of a fault")                                                      \
    X(bufflush, "buffers flushed for a fill")                                                      \
    X(memwait, "waits for free memory")                                                            \
    X(scan, "clusters examined by the clock daemon")                                               \
    X(rev, "revolutions of the clock hand")                                                        \
    X(inval, "clusters made invalid by the pagedaemon")                                            \
    X(dfree, "pages freed by the clock daemon")                                                    \
    X(rssfree, "pages taken from processes over their limit")                                      \
    X(advfree, "pages taken from processes on their advice")                                       \
    X(swpmap, "swap outs for Userptmap space")                                                     \
    X(swpshort, "swap outs for memory shortfall")                                                  \
    X(swpsleep, "swap outs for long sleep")                                                        \
    X(swproom, "swap outs to make room")                                                           \
    X(noswap, "requests refused for lack of swap")                                                 \
    X(swapkill, "processes killed for lack of swap")                                               \
    X(rmfrag, "requests refused by a map with enough free in all")                                 \
    X(swapon, "swap devices added")                                                                \
    X(ptgrow, "page tables grown in place")                                                        \
    X(ptmove, "page tables moved")                                                                 \
    X(ptswap, "page tables grown through swap")                                                    \
    X(stkgrow, "stack growths")                                                                    \
    X(segv, "bounds faults")                                                                       \
    X(prot, "protection faults")                                                                   \
    X(xshare, "texts shared")                                                                      \
    X(xswap, "texts swapped out")                                                                  \
    X(fork, "forks")                                                                               \
    X(forkpg, "pages copied by fork")                                                              \
    X(cowshare, "pages in memory shared by fork")                                                  \
    X(cowswap, "pages on swap shared by fork")                                                     \
    X(cowcopy, "pages copied on a write")                                                          \
    X(cowkeep, "pages kept by their last holder")                                                  \
    X(mapin, "pages read from mapped files")                                                       \
    X(mapout, "pages written to mapped files")                                                     \
    X(mapcopy, "private copies of mapped pages")                                                   \
    X(forkswap, "forks through swap")                                                              \
    X(vfork, "vforks")                                                                             \
    X(exec, "execs")                                                                               \
    X(swtch, "cpu context switches")                                                               \
    X(intr, "device interrupts")                                                                   \
    X(trap, "traps")                                                                               \
    X(syscall, "system calls")                                                                     \
    X(user, "ticks in user mode")                                                                  \
    X(system, "ticks in the kernel")                                                               \
    X(idle, "ticks idle")

#define COUNTER_FIELD(name, meaning) uint32_t v_##name;

typedef struct Vmmeter {
    VM_COUNTERS(COUNTER_FIELD)
} Vmmeter;

/* Laid out as ObserverCounter. */
typedef struct Counter {
    const char *name;
    const char *meaning;
    const uint32_t *value;
} Counter;

#define COUNTER_COUNT (sizeof(Vmmeter) / sizeof(uint32_t))

#define LOAD_SCALE 256

/* Means that fade, over 5 seconds unless stated. */
extern int32_t avefree; /* free pages */
extern int32_t avefree30;
extern int32_t paging_rate; /* transfers a second */
extern int32_t scan_rate;   /* clusters a second */
extern int32_t idle_percent;

/* How many processes want the processor or a disk, times LOAD_SCALE. */
extern int32_t recent_load;
extern int32_t load_average; /* over a minute */

/* Updates the means. Called once a second. */
void vmmeter(int active_processes);

extern Vmmeter cnt;
extern const Counter counters[COUNTER_COUNT];

#endif
