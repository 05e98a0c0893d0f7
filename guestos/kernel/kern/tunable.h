/* Numbers that a boot argument, and for most of them the superuser later, may set by name. */
#ifndef KERN_TUNABLE_H
#define KERN_TUNABLE_H

#include "kern/describe.h"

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

/* A tunable whose value is an index of an array of policies. Laid out as ObserverChoice. */
typedef struct Choice {
    const char *name;
    const int32_t *value;
    const Policy *const *policies;
    const Policy *const *policies_end;
} Choice;

/* Defines `variable`, which starts as 0, as a tunable that is set by the name of a policy. */
#define CHOICE(name, variable, policies, when, meaning)                                            \
    int32_t variable;                                                                              \
    __attribute__((used, section(".tunables"))) static const Tunable tunable_##variable = {        \
        name, meaning, &(variable), 0, COUNT_OF(policies) - 1, when};                              \
    __attribute__((used, section(".choices"))) static const Choice choice_##variable = {           \
        name, &(variable), policies, (policies) + COUNT_OF(policies)}

extern const Choice choices[];
extern const Choice choices_end[];
extern const Tunable tunables[];
extern const Tunable tunables_end[];

extern const char *init_path; /* from `init=`, or NULL */

/* How many boot arguments were bad. A regression image that has one must not pass. */
extern int32_t ignored_arguments;

/* The policy for each of the tunable's values, or NULL if it is a plain number. */
const Policy *const *tunable_policies(const Tunable *tunable);

/* Applies the `name=value` words of the text, which it keeps, and complains of bad ones. */
void boot_arguments_apply(char *text);

#endif
