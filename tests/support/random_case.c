/* A random case as a whole: its window, page tables, registers and choice of instructions. */
#include <endian.h>

#include "tests/support/random_parts.h"
#include "vax/disassemble.h"

#define P1_WINDOW (S0_BASE - WINDOW_BYTES)

enum {
    STACK_REACH = 76, /* the most that one instruction pushes or pops */
    LAST_BOUNDARY = WINDOW_BYTES - PAGE_SIZE,
    SEQUENCE_BYTES_EACH = 16,
};

static uint32_t random_offset(Generator *generator, uint32_t length, bool across)
{
    const uint32_t limit = generator->recipe->directed ? LAST_BOUNDARY - PAGE_SIZE : WINDOW_BYTES;
    const uint32_t reach = length < PAGE_SIZE ? length : PAGE_SIZE;
    const uint32_t before = reach < 2 ? 0 : 1 + below(generator, reach - 1);
    if (across) {
        return LAST_BOUNDARY - before;
    }
    if (one_in(generator, 5)) {
        return (1 + below(generator, limit / PAGE_SIZE - 1)) * PAGE_SIZE - before;
    }
    return below(generator, limit - length);
}

uint32_t allocate(Generator *generator, uint32_t length, uint32_t alignment, bool across)
{
    uint32_t offset = 0;
    for (int attempt = 0; attempt < 50; attempt++) {
        offset = random_offset(generator, length, across) & ~(alignment - 1);
        if (offset + length <= WINDOW_BYTES &&
            memchr(&generator->taken[offset], true, length) == NULL) {
            memset(&generator->taken[offset], true, length);
            return generator->window + offset;
        }
    }
    generator->crowded = true;
    return generator->window + offset;
}

void poke(Generator *generator, uint32_t address, const uint8_t bytes[], uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        if (address + i - generator->window < WINDOW_BYTES) {
            generator->pages[address + i - generator->window] = bytes[i];
        }
    }
}

void poke_long(Generator *generator, uint32_t address, uint32_t value)
{
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, value);
    poke(generator, address, bytes, SIZE_LONG);
}

/* In kernel mode these would stop the driver or take its place. */
static bool must_not_be_privileged(uint32_t opcode)
{
    return opcode == OPCODE_HALT || opcode == OPCODE_LDPCTX || opcode == OPCODE_SVPCTX;
}

static uint32_t random_opcode(Generator *generator)
{
    for (;;) {
        const uint32_t opcode = below(generator, OPCODE_COUNT);
        const bool is_wanted = opcodes[opcode].name != NULL || one_in(generator, 100);
        if (is_wanted && opcode != OPCODE_PREFIX) {
            return opcode;
        }
    }
}

/* Mostly what compilers use, and nothing that leaves the sequence. */
static uint32_t random_opcode_for_sequence(Generator *generator)
{
    for (;;) {
        const uint32_t number = random_opcode(generator);
        const Opcode *opcode = &opcodes[number];
        const bool is_rare = is_floating(opcode->operands[0].type) || opcode->cycles >= 20;
        if (opcode->name != NULL && opcode->flow != FLOW_LEAVES && number != OPCODE_MTPR &&
            number != OPCODE_MFPR && number != OPCODE_POPR && !must_not_be_privileged(number) &&
            (!is_rare || one_in(generator, 10))) {
            return number;
        }
    }
}

/* Each field is legal in itself, but they may not be together. */
static uint32_t random_psl(Generator *generator)
{
    const uint32_t mode = generator->mode + below(generator, MODE_COUNT - generator->mode);
    const uint32_t previous = mode + below(generator, MODE_COUNT - mode);
    uint32_t psl = mode << PSL_CURRENT_SHIFT | previous << PSL_PREVIOUS_SHIFT;
    psl |= below(generator, 0x100);
    psl |= one_in(generator, 4) ? below(generator, 32) << PSL_IPL_SHIFT : 0;
    psl |= one_in(generator, 6) ? PSL_CM : 0;
    return psl ^ (one_in(generator, 3) ? 1U << below(generator, 32) : 0);
}

static void make_stack(Generator *generator, uint32_t opcode)
{
    const CaseRecipe *recipe = generator->recipe;
    uint32_t top = allocate(generator, 2 * STACK_REACH, SIZE_LONG, false) + STACK_REACH;
    if (recipe->directed && recipe->across == ACROSS_STACK) {
        top = generator->window + LAST_BOUNDARY - 10 + below(generator, 20);
    } else if (one_in(generator, 3)) {
        top -= below(generator, SIZE_LONG);
    }
    generator->initial[SP] = top;
    generator->current[SP] = top;
    generator->fixed = 1U << SP;
    if (opcode == OPCODE_REI) {
        poke_long(generator, top + SIZE_LONG, random_psl(generator));
    } else if (opcode == OPCODE_RET) {
        const uint32_t must_be_zero = one_in(generator, 20) ? 0 : PSW_MUST_BE_ZERO;
        generator->initial[FP] = top - SIZE_LONG;
        poke_long(generator, top, random_long(generator) & ~must_be_zero);
    }
}

static uint32_t make_native_code(Generator *generator, uint32_t opcode)
{
    const CaseRecipe *recipe = generator->recipe;
    const uint32_t wanted = INSTRUCTION_BYTES_LIMIT + 4 + recipe->sequence * SEQUENCE_BYTES_EACH;
    const uint32_t room = wanted < CODE_LIMIT ? wanted : CODE_LIMIT;
    uint32_t *start = &generator->initial[PC];
    if (recipe->directed && recipe->across == ACROSS_CODE) {
        *start = generator->window + LAST_BOUNDARY - 1 - below(generator, 3);
    } else if (!recipe->directed && one_in(generator, 6)) {
        *start = generator->window + PAGE_SIZE - 1 - below(generator, 12);
        memset(&generator->taken[*start - generator->window], true, room);
    } else {
        *start = allocate(generator, room, 1, false);
    }
    make_stack(generator, opcode);
    uint32_t first = opcode;
    for (uint32_t count = 1; count < recipe->sequence &&
                             generator->code_length + 2 * (INSTRUCTION_BYTES_LIMIT + 2) < room;
         count++) {
        const uint32_t next = random_opcode_for_sequence(generator);
        first = count == 1 ? next : first;
        random_instruction(generator, next);
    }
    random_instruction(generator, opcode);
    generator->code[generator->code_length++] = OPCODE_BPT;
    poke(generator, *start, generator->code, generator->code_length);
    return first;
}

static uint32_t random_pdp11_word(Generator *generator)
{
    if (one_in(generator, 3)) {
        return random_datum(generator, TYPE_WORD, '.').longwords[0];
    }
    return below(generator, WINDOW_BYTES) & (one_in(generator, 20) ? ~0U : ~1U);
}

static uint32_t make_pdp11_code(Generator *generator)
{
    /* Bits that are left random, over the groups of opcodes. */
    static const uint16_t groups[][2] = {
        {0, 0177777},     {0, 0177777},     {0, 0177777}, {0005000, 0100777}, {0006000, 0100777},
        {0070000, 07777}, {0070000, 03777}, {0, 0377},    {0, 0104777},       {0, 07},
    };
    for (uint32_t offset = 0; offset < WINDOW_BYTES; offset += SIZE_WORD) {
        store_little(&generator->pages[offset], SIZE_WORD, random_pdp11_word(generator));
    }
    for (uint32_t number = 0; number < 7; number++) {
        generator->initial[number] = random_pdp11_word(generator);
    }
    const uint16_t *group = groups[below(generator, sizeof groups / sizeof groups[0])];
    const uint32_t word = group[0] | (random_long(generator) & group[1]);
    generator->initial[PC] = below(generator, WINDOW_BYTES) & ~1U;
    store_little(&generator->pages[generator->initial[PC]], SIZE_WORD, word);
    return word;
}

uint32_t record_pte_index(const uint8_t record[], uint32_t page)
{
    const uint32_t address = record_get(record, RECORD_WINDOW) + page * PAGE_SIZE;
    switch (region_of(address)) {
    case REGION_P0:
        return RECORD_P0_TABLE + page;
    case REGION_P1:
        return RECORD_LONGWORDS - (S0_BASE - address) / PAGE_SIZE;
    default:
        return RECORD_S0_TABLE + page_in_region(address);
    }
}

static void make_page_tables(Generator *generator, uint8_t record[])
{
    const uint32_t frame = (BATCH_ADDRESS + generator->recipe->slot * CASE_BYTES) / PAGE_SIZE;
    record_set(record, RECORD_WINDOW, generator->window);
    record_set(record, RECORD_TABLE_PTE, PTE_VALID | PTE_PROTECTION(PROTECTION_KR) | frame);
    for (uint32_t page = 0; page < WINDOW_PAGES; page++) {
        Protection protection;
        do {
            protection = (Protection)below(generator, 16);
        } while (!protection_allows(protection, generator->mode, ACCESS_WRITE));
        const uint32_t index = record_pte_index(record, page);
        const uint32_t spare_bits = random_long(generator) & (PTE_MODIFIED | 0x03800000);
        record_set(record, index,
                   PTE_VALID | PTE_PROTECTION(protection) | spare_bits | (frame + 1 + page));
        /* The driver copies S0's entries into the system table, and back. */
        record_set(record, RECORD_PTE_ADDRESSES + page,
                   index < RECORD_P0_TABLE
                       ? DRIVER_SYSTEM_TABLE + (index - RECORD_S0_TABLE) * SIZE_LONG
                       : DRIVER_RECORD + index * SIZE_LONG);
    }
    record_set(record, CONTEXT_P0BR, DRIVER_PROCESS_TABLE + RECORD_P0_TABLE * SIZE_LONG);
    record_set(record, CONTEXT_P0LR, WINDOW_PAGES + below(generator, WINDOW_PAGES));
    record_set(record, CONTEXT_P1BR, DRIVER_PROCESS_TABLE + PAGE_SIZE - REGION_PAGES * SIZE_LONG);
    record_set(record, CONTEXT_P1LR, REGION_PAGES - WINDOW_PAGES - below(generator, WINDOW_PAGES));
}

void random_case_page_out(RandomCase *made, uint32_t pages)
{
    record_set(made->bytes, RECORD_ON_DEMAND, 1);
    for (uint32_t page = 0; page <= WINDOW_PAGES; page++) {
        const uint32_t index =
            page < WINDOW_PAGES ? record_pte_index(made->bytes, page) : RECORD_TABLE_PTE;
        if (pages >> page & 1) {
            record_set(made->bytes, index, record_get(made->bytes, index) & ~PTE_VALID);
        }
    }
}

/* The reserved protection code has no defined meaning. */
static void spoil_entry(Generator *generator, uint8_t record[], uint32_t index)
{
    uint32_t pte = record_get(record, index);
    const uint32_t protection = below(generator, 16);
    if (one_in(generator, 2) && protection != PROTECTION_RESERVED) {
        pte = (pte & ~PTE_PROTECTION_MASK) | PTE_PROTECTION(protection);
    }
    record_set(record, index, one_in(generator, 2) ? pte & ~PTE_VALID : pte);
}

static void spoil_page_tables(Generator *generator, RandomCase *made)
{
    uint8_t *record = made->bytes;
    const uint32_t choice = below(generator, 40);
    if (choice < 6) {
        random_case_page_out(made, below(generator, 2 << WINDOW_PAGES));
    } else if (choice < 14) {
        spoil_entry(generator, record, record_pte_index(record, below(generator, WINDOW_PAGES)));
    } else if (choice == 14) {
        spoil_entry(generator, record, RECORD_TABLE_PTE);
    } else if (choice == 15) {
        record_set(record, CONTEXT_P0LR, WINDOW_PAGES - 1);
        record_set(record, CONTEXT_P1LR, REGION_PAGES - WINDOW_PAGES + 1);
    } else if (choice == 16 && one_in(generator, 4)) {
        /* The tables themselves lie beyond the end of S0. */
        record_set(record, CONTEXT_P0BR, record_get(record, CONTEXT_P0BR) + 0x100000);
        record_set(record, CONTEXT_P1BR, record_get(record, CONTEXT_P1BR) + 0x100000);
    }
}

static void write_context(Generator *generator, uint8_t record[], bool is_pdp11)
{
    const uint32_t mode = generator->mode;
    for (uint32_t number = 0; number < SP; number++) {
        record_set(record, CONTEXT_R0 + number, generator->initial[number]);
    }
    for (uint32_t stack = 0; stack < MODE_COUNT; stack++) {
        const uint32_t other = generator->window + below(generator, WINDOW_BYTES);
        record_set(record, CONTEXT_STACKS + stack, stack == mode ? generator->initial[SP] : other);
    }
    uint32_t psl = mode << PSL_CURRENT_SHIFT | (mode + below(generator, MODE_COUNT - mode))
                                                   << PSL_PREVIOUS_SHIFT;
    psl |= below(generator, PSL_CONDITIONS + 1) | (generator->recipe->sequence == 0 ? PSL_T : 0);
    if (is_pdp11) {
        psl |= PSL_CM;
    } else if (one_in(generator, generator->recipe->sequence == 0 ? 2 : 8)) {
        psl |= random_long(generator) & (PSL_IV | PSL_FU | PSL_DV);
    }
    /* Not IPL 31, at which open-simh stops on a branch to itself. */
    psl |= mode == MODE_KERNEL ? below(generator, 31) << PSL_IPL_SHIFT : 0;
    record_set(record, CONTEXT_PC, generator->initial[PC]);
    record_set(record, CONTEXT_PSL, psl);
}

/* False if the window was too small for what was drawn. */
static bool try_to_make(Generator *generator, RandomCase *made)
{
    static const uint32_t windows[] = {0, P1_WINDOW, P1_WINDOW + 2 * PAGE_SIZE, S0_BASE};
    const CaseRecipe *recipe = generator->recipe;
    const bool is_pdp11 = !recipe->directed && recipe->sequence == 0 && one_in(generator, 16);
    const uint32_t opcode = recipe->directed ? recipe->opcode : random_opcode(generator);
    generator->window = is_pdp11 ? 0 : windows[below(generator, 4)];
    generator->mode = (Mode)below(generator, MODE_COUNT);
    if (is_pdp11 || must_not_be_privileged(opcode)) {
        generator->mode = MODE_USER;
    } else if ((opcode == OPCODE_MTPR || opcode == OPCODE_MFPR) && !one_in(generator, 8)) {
        generator->mode = MODE_KERNEL;
    }
    memset(made->bytes, 0, PAGE_SIZE);
    for (uint32_t offset = 0; offset < WINDOW_BYTES; offset += SIZE_QUAD) {
        const uint64_t bits = htole64(random_bits(generator));
        memcpy(&generator->pages[offset], &bits, SIZE_QUAD);
    }
    for (uint32_t number = 0; number < PC; number++) {
        generator->initial[number] = random_long(generator);
    }
    made->opcode = is_pdp11 ? make_pdp11_code(generator) : make_native_code(generator, opcode);
    write_context(generator, made->bytes, is_pdp11);
    make_page_tables(generator, made->bytes);
    if (!recipe->directed) {
        spoil_page_tables(generator, made);
    }
    return !generator->crowded || recipe->sequence != 0;
}

void random_case_make(RandomCase *made, const CaseRecipe *recipe)
{
    Generator generator = {.state = recipe->seed};
    do {
        generator = (Generator){
            .recipe = recipe, .state = random_bits(&generator), .pages = &made->bytes[PAGE_SIZE]};
    } while (!try_to_make(&generator, made));
}
