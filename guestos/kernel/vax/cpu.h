/* The processor's registers, and the instructions that C has no words for. */
#ifndef VAX_CPU_H
#define VAX_CPU_H

#include "vax/param.h"

#define PR_USP 3
#define PR_P0BR 8
#define PR_P0LR 9
#define PR_P1BR 10
#define PR_P1LR 11
#define PR_SBR 12
#define PR_SLR 13
#define PR_PCBB 16
#define PR_SCBB 17
#define PR_IPL 18
#define PR_ASTLVL 19
#define PR_SIRR 20
#define PR_ICCS 24
#define PR_NICR 25
#define PR_ICR 26
#define PR_TODR 27
#define PR_RXCS 32
#define PR_RXDB 33
#define PR_TXCS 34
#define PR_TXDB 35
#define PR_MCESR 38 /* the 11/750's */
#define PR_SBIFS 48 /* the 11/780's */
#define PR_MAPEN 56
#define PR_TBIA 57
#define PR_TBIS 58
#define PR_SID 62

#define SID_TYPE_SHIFT 24
#define SID_TYPE_750 2

#define PSL_C 0x00000001
#define PSL_CONDITIONS 0x0000000F
#define PSL_T 0x00000010
#define PSL_TRAP_ENABLES 0x000000E0
#define PSL_IPL 0x001F0000
#define PSL_PREVIOUS_USER 0x00C00000
#define PSL_CURRENT_USER 0x03000000
#define PSL_FPD 0x08000000
#define PSL_TP 0x40000000
#define PSL_CM 0x80000000
#define PSL_USER (PSL_CURRENT_USER | PSL_PREVIOUS_USER)

#define IPL_SOFTCLOCK 0x08 /* functions given to timeout() run here */
#define IPL_DEVICE 0x17    /* holds off the console and every adapter */
#define IPL_HIGH 0x1F

#ifndef __ASSEMBLER__

#include <stdbool.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))

INLINE uint32_t mfpr(uint32_t number)
{
    uint32_t value;
    __asm__ volatile("mfpr %1,%0" : "=g"(value) : "g"(number) : "memory");
    return value;
}

INLINE void mtpr(uint32_t number, uint32_t value)
{
    __asm__ volatile("mtpr %1,%0" : : "g"(number), "g"(value) : "memory");
}

/* Makes the translation buffer forget the page that holds this address. */
INLINE void tbis(uint32_t address)
{
    mtpr(PR_TBIS, address);
}

/* Sets the interrupt priority level, up or down, and returns the old one for splx(). */
INLINE int spl(int level)
{
    int old = (int)mfpr(PR_IPL);
    mtpr(PR_IPL, level);
    return old;
}

INLINE void splx(int level)
{
    mtpr(PR_IPL, level);
}

INLINE int splbio(void)
{
    return spl(IPL_DEVICE);
}

INLINE int spltty(void)
{
    return spl(IPL_DEVICE);
}

INLINE int splhigh(void)
{
    return spl(IPL_HIGH);
}

/* The index of the lowest bit that is set, or 32. */
INLINE int lowest_bit(uint32_t bits)
{
    int index;
    __asm__("ffs $0,$32,%1,%0" : "=g"(index) : "r"(bits));
    return index;
}

/* Both take at most 65535 bytes. The areas may overlap. */
INLINE void move_bytes(void *to, const void *from, uint32_t length)
{
#ifdef __vax__
    __asm__ volatile("movc3 %0,(%1),(%2)"
                     :
                     : "r"(length), "r"(from), "r"(to)
                     : "r0", "r1", "r2", "r3", "r4", "r5", "memory");
#else
    __builtin_memmove(to, from, length);
#endif
}

INLINE void clear_bytes(void *to, uint32_t length)
{
#ifdef __vax__
    __asm__ volatile("movc5 $0,(%1),$0,%0,(%1)"
                     :
                     : "r"(length), "r"(to)
                     : "r0", "r1", "r2", "r3", "r4", "r5", "memory");
#else
    __builtin_memset(to, 0, length);
#endif
}

#endif
#endif
