/*
 * The PDP-11's user instructions, without floating point. Its R0 to R6 are the low words of the
 * VAX's, and its PC is the VAX's. Opcodes are in octal, as in its handbooks.
 */
#include "vax/compatibility.h"

#include "vax/exception.h"
#include "vax/operand.h"
#include "vax/timing.h"

#define WORD_MASK 0xFFFFU

enum { STACK = 6, BASE_CYCLES = 2, SHIFT_CYCLES = 10, MULTIPLY_CYCLES = 22, DIVIDE_CYCLES = 42 };

/* The parameter of a compatibility mode exception. */
typedef enum Cause {
    CAUSE_RESERVED,
    CAUSE_BPT,
    CAUSE_IOT,
    CAUSE_EMT,
    CAUSE_TRAP,
    CAUSE_ILLEGAL,
    CAUSE_ODD_ADDRESS,
} Cause;

/* Bits 11-6 of an instruction with one operand. Bit 15 makes most of them work on a byte. */
typedef enum SingleOperation {
    MISCELLANEOUS = 000,
    JMP = 001,
    RTS_OR_CONDITIONS = 002,
    SWAB = 003,
    JSR = 040,
    CLR = 050,
    COM,
    INC,
    DEC,
    NEG,
    ADC,
    SBC,
    TST,
    ROR,
    ROL,
    ASR,
    ASL,
    MARK,
    MFP,
    MTP,
    SXT,
} SingleOperation;

/* Bits 14-12. Bit 15 makes ADD a SUB, and the others work on bytes. */
typedef enum DoubleOperation { SINGLE, MOV, CMP, BIT, BIC, BIS, ADD, EXTENDED } DoubleOperation;

/* Bits 11-9 of the EXTENDED instructions. */
typedef enum ExtendedOperation { MUL, DIV, ASH, ASHC, XOR, SOB = 7 } ExtendedOperation;

enum { RTI = 02, BPT = 03, IOT = 04, RTT = 06, HIGH_BIT = 0100000 };

typedef struct Result {
    uint32_t value;
    bool overflow;
    bool carry;
} Result;

static _Noreturn void refuse(Cpu *cpu, Cause cause)
{
    cpu_fault_with_code(cpu, VECTOR_COMPATIBILITY, cause);
}

/* The VAX register that a field of three bits names. */
static uint32_t register_in(uint32_t field)
{
    return (field & 7) == 7 ? PC : field & 7;
}

static Location in_register(uint32_t field)
{
    return (Location){.in_register = true, .place = register_in(field)};
}

static Location in_memory(uint32_t address)
{
    return (Location){.place = address & WORD_MASK};
}

static void prepare_reference(Cpu *cpu, uint32_t address, uint32_t size)
{
    if (address % size != 0) {
        refuse(cpu, CAUSE_ODD_ADDRESS);
    }
    charge_references(cpu, 1);
}

static uint32_t get_with_intent(Cpu *cpu, Location location, uint32_t size, Access intent)
{
    if (location.in_register) {
        return cpu->r[location.place] & size_mask(size);
    }
    prepare_reference(cpu, location.place, size);
    return read_with_intent(cpu, location.place, size, intent);
}

static uint32_t get_word(Cpu *cpu, Location location)
{
    return get_with_intent(cpu, location, SIZE_WORD, ACCESS_READ);
}

static void put(Cpu *cpu, Location location, uint32_t size, uint32_t value)
{
    if (!location.in_register) {
        prepare_reference(cpu, location.place, size);
    } else if (size == SIZE_WORD) {
        cpu->r[location.place] = 0;
    }
    store(cpu, location, size, value);
}

/* Moves a register by `step`, and returns what it was. */
static uint32_t step_register(Cpu *cpu, uint32_t number, uint32_t step)
{
    const uint32_t before = cpu->r[number];
    if (number == PC) {
        cpu->r[PC] = (before + step) & WORD_MASK;
    } else {
        change_register(cpu, number, (before + step) & WORD_MASK);
    }
    return before;
}

static uint32_t pop(Cpu *cpu, uint32_t number)
{
    return get_word(cpu, in_memory(step_register(cpu, number, SIZE_WORD)));
}

static void push(Cpu *cpu, uint32_t value)
{
    step_register(cpu, STACK, 0U - SIZE_WORD);
    put(cpu, in_memory(cpu->r[STACK]), SIZE_WORD, value);
}

/* Evaluates the mode and register in the low six bits of `field`. Odd modes are deferred. */
static Location locate_field(Cpu *cpu, uint32_t field, uint32_t size)
{
    const uint32_t number = register_in(field);
    const bool deferred = field & 010;
    const uint32_t step = deferred || number >= STACK ? SIZE_WORD : size;
    Location location;
    switch (field & 060) {
    case 000:
        location = in_register(field);
        break;
    case 020:
        location = in_memory(step_register(cpu, number, step));
        break;
    case 040:
        location = in_memory(step_register(cpu, number, 0 - step) - step);
        break;
    default: {
        const uint32_t offset = pop(cpu, PC);
        location = in_memory(cpu->r[number] + offset);
    }
    }
    return deferred ? in_memory(get_word(cpu, location)) : location;
}

static uint32_t read_field(Cpu *cpu, uint32_t field, uint32_t size)
{
    return get_with_intent(cpu, locate_field(cpu, field, size), size, ACCESS_READ);
}

static void set_conditions(Cpu *cpu, Result result, uint32_t size)
{
    cpu->conditions = (Conditions){signed_value(result.value, size), result.overflow, result.carry};
}

static void deliver(Cpu *cpu, Location location, uint32_t size, Result result)
{
    put(cpu, location, size, result.value);
    set_conditions(cpu, result, size);
}

/* The result of a move or a logical operation, which keeps C. */
static Result plain(const Cpu *cpu, uint32_t value)
{
    return (Result){.value = value, .carry = cpu->conditions.carry};
}

static Result sum(uint32_t left, uint32_t right, uint32_t size)
{
    const uint32_t value = left + right;
    return (Result){value, ~(left ^ right) & (left ^ value) & sign_bit(size),
                    value > size_mask(size)};
}

static Result difference(uint32_t left, uint32_t right, uint32_t size)
{
    const uint32_t value = left - right;
    return (Result){value, (left ^ right) & (left ^ value) & sign_bit(size), left < right};
}

static Result keeping_carry(const Cpu *cpu, Result result)
{
    result.carry = cpu->conditions.carry;
    return result;
}

/* After a shift by one place, V is N exclusive-or C. */
static Result shifted(uint32_t value, bool carry, uint32_t size)
{
    return (Result){value, ((value & sign_bit(size)) != 0) != carry, carry};
}

static Result apply_single(const Cpu *cpu, SingleOperation operation, uint32_t value, uint32_t size)
{
    const bool carry = cpu->conditions.carry;
    const uint32_t sign = sign_bit(size);
    switch (operation) {
    case COM:
        return (Result){.value = ~value, .carry = true};
    case INC:
        return keeping_carry(cpu, sum(value, 1, size));
    case DEC:
        return keeping_carry(cpu, difference(value, 1, size));
    case NEG:
        return difference(0, value, size);
    case ADC:
        return sum(value, carry, size);
    case SBC:
        return difference(value, carry, size);
    case ROR:
        return shifted(value >> 1 | (carry ? sign : 0), value & 1, size);
    case ROL:
        return shifted(value << 1 | carry, value & sign, size);
    case ASR:
        return shifted(value >> 1 | (value & sign), value & 1, size);
    default:
        return shifted(value << 1, value & sign, size);
    }
}

static uint32_t operand_size(uint32_t word)
{
    return word & HIGH_BIT ? SIZE_BYTE : SIZE_WORD;
}

/* CLR to SXT. With one address space, moves to and from the previous one are a push and a pop. */
static void run_single(Cpu *cpu, SingleOperation operation, uint32_t word)
{
    const uint32_t size = operand_size(word);
    if (operation == MARK || operation > SXT || (operation == SXT && size == SIZE_BYTE)) {
        refuse(cpu, CAUSE_RESERVED);
    }
    if (operation == MFP) {
        const uint32_t value = read_field(cpu, word, SIZE_WORD);
        push(cpu, value);
        set_conditions(cpu, plain(cpu, value), SIZE_WORD);
    } else if (operation == MTP) {
        const uint32_t value = pop(cpu, STACK);
        deliver(cpu, locate_field(cpu, word, SIZE_WORD), SIZE_WORD, plain(cpu, value));
    } else if (operation == TST) {
        set_conditions(cpu, (Result){.value = read_field(cpu, word, size)}, size);
    } else if (operation == CLR) {
        deliver(cpu, locate_field(cpu, word, size), size, (Result){0});
    } else if (operation == SXT) {
        deliver(cpu, locate_field(cpu, word, size), size, plain(cpu, is_negative(cpu) * WORD_MASK));
    } else {
        const Location location = locate_field(cpu, word, size);
        const uint32_t value = get_with_intent(cpu, location, size, ACCESS_WRITE);
        deliver(cpu, location, size, apply_single(cpu, operation, value, size));
    }
}

/* Bit 15 and bits 10-9 choose a test, and bit 8 says whether to branch when it holds. */
static void run_branch(Cpu *cpu, uint32_t word)
{
    const bool negative = is_negative(cpu);
    const bool zero = is_zero(cpu);
    const bool overflow = cpu->conditions.overflow;
    const bool carry = cpu->conditions.carry;
    const bool less = negative != overflow;
    const bool tests[] = {true, zero, less, less || zero, negative, carry || zero, overflow, carry};
    if (tests[(word >> 13 & 4) | (word >> 9 & 3)] == (word >> 8 & 1)) {
        jump_to(cpu, (cpu->r[PC] + 2 * sign_extend(word, SIZE_BYTE)) & WORD_MASK);
    }
}

static uint32_t jump_target(Cpu *cpu, uint32_t word)
{
    const Location target = locate_field(cpu, word, SIZE_WORD);
    if (target.in_register) {
        refuse(cpu, CAUSE_ILLEGAL);
    }
    return target.place;
}

static void call_subroutine(Cpu *cpu, uint32_t word)
{
    const uint32_t target = jump_target(cpu, word);
    const Location link = in_register(word >> 6);
    push(cpu, get_word(cpu, link));
    put(cpu, link, SIZE_WORD, cpu->r[PC]);
    jump_to(cpu, target);
}

static void return_or_set_conditions(Cpu *cpu, uint32_t word)
{
    if ((word & 070) == 0) {
        jump_to(cpu, get_word(cpu, in_register(word)));
        put(cpu, in_register(word), SIZE_WORD, pop(cpu, STACK));
    } else if (word & 040) {
        const uint32_t codes = word & PSL_CONDITIONS;
        cpu_set_conditions(cpu, (cpu_conditions(cpu) & ~codes) | (word & 020 ? codes : 0));
    } else {
        refuse(cpu, CAUSE_RESERVED);
    }
}

static void run_miscellaneous(Cpu *cpu, uint32_t word)
{
    if (word == BPT || word == IOT) {
        refuse(cpu, word == BPT ? CAUSE_BPT : CAUSE_IOT);
    }
    if (word != RTI && word != RTT) {
        refuse(cpu, CAUSE_RESERVED);
    }
    const uint32_t target = pop(cpu, STACK);
    const uint32_t status = pop(cpu, STACK);
    const uint32_t restored = PSL_T | PSL_CONDITIONS;
    cpu_set_psl(cpu, (cpu->psl & ~restored) | (status & restored));
    jump_to(cpu, target);
}

static void swap_bytes(Cpu *cpu, uint32_t word)
{
    const Location location = locate_field(cpu, word, SIZE_WORD);
    const uint32_t value = get_with_intent(cpu, location, SIZE_WORD, ACCESS_WRITE);
    put(cpu, location, SIZE_WORD, value << 8 | value >> 8);
    set_conditions(cpu, (Result){.value = value >> 8}, SIZE_BYTE);
}

static void run_single_or_control(Cpu *cpu, uint32_t word)
{
    const SingleOperation operation = (SingleOperation)(word >> 6 & 077);
    const bool high = word & HIGH_BIT;
    if (operation >= CLR) {
        run_single(cpu, operation, word);
    } else if (operation >= JSR && high) {
        refuse(cpu, word & 0400 ? CAUSE_TRAP : CAUSE_EMT);
    } else if (operation >= JSR) {
        call_subroutine(cpu, word);
    } else if (operation > SWAB || high) {
        run_branch(cpu, word);
    } else if (operation == SWAB) {
        swap_bytes(cpu, word);
    } else if (operation == RTS_OR_CONDITIONS) {
        return_or_set_conditions(cpu, word);
    } else if (operation == JMP) {
        jump_to(cpu, jump_target(cpu, word));
    } else {
        run_miscellaneous(cpu, word);
    }
}

static void run_double(Cpu *cpu, DoubleOperation operation, uint32_t word)
{
    const uint32_t size = operation == ADD ? SIZE_WORD : operand_size(word);
    const uint32_t source = read_field(cpu, word >> 6, size);
    const Location location = locate_field(cpu, word, size);
    if (operation == MOV) {
        /* A byte moved to a register fills it with its sign. */
        deliver(cpu, location, location.in_register ? SIZE_WORD : size,
                plain(cpu, sign_extend(source, size)));
        return;
    }
    const Access intent = operation == CMP || operation == BIT ? ACCESS_READ : ACCESS_WRITE;
    const uint32_t value = get_with_intent(cpu, location, size, intent);
    if (operation == CMP) {
        set_conditions(cpu, difference(source, value, size), size);
    } else if (operation == BIT) {
        set_conditions(cpu, plain(cpu, source & value), size);
    } else if (operation == ADD) {
        deliver(cpu, location, size,
                word & HIGH_BIT ? difference(value, source, size) : sum(value, source, size));
    } else {
        deliver(cpu, location, size,
                plain(cpu, operation == BIC ? value & ~source : value | source));
    }
}

/* A pair of registers has its high word in the first. If that is odd, it serves as both. */
static uint32_t get_pair(Cpu *cpu, uint32_t field)
{
    return get_word(cpu, in_register(field)) << 16 | get_word(cpu, in_register(field | 1));
}

static void put_pair(Cpu *cpu, uint32_t field, uint32_t value)
{
    put(cpu, in_register(field), SIZE_WORD, value >> 16);
    put(cpu, in_register(field | 1), SIZE_WORD, value);
}

static bool fits(int64_t value, uint32_t size)
{
    return value == signed_value((uint32_t)value, size);
}

static void multiply(Cpu *cpu, uint32_t field, int64_t source)
{
    const int64_t product = signed_value(get_word(cpu, in_register(field)), SIZE_WORD) * source;
    put_pair(cpu, field, (uint32_t)product);
    cpu->conditions = (Conditions){.result = product, .carry = !fits(product, SIZE_WORD)};
    charge_cycles(cpu, MULTIPLY_CYCLES);
}

static void divide(Cpu *cpu, uint32_t field, int64_t divisor)
{
    const int64_t dividend = signed_value(get_pair(cpu, field), SIZE_LONG);
    charge_cycles(cpu, DIVIDE_CYCLES);
    if (divisor == 0 || !fits(dividend / divisor, SIZE_WORD)) {
        cpu_set_conditions(cpu, divisor == 0 ? PSL_V | PSL_C : PSL_V);
        return;
    }
    const int64_t quotient = dividend / divisor;
    put_pair(cpu, field, (uint32_t)quotient << 16 | ((uint32_t)(dividend % divisor) & WORD_MASK));
    cpu->conditions = (Conditions){.result = quotient};
}

/* The count's low six bits are a signed number of places to the left. C is the last bit out. */
static Result shift(Cpu *cpu, uint32_t value, uint32_t count, uint32_t size)
{
    const int64_t number = signed_value(value, size);
    charge_cycles(cpu, SHIFT_CYCLES);
    count &= 077;
    if (count >= 040) {
        const uint64_t nearly = (uint64_t)number >> (077 - count);
        return (Result){.value = (uint32_t)(nearly >> 1), .carry = nearly & 1};
    }
    const int64_t product = number * (INT64_C(1) << count);
    return (Result){.value = (uint32_t)product,
                    .overflow = !fits(product, size),
                    .carry = count != 0 && ((uint64_t)product >> 8 * size & 1)};
}

static void run_with_source(Cpu *cpu, ExtendedOperation operation, uint32_t field, uint32_t source)
{
    if (operation == MUL) {
        multiply(cpu, field, signed_value(source, SIZE_WORD));
    } else if (operation == DIV) {
        divide(cpu, field, signed_value(source, SIZE_WORD));
    } else if (operation == ASH) {
        const Location location = in_register(field);
        deliver(cpu, location, SIZE_WORD, shift(cpu, get_word(cpu, location), source, SIZE_WORD));
    } else {
        const Result result = shift(cpu, get_pair(cpu, field), source, SIZE_LONG);
        put_pair(cpu, field, result.value);
        set_conditions(cpu, result, SIZE_LONG);
    }
}

static void run_extended(Cpu *cpu, uint32_t word)
{
    const ExtendedOperation operation = (ExtendedOperation)(word >> 9 & 7);
    const Location named = in_register(word >> 6);
    if ((word & HIGH_BIT) || (operation > XOR && operation != SOB)) {
        refuse(cpu, CAUSE_RESERVED);
    }
    if (operation == SOB) {
        put(cpu, named, SIZE_WORD, get_word(cpu, named) - 1);
        if (get_word(cpu, named) != 0) {
            jump_to(cpu, (cpu->r[PC] - 2 * (word & 077)) & WORD_MASK);
        }
    } else if (operation == XOR) {
        const uint32_t source = get_word(cpu, named);
        const Location location = locate_field(cpu, word, SIZE_WORD);
        const uint32_t value = get_with_intent(cpu, location, SIZE_WORD, ACCESS_WRITE);
        deliver(cpu, location, SIZE_WORD, plain(cpu, source ^ value));
    } else {
        run_with_source(cpu, operation, word >> 6, read_field(cpu, word, SIZE_WORD));
    }
}

void compatibility_execute(Cpu *cpu)
{
    charge_cycles(cpu, BASE_CYCLES);
    const uint32_t word = pop(cpu, PC);
    const DoubleOperation operation = (DoubleOperation)(word >> 12 & 7);
    if (operation == SINGLE) {
        run_single_or_control(cpu, word);
    } else if (operation == EXTENDED) {
        run_extended(cpu, word);
    } else {
        run_double(cpu, operation, word);
    }
}
