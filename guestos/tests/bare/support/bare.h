/* For tests that the bootstrap loads in place of a kernel. `main` starts in kernel mode at IPL 31,
 * with mapping off, and its output goes to the console. */
#ifndef GUEST_TESTS_BARE_H
#define GUEST_TESTS_BARE_H

#include "tests/support/tap.h"

#define PAGE_SIZE 512
#define PAGE_ALIGNED __attribute__((aligned(PAGE_SIZE)))

enum processor_register {
    KSP,
    ESP,
    SSP,
    USP,
    ISP,
    P0BR = 8,
    P0LR,
    P1BR,
    P1LR,
    SBR,
    SLR,
    PCBB = 16,
    SCBB,
    IPL,
    ASTLVL,
    SIRR,
    SISR,
    ICCS = 24,
    NICR,
    ICR,
    TXCS = 34,
    TXDB,
    MAPEN = 56,
    TBIA,
    TBIS,
    SID = 62,
};

enum mode { KERNEL_MODE, EXECUTIVE_MODE, SUPERVISOR_MODE, USER_MODE };

/* Offsets in the system control block. */
enum vector {
    NO_EXCEPTION = 0x00,
    MACHINE_CHECK = 0x04,
    PRIVILEGED_INSTRUCTION = 0x10,
    CUSTOMER_INSTRUCTION = 0x14,
    RESERVED_OPERAND = 0x18,
    RESERVED_ADDRESSING = 0x1c,
    ACCESS_VIOLATION = 0x20,
    TRANSLATION_NOT_VALID = 0x24,
    TRACE = 0x28,
    BREAKPOINT = 0x2c,
    ARITHMETIC = 0x34,
    CHMK = 0x40,
    CHME = 0x44,
    CHMS = 0x48,
    CHMU = 0x4c,
    SOFTWARE_INTERRUPT = 0x80,
    INTERVAL_TIMER = 0xc0,
};

enum { C = 1, V = 2, Z = 4, N = 8 };
#define PSL_FPD (1U << 27)
#define PSL_MODE(psl) ((psl) >> 24 & 3)
#define PSL_PREVIOUS_MODE(psl) ((psl) >> 22 & 3)
#define PSL_IPL(psl) ((psl) >> 16 & 31)

uint32_t mfpr(enum processor_register number);
void mtpr(enum processor_register number, uint32_t value);
uint32_t read_psl(void);

/* The latest exception or interrupt. */
extern struct exception {
    enum vector vector;
    uint32_t parameters[2];
    uint32_t pc, psl;
    uint32_t handler_psl;
} exception;

/* Calls a procedure in a mode, at IPL 0 and with a fresh stack unless the mode is the kernel's.
 * At each exception `repair`, if there is one, may return true to carry on from the saved PC.
 * Returns the vector of the exception that ended the call, if one did. */
enum vector attempt(enum mode mode, void (*procedure)(void), bool (*repair)(void));

/* R0 to R5 before and after EXECUTE, which starts with the condition codes clear. */
extern struct registers {
    uint32_t r[6];
    uint32_t psl;
} registers;

#define EXECUTE(text)                                                                              \
    __asm__ volatile("pushr $0x3f; jsb load_registers; " text "; jsb store_registers; popr $0x3f")

/* Defines a procedure, for `attempt`, that executes the text. */
#define PROCEDURE_OF(name, text)                                                                   \
    static void name(void)                                                                         \
    {                                                                                              \
        EXECUTE(text);                                                                             \
    }

#define SET_REGISTERS(...) (registers = (struct registers){.r = {__VA_ARGS__}})
#define ADDRESS(object) ((uint32_t)(object))

/* Between bare.c and start.S. */
void run_test(void);
int take_exception(uint32_t *frame);
void call_with_psl(uint32_t psl, void (*procedure)(void));
extern char entry_points[][16];
extern char after_procedure[];

#endif
