/* The guest program that runs random cases. */
#include <stdio.h>

#include "tests/support/random_case.h"

#define DRIVER_VECTORS 0x80050000U
#define DRIVER_CODE 0x80055600U
#define DRIVER_STUBS 0x80055A00U
#define DRIVER_STACK 0x80057400U /* its page begins with the driver's variables */

enum { SYSTEM_PAGES = 1024, STUB_BYTES = 16, CODE_PAGES = 4 };

static const char source[] =
    "start:     movl #stack_top, sp; jsb run_batch; halt;"

    "run_batch: movl r0, @#cases_left; movl #batch, @#case_address; movl (sp)+, @#return_address;"
    "           movl sp, @#caller_stack;"
    "           mtpr #vectors, #17; mtpr #system_table-s0, #12; mtpr #system_pages, #13;"
    "           mtpr #1, #56;"
    "next_case: ashl #-9, @#case_address, r0; bisl3 #kernel_page, r0, @#record_pte;"
    "           mtpr #0, #57;"
    "           movo @#s0_table, @#system_table; movl @#table_pte, @#process_table_pte;"
    "           addl3 #after-record, @#case_address, r0; mtpr r0, #16;"
    "           movl #record, r0; mtpr (r0)+, #0; mtpr (r0)+, #1; mtpr (r0)+, #2; mtpr (r0)+, #3;"
    "           movl #stack_top, sp; movq 56(r0), -(sp); clrq -8(sp);"
    "           mtpr 64(r0), #8; mtpr 68(r0), #9; mtpr 72(r0), #10; mtpr 76(r0), #11;"
    "           mtpr #4, #19; mtpr #0, #21;"
    "           movo 40(r0), r10; movo 24(r0), r6; movo 8(r0), r2; movq (r0), r0; rei;"

    /* Every vector's stub notes which it is and comes here, on the interrupt stack. */
    "finish:    movq @#stack_top-16, @#status; mtpr #31, #18; movl #stack_top-8, sp; svpctx;"
    "           movl #after+80, r0; mfpr #8, (r0)+; mfpr #9, (r0)+; mfpr #10, (r0)+;"
    "           mfpr #11, (r0)+; mfpr #19, @#astlvl; mfpr #21, @#sisr;"
    "           movo @#system_table, @#s0_table; movl @#process_table_pte, @#table_pte;"
    "           addl2 #case_bytes, @#case_address; decl @#cases_left; beql done; brw next_case;"
    "done:      mtpr #0, #56; movl @#caller_stack, sp; jmp @return_address;"

    "not_valid: blbs @#on_demand, page_in;"
    "give_up:   movl #0x24, @#vector; brw finish;"
    "page_in:   incl @#page_ins; bbc #1, (sp), data_page;"
    "           bbcs #31, @#process_table_pte, resume; brb give_up;"
    "data_page: movl r0, (sp); subl3 @#window, 4(sp), r0; extzv #9, #2, r0, r0;"
    "           movl @#pte_addresses[r0], 4(sp); movl (sp), r0;"
    "           bbcs #31, @4(sp), resume; brb give_up;"
    "resume:    clrq (sp)+; rei;";

static uint32_t system_pte_address(uint32_t address)
{
    return DRIVER_SYSTEM_TABLE + page_in_region(address) * SIZE_LONG;
}

static void define_symbols(Program *driver)
{
    const ProgramSymbol symbols[] = {
        {"s0", S0_BASE},
        {"batch", BATCH_ADDRESS},
        {"case_bytes", CASE_BYTES},
        {"vectors", DRIVER_VECTORS - S0_BASE},
        {"system_table", DRIVER_SYSTEM_TABLE},
        {"system_pages", SYSTEM_PAGES},
        {"kernel_page", PTE_VALID | PTE_MODIFIED | PTE_PROTECTION(PROTECTION_KW)},
        {"record_pte", system_pte_address(DRIVER_RECORD)},
        {"process_table_pte", system_pte_address(DRIVER_PROCESS_TABLE)},
        {"cases_left", DRIVER_STACK},
        {"case_address", DRIVER_STACK + 4},
        {"return_address", DRIVER_STACK + 8},
        {"caller_stack", DRIVER_STACK + 12},
        {"stack_top", DRIVER_STACK + PAGE_SIZE},
        {"record", DRIVER_RECORD},
        {"after", DRIVER_RECORD + RECORD_AFTER * SIZE_LONG},
        {"vector", DRIVER_RECORD + RECORD_VECTOR * SIZE_LONG},
        {"status", DRIVER_RECORD + RECORD_STATUS * SIZE_LONG},
        {"astlvl", DRIVER_RECORD + RECORD_ASTLVL * SIZE_LONG},
        {"sisr", DRIVER_RECORD + RECORD_SISR * SIZE_LONG},
        {"page_ins", DRIVER_RECORD + RECORD_PAGE_INS * SIZE_LONG},
        {"on_demand", DRIVER_RECORD + RECORD_ON_DEMAND * SIZE_LONG},
        {"window", DRIVER_RECORD + RECORD_WINDOW * SIZE_LONG},
        {"pte_addresses", DRIVER_RECORD + RECORD_PTE_ADDRESSES * SIZE_LONG},
        {"s0_table", DRIVER_RECORD + RECORD_S0_TABLE * SIZE_LONG},
        {"table_pte", DRIVER_RECORD + RECORD_TABLE_PTE * SIZE_LONG},
    };
    for (size_t i = 0; i < sizeof symbols / sizeof symbols[0]; i++) {
        program_define(driver, symbols[i].name, symbols[i].value);
    }
}

static void write_long(Memory *memory, uint32_t address, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    memory_write(memory, address - S0_BASE, bytes, SIZE_LONG);
}

static void load_code(Memory *memory, Program *driver, uint32_t address, const char *text)
{
    program_assemble(driver, address, text);
    memory_write(memory, address - S0_BASE, driver->bytes, driver->length);
}

static void map_pages(Memory *memory, uint32_t address, uint32_t count, Protection protection)
{
    for (; count > 0; count--, address += PAGE_SIZE) {
        write_long(memory, system_pte_address(address),
                   PTE_VALID | PTE_MODIFIED | PTE_PROTECTION(protection) | page_in_region(address));
    }
}

static void load_vectors(Memory *memory, Program *driver)
{
    const uint32_t on_interrupt_stack = 1;
    for (uint32_t vector = 0; vector < VECTOR_NEXUS; vector += SIZE_LONG) {
        const bool changes_mode = vector - VECTOR_CHMK < MODE_COUNT * SIZE_LONG;
        const uint32_t handler = DRIVER_STUBS + vector / SIZE_LONG * STUB_BYTES;
        char stub[64];
        if (changes_mode) {
            /* It cannot go to the interrupt stack by itself. The saved PC tells which it was. */
            snprintf(stub, sizeof stub, "bpt");
        } else if (vector == VECTOR_TRANSLATION_NOT_VALID) {
            snprintf(stub, sizeof stub, "jmp @#not_valid");
        } else {
            snprintf(stub, sizeof stub, "movzbl #%u, @#vector; jmp @#finish", vector);
        }
        load_code(memory, driver, handler, stub);
        write_long(memory, DRIVER_VECTORS + vector,
                   handler | (changes_mode ? 0 : on_interrupt_stack));
    }
}

void driver_load(Memory *memory, Program *driver)
{
    static const uint8_t empty_table[SYSTEM_PAGES * SIZE_LONG];
    *driver = (Program){0};
    define_symbols(driver);
    load_code(memory, driver, DRIVER_CODE, source);
    load_vectors(memory, driver);
    memory_write(memory, DRIVER_SYSTEM_TABLE - S0_BASE, empty_table, sizeof empty_table);
    map_pages(memory, DRIVER_CODE, CODE_PAGES, PROTECTION_UR);
    map_pages(memory, DRIVER_STACK, 1, PROTECTION_KW);
    map_pages(memory, DRIVER_SYSTEM_TABLE, 1, PROTECTION_KW);
    map_pages(memory, system_pte_address(DRIVER_RECORD), 1, PROTECTION_KW);
}

void driver_start(Cpu *cpu, Program *driver, uint32_t count)
{
    cpu_reset(cpu);
    cpu->r[0] = count;
    cpu->r[PC] = program_symbol(driver, "start");
}
