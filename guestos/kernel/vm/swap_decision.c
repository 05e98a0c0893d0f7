/*
 * The record of why a process is swapped out. Most tests fail and most rankings find nobody, so the
 * record is written over again and again. It is complete whenever swapout() starts.
 */
#include "vm/swap_decision.h"

#include "vm/swap_lazy.h"

Decision swap_decision;

void begin_test(const Reason *test, const Proc *beneficiary)
{
    swap_decision.test = test;
    swap_decision.beneficiary = beneficiary;
    swap_decision.figure_count = 0;
}

bool figure_holds(const char *name, ObserverUnit unit, int32_t value, ObserverRelation relation,
                  const char *threshold_name, int32_t threshold)
{
    bool holds = value < threshold ? relation == OBSERVER_BELOW || relation == OBSERVER_AT_MOST
                 : value > threshold
                     ? relation == OBSERVER_ABOVE || relation == OBSERVER_AT_LEAST
                     : relation == OBSERVER_AT_MOST || relation == OBSERVER_AT_LEAST;
    if (holds && swap_decision.figure_count < OBSERVER_MOST_FIGURES) {
        swap_decision.figures[swap_decision.figure_count++] =
            (Figure){name, unit, value, relation, threshold_name, threshold};
    }
    return holds;
}

/* If a process could leave before it had run, the swapper might be the only one that ever ran. */
const char *why_it_must_stay(const Proc *process)
{
    if (process->p_flag & SSYS) {
        return "it is part of the kernel";
    }
    if (process->p_stat == SIDL || process->p_stat == SZOMB) {
        return process->p_stat == SIDL ? "it is still being made" : "it has exited";
    }
    if (!(process->p_flag & SLOAD)) {
        return "it is out already";
    }
    if (process->p_flag & SFRESH) {
        return "it has not run since it came in";
    }
    return lazy_must_stay(process) ? "swap has no room for its pages" : NULL;
}

void rank(Proc *process, int32_t score, const char *objection)
{
    const char *must_stay = why_it_must_stay(process);
    process->p_score = score;
    process->p_objection = must_stay != NULL ? must_stay : objection;
}

Proc *highest_ranked(const char *rule, const char *score_name, ObserverUnit unit)
{
    swap_decision.rule = rule;
    swap_decision.score_name = score_name;
    swap_decision.score_unit = unit;
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_objection == NULL &&
            (chosen == NULL || process->p_score > chosen->p_score)) {
            chosen = process;
        }
    }
    return chosen;
}
