/*
 * Every policy that a boot argument can choose. To add one, write a file like its neighbours in
 * this folder and give it a row here. The first row of each list is the default.
 */
#include "kern/tunable.h"
#include "vm/fit.h"
#include "vm/replace.h"
#include "vm/swapper_policy.h"

/* clang-format off */

/* Which pages the pagedaemon frees: see replace.h. */
#define REPLACEMENTS(ROW)       \
    ROW(two_handed_clock)       \
    ROW(one_handed_clock)       \
    ROW(page_stealer)           \
    ROW(not_recently_used)      \
    ROW(first_in_first_out)     \
    ROW(random_choice)          \
    ROW(working_set)

/* Which processes should be in memory: see swapper_policy.h. */
#define SWAPPERS(ROW)           \
    ROW(bsd_swapper)            \
    ROW(system_v_swapper)       \
    ROW(no_swapper)             \
    ROW(bsd43_swapper)

/* Which free run a resource map gives: see fit.h. */
#define FITS(ROW)               \
    ROW(first_fit)              \
    ROW(best_fit)               \
    ROW(worst_fit)

/* clang-format on */

#define DECLARE_REPLACEMENT(name) extern const Replacement name;
#define DECLARE_SWAPPER(name) extern const SwapperPolicy name;
#define DECLARE_FIT(name) extern const Fit name;
#define DESCRIPTION(name) &(name).about,

REPLACEMENTS(DECLARE_REPLACEMENT)
SWAPPERS(DECLARE_SWAPPER)
FITS(DECLARE_FIT)

/* Each kind of policy starts with its description, so a pointer to that points to the whole. */
static const Policy *const replacements[] = {REPLACEMENTS(DESCRIPTION)};
static const Policy *const swappers[] = {SWAPPERS(DESCRIPTION)};
static const Policy *const fits[] = {FITS(DESCRIPTION)};

CHOICE("replace", replace, replacements, BOOT_ONLY, "which pages the pagedaemon frees");
CHOICE("swapper", swapper_policy, swappers, ANY_TIME, "which processes should be in memory");
CHOICE("fit", fit, fits, ANY_TIME, "which free run a resource map gives");

const Replacement *chosen_replacement(void)
{
    return (const Replacement *)replacements[replace];
}

const SwapperPolicy *chosen_swapper(void)
{
    return (const SwapperPolicy *)swappers[swapper_policy];
}

const Fit *chosen_fit(void)
{
    return (const Fit *)fits[fit];
}
