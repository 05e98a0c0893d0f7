/* What lies over the views: the list of keys, the menu of workloads and the address prompt. */
#include "emu/display/controls.h"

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
        {"Alt+W", "Start a teaching workload"},
        {"Alt+C", "Colour memory by type, owner, state or heat"},
        {"Alt+Z, Alt+X, Ctrl+wheel", "Zoom in, out"},
        {"Wheel", "Scroll"},
        {"Click, hover", "Select, see details"},
        {"Alt+G", "Select a virtual address"},
        {"Alt+U", "Select nothing"},
        {"Ctrl+Shift+C, Ctrl+Shift+V", "Copy from the console, paste into it"},
        {"Shift+PgUp, Shift+PgDn", "Scroll the console"},
        {"Ctrl+P, or --escape's key", "Enter the monitor; with Shift, type it to the guest"},
        {"Alt+[, Alt+]", "Smaller, larger type"},
        {"F11", "Full screen"},
        {"Ctrl+Shift+Q", "Close the window, and end the run"},
    };
    const size_t count = COUNT_OF(keys);
    const double height = (double)count * KEY_ROW + 92;
    Box body = draw_dialog(scene, centred(window, 600, height), "Keys");
    for (size_t i = 0; i < count; i++) {
        Box row = cut_top(&body, KEY_ROW);
        draw_text(scene->canvas, cut_left(&row, 214), tinted(PEN_BODY, SKY), "%s", keys[i][0]);
        draw_text(scene->canvas, row, PEN_BODY, "%s", keys[i][1]);
    }
    cut_top(&body, 12);
    draw_paragraph(scene->canvas, body, PEN_NOTE,
                   "In the views that show the console, plain keys go to the guest. In the others "
                   "they work without Alt, the space bar pauses, and Esc selects nothing.");
}

static void draw_workloads(Scene *scene, Box window)
{
    enum { ITEM = 28, WIDTH = 540 };
    Ui *ui = scene->ui;
    const Box box = {window.w - WIDTH - GAP, 40, WIDTH, (double)(workload_count + 1) * ITEM + 40};
    Box body = draw_dialog(scene, box, "Type a workload at the guest's prompt");
    if (scene->model->kind != KERNEL_DESCRIBED) {
        draw_reason(scene, body,
                    "The workloads are programs of the bundled guest, which is not running.");
        return;
    }
    for (uint32_t i = 0; i <= workload_count; i++) {
        const MenuWorkload stop = {"Ctrl+C", "Stop the one that is running"};
        const MenuWorkload *workload = i < workload_count ? &workloads[i] : &stop;
        Box row = cut_top(&body, ITEM);
        if (is_hovered(scene, row) || ui->menu_item == i) {
            draw_round(scene->canvas, row, 4, ui->menu_item == i ? RULE : RAISED);
        }
        if (take_click(scene, row)) {
            start_workload(ui, i);
        }
        cut_left(&row, GAP);
        draw_text(scene->canvas, cut_left(&row, 126), (Pen){FACE_MONO, 13, SKY, ALIGN_LEFT}, "%s",
                  workload->command);
        draw_text(scene->canvas, row, PEN_BODY, "%s", workload->lesson);
    }
}

static void draw_address_prompt(Scene *scene, Box window)
{
    const Process *process =
        scene->focus.process != NULL ? scene->focus.process : scene->model->current;
    Box body = draw_dialog(scene, centred(window, 420, 108), "Select a virtual address");
    const Box field = cut_top(&body, 38);
    draw_round(scene->canvas, field, 4, WELL);
    draw_text(scene->canvas, inset(field, GAP, 0), (Pen){FACE_MONO, 18, WHITE, ALIGN_LEFT}, "0x%s_",
              scene->ui->typed);
    draw_text(scene->canvas, body, PEN_NOTE, "Type it in hexadecimal, then Enter%s%s.",
              process != NULL ? ". It is in " : "", process != NULL ? process->name : "");
}

void draw_overlay(Scene *scene, Box window)
{
    if (scene->ui->overlay == OVERLAY_KEYS) {
        draw_keys(scene, window);
    } else if (scene->ui->overlay == OVERLAY_WORKLOADS) {
        draw_workloads(scene, window);
    } else if (scene->ui->overlay == OVERLAY_ADDRESS) {
        draw_address_prompt(scene, window);
    }
}
