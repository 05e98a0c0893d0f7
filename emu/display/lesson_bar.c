#include "emu/display/lesson_bar.h"

#include "emu/display/controls.h"
#include "emu/display/lesson_player.h"

enum { BUTTON_ROW = 27, BAR_PADDING = 3 };

static void draw_heading(Scene *scene, Box row, const LessonPage *page)
{
    Ui *ui = scene->ui;
    const uint32_t count = page->lesson->step_count;
    const bool is_last = page->number == count;
    if (button_right(scene, &row, is_last ? "More lessons" : "Next ▸", true,
                     is_last ? NULL : "The next step (the right arrow)")) {
        if (is_last) {
            toggle_overlay(ui, OVERLAY_LESSONS);
        } else {
            lesson_move(ui->lesson, 1);
        }
    }
    if (button_right(scene, &row, "◂ Back", false, "The step before (the left arrow)")) {
        lesson_move(ui->lesson, -1);
    }
    if (button_right(scene, &row, session_is_running(ui->session) ? "Pause" : "Run", false,
                     "Let the machine go on by itself; Next and Back return to the lesson")) {
        toggle_pause(ui);
    }
    cut_right(&row, GAP);
    draw_text(scene->canvas, cut_right(&row, 76), aligned(PEN_FIGURE, ALIGN_RIGHT), "%.3f s",
              seconds_of(scene->model->rate, scene->model->cycle));
    cut_left(&row, draw_text(scene->canvas, row, PEN_NOTE, "%s%s%u of %u",
                             scene->is_compact ? "" : page->lesson->title,
                             scene->is_compact ? "" : " · ", page->number, count) +
                       10);
    draw_text(scene->canvas, row, PEN_TITLE, "%s",
              lesson_is_busy(ui->lesson) ? "Running…"
              : page->step != NULL       ? page->step->title
                                         : "");
}

static void draw_choices(Scene *scene, Box row, const LessonStep *step)
{
    for (uint32_t i = 0; i < step->choice_count; i++) {
        Words label;
        snprintf(label.text, sizeof label.text, "%c: %s", 'A' + (int)i, step->choices[i]);
        if (button_left(scene, &row, label.text, false, NULL)) {
            lesson_answer(scene->ui->lesson, i);
        }
    }
}

void draw_lesson_bar(Scene *scene, Box *window)
{
    Canvas *canvas = scene->canvas;
    const LessonPage page = lesson_page(scene->ui->lesson);
    const Pen pen = {FACE_PLAIN, scene->is_compact ? 12 : 14, INK, ALIGN_LEFT};
    const Pen accent = tinted(pen, NOTICE);
    const bool asks = page.failure == NULL && page.step != NULL && page.step->choice_count != 0;
    const char *question = asks ? page.step->question : "";
    const char *notice = page.failure != NULL           ? page.failure
                         : scene->ui->notice[0] != '\0' ? scene->ui->notice
                                                        : page.verdict;
    const double width = window->w - 2 * GAP;
    const double question_height = paragraph_height(canvas, width, accent, question);
    const double height = BUTTON_ROW + paragraph_height(canvas, width, accent, notice) +
                          paragraph_height(canvas, width, pen, page.caption) +
                          (scene->is_compact ? question_height : 0) + (asks ? BUTTON_ROW : 0);
    Box bar = cut_bottom(window, greater(height, scene->is_compact ? 0 : 88) + 2 * BAR_PADDING);
    draw_box(canvas, bar, PANEL);
    draw_box(canvas, (Box){bar.x, bar.y, bar.w * page.number / page.lesson->step_count, 2}, SKY);
    bar = inset(bar, GAP, BAR_PADDING);
    bar.h += 1;
    draw_heading(scene, cut_top(&bar, BUTTON_ROW), &page);
    cut_top(&bar, draw_paragraph(canvas, bar, accent, notice));
    cut_top(&bar, draw_paragraph(canvas, bar, pen, page.caption));
    if (!asks) {
        return;
    }
    if (scene->is_compact) {
        cut_top(&bar, draw_paragraph(canvas, bar, accent, question));
    }
    Box row = cut_top(&bar, BUTTON_ROW);
    if (!scene->is_compact) {
        cut_left(&row, draw_text(canvas, row, accent, "%s", question) + 12);
    }
    draw_choices(scene, row, page.step);
}
