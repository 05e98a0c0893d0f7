/* Operand values that reach the corners of each instruction. */
#include "tests/support/random_parts.h"
#include "vax/disassemble.h"

/*
 * Values:    l string length     d count of digits   k character     n shift count
 *            f field position    z field size        g degree        w PSW mask
 *            r rounding digit    i processor register                . anything
 * Addresses: c characters        o the same, perhaps overlapping     T table of 256 bytes
 *            p packed number     P room for one      s, t numeric text with its sign before, after
 *            S table of signs    e edit pattern      E room for its output
 *            y coefficients      m procedure         q queue entry   h self-relative header
 *            Q room for a self-relative entry
 */
const char *operand_roles(uint32_t opcode)
{
    static const char *const roles[OPCODE_COUNT] = {
        [OPCODE_MOVC3] = "lco",     [OPCODE_MOVC5] = "lcklo",  [OPCODE_MOVTC] = "lckTlc",
        [OPCODE_MOVTUC] = "lckTlc", [OPCODE_CMPC3] = "lcc",    [OPCODE_CMPC5] = "lcklc",
        [OPCODE_LOCC] = "klc",      [OPCODE_SKPC] = "klc",     [OPCODE_SCANC] = "lcTk",
        [OPCODE_SPANC] = "lcTk",    [OPCODE_MATCHC] = "gclc",  [OPCODE_CRC] = "T.lc",
        [OPCODE_MOVP] = "dpP",      [OPCODE_CMPP3] = "dpp",    [OPCODE_CMPP4] = "dpdp",
        [OPCODE_ADDP4] = "dpdp",    [OPCODE_ADDP6] = "dpdpdP", [OPCODE_SUBP4] = "dpdp",
        [OPCODE_SUBP6] = "dpdpdP",  [OPCODE_MULP] = "dpdpdP",  [OPCODE_DIVP] = "dpdpdP",
        [OPCODE_ASHP] = "ndprdP",   [OPCODE_CVTLP] = ".dP",    [OPCODE_CVTPL] = "dp.",
        [OPCODE_CVTPS] = "dpds",    [OPCODE_CVTSP] = "dsdP",   [OPCODE_CVTPT] = "dpTdt",
        [OPCODE_CVTTP] = "dtSdP",   [OPCODE_EDITPC] = "dpeE",  [OPCODE_POLYF] = ".gy",
        [OPCODE_POLYD] = ".gy",     [OPCODE_POLYG] = ".gy",    [OPCODE_POLYH] = ".gy",
        [OPCODE_ASHL] = "n..",      [OPCODE_ASHQ] = "n..",     [OPCODE_ROTL] = "n..",
        [OPCODE_EXTV] = "fz..",     [OPCODE_EXTZV] = "fz..",   [OPCODE_CMPV] = "fz..",
        [OPCODE_CMPZV] = "fz..",    [OPCODE_FFS] = "fz..",     [OPCODE_FFC] = "fz..",
        [OPCODE_INSV] = ".fz.",     [OPCODE_BBS] = "f..",      [OPCODE_BBC] = "f..",
        [OPCODE_BBSS] = "f..",      [OPCODE_BBCS] = "f..",     [OPCODE_BBSC] = "f..",
        [OPCODE_BBCC] = "f..",      [OPCODE_BBSSI] = "f..",    [OPCODE_BBCCI] = "f..",
        [OPCODE_CALLS] = ".m",      [OPCODE_CALLG] = ".m",     [OPCODE_INSQUE] = "qq",
        [OPCODE_REMQUE] = "q.",     [OPCODE_INSQHI] = "Qh",    [OPCODE_INSQTI] = "Qh",
        [OPCODE_REMQHI] = "h.",     [OPCODE_REMQTI] = "h.",    [OPCODE_BISPSW] = "w",
        [OPCODE_BICPSW] = "w",      [OPCODE_MTPR] = ".i",      [OPCODE_MFPR] = "i.",
        [OPCODE_PROBER] = ".lc",    [OPCODE_PROBEW] = ".lc",
    };
    return roles[opcode];
}

/* Random bits, runs of ones or zeros, or a few bits in a row of the other kind. */
static uint32_t random_pattern(Generator *generator)
{
    const uint32_t inversion = one_in(generator, 2) ? UINT32_MAX : 0;
    switch (below(generator, 6)) {
    case 0:
        return inversion;
    case 1:
        return 1U << below(generator, 32) ^ inversion;
    case 2:
        return UINT32_MAX << below(generator, 32) ^ inversion;
    case 3: {
        const uint32_t bits = random_long(generator);
        return bits >> below(generator, 32) ^ inversion;
    }
    default:
        return random_long(generator);
    }
}

static Datum random_integer(Generator *generator, uint32_t size)
{
    Datum datum = generator->last_datum;
    if (one_in(generator, 6)) {
        datum.longwords[0] += below(generator, 5) - 2;
    } else if (one_in(generator, 5)) {
        datum = (Datum){{below(generator, 40)}};
    } else {
        for (uint32_t i = 0; i < DATUM_LONGWORDS; i++) {
            datum.longwords[i] = random_pattern(generator);
        }
        if (one_in(generator, 6)) {
            datum.longwords[(size - 1) / SIZE_LONG] ^= sign_bit((size - 1) % SIZE_LONG + 1);
        }
    }
    return datum;
}

static Datum random_floating(Generator *generator, DataType type)
{
    const uint32_t shift = 15 - exponent_bits(type);
    const uint32_t bias = (uint32_t)exponent_bias(type);
    Datum datum = generator->last_datum;
    uint32_t exponent = (datum.longwords[0] & 0x7FFF) >> shift;
    if (exponent != 0 && one_in(generator, 5)) {
        /* Nearly the last operand, so that a difference cancels. */
        const uint32_t bit = below(generator, 8 * type_size(type));
        datum.longwords[bit / 32] ^= one_in(generator, 4) ? 0 : 1U << bit % 32;
        datum.longwords[0] ^= one_in(generator, 2) ? 0x8000 : 0;
        return datum;
    }
    const uint32_t spread = fraction_bits(type) + 12;
    const uint32_t choices[] = {
        bias - 3 + below(generator, 8),
        bias - 2 + below(generator, 36),
        bias - 3 + below(generator, 8),
        bias - spread + below(generator, 2 * spread),
        exponent + below(generator, spread),
        exponent - below(generator, 3),
        below(generator, 6) - 3,
        bias - 132 + below(generator, 264),
        random_long(generator),
    };
    exponent = choices[below(generator, sizeof choices / sizeof choices[0])] % (2 * bias);
    for (uint32_t i = 0; i < DATUM_LONGWORDS; i++) {
        const uint32_t pattern = random_pattern(generator);
        datum.longwords[i] = pattern << 16 | pattern >> 16;
    }
    const bool negative = one_in(generator, exponent == 0 ? 6 : 2);
    datum.longwords[0] &= ~(0xFFFFU >> shift << shift);
    datum.longwords[0] |= exponent << shift | (negative ? 0x8000 : 0);
    return datum;
}

/* Mostly one letter, so that comparisons and searches go some way. */
static uint8_t random_character(Generator *generator, uint32_t rarity)
{
    static const uint8_t others[] = {'b', 0, 0x80, 0xFF};
    return one_in(generator, rarity) ? others[below(generator, sizeof others)] : 'a';
}

/* Mostly up to `limit`, and now and then too large. */
static uint32_t nearly_legal(Generator *generator, uint32_t limit)
{
    return one_in(generator, 50) ? limit + 1 + below(generator, 8) : below(generator, limit + 1);
}

static uint32_t random_for_role(Generator *generator, char role)
{
    static const uint8_t harmless_registers[] = {IPR_KSP,  IPR_ESP,  IPR_SSP,  IPR_USP, IPR_P0BR,
                                                 IPR_P0LR, IPR_P1BR, IPR_P1LR, IPR_IPL, IPR_ASTLVL,
                                                 IPR_SIRR, IPR_SISR, IPR_TBIS, IPR_TBIA};
    switch (role) {
    case 'l':
        return generator->last_length = below(generator, one_in(generator, 4) ? 280 : 12);
    case 'd':
        return generator->last_length = nearly_legal(generator, 31);
    case 'g':
        return generator->last_length =
                   one_in(generator, 8) ? nearly_legal(generator, 31) : below(generator, 5);
    case 'k':
        return random_character(generator, 2);
    case 'n':
        return one_in(generator, 8) ? random_long(generator) : below(generator, 70) - 35;
    case 'r':
        return below(generator, 10);
    case 'f':
        return one_in(generator, 4) ? below(generator, 128) - 64 : below(generator, 32);
    case 'z':
        return nearly_legal(generator, 32);
    case 'w':
        return nearly_legal(generator, 0xFF);
    default:
        return harmless_registers[below(generator, sizeof harmless_registers)];
    }
}

Datum random_datum(Generator *generator, DataType type, char role)
{
    const uint32_t size = type_size(type);
    Datum datum;
    if (role != '.') {
        datum = (Datum){{random_for_role(generator, role)}};
    } else {
        datum =
            is_floating(type) ? random_floating(generator, type) : random_integer(generator, size);
    }
    datum.longwords[0] &= size_mask(size < SIZE_LONG ? size : SIZE_LONG);
    for (uint32_t i = (size + SIZE_LONG - 1) / SIZE_LONG; i < DATUM_LONGWORDS; i++) {
        datum.longwords[i] = 0;
    }
    if (role == '.') {
        generator->last_datum = datum;
    }
    return datum;
}

static void append(Content *content, uint32_t byte)
{
    content->bytes[content->length++] = (uint8_t)byte;
}

/* The units come last. Often there are leading zeros, and runs of nines. */
static void append_digits(Generator *generator, Content *content, uint32_t count, uint32_t zero)
{
    const uint32_t significant = one_in(generator, 2) ? count : below(generator, count + 1);
    const uint32_t usual = one_in(generator, 2) ? 9 : 0;
    const uint32_t rarity = one_in(generator, 3) ? 12 : 1;
    for (uint32_t left = count; left > 0; left--) {
        const uint32_t digit = one_in(generator, rarity) ? below(generator, 10) : usual;
        append(content, zero + (left > significant ? 0 : digit));
    }
}

static void append_packed(Generator *generator, Content *content, uint32_t count)
{
    Content nibbles = {.length = count % 2 == 0};
    append_digits(generator, &nibbles, count, 0);
    append(&nibbles, 0xA + below(generator, 6));
    for (uint32_t i = 0; i < nibbles.length; i += 2) {
        append(content, (uint32_t)nibbles.bytes[i] << 4 | nibbles.bytes[i + 1]);
    }
}

static void append_text(Generator *generator, Content *content, uint32_t count, bool has_sign)
{
    if (has_sign) {
        append(content, (uint8_t) "+- -"[below(generator, 4)]);
    }
    append_digits(generator, content, count, '0');
    if (content->length != 0 && one_in(generator, 30)) {
        const uint32_t place = below(generator, content->length);
        content->bytes[place] = (uint8_t)random_long(generator);
    }
}

/* Its operators nearly always take the source's digits exactly, and reach back only a little. */
static void append_pattern(Generator *generator, Content *content, uint32_t digits)
{
    if (one_in(generator, 3)) {
        digits = 1 + below(generator, 31);
        append(content, 0x47);
        append(content, one_in(generator, 40) ? 32 * below(generator, 2) : digits);
    }
    digits += one_in(generator, 20) ? below(generator, 3) : 0;
    digits -= digits != 0 && one_in(generator, 40);
    uint32_t written = 0;
    for (uint32_t extras = below(generator, 8); digits != 0 || extras != 0;) {
        if (digits != 0 && (extras == 0 || one_in(generator, 2))) {
            const uint32_t count = 1 + below(generator, digits < 15 ? digits : 15);
            append(content, (one_in(generator, 2) ? 0x90 : 0xA0) | count);
            digits -= count;
            written += count;
            continue;
        }
        extras--;
        const uint32_t kind = below(generator, 4);
        if (kind == 0) {
            append(content, one_in(generator, 40) ? 0x05 + below(generator, 0x3B)
                                                  : 0x01 + below(generator, 4));
        } else if (kind == 1) {
            append(content, 0x80 | (one_in(generator, 40) ? 0 : 1 + below(generator, 6)));
        } else if (kind == 2 && written != 0) {
            append(content, 0x45 + below(generator, 2));
            append(content, one_in(generator, 40) ? 0 : 1 + below(generator, written));
        } else {
            append(content, 0x40 + below(generator, 5));
            append(content, random_long(generator));
        }
    }
    append(content, 0);
}

static void append_coefficients(Generator *generator, Content *content, DataType type)
{
    const uint32_t count = generator->last_length < 32 ? generator->last_length + 1 : 1;
    for (uint32_t term = 0; term < count; term++) {
        const Datum datum = random_datum(generator, type, '.');
        for (uint32_t i = 0; i < type_size(type); i++) {
            append(content, datum.longwords[i / SIZE_LONG] >> 8 * (i % SIZE_LONG));
        }
    }
}

static void append_characters(Generator *generator, Content *content, uint32_t count)
{
    const uint32_t rarity = one_in(generator, 2) ? 3 : 2 * count + 1;
    while (content->length < count) {
        append(content, random_character(generator, rarity));
    }
}

/* Builds a ring of one to three entries, and returns the first. */
static uint32_t random_queue(Generator *generator, bool relative, bool across)
{
    const uint32_t count = 1 + below(generator, 3);
    uint32_t entries[3];
    for (uint32_t i = 0; i < count; i++) {
        entries[i] = allocate(generator, SIZE_QUAD, relative ? SIZE_QUAD : 1, across && i == 0);
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t base = relative ? entries[i] : 0;
        const uint32_t flaw =
            relative && i == 0 && one_in(generator, 10) ? 1U << below(generator, 3) : 0;
        poke_long(generator, entries[i], entries[(i + 1) % count] - base + flaw);
        poke_long(generator, entries[i] + SIZE_LONG, entries[(i + count - 1) % count] - base);
    }
    return entries[0];
}

static void make_content(Generator *generator, const Opcode *opcode, char role, Content *content)
{
    const uint32_t length = generator->last_length;
    switch (role) {
    case 'p':
    case 'P':
        append_packed(generator, content, length);
        break;
    case 's':
    case 't':
        append_text(generator, content, length, role == 's');
        break;
    case 'S':
        while (content->length < 256) {
            append(content, content->length % 10 << 4 | (9 + below(generator, 7)));
        }
        break;
    case 'e':
        append_pattern(generator, content, length);
        break;
    case 'y':
        append_coefficients(generator, content, opcode->operands[0].type);
        break;
    case 'm':
        append(content, random_long(generator));
        append(content, random_long(generator) & (one_in(generator, 20) ? 0xFF : 0xCF));
        break;
    case 'T':
        append_characters(generator, content, 256);
        break;
    default:
        append_characters(generator, content, role == 'E' ? 128 : length);
    }
}

uint32_t random_target(Generator *generator, const Opcode *opcode, char role, bool across)
{
    if (role == 'q' || role == 'h') {
        return random_queue(generator, role == 'h', across);
    }
    if (role == 'Q') {
        return allocate(generator, SIZE_QUAD, one_in(generator, 20) ? 1 : SIZE_QUAD, across);
    }
    if (role == 'o' && !generator->recipe->directed && one_in(generator, 3)) {
        /* A move over its own instruction could not be resumed. */
        const uint32_t address = generator->last_string + below(generator, 16) - 8;
        const uint32_t pc = generator->initial[PC];
        if (pc - address >= generator->last_length && address - pc >= INSTRUCTION_BYTES_LIMIT) {
            return address;
        }
    }
    Content content;
    content.length = 0;
    make_content(generator, opcode, role, &content);
    generator->last_string = allocate(generator, content.length, 1, across);
    poke(generator, generator->last_string, content.bytes, content.length);
    return generator->last_string;
}
