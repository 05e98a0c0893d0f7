/*
 * State is declared once. Each component lists its fields in a table, and that table drives
 * examine, deposit, the state hash and snapshots. Whatever a table leaves out must be a cache
 * or belong to the host.
 */
#ifndef MMU_STATE_H
#define MMU_STATE_H

#include <stddef.h>
#include <stdint.h>

/* An unsigned integer of 1, 2, 4 or 8 bytes, a bool, or an array of one of those. */
typedef struct StateField {
    const char *name; /* lower case; NULL ends the table */
    const char *help;
    size_t offset;
    size_t size; /* of one element */
    size_t count;
    /*
     * The largest value that the component can hold, or 0 for any. Deposits and snapshots that
     * pass it are refused, so give it for every index, enumeration and length.
     */
    uint64_t maximum;
} StateField;

#define STATE_MEMBER(type, member) (((type *)NULL)->member)
#define STATE_MAXIMUM(value) _Generic((value), _Bool : 1U, default : 0U)

#define STATE_BOUNDED(type, member, name, maximum, help)                                           \
    {                                                                                              \
        name, help, offsetof(type, member), sizeof STATE_MEMBER(type, member), 1, maximum          \
    }

#define STATE_BOUNDED_ARRAY(type, member, name, maximum, help)                                     \
    {                                                                                              \
        name, help, offsetof(type, member), sizeof STATE_MEMBER(type, member)[0],                  \
            sizeof STATE_MEMBER(type, member) / sizeof STATE_MEMBER(type, member)[0], maximum      \
    }

#define STATE_FIELD(type, member, name, help)                                                      \
    STATE_BOUNDED(type, member, name, STATE_MAXIMUM(STATE_MEMBER(type, member)), help)

#define STATE_ARRAY(type, member, name, help)                                                      \
    STATE_BOUNDED_ARRAY(type, member, name, STATE_MAXIMUM(STATE_MEMBER(type, member)[0]), help)

#define STATE_END                                                                                  \
    {                                                                                              \
        NULL, NULL, 0, 0, 0, 0                                                                     \
    }

#endif
