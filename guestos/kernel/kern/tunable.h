/* Numbers that a boot argument, and for most of them the superuser later, may set by name. */
#ifndef KERN_TUNABLE_H
#define KERN_TUNABLE_H

#include <stdbool.h>
#include <stdint.h>

/* The start value of a tunable that its owner works out at boot unless an argument set it. */
#define AUTOMATIC (-1)

enum { ANY_TIME, BOOT_ONLY };

/* Laid out as ObserverTunable. */
typedef struct Tunable {
    const char *name;
    const char *meaning;
    int32_t *value;
    int32_t least;
    int32_t most;
    uint32_t boot_only;
} Tunable;

/* Defines the variable `name` and enters it in the table that the linker gathers. */
#define TUNABLE(name, start, least, most, when, meaning)                                           \
    int32_t name = (start);                                                                        \
    __attribute__((used, section(".tunables"))) static const Tunable tunable_##name = {            \
        #name, meaning, &(name), least, most, when}

/* The words that stand for a tunable's values, from 0 up. */
typedef struct Choice {
    const int32_t *value;
    const char *const *words;
} Choice;

/* Defines `variable`, which starts as 0, as a tunable that is set by one of `words`. */
#define CHOICE(name, variable, words, when, meaning)                                               \
    int32_t variable;                                                                              \
    __attribute__((used, section(".tunables"))) static const Tunable tunable_##variable = {        \
        name, meaning, &(variable), 0, COUNT_OF(words) - 1, when};                                 \
    __attribute__((used, section(".choices"))) static const Choice choice_##variable = {           \
        &(variable), words}

extern const Tunable tunables[];
extern const Tunable tunables_end[];

extern const char *init_path; /* from `init=`, or NULL */

/* The word for each of the tunable's values, or NULL if it is a plain number. */
const char *const *tunable_words(const Tunable *tunable);

/* Applies the `name=value` words of the text, which it keeps, and complains of bad ones. */
void boot_arguments_apply(char *text);

#endif
