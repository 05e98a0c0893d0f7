/* How recently each cluster of memory was read and written. Taking it changes nothing for the
 * guest.
 */
#ifndef EMU_OBSERVE_HEAT_H
#define EMU_OBSERVE_HEAT_H

#include "emu/observe/model.h"

enum { HEAT_MAXIMUM = UINT8_MAX };

/* By cluster: HEAT_MAXIMUM if used since the last look, and fading to 0. A fetch is a read. */
typedef struct Heat {
    uint8_t read[MEMORY_MAXIMUM / CLUSTER_BYTES];
    uint8_t written[MEMORY_MAXIMUM / CLUSTER_BYTES];
} Heat;

/* Lowers all heat by `fade`, then adds the uses since the last call. Between instructions only. */
void heat_take(Heat *heat, Machine *machine, uint8_t fade);

#endif
