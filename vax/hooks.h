/*
 * How tools follow the processor. A hook costs the guest no cycle and must change no guest state;
 * it may stop the run. Hooks stay the caller's, and are added and removed only between runs.
 */
#ifndef VAX_HOOKS_H
#define VAX_HOOKS_H

#include <stdbool.h>
#include <stdint.h>

struct Cpu;

enum { EXCEPTION_PARAMETER_LIMIT = 11, HOOK_BUCKETS = 1024 };

/* An exception, an interrupt or a change of mode. */
typedef struct Exception {
    uint32_t vector;
    uint32_t level; /* of an interrupt; else 0 */
    uint32_t pc;    /* as pushed */
    uint32_t psl;
    uint32_t parameter_count;
    uint32_t parameters[EXCEPTION_PARAMETER_LIMIT]; /* the first ends up on top of the stack */
} Exception;

typedef enum HookKind {
    HOOK_ADDRESS,     /* before the instruction at a virtual address; free elsewhere */
    HOOK_INSTRUCTION, /* before every instruction, which the interpreter then runs one by one */
    HOOK_EXCEPTION,   /* once the processor has entered a handler */
} HookKind;

typedef struct Hook {
    HookKind kind;
    uint32_t address; /* for HOOK_ADDRESS */
    void *context;
    /*
     * `exception` is NULL except for HOOK_EXCEPTION. A stop asked for before an instruction comes
     * before it too, and the hook is not called again for it when the run goes on.
     */
    void (*call)(void *context, const Exception *exception);
    struct Hook *next;
} Hook;

typedef struct Hooks {
    Hook *at_address[HOOK_BUCKETS];
    Hook *on_instruction;
    Hook *on_exception;
    /* The instruction whose hooks have been called already. */
    uint64_t called_cycle;
    uint32_t called_pc;
} Hooks;

void cpu_add_hook(struct Cpu *cpu, Hook *hook);
void cpu_remove_hook(struct Cpu *cpu, Hook *hook);

/* For the engines. */
bool hooks_cover(const Hooks *hooks, uint32_t address);
/* Calls the hooks due before the instruction at the PC. False if it must not run yet. */
bool hooks_allow_instruction(struct Cpu *cpu);
void hooks_report_exception(const Hooks *hooks, const Exception *exception);

#endif
