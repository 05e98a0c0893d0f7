/* The emitter against Zydis: whatever it emits must decode to what was asked for. */
#include <Zydis/Zydis.h>

#include "tests/support/suite.h"
#include "vax/jit/x86/encode.h"

enum { PLACE_LIMIT = 400 };

static uint8_t bytes[32];
static Emitter code;
static ZydisDecodedInstruction decoded;
static ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];

static Emitter *fresh(void)
{
    code = (Emitter){.bytes = bytes, .capacity = sizeof bytes, .origin = bytes};
    return &code;
}

/* Check's own assertions record their position in a file, which is too slow for millions. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg("%s, in %02x %02x %02x %02x %02x", #condition, bytes[0], bytes[1],        \
                         bytes[2], bytes[3], bytes[4]);                                            \
        }                                                                                          \
    } while (0)

static void expect(ZydisMnemonic mnemonic)
{
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    REQUIRE(ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, bytes, code.length, &decoded, operands)));
    REQUIRE(decoded.length == code.length);
    REQUIRE(decoded.mnemonic == mnemonic);
}

static ZydisRegister named(X86Register number, uint32_t size)
{
    if (number == NO_REGISTER) {
        return ZYDIS_REGISTER_NONE;
    }
    if (size == 1) {
        /* Zydis lists AH to BH between BL and SPL. */
        return ZYDIS_REGISTER_AL + number + (number >= RSP ? 4 : 0);
    }
    const ZydisRegister first[] = {
        [2] = ZYDIS_REGISTER_AX, [4] = ZYDIS_REGISTER_EAX, [8] = ZYDIS_REGISTER_RAX};
    return first[size] + number;
}

static void expect_target(uint32_t number, const void *address)
{
    ZyanU64 target;
    ZydisCalcAbsoluteAddress(&decoded, &operands[number], (uintptr_t)bytes, &target);
    REQUIRE(target == (uintptr_t)address);
}

static void expect_operand(uint32_t number, uint32_t size, X86Operand place)
{
    const ZydisDecodedOperand *operand = &operands[number];
    switch (place.kind) {
    case X86_REGISTER:
        REQUIRE(operand->type == ZYDIS_OPERAND_TYPE_REGISTER);
        REQUIRE(operand->reg.value == named(place.base, size));
        break;
    case X86_IMMEDIATE:
        REQUIRE(operand->type == ZYDIS_OPERAND_TYPE_IMMEDIATE);
        REQUIRE((operand->imm.value.u ^ (uint64_t)(int32_t)place.value) << (64 - 8 * size) == 0);
        break;
    default:
        REQUIRE(operand->type == ZYDIS_OPERAND_TYPE_MEMORY);
        REQUIRE(operand->mem.type == ZYDIS_MEMOP_TYPE_AGEN || operand->size == 8 * size);
        REQUIRE(operand->mem.base == named(place.base, 8));
        REQUIRE(operand->mem.index == named(place.index, 8));
        REQUIRE(place.index == NO_REGISTER || operand->mem.scale == place.scale);
        REQUIRE(operand->mem.disp.value == (int32_t)place.value);
    }
}

static void expect_both(ZydisMnemonic mnemonic, uint32_t size, X86Operand first, X86Operand second)
{
    expect(mnemonic);
    expect_operand(0, size, first);
    expect_operand(1, size, second);
}

static const uint32_t values[] = {0, 1, 0x7F, 0x80, 0xFFFF, 0xFFFFFF80, 0xFFFFFF7F, 0x12345678};
enum { VALUE_COUNT = sizeof values / sizeof values[0] };

/* Every register, and memory through every base with each kind of offset and index. */
static uint32_t list_places(X86Operand places[PLACE_LIMIT])
{
    uint32_t count = 0;
    for (X86Register base = RAX; base <= R15; base++) {
        places[count++] = x86_register(base);
        for (uint32_t i = 0; i < VALUE_COUNT; i++) {
            places[count++] = at(base, values[i]);
        }
        for (X86Register index = RAX; index <= R15; index++) {
            if (index != RSP) {
                places[count++] =
                    indexed(base, index, 1U << (base + index) % 4, values[index % VALUE_COUNT]);
            }
        }
        ck_assert_uint_le(count, PLACE_LIMIT);
    }
    return count;
}

static void check_pair(uint32_t size, X86Operand target, X86Operand source)
{
    static const ZydisMnemonic names[] = {
        ZYDIS_MNEMONIC_ADD, ZYDIS_MNEMONIC_OR,  ZYDIS_MNEMONIC_ADC, ZYDIS_MNEMONIC_SBB,
        ZYDIS_MNEMONIC_AND, ZYDIS_MNEMONIC_SUB, ZYDIS_MNEMONIC_XOR, ZYDIS_MNEMONIC_CMP};
    x86_move(fresh(), size, target, source);
    expect_both(ZYDIS_MNEMONIC_MOV, size, target, source);
    for (X86Alu operation = ALU_ADD; operation <= ALU_CMP; operation++) {
        x86_alu(fresh(), operation, size, target, source);
        expect_both(names[operation], size, target, source);
    }
}

static void check_single(uint32_t size, X86Operand place)
{
    x86_unary(fresh(), UNARY_IDIV, size, place);
    expect(ZYDIS_MNEMONIC_IDIV);
    expect_operand(0, size, place);
    x86_shift(fresh(), SHIFT_SAR, size, place, immediate(7));
    expect_both(ZYDIS_MNEMONIC_SAR, size, place, immediate(7));
    x86_shift(fresh(), SHIFT_ROL, size, place, x86_register(RCX));
    expect(ZYDIS_MNEMONIC_ROL);
    expect_operand(0, size, place);
    expect_operand(1, 1, x86_register(RCX));
    x86_test(fresh(), size, place, immediate(0x45));
    expect_both(ZYDIS_MNEMONIC_TEST, size, place, immediate(0x45));
}

static void check_into_register(uint32_t size, X86Register target, X86Operand source)
{
    if (size >= 4) {
        x86_multiply(fresh(), size, target, source);
        expect_both(ZYDIS_MNEMONIC_IMUL, size, x86_register(target), source);
    }
    if (size >= 4 && source.kind != X86_REGISTER) {
        x86_load_address(fresh(), size, target, source);
        expect_both(ZYDIS_MNEMONIC_LEA, size, x86_register(target), source);
    }
    x86_test(fresh(), size, source, x86_register(target));
    expect_both(ZYDIS_MNEMONIC_TEST, size, source, x86_register(target));
    if (size == 8) {
        x86_move_if(fresh(), IF_BELOW, target, source);
        expect_both(ZYDIS_MNEMONIC_CMOVB, size, x86_register(target), source);
        x86_change_bit(fresh(), BIT_SET, target, 63);
        expect_both(ZYDIS_MNEMONIC_BTS, size, x86_register(target), immediate(63));
        x86_highest_bit(fresh(), target, source);
        expect_both(ZYDIS_MNEMONIC_BSR, size, x86_register(target), source);
    } else {
        x86_zero_extend(fresh(), target, size, source);
        expect(size == 4 ? ZYDIS_MNEMONIC_MOV : ZYDIS_MNEMONIC_MOVZX);
        expect_operand(0, 4, x86_register(target));
        expect_operand(1, size, source);
        x86_sign_extend(fresh(), 8, target, size, source);
        expect(size == 4 ? ZYDIS_MNEMONIC_MOVSXD : ZYDIS_MNEMONIC_MOVSX);
        expect_operand(0, 8, x86_register(target));
        expect_operand(1, size, source);
    }
}

START_TEST(every_operand_form_decodes_as_asked)
{
    const uint32_t size = 1U << _i;
    X86Operand places[PLACE_LIMIT + 32];
    const uint32_t count = list_places(places);
    for (uint32_t i = 0; i < count; i++) {
        check_single(size, places[i]);
        for (uint32_t j = 0; j < VALUE_COUNT; j++) {
            check_pair(size, places[i], immediate(values[j]));
        }
        for (X86Register number = RAX; number <= R15; number++) {
            check_pair(size, places[i], x86_register(number));
            check_pair(size, x86_register(number), places[i]);
            check_into_register(size, number, places[i]);
        }
        x86_jump_indirect(fresh(), places[i]);
        expect(ZYDIS_MNEMONIC_JMP);
        expect_operand(0, 8, places[i]);
    }
}
END_TEST

START_TEST(jumps_reach_their_targets)
{
    static const ZydisMnemonic names[] = {
        [IF_OVERFLOW] = ZYDIS_MNEMONIC_JO,     [IF_NO_OVERFLOW] = ZYDIS_MNEMONIC_JNO,
        [IF_BELOW] = ZYDIS_MNEMONIC_JB,        [IF_NOT_BELOW] = ZYDIS_MNEMONIC_JNB,
        [IF_EQUAL] = ZYDIS_MNEMONIC_JZ,        [IF_NOT_EQUAL] = ZYDIS_MNEMONIC_JNZ,
        [IF_NOT_ABOVE] = ZYDIS_MNEMONIC_JBE,   [IF_ABOVE] = ZYDIS_MNEMONIC_JNBE,
        [IF_LESS] = ZYDIS_MNEMONIC_JL,         [IF_NOT_LESS] = ZYDIS_MNEMONIC_JNL,
        [IF_NOT_GREATER] = ZYDIS_MNEMONIC_JLE, [IF_GREATER] = ZYDIS_MNEMONIC_JNLE,
        [IF_ALWAYS] = ZYDIS_MNEMONIC_JMP};
    for (X86Condition condition = IF_OVERFLOW; condition <= IF_ALWAYS; condition++) {
        if (names[condition] != ZYDIS_MNEMONIC_INVALID) {
            x86_aim(&code, x86_jump(fresh(), condition), bytes + condition);
            expect(names[condition]);
            expect_target(0, bytes + condition);
        }
    }
    x86_call(fresh(), bytes);
    expect(ZYDIS_MNEMONIC_CALL);
    expect_target(0, bytes);
}
END_TEST

START_TEST(code_that_does_not_fit_writes_nothing_past_the_end)
{
    uint8_t small[8] = {0};
    Emitter cramped = {.bytes = small, .capacity = 4, .origin = small};
    x86_load_constant(&cramped, R9, UINT64_MAX);
    x86_aim(&cramped, x86_jump(&cramped, IF_EQUAL), small);
    ck_assert_uint_eq(cramped.length, 16);
    ck_assert_mem_eq(small + 4, "\0\0\0\0", 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_operand_form_decodes_as_asked, 0, 4);
    tcase_add_test(tests, jumps_reach_their_targets);
    tcase_add_test(tests, code_that_does_not_fit_writes_nothing_past_the_end);
}
