#include "tests/vax/differences.h"

#include "vax/access.h"
#include "vax/decode.h"
#include "vax/frame.h"
#include "vax/strings/decimal.h"

enum { AFTER_R0 = RECORD_AFTER + CONTEXT_R0, AFTER_PC = RECORD_AFTER + CONTEXT_PC };
enum { AFTER_PSL = RECORD_AFTER + CONTEXT_PSL, STATUS_WRITE = 4 };

static uint32_t before(const Comparison *comparison, uint32_t index)
{
    return record_get(comparison->before->bytes, index);
}

static uint32_t ours(const Comparison *comparison, uint32_t index)
{
    return record_get(comparison->ours, index);
}

static uint32_t theirs(const Comparison *comparison, uint32_t index)
{
    return record_get(comparison->theirs, index);
}

static bool agree(const Comparison *comparison, uint32_t index)
{
    return ours(comparison, index) == theirs(comparison, index);
}

static void ignore_bits(Comparison *comparison, uint32_t index, uint32_t bits)
{
    record_set(comparison->theirs, index,
               (theirs(comparison, index) & ~bits) | (ours(comparison, index) & bits));
}

static void ignore_longwords(Comparison *comparison, uint32_t first, uint32_t count)
{
    memcpy(&comparison->theirs[first * SIZE_LONG], &comparison->ours[first * SIZE_LONG],
           count * SIZE_LONG);
}

static void ignore_pages(Comparison *comparison)
{
    ignore_longwords(comparison, RECORD_LONGWORDS, WINDOW_BYTES / SIZE_LONG);
}

static void ignore_everything(Comparison *comparison)
{
    ignore_longwords(comparison, 0, CASE_BYTES / SIZE_LONG);
}

static void ignore_pte_bits(Comparison *comparison, uint32_t bits)
{
    for (uint32_t page = 0; page < WINDOW_PAGES; page++) {
        ignore_bits(comparison, record_pte_index(comparison->ours, page), bits);
    }
}

static bool is_pdp11(const Comparison *comparison)
{
    return before(comparison, CONTEXT_PSL) & PSL_CM;
}

static bool is_opcode(const Comparison *comparison, OpcodeNumber number)
{
    return !is_pdp11(comparison) && comparison->before->opcode == number;
}

static bool is_polynomial(const Comparison *comparison)
{
    return is_opcode(comparison, OPCODE_POLYF) || is_opcode(comparison, OPCODE_POLYD) ||
           is_opcode(comparison, OPCODE_POLYG) || is_opcode(comparison, OPCODE_POLYH);
}

static bool is_memory_fault(const uint8_t result[])
{
    const uint32_t vector = record_get(result, RECORD_VECTOR);
    return vector == VECTOR_ACCESS_VIOLATION || vector == VECTOR_TRANSLATION_NOT_VALID;
}

/* The instruction did not finish, as it would have with a trace fault or a trap. */
static bool is_fault(const Comparison *comparison, const uint8_t result[])
{
    return record_get(result, AFTER_PC) == before(comparison, CONTEXT_PC) &&
           !(record_get(result, AFTER_PSL) & PSL_TP) &&
           record_get(result, RECORD_VECTOR) != VECTOR_TRACE;
}

static bool both_fault(const Comparison *comparison)
{
    return is_fault(comparison, comparison->ours) && is_fault(comparison, comparison->theirs);
}

static bool we_wrote_nothing(const Comparison *comparison)
{
    return memcmp(&comparison->ours[PAGE_SIZE], &comparison->before->bytes[PAGE_SIZE],
                  WINDOW_BYTES) == 0;
}

static bool we_changed_nothing(const Comparison *comparison)
{
    return we_wrote_nothing(comparison) &&
           memcmp(&comparison->ours[RECORD_AFTER * SIZE_LONG], comparison->before->bytes,
                  CONTEXT_LONGWORDS * SIZE_LONG) == 0;
}

/* A source, a table and a destination may share a page, and be reached in any order. */
static bool has_several_strings(const Comparison *comparison)
{
    uint32_t count = 0;
    for (uint32_t i = 0; !is_pdp11(comparison) && i < OPERAND_LIMIT; i++) {
        count += opcodes[comparison->before->opcode].operands[i].access == OPERAND_ADDRESS;
    }
    return count >= 2;
}

static Instruction decoded(const Comparison *comparison)
{
    const uint32_t pc = before(comparison, CONTEXT_PC);
    const uint32_t offset = pc - before(comparison, RECORD_WINDOW);
    Instruction instruction;
    decode_instruction(&comparison->before->bytes[PAGE_SIZE + offset], WINDOW_BYTES - offset, pc,
                       TIMING_FAST, &instruction);
    return instruction;
}

static bool is_fault_on_fetch(const Comparison *comparison)
{
    const Instruction instruction = decoded(comparison);
    const uint32_t pc = instruction.address;
    return !is_pdp11(comparison) && is_memory_fault(comparison->ours) &&
           !(ours(comparison, RECORD_STATUS) & STATUS_WRITE) &&
           ours(comparison, RECORD_PARAMETER) - pc < instruction.next_address - pc;
}

static void address_within_page(Comparison *comparison)
{
    if (is_memory_fault(comparison->ours)) {
        ignore_bits(comparison, RECORD_PARAMETER, PAGE_OFFSET_MASK);
    }
}

static void number_of_page_faults(Comparison *comparison)
{
    if (both_fault(comparison) && before(comparison, RECORD_ON_DEMAND)) {
        ignore_longwords(comparison, RECORD_PAGE_INS, 1);
        ignore_pte_bits(comparison, PTE_VALID);
        ignore_bits(comparison, RECORD_TABLE_PTE, PTE_VALID);
    }
}

static void modify_bit_without_write(Comparison *comparison)
{
    if (both_fault(comparison) || is_opcode(comparison, OPCODE_PROBEW)) {
        ignore_pte_bits(comparison, PTE_MODIFIED);
    }
}

static void first_part_done(Comparison *comparison)
{
    if (!both_fault(comparison) ||
        !(ours(comparison, AFTER_PSL) & theirs(comparison, AFTER_PSL) & PSL_FPD)) {
        return;
    }
    if (is_memory_fault(comparison->ours)) {
        ignore_longwords(comparison, AFTER_R0, 6);
        ignore_bits(comparison, AFTER_PSL, PSL_CONDITIONS);
        ignore_pages(comparison);
    } else {
        /* A reserved operator in a pattern: the architecture defines the rest of the state. */
        ignore_bits(comparison, AFTER_R0 + 2, 0xFFFF0000);
    }
}

/* Two operands, or two pages of a string, are each at fault, and either may be reported first. */
static void order_of_faults(Comparison *comparison)
{
    /* One page can give two faults only to a read and a write, of the code or of several strings.
     */
    const bool same_page = is_memory_fault(comparison->ours) &&
                           is_memory_fault(comparison->theirs) &&
                           agree(comparison, RECORD_PARAMETER);
    const bool intents_differ =
        (ours(comparison, RECORD_STATUS) ^ theirs(comparison, RECORD_STATUS)) & STATUS_WRITE;
    const bool same_fault =
        same_page &&
        !(intents_differ && (is_fault_on_fetch(comparison) || has_several_strings(comparison)));
    const bool is_found_in_passing =
        is_memory_fault(comparison->ours) || is_memory_fault(comparison->theirs);
    /* A floating ACB may have a reserved limit, and a sum that is out of range. */
    const bool is_limit_or_sum =
        ours(comparison, RECORD_VECTOR) == VECTOR_RESERVED_OPERAND &&
        theirs(comparison, RECORD_VECTOR) == VECTOR_ARITHMETIC &&
        opcodes[decoded(comparison).opcode].operands[3].access == OPERAND_BRANCH;
    if (both_fault(comparison) && !same_fault && (is_found_in_passing || is_limit_or_sum)) {
        ignore_longwords(comparison, RECORD_VECTOR, 3);
    }
}

static void fetch_without_protection(Comparison *comparison)
{
    const uint32_t address = ours(comparison, RECORD_PARAMETER);
    const uint32_t page = (address - before(comparison, RECORD_WINDOW)) / PAGE_SIZE;
    if (ours(comparison, RECORD_VECTOR) != VECTOR_ACCESS_VIOLATION ||
        ours(comparison, RECORD_STATUS) != 0 || page >= WINDOW_PAGES || is_pdp11(comparison)) {
        return;
    }
    const uint32_t pte = before(comparison, record_pte_index(comparison->ours, page));
    if (pte_protection(pte) != PROTECTION_NA &&
        (is_fault_on_fetch(comparison) || is_polynomial(comparison))) {
        ignore_everything(comparison);
    }
}

static void partial_write(Comparison *comparison)
{
    if (both_fault(comparison) && is_memory_fault(comparison->theirs) &&
        we_changed_nothing(comparison)) {
        ignore_pages(comparison);
    }
}

static void high_words_in_compatibility_mode(Comparison *comparison)
{
    for (uint32_t number = 0; is_pdp11(comparison) && number < 7; number++) {
        ignore_bits(comparison, AFTER_R0 + number, 0xFFFF0000);
    }
}

static void conditions_after_fault(Comparison *comparison)
{
    const bool is_case = is_opcode(comparison, OPCODE_CASEB) ||
                         is_opcode(comparison, OPCODE_CASEW) || is_opcode(comparison, OPCODE_CASEL);
    if (both_fault(comparison) && is_case && we_changed_nothing(comparison)) {
        ignore_bits(comparison, AFTER_PSL, PSL_CONDITIONS);
    }
}

/* So a fault on it has the wrong intent, and a literal there is not refused. */
static void octaword_destination_read(Comparison *comparison)
{
    if (!is_opcode(comparison, OPCODE_MOVO) && !is_opcode(comparison, OPCODE_MOVH)) {
        return;
    }
    if (ours(comparison, RECORD_STATUS) & STATUS_WRITE) {
        ignore_bits(comparison, RECORD_STATUS, STATUS_WRITE);
        /* A page that is absent and may only be read. */
        if (theirs(comparison, RECORD_VECTOR) == VECTOR_TRANSLATION_NOT_VALID) {
            ignore_longwords(comparison, RECORD_VECTOR, 1);
        }
    }
    if (ours(comparison, RECORD_VECTOR) == VECTOR_RESERVED_ADDRESSING_MODE &&
        we_changed_nothing(comparison)) {
        ignore_everything(comparison);
    }
}

/* The peer has kept them in R2. */
static void conditions_at_reserved_operator(Comparison *comparison)
{
    if (is_opcode(comparison, OPCODE_EDITPC) && (theirs(comparison, AFTER_PSL) & PSL_FPD) &&
        theirs(comparison, RECORD_VECTOR) == VECTOR_RESERVED_OPERAND) {
        const uint32_t kept = theirs(comparison, AFTER_R0 + 2) >> 16 & PSL_CONDITIONS;
        record_set(comparison->theirs, AFTER_PSL,
                   (theirs(comparison, AFTER_PSL) & ~PSL_CONDITIONS) | kept);
    }
}

static void product_of_zero(Comparison *comparison)
{
    if (is_opcode(comparison, OPCODE_MULP) && (theirs(comparison, AFTER_PSL) & PSL_Z) &&
        !is_fault(comparison, comparison->theirs)) {
        if (is_memory_fault(comparison->ours)) {
            ignore_everything(comparison);
        }
        ignore_longwords(comparison, RECORD_PAGE_INS, 1);
        ignore_pte_bits(comparison, PTE_VALID);
    }
}

static void probe_beyond_destination(Comparison *comparison)
{
    const bool may_leave_page = we_wrote_nothing(comparison) ||
                                page_room(ours(comparison, AFTER_R0 + 3)) <= PACKED_LENGTH_LIMIT;
    if (!is_opcode(comparison, OPCODE_CVTPT) || is_fault(comparison, comparison->ours) ||
        !may_leave_page) {
        return;
    }
    if (is_memory_fault(comparison->theirs) && (theirs(comparison, RECORD_STATUS) & STATUS_WRITE)) {
        ignore_everything(comparison);
    }
    ignore_longwords(comparison, RECORD_PAGE_INS, 1);
    ignore_pte_bits(comparison, PTE_VALID | PTE_MODIFIED);
}

/* It happens when the count of arguments reaches into a page that the rest of the frame does not.
 */
static void return_not_restartable(Comparison *comparison)
{
    if (!is_opcode(comparison, OPCODE_RET)) {
        return;
    }
    const uint32_t frame = before(comparison, CONTEXT_R0 + FP) - before(comparison, RECORD_WINDOW);
    const uint32_t status = load_little(
        &comparison->before->bytes[PAGE_SIZE + frame + FRAME_STATUS * SIZE_LONG], SIZE_LONG);
    const uint32_t saved = count_registers(status >> FRAME_MASK_SHIFT & ENTRY_REGISTERS);
    const uint32_t end = frame + (FRAME_REGISTERS + saved) * SIZE_LONG;
    if ((status & FRAME_MADE_BY_CALLS) &&
        page_room(end - 1) <= (status >> FRAME_ALIGNMENT_SHIFT) + SIZE_LONG &&
        (is_memory_fault(comparison->ours) || ours(comparison, RECORD_PAGE_INS) != 0)) {
        ignore_everything(comparison);
    }
}

/* Operands overlap only when they share a register. */
static void octaword_not_restartable(Comparison *comparison)
{
    if (is_pdp11(comparison) || ours(comparison, RECORD_PAGE_INS) == 0) {
        return;
    }
    const Instruction instruction = decoded(comparison);
    const Operand *operands = instruction.operands;
    for (uint32_t last = 1; last < OPERAND_LIMIT; last++) {
        const bool writes_octaword =
            operands[last].size == SIZE_OCTA &&
            opcodes[instruction.opcode].operands[last].access == OPERAND_WRITE;
        for (uint32_t i = 0; writes_octaword && i < last; i++) {
            if (operands[i].base == operands[last].base && operands[i].base != REGISTER_ZERO) {
                ignore_everything(comparison);
            }
        }
    }
}

const Explanation explanations[] = {
    {"open: a fault's address may be any in its page", address_within_page},
    {"open: the modify bit of a page that might have been written", modify_bit_without_write},
    {"open: which pages were touched before another fault", number_of_page_faults},
    {"open: which of two faults comes first", order_of_faults},
    {"peer: EDITPC's condition codes at a reserved operator", conditions_at_reserved_operator},
    {"open: R0 to R5 and the destination while PSL<FPD> is set", first_part_done},
    {"open: a destination partly written before a fault", partial_write},
    {"open: high words of registers in compatibility mode", high_words_in_compatibility_mode},
    {"peer: fetches instructions and POLY's table with kernel rights", fetch_without_protection},
    {"open: condition codes after a fault on a CASE table", conditions_after_fault},
    {"open: whether MULP by zero reads its multiplicand", product_of_zero},
    {"peer: MOVO and MOVH treat their destination as a source", octaword_destination_read},
    {"peer: CVTPT refers to the byte after its destination", probe_beyond_destination},
    {"peer: RET changes registers, and then faults on its count", return_not_restartable},
    {"peer: half an octaword overwrites its source, and then faults", octaword_not_restartable},
    {NULL, NULL},
};
