/* Tape images in each format, sound and damaged. */
#include "emu/media/tape.h"
#include "tests/dev/rig.h"

static Error error;

#define BYTES(text) text, sizeof(text) - 1
#define RECORD "\2\0\0\0hi\2\0\0\0"
#define MARK "\0\0\0\0"
#define GAP "\376\377\377\377"
#define HALF_GAP "\377\377"
#define END "\377\377\377\377"

static const struct {
    const char *bytes;
    size_t size;
    const char *objects; /* a record's length, b before a bad one's, and m for a mark; or NULL */
    const char *message; /* the warning or the refusal, if any */
} tapes[] = {
    {BYTES(""), "", NULL},
    {BYTES(MARK RECORD GAP RECORD END "junk"), "m22", NULL},
    {BYTES("\3\0\0\0odd\0\3\0\0\0" MARK), "3m", NULL},
    {BYTES(RECORD HALF_GAP GAP GAP RECORD MARK), "22m", NULL},
    {BYTES(MARK HALF_GAP GAP RECORD GAP HALF_GAP GAP MARK), "m2m", NULL},
    {BYTES(RECORD "\0\0\0\200\0\0\0\200\2\0\0\200??\2\0\0\200" MARK), "2b0b2m", NULL},
    {BYTES("\4\0\0\340reel\4\0\0\340" RECORD "\1\0\0\020p\0\1\0\0\020" RECORD), "22", NULL},
    {BYTES(RECORD "\1\0\0\160" MARK MARK "\1\0\0\160"), "2mm", NULL},
    {BYTES(RECORD MARK MARK "old data"), "2mm", "the 8 bytes after the marks that end the tape"},
    {BYTES(MARK MARK "old data"), "mm", "was probably written over"},
    {BYTES(RECORD "\2\0\0\0hi\3\0\0\0"), "2", "at byte 10: the lengths before and after"},
    {BYTES(RECORD "\2\0\0\0hi\2"), "2", "at byte 10: the file ends inside a record"},
    {BYTES(RECORD "\2\0"), "2", "at byte 10: the file ends inside a record's length"},
    {BYTES(RECORD "TEXT"), "2", "at byte 10: no record can have the length"},
    {BYTES(RECORD "\3\0\0\0odd\3\0\0\0" MARK RECORD), "23m2", "E11 format can only be read"},
    {BYTES("\2\0hi\3\0odd\0\0\0\2\0hi\0\0\0\0"), "23m2mm", "TPC format can only be read"},
    {BYTES("\2\0hi\2\0hi\377\377"), "22", "TPC format can only be read"},
    {BYTES("\2\0\0\0hi\2"), NULL, "before its first record"},
    {BYTES("texttext"), NULL, "a plain file"},
    {BYTES("\2\0\0\0\240\0hi\0\0\2\0\100\0"), NULL, "AWS"},
};

static void describe(TapeObject object, char *text, TapeDirection direction)
{
    char *end = text + strlen(text);
    const char *format = direction == TAPE_FORWARD ? "b0" : "0b";
    for (size_t i = 0; i < 2 && object.kind == TAPE_RECORD; i++) {
        if (format[i] == '0' || object.is_bad) {
            *end++ = format[i] == 'b' ? 'b' : (char)('0' + object.length);
        }
    }
    *end = object.kind == TAPE_MARK ? 'm' : '\0';
}

START_TEST(a_tape_reads_the_same_both_ways_up_to_any_damage)
{
    put_file("tape", tapes[_i].bytes, tapes[_i].size);
    Image *image = image_open("tape", IMAGE_WRITABLE, &error);
    const bool is_tape = tape_check(image, &error);
    const char *message = is_tape ? image_warning(image) : error.message;
    ck_assert_int_eq(is_tape, tapes[_i].objects != NULL);
    ck_assert_int_eq(message != NULL, tapes[_i].message != NULL);
    if (message != NULL && tapes[_i].message != NULL) {
        ck_assert_contains(message, tapes[_i].message);
        ck_assert_int_eq(image_mode(image) == IMAGE_READ_ONLY, strstr(message, "only be") != NULL);
    }
    char seen[2][16] = {{0}};
    TapeObject object = {0};
    for (int way = TAPE_FORWARD; is_tape && way <= TAPE_REVERSE; way++) {
        do {
            object = tape_next(image, object.beyond, (TapeDirection)way, &error);
            describe(object, seen[way], (TapeDirection)way);
        } while (object.kind == TAPE_RECORD || object.kind == TAPE_MARK);
    }
    if (is_tape) {
        const size_t length = strlen(seen[0]);
        ck_assert_str_eq(seen[0], tapes[_i].objects);
        ck_assert_int_eq(object.kind, TAPE_BEGINNING);
        ck_assert_uint_eq(strlen(seen[1]), length);
        for (size_t i = 0; i < length; i++) {
            ck_assert_int_eq(seen[1][i], seen[0][length - 1 - i]);
        }
    }
    image_close(image);
}
END_TEST

START_TEST(a_long_tpc_tape_reads_backward)
{
    enum { COUNT = 200 };
    uint8_t bytes[4 * COUNT + 2] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        bytes[4 * i] = 2;
    }
    put_file("tape", bytes, sizeof bytes);
    Image *image = image_open("tape", IMAGE_READ_ONLY, &error);
    ck_assert(tape_check(image, &error));
    ck_assert_ptr_null(image_warning(image));
    for (uint64_t i = COUNT; i > 0; i--) {
        ck_assert_uint_eq(tape_next(image, 4 * i, TAPE_REVERSE, &error).data, 4 * i - 2);
    }
    image_close(image);
}
END_TEST

START_TEST(gaps_are_passed_and_a_write_ends_the_tape)
{
    put_file("tape", BYTES(RECORD GAP RECORD RECORD RECORD));
    Image *image = image_open("tape", IMAGE_WRITABLE, &error);
    ck_assert_uint_eq(tape_next(image, 10, TAPE_FORWARD, &error).data, 18);
    ck_assert_uint_eq(tape_next(image, 14, TAPE_REVERSE, &error).data, 4);
    ck_assert_int_eq(tape_next(image, 0, TAPE_REVERSE, &error).kind, TAPE_BEGINNING);
    uint64_t position = 10;
    ck_assert(tape_write_record(image, &position, (const uint8_t *)"odd", 3, &error));
    ck_assert_uint_eq(position, 22);
    ck_assert_int_eq(tape_next(image, position, TAPE_FORWARD, &error).kind, TAPE_BLANK);
    ck_assert_uint_eq(tape_next(image, position, TAPE_REVERSE, &error).length, 3);
    ck_assert(tape_check(image, &error));
    ck_assert_ptr_null(image_warning(image));
    image_close(image);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, a_tape_reads_the_same_both_ways_up_to_any_damage, 0,
                        sizeof tapes / sizeof *tapes);
    tcase_add_test(tests, a_long_tpc_tape_reads_backward);
    tcase_add_test(tests, gaps_are_passed_and_a_write_ends_the_tape);
}
