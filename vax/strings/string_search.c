/* The instructions that only read strings: CMPC, LOCC, SKPC, SCANC, SPANC, MATCHC and CRC. */
#include "vax/strings/string.h"

enum {
    COMPARE_CYCLES_PER_BYTE = 5,
    LOCATE_CYCLES_PER_BYTE = 3,
    SCAN_CYCLES_PER_BYTE = 5,
    MATCH_CYCLES_PER_BYTE = 6,
    CRC_CYCLES_PER_BYTE = 12,
};

/*
 * The part of a string that lies in one page. A search may stop anywhere in it, so the bytes count
 * as referred to, for timing and for watchers, only once it knows how many it used.
 */
typedef struct StringWindow {
    const uint8_t *bytes;
    uint32_t length;
    uint32_t address;
    uint8_t only_byte; /* of a string that is not in memory */
} StringWindow;

static const uint8_t *find_in_memory(Cpu *cpu, uint32_t address)
{
    check_access(cpu, address, SIZE_BYTE, ACCESS_READ);
    const Memory *memory = cpu->mmu.memory;
    uint32_t physical;
    const bool found =
        mmu_translate_quickly(&cpu->mmu, address, cpu_mode(cpu), ACCESS_READ, &physical);
    return found && physical < memory->size ? &memory->bytes[physical] : NULL;
}

/* Opens a window on the string, not empty, that register `number` and the next describe. */
ALWAYS_INLINE void open_window(Cpu *cpu, uint32_t number, StringWindow *window)
{
    const uint32_t address = cpu->r[number + 1];
    const HostPage *page = host_page_of(cpu, address);
    window->address = address;
    window->length = lesser(string_left(cpu, number), page_room(address));
    window->bytes = host_page_hit(page, address, SIZE_BYTE, ACCESS_READ)
                        ? host_page_bytes(page, address)
                        : find_in_memory(cpu, address);
    if (UNLIKELY(window->bytes == NULL)) {
        window->only_byte = (uint8_t)read_virtual(cpu, address, SIZE_BYTE);
        window->bytes = &window->only_byte;
        window->length = 1;
    }
}

ALWAYS_INLINE void close_window(Cpu *cpu, const StringWindow *window, uint32_t used)
{
    if (window->bytes != &window->only_byte) {
        reach_span(cpu, window->address, used, ACCESS_READ);
    }
    charge_references(cpu, longwords_in(used));
}

/* Ends a search, whose only condition code is Z if nothing is left in R0. */
static void end_search(Cpu *cpu)
{
    end_string(cpu);
    cpu_set_conditions(cpu, cpu->r[0] == 0 ? PSL_Z : 0);
}

static uint32_t count_unlike(const StringWindow *window, uint8_t character)
{
    const uint8_t *found = memchr(window->bytes, character, window->length);
    return found == NULL ? window->length : (uint32_t)(found - window->bytes);
}

static uint32_t count_like(const StringWindow *window, uint8_t character)
{
    uint32_t count = 0;
    while (count < window->length && window->bytes[count] == character) {
        count++;
    }
    return count;
}

/*
 * Passes over the bytes in one page that are `like` the character, or unlike it.
 * Returns true, with the byte in `stopper`, if one stopped it.
 */
ALWAYS_INLINE bool pass_over(Cpu *cpu, uint32_t number, bool like, uint32_t *stopper)
{
    StringWindow window;
    open_window(cpu, number, &window);
    const uint8_t character = string_character(cpu);
    const uint32_t passed =
        like ? count_like(&window, character) : count_unlike(&window, character);
    const bool stopped = passed < window.length;
    if (stopped) {
        *stopper = window.bytes[passed];
    }
    close_window(cpu, &window, passed + stopped);
    charge_cycles(cpu, (passed + stopped) * LOCATE_CYCLES_PER_BYTE);
    advance_string(cpu, number, passed);
    return stopped;
}

ALWAYS_INLINE void find_character(Cpu *cpu, const Operand operands[], bool skipping)
{
    if (!is_resuming(cpu)) {
        const uint32_t character = read_operand(cpu, &operands[0], SIZE_BYTE);
        begin_string(cpu, read_string_operands(cpu, &operands[1]), character);
    }
    uint32_t stopper;
    while (string_left(cpu, 0) != 0 && !pass_over(cpu, 0, skipping, &stopper)) {
        if (string_left(cpu, 0) != 0 && cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    end_search(cpu);
}

void execute_locate_character(Cpu *cpu, const Instruction *instruction)
{
    find_character(cpu, instruction->operands, false);
}

void execute_skip_character(Cpu *cpu, const Instruction *instruction)
{
    find_character(cpu, instruction->operands, true);
}

static uint32_t count_equal(const uint8_t *first, const uint8_t *second, uint32_t length)
{
    uint32_t count = 0;
    while (length - count >= SIZE_QUAD && memcmp(first + count, second + count, SIZE_QUAD) == 0) {
        count += SIZE_QUAD;
    }
    while (count < length && first[count] == second[count]) {
        count++;
    }
    return count;
}

/* Passes over equal bytes within a page of each string. True, with them, if it finds unequal ones.
 */
static bool pass_equal(Cpu *cpu, uint32_t *first_byte, uint32_t *second_byte)
{
    StringWindow first;
    StringWindow second;
    open_window(cpu, 0, &first);
    open_window(cpu, 2, &second);
    const uint32_t length = lesser(first.length, second.length);
    const uint32_t passed = count_equal(first.bytes, second.bytes, length);
    const bool stopped = passed < length;
    if (stopped) {
        *first_byte = first.bytes[passed];
        *second_byte = second.bytes[passed];
    }
    close_window(cpu, &first, passed + stopped);
    close_window(cpu, &second, passed + stopped);
    charge_cycles(cpu, (passed + stopped) * COMPARE_CYCLES_PER_BYTE);
    advance_string(cpu, 0, passed);
    advance_string(cpu, 2, passed);
    return stopped;
}

static bool both_are_empty(const Cpu *cpu)
{
    return string_left(cpu, 0) == 0 && string_left(cpu, 2) == 0;
}

static void continue_comparison(Cpu *cpu)
{
    uint32_t first = string_character(cpu);
    uint32_t second = first;
    bool stopped = false;
    while (!stopped && !both_are_empty(cpu)) {
        if (string_left(cpu, 2) == 0) {
            stopped = pass_over(cpu, 0, true, &first);
        } else if (string_left(cpu, 0) == 0) {
            stopped = pass_over(cpu, 2, true, &second);
        } else {
            stopped = pass_equal(cpu, &first, &second);
        }
        if (!stopped && !both_are_empty(cpu) && cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    end_string(cpu);
    set_compare_conditions(cpu, first, second, SIZE_BYTE);
}

static void begin_pair(Cpu *cpu, String first, uint32_t fill, String second)
{
    begin_string(cpu, first, fill);
    cpu->r[2] = second.length;
    cpu->r[3] = second.address;
}

void execute_compare_characters3(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        const String first = read_string_operands(cpu, instruction->operands);
        const String second = {first.length, operand_address(cpu, &instruction->operands[2])};
        begin_pair(cpu, first, 0, second);
    }
    continue_comparison(cpu);
}

void execute_compare_characters5(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        const String first = read_string_operands(cpu, instruction->operands);
        const uint32_t fill = read_operand(cpu, &instruction->operands[2], SIZE_BYTE);
        begin_pair(cpu, first, fill, read_string_operands(cpu, &instruction->operands[3]));
    }
    continue_comparison(cpu);
}

static void find_by_table(Cpu *cpu, const Operand operands[], bool wanted)
{
    if (!is_resuming(cpu)) {
        const String string = read_string_operands(cpu, operands);
        const String table = {.address = operand_address(cpu, &operands[2])};
        begin_pair(cpu, string, read_operand(cpu, &operands[3], SIZE_BYTE), table);
    }
    while (string_left(cpu, 0) != 0) {
        const uint32_t byte = read_virtual(cpu, cpu->r[1], SIZE_BYTE);
        const uint32_t entry = read_virtual(cpu, cpu->r[3] + byte, SIZE_BYTE);
        charge_cycles(cpu, SCAN_CYCLES_PER_BYTE);
        charge_references(cpu, 2);
        if (((entry & string_character(cpu)) != 0) == wanted) {
            break;
        }
        advance_string(cpu, 0, 1);
        if (page_room(cpu->r[1]) == PAGE_SIZE && cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    end_search(cpu);
}

void execute_scan_characters(Cpu *cpu, const Instruction *instruction)
{
    find_by_table(cpu, instruction->operands, true);
}

void execute_span_characters(Cpu *cpu, const Instruction *instruction)
{
    find_by_table(cpu, instruction->operands, false);
}

/* While it runs, the high word of R0 counts the bytes of the object that match at R3. */
void execute_match_characters(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        const String object = read_string_operands(cpu, instruction->operands);
        begin_pair(cpu, object, 0, read_string_operands(cpu, &instruction->operands[2]));
    }
    uint32_t *r = cpu->r;
    const uint32_t length = string_left(cpu, 0);
    while (string_left(cpu, 2) >= length) {
        const uint32_t matched = r[0] >> CHARACTER_SHIFT;
        if (matched >= length) {
            advance_string(cpu, 0, length);
            advance_string(cpu, 2, length);
            end_search(cpu);
            return;
        }
        const uint32_t wanted = read_virtual(cpu, r[1] + matched, SIZE_BYTE);
        if (read_virtual(cpu, r[3] + matched, SIZE_BYTE) == wanted) {
            r[0] += 1U << CHARACTER_SHIFT;
        } else {
            r[0] = length;
            advance_string(cpu, 2, 1);
        }
        charge_cycles(cpu, MATCH_CYCLES_PER_BYTE);
        charge_references(cpu, 2);
        if (cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    advance_string(cpu, 2, string_left(cpu, 2));
    end_search(cpu);
}

static uint32_t shift_out_nibble(Cpu *cpu, uint32_t remainder)
{
    return remainder >> 4 ^ read_virtual(cpu, cpu->r[1] + (remainder & 0xF) * SIZE_LONG, SIZE_LONG);
}

/* While it runs, R0 is the remainder, R1 the table, and R2 and R3 the stream. */
void execute_cyclic_redundancy_check(Cpu *cpu, const Instruction *instruction)
{
    uint32_t *r = cpu->r;
    if (!is_resuming(cpu)) {
        const String table = {.address = operand_address(cpu, &instruction->operands[0])};
        const uint32_t initial = read_operand(cpu, &instruction->operands[1], SIZE_LONG);
        begin_pair(cpu, table, 0, read_string_operands(cpu, &instruction->operands[2]));
        r[0] = initial;
    }
    while (string_left(cpu, 2) != 0) {
        const uint32_t byte = read_virtual(cpu, r[3], SIZE_BYTE);
        r[0] = shift_out_nibble(cpu, shift_out_nibble(cpu, r[0] ^ byte));
        charge_cycles(cpu, CRC_CYCLES_PER_BYTE);
        charge_references(cpu, 3);
        advance_string(cpu, 2, 1);
        if (cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    r[1] = 0;
    cpu->psl &= ~PSL_FPD;
    set_compare_conditions(cpu, r[0], 0, SIZE_LONG);
}
