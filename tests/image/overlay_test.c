/* Overlays and the past, where they outgrow their budget of memory. */
#include <stdlib.h>

#include "emu/media/image.h"
#include "emu/media/sector.h"
#include "tests/dev/rig.h"

enum { SIZE = 1024 * 1024, LONGEST_WRITE = 70000, MARKS = 6 };

static Error error;

static void expect_contents(const Image *image, const uint8_t *expected)
{
    static uint8_t found[SIZE];
    ck_assert_msg(image_read(image, 0, found, SIZE, &error), "%s", error.message);
    ck_assert(memcmp(found, expected, SIZE) == 0);
}

/* Writes of any size at any place, to the image and to a plain copy of it. */
static void scribble(Image *image, uint8_t *copy, uint32_t seed)
{
    uint32_t dice[12][2];
    fill_pattern((uint8_t *)dice, sizeof dice, seed);
    for (size_t i = 0; i < sizeof dice / sizeof *dice; i++) {
        const size_t offset = dice[i][0] % (SIZE - LONGEST_WRITE);
        const size_t size = dice[i][1] % (i % 2 != 0 ? LONGEST_WRITE : 600);
        fill_pattern(copy + offset, size, dice[i][0]);
        ck_assert(image_write(image, offset, copy + offset, size, &error));
    }
}

/* With no memory, with a little, and with no folder for a temporary file. */
static const struct {
    size_t room;
    const char *folder;
} hosts[] = {{0, "."}, {300000, "."}, {0, "absent"}};

START_TEST(the_contents_do_not_depend_on_where_they_are_kept)
{
    static uint8_t copies[MARKS + 1][SIZE];
    const size_t others = IMAGE_BUDGET_BYTES - hosts[_i / 2].room;
    ImageBudget budget = {.used = others};
    setenv("TMPDIR", hosts[_i / 2].folder, 1);
    put_file("disk", "", 0);
    memset(copies[0], 0, SIZE);
    Image *image = image_open("disk", _i % 2 != 0 ? IMAGE_WRITABLE : IMAGE_OVERLAY, &error);
    image_share_budget(image, &budget);
    for (uint32_t mark = 0; mark < MARKS; mark++) {
        ck_assert(image_mark(image, mark, &error));
        memcpy(copies[mark + 1], copies[mark], SIZE);
        scribble(image, copies[mark + 1], mark + 1);
    }
    expect_contents(image, copies[MARKS]);
    image_forget_mark(image, 3);
    image_forget_mark(image, 2);
    for (uint32_t mark = 0; mark < MARKS; mark++) {
        if (image_visit(image, mark)) {
            expect_contents(image, copies[mark]);
        }
    }
    ck_assert(image_visit(image, 4));
    scribble(image, copies[4], 99);
    uint8_t *saved = NULL;
    size_t size = 0;
    ck_assert(image_save(image, &saved, &size, &error) && image_adopt(image, &error));
    expect_contents(image, copies[4]);
    ck_assert(image_visit(image, 1));
    expect_contents(image, copies[1]);
    if (image_mode(image) == IMAGE_OVERLAY) {
        ck_assert(image_restore(image, saved, size, &error));
        expect_contents(image, copies[4]);
    }
    ck_assert_int_eq(budget.used <= IMAGE_BUDGET_BYTES, hosts[_i / 2].folder[0] == '.');
    image_close(image);
    ck_assert_uint_eq(budget.used, others);
    free(saved);
    unsetenv("TMPDIR");
}
END_TEST

START_TEST(images_that_share_a_budget_keep_to_it_together)
{
    static uint8_t bytes[SIZE];
    ImageBudget budget = {0};
    Image *images[2];
    put_file("disk", "", 0);
    fill_pattern(bytes, SIZE, 1);
    for (size_t i = 0; i < 2; i++) {
        images[i] = image_open("disk", IMAGE_OVERLAY, &error);
        image_share_budget(images[i], &budget);
        for (uint64_t part = 10; part-- > 0;) {
            ck_assert(image_write(images[i], part * SIZE, bytes, SIZE, &error));
        }
    }
    ck_assert_uint_le(budget.used, IMAGE_BUDGET_BYTES);
    for (size_t i = 0; i < 2; i++) {
        expect_contents(images[i], bytes);
        image_close(images[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_loop_test(tests, the_contents_do_not_depend_on_where_they_are_kept, 0,
                        2 * sizeof hosts / sizeof *hosts);
    tcase_add_test(tests, images_that_share_a_budget_keep_to_it_together);
}
