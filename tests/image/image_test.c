/* Image files as people have them, and their snapshots and history. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "emu/ffs/drive_choice.h"
#include "tests/dev/rig.h"

enum { SIZE = 16 * SECTOR_SIZE };

static Error error;

static Image *open_image(const char *path, ImageMode mode)
{
    Image *image = image_open(path, mode, &error);
    ck_assert_msg(image != NULL, "%s", error.message);
    return image;
}

static void write_text(Image *image, uint64_t offset, const char *text)
{
    ck_assert_msg(image_write(image, offset, text, strlen(text), &error), "%s", error.message);
}

static void expect_text(const Image *image, uint64_t offset, const char *expected)
{
    char text[32] = "";
    ck_assert(image_read(image, offset, text, sizeof text - 1, &error));
    ck_assert_str_eq(text, expected);
}

static void append_footer(const char *path, const char *drive)
{
    uint8_t footer[SECTOR_SIZE] = "simh";
    memcpy(footer + 68, drive, strlen(drive) + 1);
    const uLong crc = crc32(0, footer, 508);
    for (int i = 0; i < 4; i++) {
        footer[508 + i] = (uint8_t)(crc >> (24 - 8 * i));
    }
    FILE *file = fopen(path, "ab");
    ck_assert_uint_eq(fwrite(footer, 1, sizeof footer, file), sizeof footer);
    fclose(file);
}

static void put_sparse_file(const char *path, uint64_t size)
{
    put_file(path, "", 0);
    ck_assert_int_eq(truncate(path, (off_t)size), 0);
}

static void put_compressed_file(const char *path, const uint8_t *bytes, unsigned size)
{
    gzFile file = gzopen(path, "wb");
    ck_assert_int_eq(gzwrite(file, bytes, size), size);
    gzclose(file);
}

START_TEST(a_short_file_reads_as_zeros_and_grows_only_when_written)
{
    put_file("dé jà", "short", 5);
    Image *image = open_image("dé jà", IMAGE_WRITABLE);
    expect_text(image, 0, "short");
    expect_text(image, 100000000, "");
    ck_assert_uint_eq(file_size("dé jà"), 5);
    write_text(image, 100000000, "far");
    ck_assert_uint_eq(file_size("dé jà"), 100000003);
    struct stat status;
    stat("dé jà", &status);
    ck_assert_int_lt(status.st_blocks, 1000);
    image_close(image);
}
END_TEST

START_TEST(a_footer_is_no_data_and_stays_at_the_end)
{
    put_sparse_file("disk", SIZE);
    append_footer("disk", "RM03");
    for (uint64_t end = SIZE; end < SIZE + 2000; end += 700) {
        Image *image = open_image("disk", IMAGE_WRITABLE);
        ck_assert_pstr_eq(image_footer_drive(image), "rm03");
        ck_assert_uint_eq(image_length(image), end);
        expect_text(image, end, "");
        write_text(image, end + 699, "x");
        expect_text(image, end, "");
        image_close(image);
    }
    ck_assert_uint_eq(file_size("disk"), SIZE + 2100 + SECTOR_SIZE);
}
END_TEST

START_TEST(a_last_sector_with_a_wrong_crc_is_data)
{
    put_file("disk", (const char[SECTOR_SIZE]){"simh"}, SECTOR_SIZE);
    Image *image = open_image("disk", IMAGE_WRITABLE);
    ck_assert_ptr_null(image_footer_drive(image));
    expect_text(image, 0, "simh");
    image_close(image);
}
END_TEST

START_TEST(a_compressed_file_runs_on_an_overlay)
{
    static const uint8_t bytes[300000] = {[200000] = 'z'};
    put_compressed_file("disk.gz", bytes, sizeof bytes);
    const uint64_t size = file_size("disk.gz");
    Image *image = open_image("disk.gz", IMAGE_WRITABLE);
    ck_assert_int_eq(image_mode(image), IMAGE_OVERLAY);
    ck_assert_uint_eq(image_length(image), sizeof bytes);
    write_text(image, 200001, "ip");
    expect_text(image, 200000, "zip");
    image_close(image);
    ck_assert_uint_eq(file_size("disk.gz"), size);
    ck_assert_int_eq(truncate("disk.gz", (off_t)size - 20), 0);
    ck_assert_ptr_null(image_open("disk.gz", IMAGE_WRITABLE, &error));
    ck_assert_contains(error.message, "disk.gz: the gzip data is cut short");
}
END_TEST

START_TEST(a_read_only_file_is_write_locked_but_takes_an_overlay)
{
    put_file("disk", "old", 3);
    chmod("disk", 0444);
    Image *locked = open_image("disk", IMAGE_WRITABLE);
    Image *overlay = open_image("disk", IMAGE_OVERLAY);
    ck_assert_int_eq(image_mode(locked), IMAGE_READ_ONLY);
    ck_assert(!image_write(locked, 0, "new", 3, &error));
    write_text(overlay, 510, "across");
    expect_text(overlay, 0, "old");
    expect_text(overlay, 510, "across");
    ck_assert_uint_eq(file_size("disk"), 3);
    image_close(locked);
    image_close(overlay);
}
END_TEST

START_TEST(a_writer_has_the_file_to_itself)
{
    put_file("disk", "", 0);
    Image *writer = open_image("disk", IMAGE_WRITABLE);
    ck_assert_ptr_null(image_open("disk", IMAGE_WRITABLE, &error));
    ck_assert_contains(error.message, "disk: is locked");
    ck_assert_ptr_null(image_open("disk", IMAGE_OVERLAY, &error));
    image_close(writer);
    image_close(open_image("disk", IMAGE_WRITABLE));
}
END_TEST

START_TEST(a_refused_write_is_held_until_there_is_room)
{
    put_sparse_file("disk", SIZE);
    if (_i == 1) {
        append_footer("disk", "RP06");
    }
    Image *image = open_image("disk", IMAGE_WRITABLE);
    limit_file_size(1000000);
    ck_assert(!image_write(image, 999998, "held", 4, &error));
    ck_assert_contains(error.message, "make room");
    ck_assert(!image_flush(image, &error));
    expect_text(image, 999998, "held");
    limit_file_size(UINT64_MAX);
    ck_assert(image_retry(image, &error));
    image_close(image);
    image = open_image("disk", IMAGE_READ_ONLY);
    expect_text(image, 999998, "held");
    ck_assert_uint_eq(image_length(image), 1000002);
    image_close(image);
}
END_TEST

/* Which drive */

static const struct {
    uint64_t sectors;
    const char *footer;
    uint32_t heads; /* of the file system, if any */
    uint32_t track;
    DiskBus bus;
    const char *wanted;
    const char *outcome;
} choices[] = {
    {0, .outcome = "rp06 by default"},
    {0, .bus = DISK_BUS_MSCP, .outcome = "ra81 by default"},
    {131680, .outcome = "rm03 from its size"},
    {400176, .outcome = "ra60 from its size"},
    {131680, "RM05", 14, 51, .outcome = "rm05 from its footer"},
    {100, "RD54", .bus = DISK_BUS_MSCP, .outcome = "ra81 by default"},
    {100, NULL, 14, 51, .outcome = "ra81 from its file system's geometry"},
    {100, NULL, 32, 50, .outcome = "rp07 from its file system's geometry"},
    {100, NULL, 14, 51, DISK_BUS_MASSBUS, .outcome = "rp06 by default"},
    {400000, .bus = DISK_BUS_MASSBUS, .outcome = "rm05 by default"},
    {100, "RM05", .wanted = "RP04", .outcome = "rp04 as asked"},
    {131681, .wanted = "rm03", .outcome = "more than an rm03 holds"},
    {1100000, .bus = DISK_BUS_MASSBUS, .outcome = "attach it as ra0"},
    {1216666, .outcome = "ra92 by default"},
    {100, NULL, 4, 42, .outcome = "ra60 from its file system's geometry"},
    {2940952, .outcome = "larger than any drive"},
    {0, .wanted = "rk05", .outcome = "no drive type; use one of rp04,"},
    {0, .bus = DISK_BUS_MSCP, .wanted = "rp06",
     .outcome = "other disk controller; use one of ra60"},
};

START_TEST(the_drive_comes_from_the_footer_the_size_or_the_geometry)
{
    put_sparse_file("disk", choices[_i].sectors * SECTOR_SIZE);
    if (choices[_i].footer != NULL) {
        append_footer("disk", choices[_i].footer);
    }
    Image *image = open_image("disk", IMAGE_OVERLAY);
    if (choices[_i].heads != 0) {
        write_text(image, 8192 + 164, (const char[]){(char)choices[_i].heads, 0});
        write_text(image, 8192 + 168, (const char[]){(char)choices[_i].track, 0});
        write_text(image, 8192 + 1372, "\x54\x19\x01");
    }
    DriveChoice choice;
    if (disk_choose_drive(image, choices[_i].bus, choices[_i].wanted, &choice, &error)) {
        snprintf(error.message, sizeof error.message, "%s %s", choice.type->name, choice.reason);
    }
    ck_assert_contains(error.message, choices[_i].outcome);
    image_close(image);
}
END_TEST

/* Snapshots and history */

START_TEST(the_digest_follows_writes_as_if_it_were_made_afresh)
{
    put_pattern_file("disk", SIZE, 1);
    Image *image = open_image("disk", IMAGE_WRITABLE);
    uint64_t digests[3];
    ck_assert(image_file_digest(image, &digests[0], &error));
    write_text(image, 510, "across");
    write_text(image, 5000000, "beyond");
    ck_assert(image_file_digest(image, &digests[1], &error));
    image_close(image);
    image = open_image("disk", IMAGE_READ_ONLY);
    ck_assert(image_file_digest(image, &digests[2], &error));
    ck_assert_uint_ne(digests[0], digests[1]);
    ck_assert_uint_eq(digests[1], digests[2]);
    image_close(image);
}
END_TEST

START_TEST(saved_changes_are_restored_onto_the_same_file_only)
{
    put_file("disk", "base", 4);
    Image *image = open_image("disk", IMAGE_OVERLAY);
    write_text(image, 1024, "saved");
    uint8_t *saved = NULL;
    size_t size = 0;
    ck_assert(image_save(image, &saved, &size, &error));
    write_text(image, 0, "later");
    for (size_t i = 0; i < 40; i++) {
        saved[i] ^= 0x80;
        /* A length within the last sector, or a sector a little further on, is no damage. */
        ck_assert(!image_can_restore(image, saved, size, &error) || i == 16 || i == 32 || i == 33);
        saved[i] ^= 0x80;
        ck_assert(!image_restore(image, saved, size - i - 1, &error));
    }
    expect_text(image, 0, "later");
    ck_assert(image_restore(image, saved, size, &error));
    expect_text(image, 0, "base");
    expect_text(image, 1024, "saved");
    image_close(image);
    put_file("disk", "bass", 4);
    image = open_image("disk", IMAGE_OVERLAY);
    ck_assert(!image_restore(image, saved, size, &error));
    ck_assert_contains(error.message, "disk: has changed since");
    image_close(image);
    free(saved);
}
END_TEST

/* The same story told with whole copies. */
enum { MARKS = 400 };

typedef struct Contents {
    uint8_t bytes[SIZE];
    uint64_t length;
} Contents;

typedef struct Story {
    Image *image;
    Contents present;
    Contents shown;
    Contents marked[MARKS];
    bool is_kept[MARKS];
    uint32_t next_mark;
    uint32_t visited; /* MARKS in the present */
} Story;

static void write_in_story(Story *story, const uint8_t *dice)
{
    const uint32_t offset = dice[1] * 29U;
    fill_pattern(story->shown.bytes + offset, dice[2] * 3U + 1, dice[3]);
    ck_assert(
        image_write(story->image, offset, story->shown.bytes + offset, dice[2] * 3U + 1, &error));
    if (offset + dice[2] * 3U + 1 > story->shown.length) {
        story->shown.length = offset + dice[2] * 3U + 1;
    }
}

static void advance_story(Story *story, const uint8_t *dice)
{
    const uint32_t mark = dice[1] % (story->next_mark + 1);
    const uint32_t action = dice[0] % 12;
    if (action < 2 && story->visited == MARKS) {
        ck_assert(image_mark(story->image, story->next_mark, &error));
        story->marked[story->next_mark] = story->shown;
        story->is_kept[story->next_mark++] = true;
    } else if (action == 2) {
        image_forget_mark(story->image, mark);
        story->is_kept[mark] = mark == story->visited;
    } else if (action == 3 || action == 4) {
        ck_assert_int_eq(image_visit(story->image, mark), story->is_kept[mark]);
        story->visited = story->is_kept[mark] ? mark : story->visited;
        story->shown = story->is_kept[mark] ? story->marked[mark] : story->shown;
    } else if (action == 5 || action == 6) {
        image_return(story->image);
        story->shown = story->present;
        story->visited = MARKS;
    } else if (action == 7) {
        ck_assert(image_adopt(story->image, &error));
        for (uint32_t later = story->visited + 1; later < MARKS; later++) {
            story->is_kept[later] = false;
        }
        story->visited = MARKS;
    } else {
        write_in_story(story, dice);
    }
    story->present = story->visited == MARKS ? story->shown : story->present;
}

START_TEST(going_back_shows_the_past_and_leaves_the_file_in_the_present)
{
    static Story story = {.visited = MARKS};
    uint8_t dice[MARKS][4];
    const bool writes_file = _i % 2 == 0;
    fill_pattern(dice[0], sizeof dice, (uint32_t)_i);
    put_file("disk", "", 0);
    story.image = open_image("disk", writes_file ? IMAGE_WRITABLE : IMAGE_OVERLAY);
    for (uint32_t step = 0; step < MARKS - 1; step++) {
        uint8_t bytes[SIZE];
        advance_story(&story, dice[step]);
        ck_assert(image_read(story.image, 0, bytes, SIZE, &error));
        ck_assert_mem_eq(bytes, story.shown.bytes, SIZE);
        ck_assert_uint_eq(image_length(story.image), story.shown.length);
        const size_t size = get_file("disk", bytes, SIZE);
        ck_assert_uint_eq(size, writes_file ? story.present.length : 0);
        ck_assert_mem_eq(bytes, story.present.bytes, size);
    }
    image_close(story.image);
}
END_TEST

/* Transactions */

/* The file is replaced if it has one name, and changed in place if it has two. */
START_TEST(a_transaction_keeps_the_footer_and_the_names)
{
    const uint64_t end = _i / 2 == 0 ? SIZE + 100 : 3 * SIZE;
    put_pattern_file("disk", SIZE + 100, 1);
    append_footer("disk", "RM03");
    ck_assert(_i % 2 == 0 || link("disk", "twin") == 0);
    Image *image = open_image("disk", IMAGE_WRITABLE);
    image_begin_transaction(image);
    ck_assert(image_write(image, end - 4, "end", 4, &error));
    ck_assert_uint_eq(file_size("disk"), SIZE + 100 + SECTOR_SIZE);
    ck_assert_msg(image_commit_transaction(image, &error), "%s", error.message);
    image_close(image);
    image = open_image(_i % 2 == 0 ? "disk" : "twin", IMAGE_READ_ONLY);
    ck_assert_pstr_eq(image_footer_drive(image), "rm03");
    ck_assert_uint_eq(image_length(image), end);
    expect_text(image, end - 4, "end");
    expect_text(image, SIZE + 100, "");
    expect_text(image, SIZE + 100 + 508, "");
    image_close(image);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, a_refused_write_is_held_until_there_is_room, 0, 2);
    tcase_add_loop_test(tests, the_drive_comes_from_the_footer_the_size_or_the_geometry, 0,
                        sizeof choices / sizeof choices[0]);
    tcase_add_loop_test(tests, going_back_shows_the_past_and_leaves_the_file_in_the_present, 0, 6);
    tcase_add_loop_test(tests, a_transaction_keeps_the_footer_and_the_names, 0, 4);
    tcase_add_test(tests, a_short_file_reads_as_zeros_and_grows_only_when_written);
    tcase_add_test(tests, a_footer_is_no_data_and_stays_at_the_end);
    tcase_add_test(tests, a_last_sector_with_a_wrong_crc_is_data);
    tcase_add_test(tests, a_compressed_file_runs_on_an_overlay);
    tcase_add_test(tests, a_read_only_file_is_write_locked_but_takes_an_overlay);
    tcase_add_test(tests, a_writer_has_the_file_to_itself);
    tcase_add_test(tests, the_digest_follows_writes_as_if_it_were_made_afresh);
    tcase_add_test(tests, saved_changes_are_restored_onto_the_same_file_only);
}
