/* Compressed images: every kind is read whole, and no part of one is dropped in silence. */
#include <stdlib.h>
#include <unistd.h>

#include "emu/media/drive_type.h"
#include "emu/media/image.h"
#include "tests/dev/rig.h"
#include "tests/image/packer.h"

enum { SIZE = 150000, ROOM = 2 * SIZE };

static Error error;
static uint8_t plain[2 * SIZE];
static uint8_t packed[2 * ROOM];

/* Packs `size` bytes of `plain` in each of two members, and returns the size of one. */
static size_t pack_twice(int kind, size_t size)
{
    fill_pattern(plain, size / 2, 7);
    memcpy(plain + size, plain, size);
    const size_t used = pack_as((Compression)kind, plain, size, packed, ROOM);
    ck_assert_uint_ne(used, 0);
    memcpy(packed + used, packed, used);
    return used;
}

typedef enum Outcome { WHOLE, WARNED_OF, REFUSED, SILENTLY_WRONG } Outcome;

static Outcome open_packed(size_t packed_size, size_t plain_size)
{
    static uint8_t found[2 * SIZE];
    put_file("disk", packed, packed_size);
    Image *image = image_open("disk", IMAGE_WRITABLE, &error);
    if (image == NULL) {
        return REFUSED;
    }
    ck_assert_int_eq(image_mode(image), IMAGE_OVERLAY);
    ck_assert(image_read(image, 0, found, plain_size, &error));
    const bool is_whole =
        image_length(image) == plain_size && memcmp(found, plain, plain_size) == 0;
    const Outcome outcome = image_warning(image) != NULL ? WARNED_OF
                            : is_whole                   ? WHOLE
                                                         : SILENTLY_WRONG;
    image_close(image);
    return outcome;
}

START_TEST(each_kind_runs_on_an_overlay)
{
    ck_assert_int_eq(open_packed(pack_twice(_i, SIZE), SIZE), WHOLE);
}
END_TEST

/* compress has no end and no checksum, so nothing can be told of it. */
START_TEST(a_second_member_is_read_or_told_of)
{
    const size_t used = pack_twice(_i, SIZE);
    if (_i == COMPRESSION_COMPRESS) {
        return;
    }
    ck_assert_int_eq(open_packed(2 * used, 2 * SIZE), _i == COMPRESSION_LZMA ? WARNED_OF : WHOLE);
    packed[used + 1] ^= 0x10;
    const Outcome outcome = open_packed(2 * used, 2 * SIZE);
    ck_assert(outcome == WARNED_OF || outcome == REFUSED);
}
END_TEST

START_TEST(a_file_that_is_cut_short_is_never_taken_for_whole)
{
    enum { SMALL = 200, LONGEST_SIGNATURE = 14 };
    const size_t used = pack_twice(_i, SMALL);
    for (size_t size = LONGEST_SIGNATURE; size < 2 * used && _i != COMPRESSION_COMPRESS; size++) {
        const Outcome outcome = open_packed(size, size <= used ? SMALL : 2 * SMALL);
        ck_assert_msg(outcome != SILENTLY_WRONG, "%s, %zu of twice %zu bytes",
                      compression_name((Compression)_i), size, used);
    }
}
END_TEST

START_TEST(zeros_after_the_data_are_padding)
{
    const size_t used = pack_twice(COMPRESSION_GZIP, SIZE);
    memset(packed + used, 0, 1000);
    ck_assert_int_eq(open_packed(used + 1000, SIZE), WHOLE);
}
END_TEST

START_TEST(a_file_compressed_twice_is_unpacked_twice)
{
    static uint8_t inner[ROOM];
    const size_t used = pack_twice(LAST_PACKED_KIND, SIZE);
    memcpy(inner, packed, used);
    ck_assert_int_eq(open_packed(pack_as(COMPRESSION_GZIP, inner, used, packed, ROOM), SIZE),
                     WHOLE);
}
END_TEST

START_TEST(the_copy_is_made_in_tmpdir)
{
    setenv("TMPDIR", "absent", 1);
    ck_assert_int_eq(open_packed(pack_twice(COMPRESSION_GZIP, SIZE), SIZE), REFUSED);
    ck_assert_contains(error.message, "temporary file in absent");
    setenv("TMPDIR", ".", 1);
    ck_assert_int_eq(open_packed(pack_twice(COMPRESSION_GZIP, SIZE), SIZE), WHOLE);
    unsetenv("TMPDIR");
}
END_TEST

START_TEST(a_whole_drive_is_raw_whatever_its_first_bytes)
{
    put_file("disk", packed, pack_twice(LAST_PACKED_KIND, SIZE));
    ck_assert_int_eq(truncate("disk", (off_t)drive_type_bytes(drive_type_find("rm03"))), 0);
    Image *image = image_open("disk", IMAGE_WRITABLE, &error);
    ck_assert_int_eq(image_mode(image), IMAGE_WRITABLE);
    image_close(image);
}
END_TEST

void add_tests(TCase *tests)
{
    const int end = LAST_PACKED_KIND + 1;
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, each_kind_runs_on_an_overlay, COMPRESSION_GZIP, end);
    tcase_add_loop_test(tests, a_second_member_is_read_or_told_of, COMPRESSION_GZIP, end);
    tcase_add_loop_test(tests, a_file_that_is_cut_short_is_never_taken_for_whole, COMPRESSION_GZIP,
                        end);
    tcase_add_test(tests, zeros_after_the_data_are_padding);
    tcase_add_test(tests, a_file_compressed_twice_is_unpacked_twice);
    tcase_add_test(tests, the_copy_is_made_in_tmpdir);
    tcase_add_test(tests, a_whole_drive_is_raw_whatever_its_first_bytes);
}
