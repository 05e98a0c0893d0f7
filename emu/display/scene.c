#include "emu/display/scene.h"

#include <string.h>

#include "emu/display/bars.h"
#include "emu/display/lesson_bar.h"
#include "emu/display/overlays.h"
#include "emu/display/views.h"
#include "emu/display/widgets.h"

/* A larger window gets larger type, and a little more room besides. */
double scene_scale(int width, int height, double magnification)
{
    const double fit = lesser((double)width / LEAST_WIDTH, (double)height / LEAST_HEIGHT);
    return greater(lesser(fit, 0.85), lesser(fit, 1 + (fit - 1) * 0.7) * magnification);
}

/* Of several lines, the first is a heading. */
static void draw_tooltip(Scene *scene, Box window)
{
    enum { WIDEST = 340, PADDING = 8 };
    Canvas *canvas = scene->canvas;
    const Pen heading = {FACE_BOLD, 12, STRONG, ALIGN_LEFT};
    const Pen pen = tinted(PEN_NOTE, INK);
    char *newline = strchr(scene->tooltip, '\n');
    const char *title = newline != NULL ? scene->tooltip : "";
    const char *text = newline != NULL ? newline + 1 : scene->tooltip;
    if (newline != NULL) {
        *newline = '\0';
    }
    const double width = lesser(
        WIDEST, greater(text_width(canvas, pen, text), text_width(canvas, heading, title)) + 2);
    const double height = paragraph_height(canvas, width, heading, title) +
                          paragraph_height(canvas, width, pen, text);
    Box box = {scene->pointer.x + 14, scene->pointer.y + 20, width + 2 * PADDING,
               height + 2 * PADDING};
    box.x = lesser(box.x, window.w - box.w - GAP);
    box.y = box.y + box.h < window.h ? box.y : greater(2, scene->pointer.y - box.h - 12);
    draw_round(canvas, inset(box, -1, -1), 6, FAINT);
    draw_round(canvas, box, 5, RAISED);
    box = inset(box, PADDING, PADDING);
    cut_top(&box, draw_paragraph(canvas, box, heading, title));
    draw_paragraph(canvas, box, pen, text);
}

static void draw_keyboard_focus(const Scene *scene, Pointer pointer)
{
    for (uint32_t i = scene->ui->stop_count; i-- > 0;) {
        if (box_contains(scene->ui->stops[i], pointer.x, pointer.y)) {
            draw_outline(scene->canvas, inset(scene->ui->stops[i], -2, -2), 2, NOTICE);
            return;
        }
    }
}

/* Returns whether something has scrolled meanwhile. */
static bool draw_once(Canvas *canvas, Ui *ui, Pointer pointer)
{
    const Box window = {0, 0, canvas->width / canvas->scale, canvas->height / canvas->scale};
    const bool covered = ui->overlay != OVERLAY_NONE;
    Scene scene = {.canvas = canvas,
                   .ui = ui,
                   .model = observer_model(ui->observer),
                   .log = observer_log(ui->observer),
                   .timeline = observer_timeline(ui->observer),
                   .heat = observer_heat(ui->observer),
                   .pointer = covered ? POINTER_OUTSIDE : pointer,
                   .is_compact = window.w < LEAST_WIDTH - 1 || window.h < LEAST_HEIGHT - 1};
    scene.focus = focus_of(scene.model, ui->selection);
    if (!ui->holds_fault || !focus_of(scene.model, ui->latest_fault).has_page ||
        ui->selection.kind == SELECTED_PROCESS) {
        find_latest_fault(ui, scene.model);
    }
    ui->stop_count = 0;
    Box box = window;
    draw_box(canvas, window, BACKDROP);
    draw_top_bar(&scene, &box);
    if (ui->lesson != NULL) {
        draw_lesson_bar(&scene, &box);
    } else {
        draw_bottom_bar(&scene, &box);
    }
    draw_view(&scene, inset(box, GAP, scene.is_compact ? GAP / 2.0 : GAP));
    if (covered) {
        scene.pointer = pointer;
        ui->stop_count = 0;
        draw_overlay(&scene, window);
    }
    if (ui->keyboard_points) {
        draw_keyboard_focus(&scene, pointer);
    }
    if (scene.tooltip[0] != '\0') {
        draw_tooltip(&scene, window);
    }
    return scene.is_outdated;
}

void scene_draw(Canvas *canvas, Ui *ui, Pointer pointer)
{
    canvas->theme = ui->theme;
    if (draw_once(canvas, ui, pointer)) {
        pointer.clicked = false;
        pointer.wheel = 0;
        canvas_begin(canvas, canvas->width, canvas->height, canvas->scale);
        draw_once(canvas, ui, pointer);
    }
}
