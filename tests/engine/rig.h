/* A bare processor with a program in its memory, for tests that run on every engine. */
#ifndef TESTS_ENGINE_RIG_H
#define TESTS_ENGINE_RIG_H

#include "tests/support/program.h"
#include "vax/cpu.h"

enum { MEMORY_SIZE = 0x10000, CODE = 0x1000, DATA = 0x4000, PAGE_TABLE = 0x8000, STACK = 0x9000 };
enum { ENOUGH = 10000000 };

#define S0 0x80000000U

/* Each engine under each timing. */
enum { SETUP_COUNT = 4 };

typedef struct Rig {
    Memory memory;
    Cpu *cpu;
    Program program;
    uint32_t calls;
} Rig;

/* Assembles for `origin`, puts the bytes at `physical`, and sets the PC. */
void load(Rig *rig, uint32_t physical, uint32_t origin, const char *source);
void start(Rig *rig, int setup, const char *source);
void finish(Rig *rig);
void run_to_halt(Rig *rig);

#endif
