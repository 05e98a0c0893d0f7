/* Code that is rewritten between calls, the worst case for an emulator that keeps decoded or
 * translated instructions. */
#include <benchmark.h>
#include <string.h>

#define PATCHES 2000
#define ADDL2 0xc0
#define XORL2 0xcc

enum { OPCODE_AT = 9, CONSTANT_AT = 11 };

/* uint32_t procedure(uint32_t value): 50 times, applies one operation and triples the result. */
static uint8_t code[] = {
    0x00,  0x00,                         /* the entry mask */
    0xd0,  0xac, 0x04, 0x50,             /* movl 4(ap), r0 */
    0xd0,  0x32, 0x51,                   /* movl $50, r1 */
    ADDL2, 0x8f, 0,    0,    0, 0, 0x50, /* 1: addl2 $constant, r0 */
    0xc4,  0x03, 0x50,                   /* mull2 $3, r0 */
    0xf5,  0x51, 0xf3,                   /* sobgtr r1, 1b */
    0x04,                                /* ret */
};

/* The architecture lets new code run only after an REI. One that stays in this mode will do. */
static void announce_new_code(void)
{
    __asm__ volatile("movpsl -(%%sp); pushab 1f; rei; 1:" ::: "memory");
}

static uint32_t patch_and_call(uint32_t round)
{
    uint32_t value = round;
    for (uint32_t i = 0; i < PATCHES; i++) {
        code[OPCODE_AT] = i % 3 == 0 ? XORL2 : ADDL2;
        memcpy(&code[CONSTANT_AT], &i, sizeof i);
        announce_new_code();
        value = ((uint32_t(*)(uint32_t))code)(value);
    }
    return value;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, patch_and_call);
}
