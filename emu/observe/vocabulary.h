/* A kernel's own words for its policies, its reasons and the places in its source. */
#ifndef EMU_OBSERVE_VOCABULARY_H
#define EMU_OBSERVE_VOCABULARY_H

#include <stddef.h>
#include <stdint.h>

#include "emu/observe/executable.h"
#include "guestos/include/observer.h"

enum {
    POLICY_LIMIT = 32,
    REASON_LIMIT = 128,
    PAGE_VALUE_LIMIT = 4,
    PHRASE_SIZE = 200,
    VOCABULARY_SIZE = 48 * 1024,
};

/* A number that a replacement policy keeps for each cluster. */
typedef struct PageValue {
    const char *name;
    uint32_t unit; /* an ObserverUnit, unchecked */
    ObserverField field;
} PageValue;

/* A page replacement policy. Only the names of hands can be NULL. */
typedef struct PolicyWords {
    const char *name;
    const char *summary;    /* a sentence or two */
    const char *front_hand; /* the names of its hands, or NULL for one that it lacks */
    const char *back_hand;
    const char *invalidated; /* what happens to a page whose reference bit it clears */
    const char *reclaimable; /* why a page that is not free may be invalid */
    const char *working;     /* the pagedaemon's two states */
    const char *resting;
    uint32_t note_size; /* the bytes that it keeps for each entry of cmap */
    PageValue values[PAGE_VALUE_LIMIT];
    uint32_t value_count;
} PolicyWords;

/* Why the kernel took a page or swapped a process out. Any of the strings may be NULL. */
typedef struct Reason {
    uint32_t key; /* what a probe passes for it */
    const char *name;
    const char *phrase;
    const char *source; /* "vm/pagein.c:128, in fill" */
} Reason;

/* All zeros is one with no words. Its strings are printable ASCII, and point into it. */
typedef struct Vocabulary {
    PolicyWords policies[POLICY_LIMIT]; /* by the value of the tunable `replace` */
    uint32_t policy_count;
    Reason reasons[REASON_LIMIT];
    uint32_t reason_count;
    char strings[VOCABULARY_SIZE];
    size_t strings_used;
} Vocabulary;

/* The words for the numbers of version 1 of the observer's table, which has none of its own. */
void vocabulary_of_version_1(Vocabulary *vocabulary);

/* Reads the policies and reasons that a later table lists. `table` is a whole ObserverTable. */
void vocabulary_read(Vocabulary *vocabulary, const Executable *file, const uint8_t *table);

/* Keeps the ObserverSource at `bytes` as text. NULL if it names no file. */
const char *vocabulary_add_source(Vocabulary *vocabulary, const Executable *file,
                                  const uint8_t *bytes);

/* Never NULL: a number with no policy gets words that claim nothing. `vocabulary` may be NULL. */
const PolicyWords *vocabulary_policy(const Vocabulary *vocabulary, uint32_t number);

/* NULL if the kernel lists none with that key. */
const Reason *vocabulary_reason(const Vocabulary *vocabulary, uint32_t key);

/* A number with its ObserverUnit: "52 a second", "120 KB". */
typedef struct NumberText {
    char text[48];
} NumberText;

NumberText quantity_in_unit(int64_t value, uint32_t unit);

#endif
