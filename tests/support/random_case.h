/*
 * Seeded random test cases for the processor and the MMU, and a driver that runs them on any
 * 11/780.
 *
 * A case is five page frames: a record, then the four pages of a window in which its code and data
 * lie. The window is at the start of P0, at the end of P1, at the start of S0, or across those two.
 * The record holds the starting registers and the window's page table entries. The driver enters
 * the case by REI and, at the first exception, writes the registers into the record. Whatever else
 * the case changed is in its pages, so two runs agree if all five frames do.
 */
#ifndef TESTS_SUPPORT_RANDOM_CASE_H
#define TESTS_SUPPORT_RANDOM_CASE_H

#include "tests/support/program.h"
#include "vax/cpu.h"
#include "vax/opcodes.h"

enum {
    WINDOW_PAGES = 4,
    WINDOW_BYTES = WINDOW_PAGES * PAGE_SIZE,
    CASE_BYTES = PAGE_SIZE + WINDOW_BYTES,
    BATCH_CASES = 25,          /* as many as one Massbus transfer holds */
    BATCH_ADDRESS = 0x20000,   /* physical */
    DRIVER_MEMORY = 512 * 1024 /* the least that the machine must have */
};

/* A set of registers in the record, in longwords: the layout of a process control block. */
enum {
    CONTEXT_STACKS = 0,
    CONTEXT_R0 = 4,
    CONTEXT_PC = 18,
    CONTEXT_PSL,
    CONTEXT_P0BR,
    CONTEXT_P0LR,
    CONTEXT_P1BR,
    CONTEXT_P1LR,
    CONTEXT_LONGWORDS,
};

/* The record, in longwords. */
enum {
    RECORD_BEFORE = 0,
    RECORD_AFTER = CONTEXT_LONGWORDS,
    RECORD_VECTOR = 2 * CONTEXT_LONGWORDS,
    RECORD_STATUS,    /* the first of two parameters */
    RECORD_PARAMETER, /* the last or only one */
    RECORD_ASTLVL,
    RECORD_SISR,
    RECORD_PAGE_INS,  /* how many entries the driver made valid */
    RECORD_ON_DEMAND, /* if 1, it does so for any that is not valid, and the case goes on */
    RECORD_WINDOW,    /* its virtual address */
    RECORD_PTE_ADDRESSES,
    RECORD_S0_TABLE = RECORD_PTE_ADDRESSES + WINDOW_PAGES,
    RECORD_TABLE_PTE = RECORD_S0_TABLE + WINDOW_PAGES, /* maps the record, as the process's table */
    RECORD_P0_TABLE = 96,
    RECORD_LONGWORDS = PAGE_SIZE / SIZE_LONG, /* P1's table ends here */
};

/* Besides an operand's number, what may be placed across the window's last two pages. */
enum { ACROSS_CODE = OPERAND_LIMIT, ACROSS_STACK, ACROSS_COUNT };

typedef struct CaseRecipe {
    uint64_t seed;
    uint32_t slot; /* its place in a batch, which fixes its frames */
    /*
     * Zero gives one instruction, with PSL<T> set, whose result the architecture defines or nearly.
     * More gives up to that many and a BPT, untraced; they may run wild, so limit their cycles.
     */
    uint32_t sequence;
    /* If `directed`, the case has this opcode, every page is usable, and `across` has two alone. */
    bool directed;
    uint32_t opcode;
    uint32_t across;
} CaseRecipe;

typedef struct RandomCase {
    uint8_t bytes[CASE_BYTES];
    uint32_t opcode; /* of its first instruction: a PDP-11 word, in compatibility mode */
} RandomCase;

void random_case_make(RandomCase *made, const CaseRecipe *recipe);

/* Makes the pages in the mask absent until they are touched; bit WINDOW_PAGES is the page table. */
void random_case_page_out(RandomCase *made, uint32_t pages);

/* The longword of the record that is the entry for a page of the window. */
uint32_t record_pte_index(const uint8_t record[], uint32_t page);

static inline uint32_t record_get(const uint8_t record[], uint32_t index)
{
    return load_little(&record[index * SIZE_LONG], SIZE_LONG);
}

static inline void record_set(uint8_t record[], uint32_t index, uint32_t value)
{
    store_little(&record[index * SIZE_LONG], SIZE_LONG, value);
}

/*
 * The driver's pages lie where no stray address is likely to fall. Each is mapped at S0's base plus
 * its physical address, so the driver runs with mapping on or off.
 */
#define S0_BASE 0x80000000U
#define DRIVER_SYSTEM_TABLE 0x80051000U
#define DRIVER_RECORD 0x8005B200U        /* maps the current case's record, for the driver */
#define DRIVER_PROCESS_TABLE 0x80059A00U /* maps it again, for the MMU */

/*
 * Writes the driver, its vectors and the system page table into memory. Started at its symbol
 * "start" with mapping off, it runs the first R0 cases at BATCH_ADDRESS and halts. With the same
 * state and a stack, "run_batch" does so as a subroutine.
 */
void driver_load(Memory *memory, Program *driver);

/* Makes the processor ready to run that many cases, which the caller puts at BATCH_ADDRESS. */
void driver_start(Cpu *cpu, Program *driver, uint32_t count);

#endif
