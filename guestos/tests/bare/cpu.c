/* Each family of instructions and each addressing mode, with results and condition codes taken
 * from the architecture's definitions. */
#include <string.h>

#include "tests/bare/support/bare.h"

#define F_ONE 0x4080U
#define F_TWO 0x4100U
#define F_THREE 0x4140U
#define F_HALF 0x4000U
#define F_MINUS 0x8000U

static void judge(const char *text, uint32_t result, uint32_t codes)
{
    if (!check(registers.r[0] == result && (registers.psl & 0xf) == codes, "%s", text)) {
        note("R0 is %x and NZVC %x; expected %x and %x", registers.r[0], registers.psl & 0xf,
             result, codes);
    }
}

/* Runs the text with R0 and those after it as given, and checks R0 and the condition codes. */
#define TRY(text, result, codes, ...)                                                              \
    do {                                                                                           \
        SET_REGISTERS(__VA_ARGS__);                                                                \
        EXECUTE(text);                                                                             \
        judge(text, result, codes);                                                                \
    } while (0)

static void test_integers(void)
{
    TRY("addl2 %r1,%r0", 0x80000000, N | V, 0x7fffffff, 1);
    TRY("addb2 %r1,%r0", 0x11223300, Z | C, 0x112233ff, 1);
    TRY("subw2 %r1,%r0", 0xffff, N | C, 0, 1);
    TRY("bispsw $1; adwc %r1,%r0", 0, Z | C, 0xfffffffe, 1);
    TRY("bispsw $1; sbwc %r1,%r0", 0x7fffffff, V, 0x80000000, 0);
    TRY("mnegl %r1,%r0", 0x80000000, N | V | C, 0, 0x80000000);
    TRY("mull2 %r1,%r0", 0, Z | V, 0x10000, 0x10000);
    TRY("divl2 %r1,%r0", -3U, N, -7U, 2);
    TRY("divl2 %r1,%r0", 0x80000000, N | V, 0x80000000, -1U);
    TRY("emul %r0,%r1,$5,%r2; movl %r3,%r0", -2U, N, 0x40000000, -8U);
    TRY("ediv %r1,%r2,%r4,%r0", 1, 0, 0, 3, 0, 1);
    TRY("cmpb %r0,%r1", 0x80, N, 0x80, 1);
    TRY("cmpl %r0,%r1", 1, C, 1, -1U);
    TRY("cvtlb %r1,%r0", 0x80, N | V, 0, 128);
    TRY("cvtwl %r1,%r0", 0xffff8000, N, 0, 0x8000);
    TRY("movzbl %r1,%r0", 0xff, 0, 0, -1U);
    TRY("ashl $1,%r1,%r0", 0x80000000, N | V, 0, 0x40000000);
    TRY("ashl $-40,%r1,%r0", -1U, N, 0, -5U);
    TRY("ashq $-4,%r2,%r0", 0x10000000, 0, 0, 0, 0, 1);
    TRY("rotl $-4,%r1,%r0", 0x81234567, N, 0, 0x12345678);
    TRY("bispsw $3; bicl2 %r1,%r0", 0xf0, C, 0xff, 0x0f);
    TRY("index %r1,$1,$10,$8,$2,%r0", 56, 0, 0, 5);
}

static void test_addressing(void)
{
    static const uint32_t numbers[] = {10, 11, 12, 13};
    static const uint32_t *const pointers[] = {&numbers[1], &numbers[2]};
    TRY("movl $63,%r0", 63, 0, 0);
    TRY("movl $0x12345678,%r0", 0x12345678, 0, 0);
    TRY("movl (%r1),%r0", 10, 0, 0, ADDRESS(numbers));
    TRY("addl3 (%r1)+,(%r1)+,%r0", 21, 0, 0, ADDRESS(numbers));
    TRY("subl3 -(%r1),-(%r1),%r0", -1U, N | C, 0, ADDRESS(&numbers[2]));
    TRY("addl3 *(%r1)+,*(%r1)+,%r0", 23, 0, 0, ADDRESS(pointers));
    TRY("movl -4(%r1),%r0", 12, 0, 0, ADDRESS(&numbers[3]));
    TRY("movl 1000(%r1),%r0", 10, 0, 0, ADDRESS(numbers) - 1000);
    TRY("movl *100000(%r1),%r0", 11, 0, 0, ADDRESS(pointers) - 100000);
    TRY("movl (%r1)[%r2],%r0", 13, 0, 0, ADDRESS(numbers), 3);
    TRY("movl *4(%r1)[%r2],%r0", 11, 0, 0, ADDRESS(pointers), -1U);
    TRY("movaq (%r1)[%r2],%r0", 124, 0, 0, 100, 3);
    TRY("brb 2f; 1: .long 77; 2: movl 1b,%r0", 77, 0, 0);
}

static void test_fields_and_branches(void)
{
    static const uint8_t bytes[] = {0x21, 0x43, 0x65, 0x87, 0xa9, 0xcb};
    TRY("extzv $4,$32,(%r1),%r0", 0x98765432, N, 0, ADDRESS(bytes));
    TRY("extv $-4,$8,4(%r1),%r0", 0xffffff98, N, 0, ADDRESS(bytes));
    TRY("extzv $28,$8,%r1,%r0", 0xba, 0, 0, 0xa0000000, 0xb);
    TRY("insv %r1,$8,$4,%r0; tstl %r0", 0xfffff5ff, N, -1U, 0x15);
    TRY("ffs $1,$31,%r1,%r0", 9, 0, 0, 0x201);
    TRY("ffc $4,$8,%r1,%r0", 12, Z, 0, 0xff0);
    TRY("bbss $3,%r0,1f; incl %r0; 1:", 9, 0, 0);
    TRY("1: addl2 %r1,%r0; sobgtr %r1,1b", 55, Z, 0, 10);
    TRY("1: incl %r0; aoblss $5,%r1,1b", 5, 0, 0, 0);
    TRY("1: incl %r0; acbl $0,$-3,%r1,1b", 4, N, 0, 10);
    TRY("casel %r1,$5,$1; 1: .word 2f-1b,3f-1b; incl %r0; 2: incl %r0; 3: incl %r0", 1, 0, 0, 6);
    TRY("casel %r1,$5,$1; 1: .word 2f-1b,3f-1b; incl %r0; 2: incl %r0; 3: incl %r0", 3, 0, 0, 4);
}

static void test_calls_and_queues(void)
{
    static uint32_t queue[3][2] __attribute__((aligned(8)));
    const uint32_t head = ADDRESS(queue[0]), first = ADDRESS(queue[1]), second = ADDRESS(queue[2]);
    TRY("pushl $7; calls $1,1f; brb 2f; 1: .word 4; addl3 (%ap),4(%ap),%r0; clrl %r2; ret; "
        "2: addl2 %r2,%r0",
        108, 0, 0, 0, 100);
    TRY("calls $0,1f; brb 2f; 1: .word 0xc; extzv $16,$14,4(%fp),%r0; ret; 2:", 0x200c, 0, 0);
    TRY("callg (%r1),1f; brb 2f; 1: .word 0; movl %ap,%r0; ret; 2:", head, 0, 0, head);
    TRY("pushr $6; popr $3", 5, 0, 0, 5, 6);

    queue[0][0] = queue[0][1] = head;
    TRY("insque (%r2),(%r1)", 0, Z, 0, head, first);
    TRY("insque (%r3),*4(%r1); remque *(%r1),%r0; tstl %r0", first, 0, 0, head, first, second);
    TRY("remque *(%r1),%r0; remque *(%r1),%r0", head, Z | V, 0, head);
    queue[0][0] = queue[0][1] = 0;
    TRY("insqti (%r2),(%r1); insqhi (%r3),(%r1); movl (%r1),%r0", 16, 0, 0, head, first, second);
    TRY("remqti (%r1),%r2; remqhi (%r1),%r0", second, Z, 0, head);
}

static void test_strings(void)
{
    static const char digits[] = "123456789";
    static char buffer[16];
    static uint32_t crc_table[16];
    const uint32_t from = ADDRESS(digits), to = ADDRESS(buffer);
    TRY("movc5 $3,(%r1),$46,$6,(%r2)", 0, N | C, 0, from, to);
    check(strcmp(buffer, "123...") == 0 && registers.r[3] == to + 6, "MOVC5 fills");
    TRY("movc3 $5,(%r1),1(%r1)", 0, Z, 0, to);
    check(strcmp(buffer, "1123..") == 0, "MOVC3 copes with overlap");
    TRY("cmpc3 $6,(%r1),(%r2)", 5, 0, 0, from, to);
    TRY("locc $55,$9,(%r1)", 3, 0, 0, from);
    TRY("skpc $49,$6,(%r1)", 4, 0, 0, to);
    TRY("matchc $2,4(%r1),$9,(%r1); subl3 %r5,%r3,%r0", 6, 0, 0, from, 0, 0, 0, from);

    for (uint32_t i = 0; i < 16; i++) {
        crc_table[i] = i;
        for (int bit = 0; bit < 4; bit++) {
            crc_table[i] = crc_table[i] >> 1 ^ (crc_table[i] & 1) * 0xedb88320;
        }
    }
    TRY("crc (%r2),$-1,$9,(%r1); mcoml %r0,%r0", 0xcbf43926, N, 0, from, ADDRESS(crc_table));
}

static void test_decimal(void)
{
    static const uint8_t pattern[] = {0xa3, 0x01, 0x91, 0x00}; /* float 3, end float, move 1 */
    static uint8_t packed[3][8];
    static char text[8];
    const uint32_t at = ADDRESS(packed);
    TRY("cvtlp %r0,$3,(%r4); movzwl (%r4),%r0", 0x3d12, 0, -123U, 0, 0, 0, at);
    TRY("cvtlp %r0,$5,8(%r4); addp4 $3,(%r4),$5,8(%r4)", 0, 0, 1000, 0, 0, 0, at);
    TRY("cvtpl $5,8(%r1),%r0", 877, 0, 0, at);
    TRY("mulp $3,(%r1),$5,8(%r1),$9,16(%r1); cvtpl $9,(%r5),%r0", -107871U, N, 0, at);
    TRY("cmpp4 $3,(%r1),$5,8(%r1)", 0, N, 0, at);
    TRY("ashp $-1,$5,8(%r4),$5,$5,16(%r4); cvtpl $5,16(%r4),%r0", 88, 0, 0, 0, 0, 0, at);
    TRY("cvtlp %r0,$2,16(%r4)", 0, V, 123, 0, 0, 0, at);
    TRY("cvtlp %r0,$4,(%r4); editpc $4,(%r4),(%r5),8(%r4)", 4, N | C, -42U, 0, 0, 0, at,
        ADDRESS(pattern));
    memcpy(text, packed[1], 5);
    check(strcmp(text, "  -42") == 0, "EDITPC floats the sign");
}

static void test_floating(void)
{
    static const uint32_t coefficients[] = {F_ONE, F_TWO, F_THREE};
    TRY("addf3 %r1,%r2,%r0", F_THREE, 0, 0, F_ONE, F_TWO);
    TRY("subf2 %r1,%r0", F_TWO | F_MINUS, N, F_ONE, F_THREE);
    TRY("divf2 %r1,%r0", 0xaaab3faa, 0, F_ONE, F_THREE);
    TRY("cvtlf %r1,%r0", 0x00014c80, 0, 0, 0x1000001); /* a tie rounds away from zero */
    TRY("mulf2 %r1,%r2; cvtrfl %r2,%r0", -2U, N, 0, F_HALF | F_MINUS, F_THREE);
    TRY("cvtld $1,%r2; cvtld $3,%r4; divd2 %r4,%r2; movl %r3,%r0", 0xaaabaaaa, N, 0);
    TRY("emodf %r1,$0,%r2,%r3,%r0", F_HALF, 0, 0, F_HALF, F_THREE);
    TRY("polyf %r0,$2,(%r1); cvtfl %r0,%r0", 11, 0, F_TWO, ADDRESS(coefficients));
    TRY("cmpf %r1,%r2", 0, N, 0, F_ONE | F_MINUS, F_HALF);
}

int main(void)
{
    test_integers();
    test_addressing();
    test_fields_and_branches();
    test_calls_and_queues();
    test_strings();
    test_decimal();
    test_floating();
    return finish();
}
