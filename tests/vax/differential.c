/*
 * differential PEER [CASES [FIRST]]: runs the random cases with those seeds here and on the peer,
 * counts the differences that have an explanation, and shows those that have none.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "emu/host/memory.h"
#include "emu/machine/model.h"
#include "tests/vax/differences.h"
#include "tests/vax/peer.h"
#include "vax/disassemble.h"
#include "vax/exception.h"

enum { SHOWN_LIMIT = 40, SHOWN_BYTES = 12, ROUND_CASES = PEER_BATCH_LIMIT * BATCH_CASES };

typedef struct Trial {
    Memory memory;
    Cpu *cpu;
    Program driver;
    Peer peer;
    RandomCase cases[BATCH_CASES];
    uint64_t identical;
    uint64_t unexplained;
    uint64_t explained[EXPLANATION_LIMIT];
    uint64_t endings[VECTOR_NEXUS / SIZE_LONG];
} Trial;

static void show_longword(const Comparison *comparison, const char *name, uint32_t index,
                          bool always)
{
    const uint32_t ours = record_get(comparison->ours, index);
    const uint32_t theirs = record_get(comparison->theirs, index);
    const bool in_context = index >= RECORD_AFTER && index < RECORD_VECTOR;
    const uint32_t before =
        record_get(comparison->before->bytes, in_context ? index - RECORD_AFTER : index);
    if (always || ours != theirs) {
        printf("  %-10s before %08x  ours %08x  theirs %08x\n", name, before, ours, theirs);
    }
}

static void show_record(const Comparison *comparison)
{
    static const char *const names[RECORD_LONGWORDS] = {
        [RECORD_AFTER] = "ksp",
        "esp",
        "ssp",
        "usp",
        [RECORD_AFTER + CONTEXT_PC] = "pc",
        "psl",
        "p0br",
        "p0lr",
        "p1br",
        "p1lr",
        "vector",
        "status",
        "parameter",
        "astlvl",
        "sisr",
        "page-ins",
    };
    for (uint32_t index = RECORD_AFTER; index < RECORD_LONGWORDS; index++) {
        const uint32_t number = index - RECORD_AFTER - CONTEXT_R0;
        const char *name = number < SP ? register_name(number) : names[index];
        show_longword(comparison, name != NULL ? name : "a PTE", index, index == RECORD_VECTOR);
    }
}

static void show(const Comparison *comparison, uint64_t seed)
{
    const uint8_t *before = comparison->before->bytes;
    const uint32_t window = record_get(before, RECORD_WINDOW);
    const uint32_t pc = record_get(before, CONTEXT_PC);
    const uint32_t psl = record_get(before, CONTEXT_PSL);
    Disassembly disassembly;
    disassemble(&before[PAGE_SIZE + pc - window], WINDOW_BYTES - (pc - window), pc, NULL,
                &disassembly);
    if (psl & PSL_CM) {
        snprintf(disassembly.text, sizeof disassembly.text, "PDP-11 %06o",
                 comparison->before->opcode);
    }
    printf("case %" PRIu64 ", PSL %08x: %s\n", seed, psl, disassembly.text);
    show_record(comparison);
    uint32_t shown = 0;
    for (uint32_t i = PAGE_SIZE; i < CASE_BYTES && shown < SHOWN_BYTES; i++) {
        if (comparison->ours[i] != comparison->theirs[i]) {
            printf("  %08x   before %02x  ours %02x  theirs %02x\n", window + i - PAGE_SIZE,
                   before[i], comparison->ours[i], comparison->theirs[i]);
            shown++;
        }
    }
}

static void judge(Trial *trial, uint64_t seed, const RandomCase *before, const uint8_t ours[],
                  const uint8_t theirs[])
{
    trial->endings[record_get(ours, RECORD_VECTOR) % VECTOR_NEXUS / SIZE_LONG]++;
    if (memcmp(ours, theirs, CASE_BYTES) == 0) {
        trial->identical++;
        return;
    }
    Comparison comparison = {.before = before};
    memcpy(comparison.ours, ours, CASE_BYTES);
    memcpy(comparison.theirs, theirs, CASE_BYTES);
    for (uint32_t i = 0; explanations[i].text != NULL; i++) {
        const Comparison earlier = comparison;
        explanations[i].apply(&comparison);
        trial->explained[i] += memcmp(earlier.theirs, comparison.theirs, CASE_BYTES) != 0;
        if (memcmp(comparison.ours, comparison.theirs, CASE_BYTES) == 0) {
            return;
        }
    }
    if (trial->unexplained++ < SHOWN_LIMIT) {
        show(&comparison, seed);
        fflush(stdout);
    }
}

static void make_batch(Trial *trial, uint64_t first)
{
    for (uint32_t slot = 0; slot < BATCH_CASES; slot++) {
        random_case_make(&trial->cases[slot], &(CaseRecipe){.seed = first + slot, .slot = slot});
    }
}

static bool run_batch(Trial *trial, uint64_t first, Error *error)
{
    make_batch(trial, first);
    for (uint32_t slot = 0; slot < BATCH_CASES; slot++) {
        memory_write(&trial->memory, BATCH_ADDRESS + slot * CASE_BYTES, trial->cases[slot].bytes,
                     CASE_BYTES);
    }
    Cpu *cpu = trial->cpu;
    driver_start(cpu, &trial->driver, BATCH_CASES);
    cpu_run(cpu, cpu->cycles + 100 * vax_11_780.rate);
    return cpu->halt == HALT_INSTRUCTION ||
           fail(error, "our driver ended at %08x: %s", cpu->r[PC], halt_reason_text(cpu->halt));
}

static bool run_round(Trial *trial, uint64_t first, uint32_t count, Error *error)
{
    const uint32_t batches = (count + BATCH_CASES - 1) / BATCH_CASES;
    for (uint32_t i = 0; i < batches * BATCH_CASES; i++) {
        if (i % BATCH_CASES == 0) {
            make_batch(trial, first + i);
        }
        memcpy(&trial->peer.disk[i * CASE_BYTES], trial->cases[i % BATCH_CASES].bytes, CASE_BYTES);
    }
    if (!peer_run(&trial->peer, batches, error)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t slot = i % BATCH_CASES;
        if (slot == 0 && !run_batch(trial, first + i, error)) {
            return false;
        }
        judge(trial, first + i, &trial->cases[slot],
              &trial->memory.bytes[BATCH_ADDRESS + slot * CASE_BYTES],
              &trial->peer.disk[i * CASE_BYTES]);
    }
    return true;
}

static void report(const Trial *trial, uint64_t count)
{
    printf("%" PRIu64 " cases, which ended in:\n", count);
    for (uint32_t i = 0; i < VECTOR_NEXUS / SIZE_LONG; i++) {
        if (trial->endings[i] != 0) {
            printf("%10" PRIu64 "  %s (%02x)\n", trial->endings[i], vector_name(i * SIZE_LONG),
                   i * SIZE_LONG);
        }
    }
    printf("Differences explained (a case may have several):\n");
    for (uint32_t i = 0; explanations[i].text != NULL; i++) {
        printf("%10" PRIu64 "  %s\n", trial->explained[i], explanations[i].text);
    }
    printf("%" PRIu64 " identical, %" PRIu64 " explained, %" PRIu64 " unexplained\n",
           trial->identical, count - trial->identical - trial->unexplained, trial->unexplained);
}

static bool run_trial(Trial *trial, uint64_t first, uint64_t count, Error *error)
{
    driver_load(&trial->memory, &trial->driver);
    for (uint64_t done = 0; done < count; done += ROUND_CASES) {
        const uint64_t part = count - done < ROUND_CASES ? count - done : ROUND_CASES;
        if (!run_round(trial, first + done, (uint32_t)part, error)) {
            fprintf(stderr, "in the round from case %" PRIu64 ":\n", first + done);
            return false;
        }
    }
    report(trial, count);
    return true;
}

static bool parse_count(const char *text, uint64_t *count)
{
    char *end;
    *count = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && *end == '\0';
}

int main(int argc, char **argv)
{
    uint64_t count = ROUND_CASES;
    uint64_t first = 0;
    if (argc < 2 || argc > 4 || (argc > 2 && !parse_count(argv[2], &count)) ||
        (argc > 3 && !parse_count(argv[3], &first))) {
        fprintf(stderr, "usage: differential PEER [CASES [FIRST]]\n");
        return 2;
    }
    Trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL || !memory_init(&trial->memory, DRIVER_MEMORY, &host_regions) ||
        (trial->cpu = cpu_create(&trial->memory, ENGINE_INTERP, TIMING_FAST)) == NULL) {
        fprintf(stderr, "differential: out of memory\n");
        exit(2);
    }
    trial->cpu->model = vax_11_780.processor;
    Error error;
    int status = 2;
    if (peer_open(&trial->peer, argv[1], &error) && run_trial(trial, first, count, &error)) {
        status = trial->unexplained != 0;
    } else {
        fprintf(stderr, "differential: %s\n", error.message);
    }
    peer_close(&trial->peer);
    cpu_destroy(trial->cpu);
    memory_release(&trial->memory);
    free(trial);
    return status;
}
