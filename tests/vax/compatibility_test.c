/* PDP-11 compatibility mode. Its programs are the data, in hexadecimal; each ends with BPT (3). */
#include "tests/support/bench.h"

#define TO_PDP11 "pushl #0x83c00000; pushab data; rei"

static const Example programs[] = {
    {"MOV #, R0 and ADD", TO_PDP11, ".word 0x15c0, 0x7fff, 0x65c0, 1, 3",
     "r0=0x8000 cc=NV vector=0x30 p1=1 pc=data+8 saved=0x83c0000a psl=0x00c00000"},
    {"SUB and CMP take their operands in opposite orders", "movl #1, r0; movl #3, r1; " TO_PDP11,
     ".word 0xe001, 0x2001, 3", "r1=2 cc=NC vector=0x30"},
    {"MOVB to a register extends the sign", TO_PDP11, ".word 0x95c0, 0x80, 3",
     "r0=0xff80 cc=N vector=0x30"},
    {"a byte steps R6 by two, and others by one", "movab out, r1; movab out, r6; " TO_PDP11,
     ".word 0x8a11, 0x8a16, 3", "r1=out+1 r6=out+2 vector=0x30"},
    {"index deferred, and autodecrement", "movab a, r1; movab out+2, r2; " TO_PDP11,
     ".word 0x1e62, 2, 3; a: .word 7, a", "*out=7 r2=out vector=0x30"},
    {"BIC, BIS and BIT", "movl #12, r0; " TO_PDP11, ".word 0x45c0, 4, 0x55c0, 1, 0x35c0, 6, 3",
     "r0=9 cc=Z vector=0x30"},
    {"NEG of the most negative number", "movl #0x8000, r0; " TO_PDP11, ".word 0x0b00, 3",
     "r0=0x8000 cc=NVC vector=0x30"},
    {"SEC, INC and ADC", TO_PDP11, ".word 0xb1, 0x0a80, 0x0b40, 3", "r0=2 cc=- vector=0x30"},
    {"ROR sets V from N and C", "movl #1, r0; " TO_PDP11, ".word 0x0c00, 3",
     "r0=0 cc=ZVC vector=0x30"},
    {"SWAB tests the low byte", "movl #0x8001, r0; " TO_PDP11, ".word 0xc0, 3",
     "r0=0x0180 cc=N vector=0x30"},
    {"MUL", "movl #0x4000, r0; " TO_PDP11, ".word 0x7017, -8, 3",
     "r0=0xfffe r1=0 cc=NC vector=0x30"},
    {"DIV", "movl #0xffff, r0; movzwl #-7, r1; " TO_PDP11, ".word 0x7217, 2, 3",
     "r0=0xfffd r1=0xffff cc=N vector=0x30"},
    {"DIV by zero", "movl #5, r1; " TO_PDP11, ".word 0x7217, 0, 3", "r1=5 cc=VC vector=0x30"},
    {"ASH right", "movl #0x8006, r0; " TO_PDP11, ".word 0x7417, -2, 3",
     "r0=0xe001 cc=NC vector=0x30"},
    {"ASHC left", "movl #0x4000, r0; movl #0x8000, r1; " TO_PDP11, ".word 0x7617, 1, 3",
     "r0=0x8001 r1=0 cc=NV vector=0x30"},
    {"SOB", "movl #3, r1; " TO_PDP11, ".word 0x0a80, 0x7e42, 3", "r0=3 r1=0 vector=0x30"},
    {"BLT looks at V", TO_PDP11, ".word 0xb2, 0x0501, 0, 3", "p1=1 vector=0x30"},
    {"JSR and RTS", "movl #9, r5; movab out+2, r6; " TO_PDP11, ".word 0x0977, 2, 3, 0x1140, 0x85",
     "r0=data+4 r5=9 *out=9 r6=out+2 pc=data+4 vector=0x30"},
    {"RTI loads T", "movab a, r6; " TO_PDP11, ".word 2; b: .word 0xa0; a: .word b, 0xf9",
     "vector=0x28 pc=b+2 saved=0x83c00019"},
    {"HALT is reserved", TO_PDP11, ".word 0", "vector=0x30 p1=0 pc=data"},
    {"so is floating point", TO_PDP11, ".word 0xf000", "vector=0x30 p1=0"},
    {"IOT", TO_PDP11, ".word 4", "vector=0x30 p1=2"},
    {"EMT", TO_PDP11, ".word 0x8801", "vector=0x30 p1=3"},
    {"TRAP", TO_PDP11, ".word 0x8901", "vector=0x30 p1=4"},
    {"JMP to a register is illegal", TO_PDP11, ".word 0x40", "vector=0x30 p1=5"},
    {"an odd address", TO_PDP11, ".word 0x0bdf, 1", "vector=0x30 p1=6"},
    {"a page fault restarts the instruction",
     EDGE_ON_DEMAND "movab a, r1; movab edge, r2; " TO_PDP11, ".word 0x1452, 3; a: .word 7",
     "*edge=7 r1=a+2 r2=edge+2 *page_ins=1 vector=0x30"},
    {"only user mode has it", "pushl #0x82c00000; pushab data; rei", NULL, "vector=0x18"},
};
EXAMPLE_TEST(programs)

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, programs);
}
