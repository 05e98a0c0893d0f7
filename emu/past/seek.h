/*
 * Going back in time: load an earlier moment, and run forward from it to the place wanted. Every
 * move lies between a seek_begin that succeeded and a seek_end.
 */
#ifndef EMU_PAST_SEEK_H
#define EMU_PAST_SEEK_H

#include "emu/past/history.h"

typedef enum SeekResult { SEEK_FOUND, SEEK_AT_OLDEST, SEEK_INTERRUPTED } SeekResult;

/* False if no past is kept. */
bool seek_begin(History *history);
void seek_end(History *history);

/* Goes to the first instruction boundary at or after `cycle`, which is within the history. */
void seek_cycle(History *history, uint64_t cycle);

/* Runs the past again, from `from` or a little earlier up to the present. */
void seek_review(History *history, uint64_t from);

/* Goes back `count` steps, at least one, each an instruction or the entry to a handler. */
SeekResult seek_steps_back(History *history, uint64_t count);

/*
 * Goes to the latest earlier moment at which a hook stops the machine and `counts`, unless it is
 * NULL, agrees. If there is none, the machine is left where the search ended.
 */
SeekResult seek_previous_hit(History *history, bool (*counts)(void *context), void *context);

#endif
