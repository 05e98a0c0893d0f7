/* Every view at every size: no text is cut off, leaves the picture, or lies on other text. */
#include <stdlib.h>
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/display/views.h"
#include "tests/display/flaws.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

#define HUGE_HOGS                                                                                  \
    "memhog 12000 99 & memhog 12000 99 & memhog 12000 99 & memhog 12000 99 & memhog 12000 99 & "   \
    "memhog 6000 99 &\r"

static const char *const sizes[] = {"1280x720",  "1366x768",  "1920x1080",
                                    "1280x1024", "2560x1080", "3840x2160"};

/* With large type each pane shows by itself. */
static int flaws_in_large_type(Display *display, Canvas *canvas, const char *moment)
{
    Ui *ui = &display->ui;
    Error error;
    int flaws = 0;
    ck_assert(display_command(display, 2, (const char *const[]){"size", sizes[0]}, stdout, &error));
    ui->magnification = 2;
    for (ui->view = 0; ui->view < VIEW_COUNT; ui->view++) {
        for (ui->front_pane = 0; ui->front_pane < PANE_COUNT; ui->front_pane++) {
            if (view_has_pane(ui->view, ui->front_pane)) {
                ck_assert(display_compose(display, canvas, &error));
                flaws += count_flaws(canvas, 0, moment);
            }
        }
    }
    ui->magnification = 1;
    return flaws;
}

static int flaws_of_every_view(Display *display, const char *moment)
{
    Canvas canvas = {0};
    Error error;
    int flaws = flaws_in_large_type(display, &canvas, moment);
    for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++) {
        ck_assert(display_command(display, 2, (const char *const[]){"size", sizes[size]}, stdout,
                                  &error));
        for (View view = 0; view < VIEW_COUNT; view++) {
            char where[80];
            snprintf(where, sizeof where, "%s, %s, %s", moment, sizes[size],
                     display_view_names[view]);
            display->ui.view = view;
            display->ui.colouring = (Colouring)(size % COLOURING_COUNT);
            ck_assert_msg(display_compose(display, &canvas, &error), "%s", error.message);
            flaws += count_flaws(&canvas, 0, where);
        }
        const size_t beneath = canvas.mark_count;
        for (Overlay overlay = OVERLAY_KEYS; overlay <= OVERLAY_ADDRESS; overlay++) {
            display->ui.overlay = overlay;
            ck_assert(display_compose(display, &canvas, &error));
            flaws += count_flaws(&canvas, beneath, sizes[size]);
        }
        display->ui.overlay = OVERLAY_NONE;
    }
    canvas_release(&canvas);
    return flaws;
}

START_TEST(every_view_is_tidy)
{
    const bool small = _i == 0;
    Guest guest = guest_create(small ? "1M" : "64M", small ? "detailed" : "fast");
    Display *display = display_create(guest.observer);
    int flaws = flaws_of_every_view(display, "at power-up");
    guest_await_prompt(&guest);
    flaws += flaws_of_every_view(display, "idle");
    guest_type(&guest, small ? MAPPER SIX_HOGS : HUGE_HOGS);
    guest_run(&guest, small ? 45 : 200);
    ck_assert_uint_gt(model_find_counter(observer_model(guest.observer), "scan")->value, 0);
    flaws += flaws_of_every_view(display, "paging");
    display->ui.selection = display->ui.latest_fault;
    flaws += flaws_of_every_view(display, "with a page selected");
    display->ui.selection.kind = SELECTED_PROCESS;
    flaws += flaws_of_every_view(display, "with a process selected");
    ck_assert_int_eq(flaws, 0);
    display_destroy(display);
    guest_destroy(&guest);
}
END_TEST

/* Repainting only the tiles that changed must leave no trace of earlier pictures. */
START_TEST(a_repainted_picture_equals_a_fresh_one)
{
    Guest guest = guest_create("1M", "fast");
    Display *display = display_create(guest.observer);
    Canvas kept = {0};
    Error error;
    guest_await_prompt(&guest);
    guest_type(&guest, SIX_HOGS);
    for (int frame = 0; frame < 5 * VIEW_COUNT; frame++) {
        Canvas fresh = {0};
        guest_run(&guest, 0.5);
        display->ui.view = (View)(frame / 5);
        ck_assert(display_compose(display, &kept, &error));
        canvas_paint(&kept);
        ck_assert(display_compose(display, &fresh, &error));
        canvas_paint(&fresh);
        ck_assert_msg(
            memcmp(kept.pixels, fresh.pixels, sizeof(uint32_t) * LEAST_WIDTH * LEAST_HEIGHT) == 0,
            "frame %d differs", frame);
        canvas_release(&fresh);
    }
    ck_assert(display_compose(display, &kept, &error));
    canvas_paint(&kept);
    for (int i = 0; i < kept.tile_columns * kept.tile_rows; i++) {
        ck_assert(!kept.tiles[i].changed);
    }
    canvas_release(&kept);
    display_destroy(display);
    guest_destroy(&guest);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_view_is_tidy, 0, 2);
    tcase_add_test(tests, a_repainted_picture_equals_a_fresh_one);
}
