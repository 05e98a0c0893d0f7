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

extern const Tunable tunables[];
extern const Tunable tunables_end[];

extern const char *init_path; /* from `init=`, or NULL */

/* Applies the `name=value` words of the text, which it keeps, and complains of bad ones. */
void boot_arguments_apply(char *text);

#endif
