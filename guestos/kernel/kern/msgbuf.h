/* The last few kilobytes that the kernel printed. They are at the top of memory and outlive a boot.
 */
#ifndef KERN_MSGBUF_H
#define KERN_MSGBUF_H

#include "vax/machine.h"

#define MSGBUF_MAGIC 0x3147534D /* "MSG1" */

typedef struct Msgbuf {
    uint32_t magic;
    uint32_t next;  /* where the next character goes */
    uint32_t count; /* how many there are, ending there */
    char text[MSGBUF_PAGES * NBPG - 3 * sizeof(uint32_t)];
} Msgbuf;

extern Msgbuf *msgbuf;

/* Goes on with the buffer that is at this place, or starts one. */
void msgbuf_init(void *place);

#endif
