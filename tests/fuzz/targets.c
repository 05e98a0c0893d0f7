/* The list of the targets. */
#include <string.h>

#include "tests/fuzz/target.h"

#define TARGET(name) extern const Target name##_target;
#include "tests/fuzz/targets.def"
#undef TARGET

const Target *target_find(const char *name)
{
    static const Target *const targets[] = {
#define TARGET(name) &name##_target,
#include "tests/fuzz/targets.def"
#undef TARGET
        NULL,
    };
    const Target *const *target = targets;
    while (*target != NULL && strcmp((*target)->name, name) != 0) {
        target++;
    }
    return *target;
}
