/* Integer arithmetic, logic, bit fields and the addressing modes. */
#include "tests/support/bench.h"

static const Example arithmetic[] = {
    {"ADDL overflows", "movl #0x7fffffff, r0; addl2 #1, r0", NULL, "r0=0x80000000 cc=NV"},
    {"ADDL carries", "addl3 #-1, #1, r0", NULL, "r0=0 cc=ZC"},
    {"ADDB keeps the rest of its register", "movl #0x12345680, r0; addb2 #0x80, r0", NULL,
     "r0=0x12345600 cc=ZVC"},
    {"ADDW", "addw3 #0x7000, #0x1000, r0", NULL, "r0=0x8000 cc=NV"},
    {"SUBL takes its first operand from its second", "subl3 #5, #3, r0", NULL, "r0=-2 cc=NC"},
    {"SUBW overflows", "subw3 #1, #0x8000, r0", NULL, "r0=0x7fff cc=V"},
    {"ADWC", "movq #0x1ffffffff, r0; addl2 #1, r0; adwc #0, r1", NULL, "r0=0 r1=2 cc=-"},
    {"ADWC of all ones and a carry", "movl #7, r0; bispsw #1; adwc #-1, r0", NULL, "r0=7 cc=C"},
    {"SBWC", "movq #0x100000000, r0; subl2 #1, r0; sbwc #0, r1", NULL, "r0=-1 r1=0 cc=Z"},
    {"SBWC of all ones and a borrow", "movl #7, r0; bispsw #1; sbwc #-1, r0", NULL, "r0=7 cc=C"},
    {"INCB carries", "movb #-1, r0; incb r0", NULL, "r0=0 cc=ZC"},
    {"DECW borrows", "decw r0", NULL, "r0=0xffff cc=NC"},
    {"MULL keeps the low half", "mull3 #0x10001, #0x10000, r0", NULL, "r0=0x10000 cc=V"},
    {"MULB is signed", "mulb3 #-16, #8, r0", NULL, "r0=0x80 cc=N"},
    {"DIVL truncates towards zero", "divl3 #2, #-7, r0", NULL, "r0=-3 cc=N"},
    {"DIVL by zero leaves the dividend", "divl3 #0, #9, r0", NULL,
     "r0=9 vector=0x34 p1=2 pc=end cc=V"},
    {"EMUL", "emul #-2, #0x40000000, #-1, r0", NULL, "r0=0x7fffffff r1=-1 cc=N"},
    {"EDIV gives the remainder the dividend's sign", "ediv #7, #-23, r0, r1", NULL,
     "r0=-3 r1=-2 cc=N"},
    {"EDIV overflows", "ediv #2, #0x100000005, r0, r1", NULL, "r0=5 r1=0 cc=V"},
    {"EDIV by zero", "ediv #0, #5, r0, r1", NULL, "r0=5 r1=0 vector=0x34 p1=2"},
    {"ADAWI", "movw #5, out; adawi #-6, out", NULL, "*out=0xffff cc=N"},
    {"ADAWI must be aligned", "adawi #1, out+1", NULL, "vector=0x18 pc=code *out=0"},
    {"INDEX", "index #5, #1, #10, #4, #2, r0", NULL, "r0=28 cc=-"},
    {"INDEX traps after it stores", "index #11, #1, #10, #4, #0, r0", NULL,
     "r0=44 vector=0x34 p1=7 pc=end"},
    {"overflow traps after the result is stored", "bispsw #0x20; addb3 #127, #1, r0", NULL,
     "r0=0x80 vector=0x34 p1=1 pc=end cc=NV"},
};
EXAMPLE_TEST(arithmetic)

static const Example most_negative[] = {
    {"MNEGL", "mnegl #0x80000000, r0", NULL, "r0=0x80000000 cc=NVC"},
    {"MNEGW", "mnegw #0x8000, r0", NULL, "r0=0x8000 cc=NVC"},
    {"MNEGB", "mnegb #0x80, r0", NULL, "r0=0x80 cc=NVC"},
    {"MNEGL of zero", "bispsw #15; mnegl #0, r0", NULL, "cc=Z"},
    {"DECL", "movl #0x80000000, r0; decl r0", NULL, "r0=0x7fffffff cc=V"},
    {"DECB", "movb #0x80, r0; decb r0", NULL, "r0=0x7f cc=V"},
    {"DIVL", "divl3 #-1, #0x80000000, r0", NULL, "r0=0x80000000 cc=NV"},
    {"DIVW", "movw #0x8000, r0; divw2 #-1, r0", NULL, "r0=0x8000 cc=NV"},
    {"DIVB", "divb3 #-1, #0x80, r0", NULL, "r0=0x80 cc=NV"},
    {"MULL", "mull3 #-1, #0x80000000, r0", NULL, "r0=0x80000000 cc=NV"},
    {"EDIV of it", "ediv #-1, #0x8000000000000000, r0, r1", NULL, "r0=0 r1=0 cc=ZV"},
    {"EDIV giving it", "ediv #-1, #0x80000000, r0, r1", NULL, "r0=0x80000000 r1=0 cc=N"},
    {"EDIV by it", "ediv #0x80000000, #0x100000001, r0, r1", NULL, "r0=-2 r1=1 cc=N"},
    {"CMPL", "cmpl #0x80000000, #1", NULL, "cc=N"},
};
EXAMPLE_TEST(most_negative)

static const Example logic[] = {
    {"moves keep C and clear V", "bispsw #3; movw #0x8000, r0", NULL, "r0=0x8000 cc=NC"},
    {"MOVQ is zero only if both halves are", "movq #1, r0", NULL, "r0=1 r1=0 cc=-"},
    {"MOVO", "movo #0x80000004000000030000000200000001, r0", NULL,
     "r0=1 r1=2 r2=3 r3=0x80000004 cc=N"},
    {"CLRO and CLRQ", "clro a; clrq a+20", "a: .long 1, 2, 3, 4, 5, 6, 7, 8",
     "*a+12=0 *a+16=5 *a+24=0 *a+28=8 cc=Z"},
    {"MOVZBL and MOVZWL", "movzbl #0x80, r0; movzwl #0x8000, r1; movzbw #0xff, r2", NULL,
     "r0=0x80 r1=0x8000 r2=0xff cc=-"},
    {"CVTBL extends the sign and clears C", "bispsw #1; cvtbl #0x80, r0", NULL, "r0=-128 cc=N"},
    {"CVTLW overflows", "cvtlw #0x18000, r0", NULL, "r0=0x8000 cc=NV"},
    {"CVTWB fits", "cvtwb #-128, r0", NULL, "r0=0x80 cc=N"},
    {"BIC, BIS, XOR and MCOM",
     "bicl3 #3, #10, r0; bisw3 #3, #10, r1; xorb3 #3, #10, r2; mcoml #0, r3", NULL,
     "r0=8 r1=11 r2=9 r3=-1 cc=N"},
    {"BIT keeps C", "bispsw #1; bitl #1, #2", NULL, "cc=ZC"},
    {"TST clears C", "bispsw #3; tstb #0x80", NULL, "cc=N"},
    {"CMPB is signed in N and unsigned in C", "cmpb #1, #-1", NULL, "cc=C"},
    {"ASHL left overflows", "ashl #1, #0x40000000, r0", NULL, "r0=0x80000000 cc=NV"},
    {"ASHL by more than 31", "ashl #-40, #-5, r1; ashl #32, #1, r0", NULL, "r0=0 r1=-1 cc=ZV"},
    {"ASHQ", "ashq #-36, #0x8000000000000000, r2; ashq #33, #3, r0", NULL,
     "r0=0 r1=6 r2=0xf8000000 r3=-1 cc=-"},
    {"ROTL", "rotl #-4, #0x12345678, r0; rotl #36, #0x12345678, r1", NULL,
     "r0=0x81234567 r1=0x23456781"},
    {"PUSHL and PUSHAL", "pushl #5; pushal out", NULL, "sp=ksp-8 *ksp-4=5 *ksp-8=out"},
};
EXAMPLE_TEST(logic)

static const Example fields[] = {
    {"a literal is no field", "extv #4, #4, s^#0, r0", NULL, "vector=0x1c"},
    {"EXTV and EXTZV", "movl #0xf0, r2; extzv #4, #4, r2, r1; extv #4, #4, r2, r0", NULL,
     "r0=-1 r1=15 cc=N"},
    {"a field spans two registers", "movq #0x580000000, r2; extzv #31, #4, r2, r0", NULL, "r0=11"},
    {"a field spans five bytes", "extzv #4, #32, a, r0", "a: .byte 0x10, 0x32, 0x54, 0x76, 0x98",
     "r0=0x87654321"},
    {"a position may be negative", "extzv #-12, #8, a+2, r0", "a: .byte 0x10, 0x32", "r0=0x21"},
    {"a field that ends with its page leaves the next alone",
     EDGE_ABSENT "insv #5, #28, #4, edge-4; extzv #0, #32, edge-4, r0", NULL, "r0=0x50000000"},
    {"one bit more reaches it", EDGE_ABSENT "extzv #28, #5, edge-4, r0", NULL,
     "vector=0x24 p2=edge"},
    {"a field may fill SP", "extzv #0, #32, sp, r0", NULL, "r0=ksp"},
    {"an empty field refers to nothing", "movl #1, r0; extv #99, #0, @#0x70000000, r0", NULL,
     "r0=0 cc=Z"},
    {"a size over 32 is reserved", "extv #0, #33, r1, r0", NULL, "vector=0x18 pc=code"},
    {"a position over 31 in a register is reserved", "insv #1, #32, #1, r1", NULL,
     "vector=0x18 pc=code"},
    {"INSV", "insv #0x1234, #12, #12, a", "a: .long -1", "*a=0xff234fff"},
    {"CMPV and CMPZV", "movl #8, r1; cmpv #0, #4, r1, #-8; movpsl r2; cmpzv #0, #4, r1, #9", NULL,
     "r2=4 cc=NC"},
    {"FFS", "movl #0x1100, r1; ffs #9, #20, r1, r0", NULL, "r0=12 cc=-"},
    {"FFC finds nothing", "mnegl #1, r1; ffc #3, #5, r1, r0", NULL, "r0=8 cc=Z"},
    {"BBSS and BBCS", "bbss #9, out, end; bbcs #9, out, end; incl r0", NULL, "r0=1 *out=0x200"},
    {"BBSC and BBCCI", "movl #6, r1; bbsc #1, r1, x; halt; x: bbcci #2, r1, end; incl r0", NULL,
     "r0=1 r1=0"},
    {"BBS on a register has 32 bits", "bbs #32, r1, end", NULL, "vector=0x18"},
};
EXAMPLE_TEST(fields)

static const Example modes[] = {
    {"literal and immediate", "movl #63, r0; movl #64, r1; movb i^#1, r2", NULL,
     "r0=63 r1=64 r2=1"},
    {"autoincrement by the operand's size",
     "movab a, r1; movw (r1)+, r0; movq (r1)+, r2; movab (r1)+, r4; tsth (r1)+", "a: .word 7",
     "r0=7 r4=a+10 r1=a+27"},
    {"autodecrement", "movab out+8, r1; movl #5, -(r1); movb #6, -(r1)", NULL,
     "r1=out+3 [out+3]=0605"},
    {"autoincrement deferred steps by four", "movab b, r1; movb @(r1)+, r0",
     "a: .long 9; b: .long a", "r0=9 r1=b+4"},
    {"displacements are signed",
     "movab a+200, r1; movl -200(r1), r0; movl b^-100(r1), r2; movl l^-200(r1), r3", "a: .long 9",
     "r0=9 r2=0 r3=9"},
    {"displacement deferred", "movab a, r1; movl @4(r1), r0", "a: .long 9, a", "r0=9"},
    {"absolute, relative and relative deferred", "movl @#a, r0; movl l^a, r1; movl @b, r2",
     "a: .long 9; b: .long a", "r0=9 r1=9 r2=9"},
    {"an index is scaled by the operand's size",
     "mnegl #1, r1; movaw a[r1], r0; movaq a[r1], r2; movao a[r1], r3", "a: .long 0",
     "r0=a-2 r2=a-8 r3=a-16"},
    {"an index applies after deferral", "movl #1, r1; movab b, r2; movl @(r2)+[r1], r0",
     "a: .long 8, 9; b: .long a", "r0=9 r2=b+4"},
    {"operands are evaluated in order", "movab a, r1; addl3 r1, (r1)+, (r1)+", "a: .long 1, 0",
     "*a+4=a+1 r1=a+8"},
    {"the address of an immediate", "movab i^#5, r0", NULL, "r0=code+2"},
    {"a literal cannot be written", "movl (r1)+, s^#1", NULL, "vector=0x1c pc=code r1=0"},
    {"not even by MOVO", "movo r0, s^#1", NULL, "vector=0x1c"},
    {"a register has no address", "movab r1, r0", NULL, "vector=0x1c pc=code"},
    {"a register cannot be indexed", "tstl r1[r2]", NULL, "vector=0x1c"},
    {"a literal cannot be indexed", "tstl s^#1[r2]", NULL, "vector=0x1c"},
    {"the PC cannot be an index", "tstl (r1)[pc]", NULL, "vector=0x1c"},
    {"an index cannot be indexed", ".byte 0xd5, 0x41, 0x42, 0x63", NULL, "vector=0x1c"},
    {"a store into the next instruction takes effect", "movb #9, x+1; x: movl #1, r0", NULL,
     "r0=9"},
};
EXAMPLE_TEST(modes)

void add_tests(TCase *tests)
{
    ADD_EXAMPLES(tests, arithmetic);
    ADD_EXAMPLES(tests, most_negative);
    ADD_EXAMPLES(tests, logic);
    ADD_EXAMPLES(tests, fields);
    ADD_EXAMPLES(tests, modes);
}
