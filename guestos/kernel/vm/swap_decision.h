/*
 * A swap-out is decided in two steps, and each leaves a record from which `explain process` and
 * the display tell why it happened:
 *
 *   1. A test says that somebody should go: begin_test(), then ABOVE(), BELOW() and their kin.
 *   2. A ranking says who: rank() for every process, then highest_ranked().
 *
 * Only the swapper calls these, and none of them sleeps.
 */
#ifndef VM_SWAP_DECISION_H
#define VM_SWAP_DECISION_H

#include "kern/describe.h"
#include "kern/proc.h"

/* Laid out as ObserverFigure and ObserverDecision, where the members are explained. */
typedef struct Figure {
    const char *name;
    ObserverUnit unit;
    int32_t value;
    ObserverRelation relation;
    const char *threshold_name;
    int32_t threshold;
} Figure;

typedef struct Decision {
    const Reason *test;
    int32_t figure_count;
    Figure figures[OBSERVER_MOST_FIGURES];
    const char *rule;
    const char *score_name;
    ObserverUnit score_unit;
    const Proc *beneficiary;
} Decision;

extern Decision swap_decision;

/* Starts the record afresh. `beneficiary` is the process that room is wanted for, or NULL. */
void begin_test(const Reason *test, const Proc *beneficiary);

/* Returns whether the value is so related to the threshold, and if so adds that to the record. */
bool figure_holds(const char *name, ObserverUnit unit, int32_t value, ObserverRelation relation,
                  const char *threshold_name, int32_t threshold);

/* For example: BELOW("free memory", PAGES, freemem, desfree). */
#define BELOW(name, unit, value, threshold)                                                        \
    figure_holds(name, OBSERVER_UNIT_##unit, value, OBSERVER_BELOW, #threshold, threshold)
#define AT_MOST(name, unit, value, threshold)                                                      \
    figure_holds(name, OBSERVER_UNIT_##unit, value, OBSERVER_AT_MOST, #threshold, threshold)
#define AT_LEAST(name, unit, value, threshold)                                                     \
    figure_holds(name, OBSERVER_UNIT_##unit, value, OBSERVER_AT_LEAST, #threshold, threshold)
#define ABOVE(name, unit, value, threshold)                                                        \
    figure_holds(name, OBSERVER_UNIT_##unit, value, OBSERVER_ABOVE, #threshold, threshold)

/* Why no policy may swap the process out now, or NULL if one may. */
const char *why_it_must_stay(const Proc *process);

/*
 * Gives a process its place in a ranking. `objection` says why this ranking passes it over, or is
 * NULL. One that must stay is passed over in any case.
 */
void rank(Proc *process, int32_t score, const char *objection);

/*
 * Ends a ranking of all of allproc. Returns the process with the highest score and no objection,
 * or NULL if there is none. `rule` says in words who that is, and the rest what the score is.
 */
Proc *highest_ranked(const char *rule, const char *score_name, ObserverUnit unit);

#endif
