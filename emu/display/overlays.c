#include "emu/display/overlays.h"

#include "emu/display/controls.h"
#include "emu/display/lesson_menu.h"

enum { DIALOG_TRIM = 40, MENU_ROW = 28 };

/* As much of a dialog with a body of this height as the window has room for. */
static Box dialog_box(Box window, double width, double height)
{
    return centred(window, lesser(width, window.w - 2 * GAP),
                   lesser(height + DIALOG_TRIM, window.h - 2 * GAP));
}

static Box draw_dialog(Scene *scene, Box box, const char *title)
{
    draw_round(scene->canvas, inset(box, -1, -1), 7, FAINT);
    const Panel panel = draw_panel(scene, box, title);
    draw_text(scene->canvas, panel.head, aligned(PEN_SMALL, ALIGN_RIGHT), "Esc closes");
    if (scene->pointer.clicked && !is_hovered(scene, box)) {
        scene->ui->overlay = OVERLAY_NONE;
    }
    return panel.body;
}

static void draw_keys(Scene *scene, Box window)
{
    enum { KEY_ROW = 22 };
    static const char *const keys[][2] = {
        {"Alt+0 … Alt+7", "Choose a view"},
        {"Alt+P", "Pause, or run"},
        {"Alt+minus, Alt+plus", "Slower, faster"},
        {"Alt+F, Alt+O, Alt+S", "Run to the next fault, page-out, swap"},
        {"Alt+N", "Run to the next event of the selected page"},
        {"The same with Shift", "Go back to the previous one"},
        {"Alt+comma, Alt+dot, Alt+End", "A second earlier, a second later, the latest moment"},
        {"Alt+W, Alt+L", "Start a teaching workload, a lesson"},
        {"Alt+left, Alt+right", "The previous, next page; in a lesson, step"},
        {"Alt+up, Alt+down", "The previous, next process"},
        {"F6 or Tab, then Enter", "Move among buttons, lines and links; press one"},
        {"Alt+C", "Colour memory by type, owner, state or heat"},
        {"Alt+Z, Alt+X, Ctrl+wheel", "Zoom in, out"},
        {"Wheel, PgUp, PgDn", "Scroll"},
        {"Click, hover", "Select, see details"},
        {"Alt+G, Alt+U", "Select a virtual address; nothing"},
        {"Alt+R", "Translate for a read, or for a write"},
        {"Ctrl+Shift+C, Ctrl+Shift+V", "Copy from the console, paste into it"},
        {"Shift+PgUp, Shift+PgDn", "Scroll the console"},
        {"Ctrl+P, or --escape's key", "Enter the monitor; with Shift, type it to the guest"},
        {"Alt+[, Alt+]", "Smaller, larger type"},
        {"Alt+V", "With large type, the view's next pane"},
        {"Alt+T", "Dark or light"},
        {"F11", "Full screen"},
        {"Ctrl+Shift+Q", "Close the window, and end the run"},
    };
    const size_t count = COUNT_OF(keys);
    const double height = (double)count * KEY_ROW + 52;
    const Scroller scroller =
        begin_scrolling(scene, draw_dialog(scene, dialog_box(window, 610, height), "Keys"), height,
                        &scene->ui->overlay_scroll);
    Box body = scroller.content;
    for (size_t i = 0; i < count; i++) {
        Box row = cut_top(&body, KEY_ROW);
        draw_text(scene->canvas, cut_left(&row, 214), tinted(PEN_BODY, SKY), "%s", keys[i][0]);
        draw_text(scene->canvas, row, PEN_BODY, "%s", keys[i][1]);
    }
    cut_top(&body, 12);
    draw_paragraph(scene->canvas, body, PEN_NOTE,
                   "In the views that show the console, plain keys go to the guest. In the others "
                   "they work without Alt, the space bar pauses, and Esc selects nothing.");
    end_scrolling(scene, &scroller);
}

static void draw_menu_item(Scene *scene, const Scroller *scroller, Box row, uint32_t item,
                           const char *name, const char *meaning)
{
    Ui *ui = scene->ui;
    if (is_hovered(scene, row) || ui->menu_item == item) {
        draw_round(scene->canvas, row, 4, ui->menu_item == item ? RULE : RAISED);
    }
    if (ui->menu_item == item && ui->seeks_menu_item) {
        scroll_to(scene, scroller, row);
        ui->seeks_menu_item = false;
    }
    add_stop(scene, row);
    if (take_click(scene, row)) {
        choose_menu_item(ui, item);
    }
    cut_left(&row, GAP);
    draw_text(scene->canvas, cut_left(&row, 126), (Pen){FACE_MONO, 13, SKY, ALIGN_LEFT}, "%s",
              name);
    draw_text(scene->canvas, row, PEN_BODY, "%s", meaning);
}

static void draw_workloads(Scene *scene, Box window)
{
    const double height = (double)(workload_count + 1) * MENU_ROW;
    const Box room = draw_dialog(scene, dialog_box(window, 540, height),
                                 "Type a workload at the guest's prompt");
    if (scene->model->kind != KERNEL_DESCRIBED) {
        draw_reason(scene, room,
                    "The workloads are programs of the bundled guest, which is not running.");
        return;
    }
    const Scroller scroller = begin_scrolling(scene, room, height, &scene->ui->overlay_scroll);
    Box body = scroller.content;
    for (uint32_t i = 0; i <= workload_count; i++) {
        const MenuWorkload stop = {"Ctrl+C", "Stop the one that is running"};
        const MenuWorkload *workload = i < workload_count ? &workloads[i] : &stop;
        draw_menu_item(scene, &scroller, cut_top(&body, MENU_ROW), i, workload->command,
                       workload->lesson);
    }
    end_scrolling(scene, &scroller);
}

static void draw_lessons(Scene *scene, Box window)
{
    enum { NOTE_HEIGHT = 44 };
    const Ui *ui = scene->ui;
    const uint32_t count = menu_item_count(ui);
    const double height = count * MENU_ROW;
    Box room = draw_dialog(scene, dialog_box(window, 580, height + NOTE_HEIGHT),
                           ui->welcomes ? "New here? Take the tour" : "Lessons");
    draw_paragraph(scene->canvas, cut_top(&room, NOTE_HEIGHT), PEN_NOTE,
                   count == 0 ? "The bundled lessons are missing."
                   : ui->may_start_lessons
                       ? "Each takes about five minutes, and they build on one another. A lesson "
                         "starts a fresh machine in place of this one."
                       : "A lesson needs a fresh machine, and this one has files or commands of "
                         "yours. Start one with: starvax --lesson NAME");
    const Scroller scroller = begin_scrolling(scene, room, height, &scene->ui->overlay_scroll);
    Box body = scroller.content;
    for (uint32_t i = 0; i < count; i++) {
        draw_menu_item(scene, &scroller, cut_top(&body, MENU_ROW), i, ui->lessons->entries[i].name,
                       ui->lessons->entries[i].title);
    }
    end_scrolling(scene, &scroller);
}

static void draw_address_prompt(Scene *scene, Box window)
{
    const Process *process =
        scene->focus.process != NULL ? scene->focus.process : scene->model->current;
    Box body = draw_dialog(scene, centred(window, 420, 108), "Select a virtual address");
    const Box field = cut_top(&body, 38);
    draw_round(scene->canvas, field, 4, WELL);
    draw_text(scene->canvas, inset(field, GAP, 0), (Pen){FACE_MONO, 18, STRONG, ALIGN_LEFT},
              "0x%s_", scene->ui->typed);
    draw_text(scene->canvas, body, PEN_NOTE, "Type it in hexadecimal, then Enter%s%s.",
              process != NULL ? ". It is in " : "", process != NULL ? process->name : "");
}

void draw_overlay(Scene *scene, Box window)
{
    if (scene->ui->overlay == OVERLAY_KEYS) {
        draw_keys(scene, window);
    } else if (scene->ui->overlay == OVERLAY_WORKLOADS) {
        draw_workloads(scene, window);
    } else if (scene->ui->overlay == OVERLAY_LESSONS) {
        draw_lessons(scene, window);
    } else if (scene->ui->overlay == OVERLAY_ADDRESS) {
        draw_address_prompt(scene, window);
    }
}
