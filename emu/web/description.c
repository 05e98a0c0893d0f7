#include "emu/web/description.h"

#include "emu/display/display_state.h"
#include "emu/display/lesson_player.h"
#include "emu/display/selection.h"

static void describe_lesson(const LessonPage *lesson)
{
    const LessonStep *step = lesson->step;
    printf("%s, %u of %u: %s\n", lesson->lesson->title, lesson->number, lesson->lesson->step_count,
           step->title);
    printf("%s%s%s\n", lesson->verdict, lesson->verdict[0] != '\0' ? " " : "", lesson->caption);
    if (step->choice_count != 0) {
        puts(step->question);
    }
    for (uint32_t i = 0; i < step->choice_count; i++) {
        printf("%c: %s\n", 'A' + (int)i, step->choices[i]);
    }
}

void describe_captions(WebPage *page)
{
    const Ui *ui = &page->display->ui;
    printf("The view is: %s. %s\n", display_view_names[ui->view], ui->notice);
    if (ui->lesson != NULL && !lesson_is_busy(ui->lesson)) {
        const LessonPage lesson = lesson_page(ui->lesson);
        if (lesson.failure != NULL) {
            puts(lesson.failure);
        } else if (lesson.step != NULL) {
            describe_lesson(&lesson);
        }
    }
    fflush(stdout);
}

void describe_story(WebPage *page)
{
    const Selection selection = page->display->ui.selection;
    Error ignored;
    char text[1024] = "Nothing is selected.";
    if (selection.kind != SELECTED_NOTHING) {
        describe_selection(observer_model(page->observer), selection, text, sizeof text);
    }
    puts(text);
    if (selection.kind == SELECTED_PAGE) {
        observer_explain(page->observer, selection.pid, selection.place, stdout, &ignored);
    } else if (selection.kind == SELECTED_FRAME) {
        observer_explain_frame(page->observer, selection.place, stdout, &ignored);
    } else if (selection.kind == SELECTED_PROCESS) {
        observer_explain_process(page->observer, selection.pid, stdout, &ignored);
    }
    fflush(stdout);
}
