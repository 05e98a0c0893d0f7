/*
 * How the kernel describes its own decisions, so that the display and the monitor can tell of them
 * in the kernel's words and show the line that made them. Each structure here is laid out like its
 * namesake in <observer.h>, which says what the members mean.
 */
#ifndef KERN_DESCRIBE_H
#define KERN_DESCRIBE_H

#include <observer.h>
#include <stddef.h>

typedef struct Source {
    const char *file;
    const char *function;
    int32_t line;
} Source;

/* The Source of a definition that is outside any function. */
#define HERE                                                                                       \
    {                                                                                              \
        __FILE__, NULL, __LINE__                                                                   \
    }

typedef struct Reason {
    const char *name;
    const char *phrase;
    Source source;
} Reason;

/*
 * The address of a Reason, for use in the function that decides. `name` is one word, by which
 * exported events can be filtered; `phrase` is what a story says. The linker gathers them all.
 */
#define REASON(name, phrase)                                                                       \
    ({                                                                                             \
        __attribute__((section(".reasons"))) static const Reason reason_given = {                  \
            name, phrase, {__FILE__, __func__, __LINE__}};                                         \
        &reason_given;                                                                             \
    })

/* A number that a replacement policy keeps for each page, and that `explain` should show. */
typedef struct PageValue {
    const char *name;
    const char *meaning;
    ObserverUnit unit;
    ObserverField field; /* its offset and size within the policy's note on the page */
} PageValue;

/* One of the things that a boot argument such as replace= chooses among. */
typedef struct Policy {
    const char *name;
    const char *summary; /* a sentence or two */
    Source source;       /* HERE */

    /* The rest is for replacement policies, which may leave any of it out. */
    const char *front_hand; /* what to call `fronthand`, if the policy moves it */
    const char *back_hand;
    const char *invalidated; /* what happens to a page whose reference bit it clears */
    const char *reclaimable; /* why a page that is not free may be invalid */
    const char *working;     /* the pagedaemon's two states */
    const char *resting;
    int32_t note_size;            /* bytes to keep for each cluster, in replacement_notes */
    const PageValue *page_values; /* an array that ends with {0} */
} Policy;

#endif
