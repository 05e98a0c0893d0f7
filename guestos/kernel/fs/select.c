/* select. All who wait sleep on one channel, and look again whenever anything has become ready. */
#include <string.h>

#include "fs/file.h"
#include "fs/syscalls.h"
#include "kern/user.h"

#define SETS 3 /* in the order of Readiness */
#define SET_WORDS (MAX_DESCRIPTORS / NFDBITS)

typedef struct Selection {
    int descriptors;
    uint32_t asked[SETS][SET_WORDS];
    uint32_t ready[SETS][SET_WORDS];
} Selection;

static volatile uint32_t events;
static int waiting;

void select_wakeup(void)
{
    events++;
    if (waiting > 0) {
        wakeup(&events);
    }
}

static void expire(void *process)
{
    (void)process;
    select_wakeup();
}

static int scan(Selection *selection, int32_t *count)
{
    for (int set = 0; set < SETS; set++) {
        for (int i = 0; i < selection->descriptors; i++) {
            if ((selection->asked[set][i / NFDBITS] & FD_BIT(i)) == 0) {
                continue;
            }
            File *file = file_of(i);
            if (file == NULL) {
                return EBADF;
            }
            if (file->kind->ready == NULL ? set != READY_WITH_EXCEPTION
                                          : file->kind->ready(file, set)) {
                selection->ready[set][i / NFDBITS] |= FD_BIT(i);
                ++*count;
            }
        }
    }
    return 0;
}

/* Sleeps unless something has happened since `seen`. A handled signal always ends the call. */
static int await_event(uint32_t seen)
{
    int ipl = spltty();
    waiting++;
    int error = events == seen ? sleep_interruptibly(&events, PSLEP) : 0;
    waiting--;
    splx(ipl);
    return error == ERESTART ? EINTR : error;
}

/* A negative number of ticks sets no limit. */
static int await_readiness(Selection *selection, int ticks, int32_t *count)
{
    uint32_t start = ticks_since_boot;
    for (;;) {
        uint32_t seen = events;
        int error = scan(selection, count);
        int left = ticks - (int)(ticks_since_boot - start);
        if (error != 0 || *count > 0 || (ticks >= 0 && left <= 0)) {
            return error;
        }
        if (ticks >= 0) {
            timeout(expire, curproc, left);
        }
        error = await_event(seen);
        untimeout(expire, curproc);
        if (error != 0) {
            return error;
        }
    }
}

static int fetch_limit(const struct timeval *user_limit, int *ticks)
{
    struct timeval limit;
    int error = copyin(user_limit, &limit, sizeof limit);
    if (error != 0) {
        return error;
    }
    if (limit.tv_sec < 0 || limit.tv_usec < 0 || limit.tv_usec >= 1000000) {
        return EINVAL;
    }
    /* The first tick is already partly over. */
    *ticks = limit.tv_sec == 0 && limit.tv_usec == 0
                 ? 0
                 : MIN(timeval_to_ticks(&limit), INT32_MAX - 1) + 1;
    return 0;
}

FILE_CALL(select)
{
    const struct {
        int descriptors;
        uint32_t *sets[SETS];
        const struct timeval *limit;
    } *call = arguments;
    if (call->descriptors < 0) {
        return EINVAL;
    }
    Selection selection = {.descriptors = MIN(call->descriptors, MAX_DESCRIPTORS)};
    uint32_t bytes = (selection.descriptors + NFDBITS - 1) / NFDBITS * sizeof(uint32_t);
    int ticks = -1;
    int error = call->limit == NULL ? 0 : fetch_limit(call->limit, &ticks);
    for (int set = 0; set < SETS && error == 0; set++) {
        if (call->sets[set] != NULL) {
            error = copyin(call->sets[set], selection.asked[set], bytes);
        }
    }
    error = error != 0 ? error : await_readiness(&selection, ticks, result);
    for (int set = 0; set < SETS && error == 0; set++) {
        if (call->sets[set] != NULL) {
            error = copyout(selection.ready[set], call->sets[set], bytes);
        }
    }
    return error;
}
