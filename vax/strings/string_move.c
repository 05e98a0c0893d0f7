/* MOVC3, MOVC5, MOVTC and MOVTUC. */
#include "vax/strings/string.h"

enum { MOVE_CYCLES_PER_LONGWORD = 4, FILL_CYCLES_PER_LONGWORD = 3, TRANSLATE_CYCLES_PER_BYTE = 7 };

/* A move starts from the far end if it would otherwise overwrite bytes that it has yet to read. */
static bool must_move_backward(uint32_t source, uint32_t destination, uint32_t length)
{
    return destination != source && destination - source < length;
}

/*
 * Moves up to `count` bytes that lie within one page at both ends, and returns how many. Outside
 * memory that is one byte: the last if `backward`, else the first.
 */
ALWAYS_INLINE uint32_t move_span(Cpu *cpu, uint32_t source, uint32_t destination, uint32_t count,
                                 bool backward)
{
    /* A fault on the destination must not make the source's references count twice. */
    check_access(cpu, source, count, ACCESS_READ);
    check_access(cpu, destination, count, ACCESS_WRITE);
    const uint8_t *from = reach_span(cpu, source, count, ACCESS_READ);
    uint8_t *to = from == NULL ? NULL : reach_span(cpu, destination, count, ACCESS_WRITE);
    if (LIKELY(to != NULL)) {
        memmove(to, from, count);
    } else {
        const uint32_t offset = backward ? count - 1 : 0;
        write_virtual(cpu, destination + offset, SIZE_BYTE,
                      read_virtual(cpu, source + offset, SIZE_BYTE));
        count = 1;
    }
    charge_cycles(cpu, longwords_in(count) * MOVE_CYCLES_PER_LONGWORD);
    charge_references(cpu, longwords_in(count) * 2);
    return count;
}

/* How many bytes of its page lie before `end`. */
static uint32_t room_before(uint32_t end)
{
    return ((end - 1) & PAGE_OFFSET_MASK) + 1;
}

/* These three return false if they gave way to an interrupt. R4 counts the bytes moved here. */
static bool move_backward(Cpu *cpu, uint32_t length)
{
    uint32_t *r = cpu->r;
    while (r[4] < length) {
        const uint32_t left = length - r[4];
        const uint32_t count =
            lesser(left, lesser(room_before(r[1] + left), room_before(r[3] + left)));
        r[4] += move_span(cpu, r[1] + left - count, r[3] + left - count, count, true);
        if (r[4] < length && cpu_suspend_if_due(cpu)) {
            return false;
        }
    }
    advance_string(cpu, 0, length);
    advance_string(cpu, 2, length);
    return true;
}

ALWAYS_INLINE bool move_forward(Cpu *cpu, uint32_t left)
{
    const uint32_t *r = cpu->r;
    while (left != 0) {
        const uint32_t room = lesser(page_room(r[1]), page_room(r[3]));
        const uint32_t count = move_span(cpu, r[1], r[3], lesser(left, room), false);
        advance_string(cpu, 0, count);
        advance_string(cpu, 2, count);
        left -= count;
        if (left != 0 && cpu_suspend_if_due(cpu)) {
            return false;
        }
    }
    return true;
}

/* Fills the string that register `number` and the next describe. */
static bool fill_rest(Cpu *cpu, uint32_t number)
{
    while (string_left(cpu, number) != 0) {
        const uint32_t address = cpu->r[number + 1];
        uint32_t count = lesser(string_left(cpu, number), page_room(address));
        uint8_t *bytes = reach_span(cpu, address, count, ACCESS_WRITE);
        if (bytes != NULL) {
            memset(bytes, string_character(cpu), count);
        } else {
            write_virtual(cpu, address, SIZE_BYTE, string_character(cpu));
            count = 1;
        }
        charge_cycles(cpu, longwords_in(count) * FILL_CYCLES_PER_LONGWORD);
        charge_references(cpu, longwords_in(count));
        advance_string(cpu, number, count);
        if (string_left(cpu, number) != 0 && cpu_suspend_if_due(cpu)) {
            return false;
        }
    }
    return true;
}

ALWAYS_INLINE void begin_move(Cpu *cpu, String source, uint32_t fill, String destination)
{
    begin_string(cpu, source, fill);
    cpu->r[2] = destination.length;
    cpu->r[3] = destination.address;
    cpu->r[4] = 0;
    cpu->r[5] = 0;
    set_compare_conditions(cpu, source.length, destination.length, SIZE_WORD);
}

ALWAYS_INLINE void continue_move(Cpu *cpu)
{
    const uint32_t length = lesser(string_left(cpu, 0), string_left(cpu, 2));
    const bool moved = must_move_backward(cpu->r[1], cpu->r[3], length) ? move_backward(cpu, length)
                                                                        : move_forward(cpu, length);
    if (moved && (string_left(cpu, 2) == 0 || fill_rest(cpu, 2))) {
        cpu->r[4] = 0;
        end_string(cpu);
    }
}

void execute_move_characters3(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        const String source = read_string_operands(cpu, instruction->operands);
        const String destination = {source.length, operand_address(cpu, &instruction->operands[2])};
        begin_move(cpu, source, 0, destination);
    }
    continue_move(cpu);
}

void execute_move_characters5(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        const String source = read_string_operands(cpu, instruction->operands);
        const uint32_t fill = read_operand(cpu, &instruction->operands[2], SIZE_BYTE);
        begin_move(cpu, source, fill, read_string_operands(cpu, &instruction->operands[3]));
    }
    continue_move(cpu);
}

/* The table goes in R3, and the destination in R4 and R5. */
static void begin_translation(Cpu *cpu, const Operand operands[])
{
    const String source = read_string_operands(cpu, operands);
    const uint32_t character = read_operand(cpu, &operands[2], SIZE_BYTE);
    const uint32_t table = operand_address(cpu, &operands[3]);
    const String destination = read_string_operands(cpu, &operands[4]);
    begin_string(cpu, source, character);
    cpu->r[2] = 0;
    cpu->r[3] = table;
    cpu->r[4] = destination.length;
    cpu->r[5] = destination.address;
    set_compare_conditions(cpu, source.length, destination.length, SIZE_WORD);
}

static uint32_t translated_byte(Cpu *cpu, uint32_t address)
{
    const uint32_t byte = read_virtual(cpu, address, SIZE_BYTE);
    charge_cycles(cpu, TRANSLATE_CYCLES_PER_BYTE);
    charge_references(cpu, 3);
    return read_virtual(cpu, cpu->r[3] + byte, SIZE_BYTE);
}

/* R2 counts the bytes translated, from whichever end. */
void execute_move_translated(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        begin_translation(cpu, instruction->operands);
    }
    uint32_t *r = cpu->r;
    const uint32_t length = lesser(string_left(cpu, 0), string_left(cpu, 4));
    const bool backward = must_move_backward(r[1], r[5], length);
    while (r[2] < length) {
        const uint32_t offset = backward ? length - 1 - r[2] : r[2];
        write_virtual(cpu, r[5] + offset, SIZE_BYTE, translated_byte(cpu, r[1] + offset));
        r[2]++;
        if (cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    advance_string(cpu, 0, length);
    advance_string(cpu, 4, length);
    if (fill_rest(cpu, 4)) {
        r[2] = 0;
        end_string(cpu);
    }
}

void execute_move_translated_until(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        begin_translation(cpu, instruction->operands);
    }
    while (string_left(cpu, 0) != 0 && string_left(cpu, 4) != 0) {
        const uint32_t byte = translated_byte(cpu, cpu->r[1]);
        if (byte == string_character(cpu)) {
            cpu->conditions.overflow = true;
            break;
        }
        write_virtual(cpu, cpu->r[5], SIZE_BYTE, byte);
        advance_string(cpu, 0, 1);
        advance_string(cpu, 4, 1);
        if (cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    end_string(cpu);
}
