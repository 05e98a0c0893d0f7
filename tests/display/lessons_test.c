/* Each bundled lesson, played to its end and back, in both sizes of type. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/display/display_state.h"
#include "emu/display/lesson_menu.h"
#include "emu/display/lesson_player.h"
#include "tests/display/flaws.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

enum { BUNDLED_LESSONS = 8 };

typedef struct Classroom {
    Lesson *lesson;
    Guest guest;
    Display *display;
} Classroom;

static Classroom open_classroom(uint32_t index)
{
    const char *build = getenv("BUILD");
    Error error;
    setenv("STARVAX_DATADIR", build != NULL ? build : ".", 1);
    LessonMenu *menu = lesson_menu_create();
    ck_assert_uint_eq(menu->count, BUNDLED_LESSONS);
    Classroom room = {.lesson = lesson_load(menu->entries[index].name, &error)};
    free(menu);
    ck_assert_msg(room.lesson != NULL, "%s", error.message);
    room.guest =
        guest_create_with(room.lesson->memory, "detailed", room.lesson->boot_arguments, NULL);
    room.display = display_create(room.guest.observer);
    ck_assert(display_start_lesson(room.display, room.lesson, &error));
    return room;
}

static void close_classroom(Classroom *room)
{
    display_destroy(room->display);
    guest_destroy(&room->guest);
    lesson_destroy(room->lesson);
}

static LessonPage go_to(const Classroom *room, uint32_t step)
{
    LessonPlayer *player = room->display->ui.lesson;
    lesson_go_to(player, step);
    while (lesson_is_busy(player)) {
        lesson_work(player, 1);
    }
    const LessonPage page = lesson_page(player);
    ck_assert_msg(page.failure == NULL, "%s", page.failure);
    ck_assert_uint_eq(page.number, step + 1);
    return page;
}

/* What the step points at must be in sight, too. */
static int flaws_of_step(const Classroom *room, const LessonStep *step)
{
    Canvas canvas = {0};
    Error error;
    int flaws = 0;
    for (int size = 1; size <= 2; size++) {
        char where[2 * LESSON_TITLE_SIZE];
        snprintf(where, sizeof where, "%s, type %d", step->title, size);
        room->display->ui.magnification = size;
        room->display->ui.seeks_highlight = true;
        ck_assert_msg(display_compose(room->display, &canvas, &error), "%s", error.message);
        flaws += count_flaws(&canvas, 0, where);
        if (step->highlight.text[0] != '\0' && find_text(&canvas, step->highlight.text) == NULL) {
            fprintf(stderr, "%s: '%s' is not in sight\n", where, step->highlight.text);
            flaws++;
        }
    }
    canvas_release(&canvas);
    return flaws;
}

START_TEST(a_lesson_plays_to_its_end_and_back)
{
    Classroom room = open_classroom((uint32_t)_i);
    const uint32_t count = room.lesson->step_count;
    uint64_t cycles[LESSON_STEP_LIMIT];
    int flaws = 0;
    for (uint32_t step = 0; step < count; step++) {
        flaws += flaws_of_step(&room, go_to(&room, step).step);
        cycles[step] = session_cycle(room.guest.session);
    }
    for (uint32_t step = count; step-- > 0;) {
        go_to(&room, step);
        ck_assert_uint_eq(session_cycle(room.guest.session), cycles[step]);
        ck_assert_uint_eq(session_newest_cycle(room.guest.session), cycles[count - 1]);
    }
    ck_assert_int_eq(flaws, 0);
    close_classroom(&room);
}
END_TEST

/* The user types in the past, so that the later steps never happened; or all history is lost. */
START_TEST(next_and_back_work_whatever_the_user_has_done)
{
    Classroom room = open_classroom(1);
    Session *session = room.guest.session;
    char *caption = strdup(go_to(&room, 3).caption);
    const uint64_t cycle = session_cycle(session);
    go_to(&room, 0);
    ck_assert(session_go_to(session, session_cycle(session) / 2));
    guest_type(&room.guest, "ps\r");
    guest_run(&room.guest, 20);
    ck_assert_str_eq(go_to(&room, 3).caption, caption);
    ck_assert_uint_eq(session_cycle(session), cycle);

    char path[] = "/tmp/starvax-lesson-XXXXXX";
    guest_run(&room.guest, 1);
    close(mkstemp(path));
    ck_assert(session_save(session, path) && session_restore(session, path));
    remove(path);
    ck_assert_ptr_nonnull(strstr(go_to(&room, 2).caption, "read the page"));
    free(caption);
    close_classroom(&room);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_lesson_plays_to_its_end_and_back, 0, BUNDLED_LESSONS);
    tcase_add_test(tests, next_and_back_work_whatever_the_user_has_done);
}
