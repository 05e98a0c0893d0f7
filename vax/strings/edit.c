/*
 * EDITPC. Between pattern operators its state is in the registers, where the architecture wants it
 * when an operator turns out to be reserved:
 *
 *   R0  minus the leading zeros still to supply, in the high word; the digits left, in the low
 *   R1  the source's next byte         R2  the sign in bits 15-8, the fill in bits 7-0
 *   R3  the pattern's next operator    R4  the source's length    R5  the destination's next byte
 *
 * An operator works on a copy of that state, so one that faults can be run again.
 */
#include "vax/strings/decimal.h"
#include "vax/strings/string.h"

enum { CYCLES_PER_OPERATOR = 12, CYCLES_PER_CHARACTER = 7 };

typedef enum PatternOperator {
    EO_END = 0x00,
    EO_END_FLOAT = 0x01,
    EO_CLEAR_SIGNIF = 0x02,
    EO_SET_SIGNIF = 0x03,
    EO_STORE_SIGN = 0x04,
    /* These take the next byte of the pattern. */
    EO_LOAD_FILL = 0x40,
    EO_LOAD_SIGN = 0x41,
    EO_LOAD_PLUS = 0x42,
    EO_LOAD_MINUS = 0x43,
    EO_INSERT = 0x44,
    EO_BLANK_ZERO = 0x45,
    EO_REPLACE_SIGN = 0x46,
    EO_ADJUST_INPUT = 0x47,
    /* These hold a count, 1 to 15, in their low nibble. */
    EO_FILL = 0x80,
    EO_MOVE = 0x90,
    EO_FLOAT = 0xA0,
} PatternOperator;

typedef struct Editor {
    Cpu *cpu;
    uint16_t zeros;
    uint32_t digits;
    uint32_t source;
    uint32_t pattern;
    uint32_t destination;
    uint8_t fill;
    uint8_t sign;
    /* N, Z, V and C. */
    bool negative;
    bool zero;
    bool overflow;
    bool significant;
} Editor;

static Editor load_editor(Cpu *cpu)
{
    const uint32_t *r = cpu->r;
    return (Editor){
        .cpu = cpu,
        .zeros = (uint16_t)(0 - (r[0] >> 16)),
        .digits = r[0] & PACKED_LENGTH_LIMIT,
        .source = r[1],
        .pattern = r[3],
        .destination = r[5],
        .fill = (uint8_t)r[2],
        .sign = (uint8_t)(r[2] >> 8),
        .negative = is_negative(cpu),
        .zero = is_zero(cpu),
        .overflow = cpu->conditions.overflow,
        .significant = cpu->conditions.carry,
    };
}

static void save_editor(const Editor *editor)
{
    uint32_t *r = editor->cpu->r;
    r[0] = (0U - editor->zeros) << 16 | editor->digits;
    r[1] = editor->source;
    r[2] = (uint32_t)editor->sign << 8 | editor->fill;
    r[3] = editor->pattern;
    r[5] = editor->destination;
    cpu_set_conditions(editor->cpu, editor->negative * PSL_N | editor->zero * PSL_Z |
                                        editor->overflow * PSL_V | editor->significant * PSL_C);
}

static void require(const Editor *editor, bool valid)
{
    if (!valid) {
        cpu_fault(editor->cpu, VECTOR_RESERVED_OPERAND);
    }
}

static uint8_t next_pattern_byte(Editor *editor)
{
    charge_references(editor->cpu, 1);
    return (uint8_t)read_virtual(editor->cpu, editor->pattern++, SIZE_BYTE);
}

static uint8_t next_digit(Editor *editor)
{
    if (editor->zeros != 0) {
        editor->zeros--;
        return 0;
    }
    if (editor->digits == 0) {
        editor->cpu->r[0] = UINT32_MAX;
        cpu_fault(editor->cpu, VECTOR_RESERVED_OPERAND);
    }
    charge_references(editor->cpu, 1);
    const uint32_t byte = read_virtual(editor->cpu, editor->source, SIZE_BYTE);
    if (editor->digits-- % 2 != 0) {
        return (uint8_t)(byte >> 4);
    }
    editor->source++;
    return byte & 0xF;
}

static void put_at(const Editor *editor, uint32_t address, uint8_t character)
{
    charge_cycles(editor->cpu, CYCLES_PER_CHARACTER);
    charge_references(editor->cpu, 1);
    write_virtual(editor->cpu, address, SIZE_BYTE, character);
}

static void put(Editor *editor, uint8_t character)
{
    put_at(editor, editor->destination++, character);
}

static void put_if_significant(Editor *editor, uint8_t character)
{
    put(editor, editor->significant ? character : editor->fill);
}

static void end_float(Editor *editor)
{
    if (!editor->significant) {
        put(editor, editor->sign);
        editor->significant = true;
    }
}

/* When `floating`, the sign goes before the first significant digit, and only that one clears Z. */
static void move_digit(Editor *editor, bool floating)
{
    const uint8_t digit = next_digit(editor);
    if (digit != 0 && !(floating && editor->significant)) {
        if (floating) {
            end_float(editor);
        }
        editor->significant = true;
        editor->zero = false;
    }
    put_if_significant(editor, '0' | digit);
}

/* If the number is zero, fills `count` characters, starting `distance` back. */
static void blank_if_zero(const Editor *editor, uint32_t distance, uint32_t count)
{
    require(editor, distance != 0);
    for (uint32_t i = 0; editor->zero && i < count; i++) {
        put_at(editor, editor->destination - distance + i, editor->fill);
    }
}

static void adjust_input(Editor *editor, uint32_t length)
{
    require(editor, length != 0 && length <= PACKED_LENGTH_LIMIT);
    editor->zeros = 0;
    while (editor->digits > length) {
        if (next_digit(editor) != 0) {
            editor->zero = false;
            editor->overflow = true;
            editor->significant = true;
        }
    }
    editor->zeros = (uint16_t)(length - editor->digits);
}

static void run_with_byte(Editor *editor, uint32_t code, uint8_t byte)
{
    switch (code) {
    case EO_LOAD_FILL:
        editor->fill = byte;
        break;
    case EO_LOAD_SIGN:
        editor->sign = byte;
        break;
    case EO_LOAD_PLUS:
        editor->sign = editor->negative ? editor->sign : byte;
        break;
    case EO_LOAD_MINUS:
        editor->sign = editor->negative ? byte : editor->sign;
        break;
    case EO_INSERT:
        put_if_significant(editor, byte);
        break;
    case EO_BLANK_ZERO:
        blank_if_zero(editor, byte, byte);
        break;
    case EO_REPLACE_SIGN:
        blank_if_zero(editor, byte, 1);
        break;
    default:
        adjust_input(editor, byte);
    }
}

static void run_repeated(Editor *editor, uint32_t code, uint32_t count)
{
    require(editor, count != 0 && code >= EO_FILL && code <= EO_FLOAT);
    for (uint32_t i = 0; i < count; i++) {
        if (code == EO_FILL) {
            put(editor, editor->fill);
        } else {
            move_digit(editor, code == EO_FLOAT);
        }
    }
}

static void run_operator(Editor *editor, uint32_t code)
{
    charge_cycles(editor->cpu, CYCLES_PER_OPERATOR);
    if (code == EO_END_FLOAT) {
        end_float(editor);
    } else if (code == EO_CLEAR_SIGNIF || code == EO_SET_SIGNIF) {
        editor->significant = code == EO_SET_SIGNIF;
    } else if (code == EO_STORE_SIGN) {
        put(editor, editor->sign);
    } else if (code >= EO_LOAD_FILL && code <= EO_ADJUST_INPUT) {
        run_with_byte(editor, code, next_pattern_byte(editor));
    } else {
        run_repeated(editor, code & 0xF0, code & 0xF);
    }
}

static void begin_edit(Cpu *cpu, const Operand operands[])
{
    const String source = read_string_operands(cpu, operands);
    Editor editor = {.cpu = cpu, .digits = source.length, .source = source.address, .zero = true};
    editor.pattern = operand_address(cpu, &operands[2]);
    editor.destination = operand_address(cpu, &operands[3]);
    require(&editor, source.length <= PACKED_LENGTH_LIMIT);
    editor.negative =
        nibble_is_minus(read_virtual(cpu, source.address + source.length / 2, SIZE_BYTE) & 0xF);
    editor.sign = editor.negative ? '-' : ' ';
    editor.fill = ' ';
    save_editor(&editor);
    cpu->r[4] = source.length;
    cpu->psl |= PSL_FPD;
}

static void end_edit(const Editor *editor)
{
    require(editor, editor->digits == 0 && editor->zeros == 0);
    Cpu *cpu = editor->cpu;
    uint32_t *r = cpu->r;
    r[0] = r[4];
    r[1] -= r[4] / 2;
    r[2] = 0;
    r[4] = 0;
    cpu->psl &= ~PSL_FPD;
    if (editor->zero) {
        cpu_set_conditions(cpu, cpu_conditions(cpu) & ~PSL_N);
    }
    if (editor->overflow && (cpu->psl & PSL_DV)) {
        cpu_trap(cpu, TRAP_DECIMAL_OVERFLOW);
    }
}

void execute_edit_packed(Cpu *cpu, const Instruction *instruction)
{
    if (!is_resuming(cpu)) {
        begin_edit(cpu, instruction->operands);
    }
    Editor editor = load_editor(cpu);
    for (uint32_t code; (code = next_pattern_byte(&editor)) != EO_END;) {
        run_operator(&editor, code);
        save_editor(&editor);
        if (cpu_suspend_if_due(cpu)) {
            return;
        }
    }
    end_edit(&editor);
}
