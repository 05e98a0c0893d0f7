/* Address translation. The first megabyte is mapped to itself in both P0 and S0, open to all
 * modes; the tests play with the pages just beyond it. */
#include <string.h>

#include "tests/bare/support/bare.h"

#define S0 0x80000000U
#define S1 0xc0000000U
#define P1_PAGES 0x200000
#define PTES_PER_PAGE 128

#define VALID 0x80000000U
#define MODIFIED 0x04000000U
#define FILL_ON_DEMAND 0x02000000U
#define PROTECTION(code) ((uint32_t)(code) << 27)
#define USER_WRITE PROTECTION(4)
#define USER_READ PROTECTION(15)

/* The bits of a fault's first parameter. */
enum { LENGTH = 1, IN_TABLE = 2, WRITING = 4 };

#define MAPPED_PAGES 2048
#define TEST_PAGE MAPPED_PAGES
#define TEST_ADDRESS (TEST_PAGE * PAGE_SIZE)

static uint32_t system_table[MAPPED_PAGES + PTES_PER_PAGE] PAGE_ALIGNED;
static uint32_t p0_table[MAPPED_PAGES + PTES_PER_PAGE] PAGE_ALIGNED;
static uint32_t p1_table[PTES_PER_PAGE] PAGE_ALIGNED;
static uint8_t frames[3][PAGE_SIZE] PAGE_ALIGNED;

/* The address is in R1. */
PROCEDURE_OF(reads, "movl (%r1),%r0")
PROCEDURE_OF(writes, "movl %r0,(%r1)")
PROCEDURE_OF(probes, "probew $3,$4,(%r1)")
PROCEDURE_OF(adds_two, "addl3 (%r1)+,(%r1)+,%r0")
PROCEDURE_OF(fills, "movc5 $0,(%r1),$0x5a,$1024,(%r1)")
PROCEDURE_OF(jumps, "jsb (%r1)")

static int repairs;

static uint32_t frame(int index)
{
    return ADDRESS(frames[index]) / PAGE_SIZE;
}

static void map(int offset, uint32_t pte)
{
    p0_table[TEST_PAGE + offset] = pte;
    mtpr(TBIS, TEST_ADDRESS + offset * PAGE_SIZE);
}

static enum vector touch(enum mode mode, void (*access)(void), uint32_t address)
{
    SET_REGISTERS(0x01020304, address);
    return attempt(mode, access, NULL);
}

static uint32_t read_at(uint32_t address)
{
    return touch(USER_MODE, reads, address) == NO_EXCEPTION ? registers.r[0] : 0;
}

static void check_fault(void (*access)(void), uint32_t address, enum vector vector,
                        uint32_t parameter, const char *name)
{
    const enum vector found = touch(USER_MODE, access, address);
    /* The architecture promises only some address in the page. */
    if (!check(found == vector && exception.parameters[0] == parameter &&
                   exception.parameters[1] / PAGE_SIZE == (address + 3) / PAGE_SIZE,
               "%s", name)) {
        note("vector %x, parameter %x, address %x", found, exception.parameters[0],
             exception.parameters[1]);
    }
}

static void turn_mapping_on(void)
{
    for (uint32_t page = 0; page < MAPPED_PAGES; page++) {
        system_table[page] = p0_table[page] = VALID | USER_WRITE | page;
    }
    mtpr(SBR, ADDRESS(system_table));
    mtpr(SLR, MAPPED_PAGES + 1);
    mtpr(P0BR, S0 + ADDRESS(p0_table));
    mtpr(P0LR, MAPPED_PAGES + 2);
    mtpr(P1BR, S0 + ADDRESS(p1_table + PTES_PER_PAGE) - 4 * P1_PAGES);
    mtpr(P1LR, P1_PAGES - 1);
    mtpr(TBIA, 0);
    mtpr(MAPEN, 1);
}

static void test_regions(void)
{
    for (int i = 0; i < 3; i++) {
        memset(frames[i], 0x11 * (i + 1), PAGE_SIZE);
    }
    map(0, VALID | USER_READ | frame(0));
    p1_table[PTES_PER_PAGE - 1] = VALID | USER_READ | frame(1);
    system_table[TEST_PAGE] = VALID | USER_READ | frame(2);
    check_equal(read_at(TEST_ADDRESS), 0x11111111, "P0 is mapped by its table");
    check_equal(read_at(S0 - 4), 0x22222222, "P1 is mapped from its top");
    check_equal(read_at(S0 + TEST_ADDRESS), 0x33333333, "S0 is mapped by the system's table");
    map(1, VALID | USER_READ | frame(2));
    check_equal(read_at(TEST_ADDRESS + PAGE_SIZE - 1), 0x33333311, "a longword may span frames");

    check_fault(reads, TEST_ADDRESS + 2 * PAGE_SIZE, ACCESS_VIOLATION, LENGTH, "P0 ends at P0LR");
    check_fault(writes, S0 - 2 * PAGE_SIZE, ACCESS_VIOLATION, LENGTH | WRITING,
                "P1 starts at P1LR");
    check_fault(reads, S0 + TEST_ADDRESS + PAGE_SIZE, ACCESS_VIOLATION, LENGTH, "S0 ends at SLR");
    check_fault(reads, S1, ACCESS_VIOLATION, LENGTH, "S1 does not exist");
}

static void test_protection(void)
{
    /* For each code, what kernel, executive, supervisor and user mode may do. 1 is reserved. */
    static const char *const rights[16] = {
        "----", NULL,   "w---", "r---", "wwww", "ww--", "wr--", "rr--",
        "www-", "wwr-", "wrr-", "rrr-", "wwwr", "wwrr", "wrrr", "rrrr",
    };
    for (int code = 0; code < 16; code += code == 0 ? 2 : 1) {
        char found[] = "----";
        map(0, VALID | PROTECTION(code) | frame(0));
        for (enum mode mode = KERNEL_MODE; mode <= USER_MODE; mode++) {
            if (touch(mode, reads, TEST_ADDRESS) == NO_EXCEPTION) {
                found[mode] = 'r';
            }
            if (touch(mode, writes, TEST_ADDRESS) == NO_EXCEPTION) {
                found[mode] = 'w';
            }
        }
        check(strcmp(found, rights[code]) == 0, "protection code %d allows %s", code, found);
    }
}

static void test_invalid_pages(void)
{
    map(0, USER_WRITE | frame(0));
    check_fault(reads, TEST_ADDRESS, TRANSLATION_NOT_VALID, 0, "an invalid page faults");
    check_fault(writes, TEST_ADDRESS, TRANSLATION_NOT_VALID, WRITING, "and tells of a write");
    check(touch(KERNEL_MODE, probes, TEST_ADDRESS) == NO_EXCEPTION && (registers.psl & Z) == 0,
          "PROBE looks only at protection");
    map(0, USER_READ | FILL_ON_DEMAND | 0x1ffffff);
    check_fault(reads, TEST_ADDRESS, TRANSLATION_NOT_VALID, 0, "fill-on-demand is merely invalid");
    check_fault(writes, TEST_ADDRESS, ACCESS_VIOLATION, WRITING,
                "protection comes before validity");
    check(touch(KERNEL_MODE, probes, TEST_ADDRESS) == NO_EXCEPTION && (registers.psl & Z) != 0,
          "PROBE sets Z for what is forbidden");

    uint32_t *table_pte = &system_table[ADDRESS(&p0_table[TEST_PAGE]) / PAGE_SIZE];
    map(0, VALID | USER_WRITE | frame(0));
    *table_pte &= ~VALID;
    mtpr(TBIA, 0);
    check_fault(reads, TEST_ADDRESS, TRANSLATION_NOT_VALID, IN_TABLE, "a page table may be absent");
    *table_pte |= VALID;
}

static void test_modify_bit_and_buffer(void)
{
    map(0, VALID | USER_WRITE | frame(0));
    read_at(TEST_ADDRESS);
    check((p0_table[TEST_PAGE] & MODIFIED) == 0, "reading leaves the modify bit clear");
    touch(USER_MODE, writes, TEST_ADDRESS);
    check((p0_table[TEST_PAGE] & MODIFIED) != 0, "writing sets it, though the TB had the page");

    map(0, VALID | USER_WRITE | frame(1));
    check_equal(read_at(TEST_ADDRESS), 0x22222222, "TBIS lets a new PTE be seen");
    p0_table[TEST_PAGE] = VALID | USER_WRITE | frame(2);
    mtpr(TBIA, 0);
    check_equal(read_at(TEST_ADDRESS), 0x33333333, "so does TBIA");

    map(1, USER_WRITE | frame(1));
    check_fault(writes, TEST_ADDRESS + PAGE_SIZE - 2, TRANSLATION_NOT_VALID, WRITING,
                "a write that runs into an absent page faults");
    check_equal(frames[2][PAGE_SIZE - 1], 0x33, "and has written nothing");
}

static bool page_in(void)
{
    if (exception.vector != TRANSLATION_NOT_VALID) {
        return false;
    }
    p0_table[exception.parameters[1] / PAGE_SIZE] |= VALID;
    mtpr(TBIS, exception.parameters[1]);
    return ++repairs < 10;
}

/* Runs a procedure with both test pages absent. True if it ends after one fault on each. */
static bool survives_paging(void (*procedure)(void), uint32_t address)
{
    map(0, USER_WRITE | frame(2));
    map(1, USER_WRITE | frame(0));
    repairs = 0;
    SET_REGISTERS(0, address);
    return attempt(USER_MODE, procedure, page_in) == NO_EXCEPTION && repairs == 2;
}

static void test_restarts(void)
{
    const uint32_t boundary = TEST_ADDRESS + PAGE_SIZE;
    memset(frames[0], 0x11, PAGE_SIZE);
    check(survives_paging(adds_two, boundary - 4) && registers.r[0] == 0x44444444 &&
              registers.r[1] == boundary + 4,
          "an instruction starts over after each fault, stepping its register once");

    check(survives_paging(fills, TEST_ADDRESS) && frames[2][0] == 0x5a &&
              frames[0][PAGE_SIZE - 1] == 0x5a && registers.r[3] == boundary + PAGE_SIZE,
          "a string instruction goes on where it was");
    check((exception.psl & PSL_FPD) != 0, "with PSL<FPD> set meanwhile");

    memcpy(&frames[2][PAGE_SIZE - 4], "\xd0\x8f\x78\x56", 4); /* movl $0x12345678, r0; rsb */
    memcpy(frames[0], "\x34\x12\x50\x05", 4);
    check(survives_paging(jumps, boundary - 4) && registers.r[0] == 0x12345678,
          "an instruction may itself lie across absent pages");
    frames[0][1] = 0x77;
    check(survives_paging(jumps, boundary - 4) && registers.r[0] == 0x77345678,
          "and a change to its second page, under another address, is seen");
}

int main(void)
{
    turn_mapping_on();
    test_regions();
    test_protection();
    test_invalid_pages();
    test_modify_bit_and_buffer();
    test_restarts();
    return finish();
}
