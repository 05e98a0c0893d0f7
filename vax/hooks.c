#include "vax/hooks.h"

#include "vax/code_cache.h"
#include "vax/jit/jit.h"

static Hook **list_of(Hooks *hooks, const Hook *hook)
{
    switch (hook->kind) {
    case HOOK_ADDRESS:
        return &hooks->at_address[hook->address % HOOK_BUCKETS];
    case HOOK_INSTRUCTION:
        return &hooks->on_instruction;
    default:
        return &hooks->on_exception;
    }
}

/* A hooked instruction must begin a block or a region, and one that nothing is chained to. */
static void forget_code(Cpu *cpu)
{
    code_cache_flush(cpu->code);
    if (cpu->jit != NULL) {
        jit_forget_all(cpu->jit);
    }
}

void cpu_add_hook(Cpu *cpu, Hook *hook)
{
    Hook **list = list_of(&cpu->hooks, hook);
    hook->next = *list;
    *list = hook;
    if (hook->kind == HOOK_ADDRESS) {
        forget_code(cpu);
    }
}

void cpu_remove_hook(Cpu *cpu, Hook *hook)
{
    for (Hook **link = list_of(&cpu->hooks, hook); *link != NULL; link = &(*link)->next) {
        if (*link == hook) {
            *link = hook->next;
            break;
        }
    }
    if (hook->kind == HOOK_ADDRESS) {
        forget_code(cpu);
    }
}

bool hooks_cover(const Hooks *hooks, uint32_t address)
{
    for (const Hook *hook = hooks->at_address[address % HOOK_BUCKETS]; hook != NULL;
         hook = hook->next) {
        if (hook->address == address) {
            return true;
        }
    }
    return false;
}

static void call_hooks_before(Cpu *cpu, const Hook *list, uint32_t pc)
{
    for (const Hook *hook = list; hook != NULL; hook = hook->next) {
        if (hook->kind == HOOK_INSTRUCTION || hook->address == pc) {
            /* A loop that a tool follows must really run. */
            cpu->idle.effects++;
            hook->call(hook->context, NULL);
        }
    }
}

bool hooks_allow_instruction(Cpu *cpu)
{
    Hooks *hooks = &cpu->hooks;
    const uint32_t pc = cpu->r[PC];
    if (hooks->called_cycle == cpu->cycles && hooks->called_pc == pc) {
        return true;
    }
    hooks->called_cycle = cpu->cycles;
    hooks->called_pc = pc;
    call_hooks_before(cpu, hooks->on_instruction, pc);
    call_hooks_before(cpu, hooks->at_address[pc % HOOK_BUCKETS], pc);
    return !cpu->stopping;
}

void hooks_report_exception(const Hooks *hooks, const Exception *exception)
{
    for (const Hook *hook = hooks->on_exception; hook != NULL; hook = hook->next) {
        hook->call(hook->context, exception);
    }
}
