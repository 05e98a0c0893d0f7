/* Every instruction gives the same result however it is held up by absent pages or by events. */
#include "emu/host/memory.h"
#include "emu/machine/model.h"
#include "tests/support/bench.h"
#include "tests/support/random_case.h"

enum { SEEDS = 6, ALL_PAGES_AND_TABLE = (2 << WINDOW_PAGES) - 1 };

typedef struct Runner {
    Memory memory;
    Cpu *cpu;
    Program driver;
    uint64_t suspensions;
} Runner;

static void open_runner(Runner *runner, Engine engine, TimingModel timing)
{
    ck_assert(memory_init(&runner->memory, DRIVER_MEMORY, &host_regions));
    runner->cpu = cpu_create(&runner->memory, engine, timing);
    ck_assert_ptr_nonnull(runner->cpu);
    runner->suspensions = 0;
    driver_load(&runner->memory, &runner->driver);
}

static void close_runner(Runner *runner)
{
    cpu_destroy(runner->cpu);
    memory_release(&runner->memory);
}

/* If `hurried`, an event is due after every cycle. */
static RandomCase run(Runner *runner, RandomCase subject, bool hurried)
{
    Cpu *cpu = runner->cpu;
    memory_write(&runner->memory, BATCH_ADDRESS, subject.bytes, CASE_BYTES);
    driver_start(cpu, &runner->driver, 1);
    const uint64_t limit = cpu->cycles + 10 * vax_11_780.rate;
    do {
        cpu_set_next_event(cpu, hurried ? cpu->cycles + 1 : CYCLE_NEVER);
        cpu_run(cpu, limit);
        runner->suspensions += (cpu->psl & PSL_FPD) != 0;
    } while (cpu->halt == HALT_NONE && cpu->cycles < limit);
    if (cpu->halt != HALT_INSTRUCTION) {
        ck_abort_msg("%s: the driver did not finish", opcodes[subject.opcode].name);
    }
    memory_read(&runner->memory, BATCH_ADDRESS, subject.bytes, CASE_BYTES);
    return subject;
}

/* The registers, the exception that ended the case, and its pages. */
static void require_same(const RandomCase *first, const RandomCase *second,
                         const CaseRecipe *recipe)
{
    if (memcmp(first->bytes, second->bytes, RECORD_PAGE_INS * SIZE_LONG) != 0 ||
        memcmp(&first->bytes[PAGE_SIZE], &second->bytes[PAGE_SIZE], WINDOW_BYTES) != 0) {
        ck_abort_msg("%s differs, with part %u across pages and seed %u",
                     opcodes[recipe->opcode].name, recipe->across, (unsigned)recipe->seed);
    }
}

/* Returns how many of the two pages that `across` lies on had to be brought in. */
static uint32_t check_with_absent_pages(Runner *runner, const CaseRecipe *recipe)
{
    static const uint32_t absences[] = {1U << 2, 1U << 3, ALL_PAGES_AND_TABLE};
    RandomCase subject;
    random_case_make(&subject, recipe);
    const RandomCase undisturbed = run(runner, subject, false);
    uint32_t page_ins = 0;
    for (size_t i = 0; i < sizeof absences / sizeof absences[0]; i++) {
        RandomCase paged = subject;
        random_case_page_out(&paged, absences[i]);
        paged = run(runner, paged, false);
        require_same(&undisturbed, &paged, recipe);
        page_ins += i < 2 ? record_get(paged.bytes, RECORD_PAGE_INS) : 0;
    }
    return page_ins;
}

/* The least number of pages that some case must be seen to fault on, so that the test bites. */
static uint32_t pages_to_reach(uint32_t number, uint32_t across)
{
    const Opcode *opcode = &opcodes[number];
    if (across == ACROSS_CODE) {
        return opcode->operands[0].access != OPERAND_NONE || number > UINT8_MAX ? 2 : 1;
    }
    if (across == ACROSS_STACK) {
        const bool moves_many = number == OPCODE_CALLS || number == OPCODE_CALLG ||
                                number == OPCODE_RET || number == OPCODE_PUSHR ||
                                number == OPCODE_POPR;
        return moves_many ? 2 : 0;
    }
    const OperandKind kind = opcode->operands[across];
    if (kind.access == OPERAND_ADDRESS) {
        const bool only_names_it =
            opcode->execute == opcodes[OPCODE_MOVAB].execute || number == OPCODE_JMP ||
            opcode->execute == opcodes[OPCODE_PUSHAB].execute || number == OPCODE_JSB ||
            opcode->execute == opcodes[OPCODE_PROBER].execute || number == OPCODE_CALLG;
        return only_names_it ? 0 : 1;
    }
    /* ADAWI's sum is aligned. */
    return type_size(kind.type) > 1 && number != OPCODE_ADAWI ? 2 : number != OPCODE_ADAWI;
}

static bool has_part(const Opcode *opcode, uint32_t across)
{
    return across >= OPERAND_LIMIT || (opcode->operands[across].access != OPERAND_NONE &&
                                       opcode->operands[across].access != OPERAND_BRANCH);
}

START_TEST(each_operand_and_the_instruction_may_lie_across_an_absent_page)
{
    Runner runner;
    open_runner(&runner, _i == 2 ? ENGINE_JIT : ENGINE_INTERP,
                _i == 1 ? TIMING_DETAILED : TIMING_FAST);
    uint64_t seed = (uint64_t)_i << 24;
    for (uint32_t part = 0; part < OPCODE_COUNT * ACROSS_COUNT; part++) {
        CaseRecipe recipe = {
            .directed = true, .opcode = part / ACROSS_COUNT, .across = part % ACROSS_COUNT};
        const Opcode *opcode = &opcodes[recipe.opcode];
        if (opcode->name == NULL || !has_part(opcode, recipe.across)) {
            continue;
        }
        const uint32_t wanted = pages_to_reach(recipe.opcode, recipe.across);
        bool reached = false;
        for (uint32_t tries = 0; tries < SEEDS || (!reached && tries < 100); tries++) {
            recipe.seed = seed++;
            reached |= check_with_absent_pages(&runner, &recipe) >= wanted;
        }
        ck_assert_msg(reached, "part %u of %s never faulted", recipe.across, opcode->name);
    }
    close_runner(&runner);
}
END_TEST

START_TEST(strings_give_way_to_events_and_lose_nothing)
{
    Runner runner;
    open_runner(&runner, ENGINE_INTERP, TIMING_FAST);
    for (uint32_t number = 0; number < OPCODE_COUNT; number++) {
        if (opcodes[number].flow != FLOW_RESUMABLE) {
            continue;
        }
        runner.suspensions = 0;
        for (uint32_t seed = 0; seed < 300; seed++) {
            const CaseRecipe recipe = {
                .seed = seed, .directed = true, .opcode = number, .across = seed % OPERAND_LIMIT};
            RandomCase subject;
            random_case_make(&subject, &recipe);
            const RandomCase undisturbed = run(&runner, subject, false);
            const RandomCase hurried = run(&runner, subject, true);
            require_same(&undisturbed, &hurried, &recipe);
        }
        ck_assert_msg(runner.suspensions != 0, "%s never gave way", opcodes[number].name);
    }
    close_runner(&runner);
}
END_TEST

/* A program can set PSL<FPD> with REI. Whatever its registers hold, the host must get control back.
 */
START_TEST(a_forged_resumption_does_no_harm)
{
    Runner runner;
    open_runner(&runner, ENGINE_INTERP, TIMING_FAST);
    for (uint32_t number = 0; number < OPCODE_COUNT; number++) {
        for (uint32_t seed = 0; opcodes[number].flow == FLOW_RESUMABLE && seed < 100; seed++) {
            RandomCase subject;
            random_case_make(&subject,
                             &(CaseRecipe){.seed = seed, .directed = true, .opcode = number});
            uint8_t *record = subject.bytes;
            record_set(record, CONTEXT_PSL, record_get(record, CONTEXT_PSL) | PSL_FPD);
            for (uint32_t index = CONTEXT_R0 + 1; index < CONTEXT_R0 + 6; index += 2) {
                record_set(record, index,
                           record_get(record, RECORD_WINDOW) +
                               record_get(record, index) % PAGE_SIZE);
            }
            ck_assert_uint_ne(record_get(run(&runner, subject, false).bytes, RECORD_VECTOR), 0);
        }
    }
    close_runner(&runner);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_operand_and_the_instruction_may_lie_across_an_absent_page, 0,
                        3);
    tcase_add_test(tests, strings_give_way_to_events_and_lose_nothing);
    tcase_add_test(tests, a_forged_resumption_does_no_harm);
}
