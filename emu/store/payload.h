/* What a chunk of a snapshot or recording is to hold, on its way to the file. */
#ifndef EMU_STORE_PAYLOAD_H
#define EMU_STORE_PAYLOAD_H

#include "emu/base/buffer.h"

/* Small things are added to `own`. Large ones are not copied, but written from where they lie. */
typedef struct Payload {
    Buffer own;
    Buffer loans;  /* of Loan */
    uint64_t lent; /* bytes in all of those */
} Payload;

/* Adds bytes that stay in place until the payload is written. */
void payload_lend(Payload *payload, const void *bytes, size_t size);

/* Adds bytes from malloc, which become the payload's. */
void payload_give(Payload *payload, void *bytes, size_t size);

/* How many bytes it holds. */
uint64_t payload_size(const Payload *payload);

/* Whether memory ran out while it was being filled. */
bool payload_failed(const Payload *payload);

/* Frees all that it owns, and leaves it empty. */
void payload_release(Payload *payload);

typedef struct SectionStart {
    size_t length_place; /* among the payload's own bytes */
    uint64_t size_before;
} SectionStart;

/* A section is a name, and then, counted, all that is added between these two calls. */
SectionStart payload_begin_section(Payload *payload, const char *name);
void payload_end_section(Payload *payload, SectionStart start);

/* Gives `take` each stretch of bytes in turn, until it returns false. Returns whether it never did.
 */
bool payload_walk(const Payload *payload, bool (*take)(void *context, ByteReader stretch),
                  void *context);

#endif
