/* The processor status longword, the general registers and the vectors, by the manual's names. */
#ifndef VAX_PSL_H
#define VAX_PSL_H

#define PSL_C 0x00000001U
#define PSL_V 0x00000002U
#define PSL_Z 0x00000004U
#define PSL_N 0x00000008U
#define PSL_CONDITIONS 0x0000000FU
#define PSL_T 0x00000010U
#define PSL_IV 0x00000020U
#define PSL_FU 0x00000040U
#define PSL_DV 0x00000080U
#define PSL_IPL_SHIFT 16
#define PSL_IPL 0x001F0000U
#define PSL_PREVIOUS_SHIFT 22
#define PSL_PREVIOUS 0x00C00000U
#define PSL_CURRENT_SHIFT 24
#define PSL_CURRENT 0x03000000U
#define PSL_IS 0x04000000U
#define PSL_FPD 0x08000000U
#define PSL_TP 0x40000000U
#define PSL_CM 0x80000000U
#define PSL_MUST_BE_ZERO 0x3020FF00U
#define PSW_MUST_BE_ZERO 0x0000FF00U
#define PSL_AT_POWER_UP 0x041F0000U

/* REGISTER_ZERO is no VAX register: decoded absolute addresses are displacements from it. */
enum { AP = 12, FP = 13, SP = 14, PC = 15, REGISTER_COUNT = 16, REGISTER_ZERO = 16 };

/* Offsets in the system control block. */
typedef enum Vector {
    VECTOR_MACHINE_CHECK = 0x04,
    VECTOR_KERNEL_STACK_NOT_VALID = 0x08,
    VECTOR_RESERVED_INSTRUCTION = 0x10,
    VECTOR_CUSTOMER_INSTRUCTION = 0x14,
    VECTOR_RESERVED_OPERAND = 0x18,
    VECTOR_RESERVED_ADDRESSING_MODE = 0x1C,
    VECTOR_ACCESS_VIOLATION = 0x20,
    VECTOR_TRANSLATION_NOT_VALID = 0x24,
    VECTOR_TRACE = 0x28,
    VECTOR_BREAKPOINT = 0x2C,
    VECTOR_COMPATIBILITY = 0x30,
    VECTOR_ARITHMETIC = 0x34,
    VECTOR_CHMK = 0x40,
    VECTOR_WRITE_TIMEOUT = 0x60,
    VECTOR_SOFTWARE = 0x80, /* plus 4 for each level */
    VECTOR_INTERVAL_TIMER = 0xC0,
    VECTOR_CONSOLE_RECEIVE = 0xF8,
    VECTOR_CONSOLE_TRANSMIT = 0xFC,
    VECTOR_NEXUS = 0x100, /* plus 0x40 for each level above 0x14, plus 4 for each TR number */
} Vector;

/* The parameter of an arithmetic exception. */
typedef enum ArithmeticCode {
    TRAP_NONE,
    TRAP_INTEGER_OVERFLOW,
    TRAP_INTEGER_DIVIDE_BY_ZERO,
    TRAP_FLOATING_OVERFLOW,
    TRAP_DECIMAL_DIVIDE_BY_ZERO,
    TRAP_FLOATING_UNDERFLOW,
    TRAP_DECIMAL_OVERFLOW,
    TRAP_SUBSCRIPT_RANGE,
    FAULT_FLOATING_OVERFLOW,
    FAULT_FLOATING_DIVIDE_BY_ZERO,
    FAULT_FLOATING_UNDERFLOW,
} ArithmeticCode;

/* Processor registers, as MTPR and MFPR number them. Each model has more of its own. */
typedef enum ProcessorRegister {
    IPR_KSP = 0,
    IPR_ESP = 1,
    IPR_SSP = 2,
    IPR_USP = 3,
    IPR_ISP = 4,
    IPR_P0BR = 8,
    IPR_P0LR = 9,
    IPR_P1BR = 10,
    IPR_P1LR = 11,
    IPR_SBR = 12,
    IPR_SLR = 13,
    IPR_PCBB = 16,
    IPR_SCBB = 17,
    IPR_IPL = 18,
    IPR_ASTLVL = 19,
    IPR_SIRR = 20,
    IPR_SISR = 21,
    IPR_ICCS = 24,
    IPR_NICR = 25,
    IPR_ICR = 26,
    IPR_TODR = 27,
    IPR_RXCS = 32,
    IPR_RXDB = 33,
    IPR_TXCS = 34,
    IPR_TXDB = 35,
    IPR_MAPEN = 56,
    IPR_TBIA = 57,
    IPR_TBIS = 58,
    IPR_PME = 61,
    IPR_SID = 62,
    IPR_TBCHK = 63,
} ProcessorRegister;

#endif
