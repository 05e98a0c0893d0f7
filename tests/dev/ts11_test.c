#include "tests/dev/rig.h"

#define TSDB UNIBUS(0772520)
#define TSSR UNIBUS(0772522)

enum { PACKET = 0x21000, DATA = 0x21100, MESSAGE = 0x21200, BUFFER = 0x30000 };
enum { READ = 1, READ_BACK = 0401, REREAD = 01001, WRITE = 5, REWRITE = 01005, MARK = 011 };
enum { FORWARD = 010, BACK = 0410, FILES = 01010, FILES_BACK = 01410, REWIND = 02010 };
enum { SWAP = 010000, CHECKED = 040000, UNLOAD = 0412 };
enum { WELL = 0, ALERT = 2, REJECTED = 3, MOVED = 4, UNMOVED = 5, LOST = 6 };
enum { BOT = 02, ILC = 01000, NEF = 02000, WLE = 04000, RLL = 010000, LET = 020000 };
enum { RLS = 040000, TMK = 0100000, NEWS = 0177400 | BOT };

static void start(uint32_t header, uint32_t address, uint32_t size)
{
    set_memory(PACKET, 2, 0100200 | header);
    set_memory(PACKET + 2, 4, address);
    set_memory(PACKET + 6, 2, size);
    io_write(TSDB, (PACKET & 0xFFFF) | PACKET >> 16);
}

/* Returns the termination class. */
static uint32_t run(uint32_t header, uint32_t address, uint32_t size)
{
    start(header, address, size);
    ck_assert_uint_eq(io_read(TSSR) & 0200, 0);
    settle();
    ck_assert_uint_eq(take_unibus_interrupt(), 0224);
    return io_read(TSSR) >> 1 & 7;
}

static uint32_t news(void)
{
    return get_memory(MESSAGE + 6, 2) & NEWS;
}

static uint32_t residue(void)
{
    return get_memory(MESSAGE + 4, 2);
}

static void mount(const char *letters, ImageMode mode)
{
    if (letters != NULL) {
        put_tape("tape", letters);
    }
    attach("ts0", "tape", NULL, mode);
    map_unibus();
    ck_assert_uint_eq(run(READ, BUFFER, 100), REJECTED);
    ck_assert_uint_eq(io_read(TSSR) & 02000, 02000);
    set_memory(DATA, 4, MESSAGE);
    set_memory(DATA + 4, 4, 14 | 0200 << 16);
    ck_assert_uint_eq(run(4, DATA, 8), WELL);
    ck_assert_uint_eq(run(READ, BUFFER, 100), REJECTED);
    ck_assert_uint_eq(run(CHECKED | 017, 0, 0), WELL);
}

START_TEST(reads_tell_short_records_long_ones_marks_and_blank_tape)
{
    mount("abc|", IMAGE_READ_ONLY);
    ck_assert_uint_eq(run(READ, BUFFER, 100), WELL);
    ck_assert_uint_eq(run(READ, BUFFER + 100, 110), ALERT);
    ck_assert_uint_eq(news(), RLS);
    ck_assert_uint_eq(residue(), 10);
    ck_assert_uint_eq(run(READ, BUFFER + 200, 2), ALERT);
    ck_assert_uint_eq(news(), RLL);
    ck_assert_mem_eq(memory_at(BUFFER + 99), "ab", 2);
    ck_assert_mem_eq(memory_at(BUFFER + 199), "bcc\0", 4);
    ck_assert_uint_eq(run(READ, BUFFER, 100), ALERT);
    ck_assert_uint_eq(news(), TMK | RLS);
    ck_assert_uint_eq(run(READ, BUFFER, 100), LOST);
}
END_TEST

START_TEST(a_record_read_in_reverse_ends_with_the_buffer)
{
    mount("ab", IMAGE_READ_ONLY);
    run(FORWARD, 2, 0);
    ck_assert_uint_eq(run(REREAD, BUFFER + 200, 100), WELL);
    ck_assert_uint_eq(*memory_at(BUFFER + 200), 'b');
    ck_assert_uint_eq(run(READ_BACK, BUFFER, 102), ALERT);
    ck_assert_mem_eq(memory_at(BUFFER), "\0\0bb", 4);
}
END_TEST

START_TEST(spacing_stops_at_marks_and_at_the_beginning)
{
    mount("ab|c||d", IMAGE_READ_ONLY);
    ck_assert_uint_eq(run(BACK, 1, 0), REJECTED);
    ck_assert_uint_eq(run(FORWARD, 9, 0), ALERT);
    ck_assert_uint_eq(residue(), 6);
    ck_assert_uint_eq(run(FILES, 9, 0), ALERT);
    ck_assert_uint_eq(news(), TMK | LET | RLS);
    ck_assert_uint_eq(residue(), 7);
    ck_assert_uint_eq(run(BACK, 1, 0), ALERT);
    ck_assert_uint_eq(run(FILES_BACK, 2, 0), WELL);
    ck_assert_uint_eq(run(BACK, 9, 0), ALERT);
    ck_assert_uint_eq(news(), RLS | BOT);
    ck_assert_uint_eq(residue(), 7);
}
END_TEST

START_TEST(writes_can_swap_bytes_and_be_retried)
{
    mount("", IMAGE_WRITABLE);
    set_memory(BUFFER, 4, 0x64636261);
    ck_assert_uint_eq(run(WRITE, BUFFER, 3), WELL);
    ck_assert_uint_eq(run(WRITE, BUFFER, 1), WELL);
    ck_assert_uint_eq(run(SWAP | REWRITE, BUFFER, 4), WELL);
    ck_assert_uint_eq(run(MARK, 0, 0), WELL);
    uint8_t file[64];
    ck_assert_uint_eq(get_file("tape", file, sizeof file), 28);
    ck_assert_mem_eq(file, "\3\0\0\0abc\0\3\0\0\0\4\0\0\0badc\4\0\0\0\0\0\0\0", 28);
}
END_TEST

START_TEST(the_tape_moves_at_45_inches_a_second)
{
    mount("", IMAGE_WRITABLE);
    start(WRITE, 0, 36000 - 960);
    io_write(TSDB, 0);
    ck_assert_uint_eq(settle() / MILLISECONDS(1), 501);
    ck_assert_uint_eq(io_read(TSSR) & 0110200, 0110200);
    start(REWIND, 0, 0);
    ck_assert_uint_eq(settle() / MILLISECONDS(1), 147);
    ck_assert_uint_eq(news(), BOT);
}
END_TEST

START_TEST(what_cannot_be_done_is_rejected)
{
    mount("a", IMAGE_READ_ONLY);
    ck_assert_uint_eq(run(WRITE, BUFFER, 10), REJECTED);
    ck_assert_uint_eq(news(), WLE | NEF | BOT);
    ck_assert_uint_eq(run(2, 0, 0), REJECTED);
    ck_assert_uint_eq(news(), ILC | BOT);
    ck_assert_uint_eq(run(READ, 01000000, 10), REJECTED);
    ck_assert_uint_eq(run(READ, 0760000, 100), MOVED);
    ck_assert_uint_eq(io_read(TSSR) & 04000, 04000);
    ck_assert_uint_eq(run(UNLOAD, 0, 0), WELL);
    ck_assert_uint_eq(io_read(TSSR) & 0100, 0100);
    ck_assert_uint_eq(run(READ, BUFFER, 100), REJECTED);
}
END_TEST

START_TEST(a_record_marked_bad_is_a_data_error)
{
    put_file("tape", "\2\0\0\200hi\2\0\0\200", 10);
    mount(NULL, IMAGE_READ_ONLY);
    ck_assert_uint_eq(run(READ, BUFFER, 2), MOVED);
    ck_assert_mem_eq(memory_at(BUFFER), "hi", 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, reads_tell_short_records_long_ones_marks_and_blank_tape);
    tcase_add_test(tests, a_record_read_in_reverse_ends_with_the_buffer);
    tcase_add_test(tests, spacing_stops_at_marks_and_at_the_beginning);
    tcase_add_test(tests, writes_can_swap_bytes_and_be_retried);
    tcase_add_test(tests, the_tape_moves_at_45_inches_a_second);
    tcase_add_test(tests, what_cannot_be_done_is_rejected);
    tcase_add_test(tests, a_record_marked_bad_is_a_data_error);
}
