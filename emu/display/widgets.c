#include "emu/display/widgets.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

enum { BUTTON_HEIGHT = 24, BUTTON_PADDING = 9, BUTTON_GAP = 4, SWATCH = 11, KEY_GAP = 13 };

Words in_bytes(double bytes)
{
    const double megabytes = bytes / (1024 * 1024);
    Words words;
    if (megabytes < 1) {
        snprintf(words.text, sizeof words.text, "%.0f KB", bytes / 1024);
    } else if (megabytes >= 1024) {
        snprintf(words.text, sizeof words.text, "%.3g GB", megabytes / 1024);
    } else {
        const bool whole = megabytes >= 100 || megabytes == floor(megabytes);
        snprintf(words.text, sizeof words.text, "%.*f MB", whole ? 0 : 1, megabytes);
    }
    return words;
}

Words in_pages(double pages)
{
    return in_bytes(pages * PAGE_SIZE);
}

Words with_commas(uint64_t number)
{
    char digits[24];
    Words words;
    const int count = snprintf(digits, sizeof digits, "%" PRIu64, number);
    char *next = words.text;
    for (int i = 0; i < count; i++) {
        *next++ = digits[i];
        if (i + 1 < count && (count - i) % 3 == 1) {
            *next++ = ',';
        }
    }
    *next = '\0';
    return words;
}

Words counted(uint32_t count, const char *noun)
{
    Words words;
    snprintf(words.text, sizeof words.text, "%u %s%s", count, noun, count == 1 ? "" : "s");
    return words;
}

Words briefly(double number)
{
    Words words;
    if (number >= 1e6) {
        snprintf(words.text, sizeof words.text, "%.3gM", number / 1e6);
    } else if (number >= 1e4) {
        snprintf(words.text, sizeof words.text, "%.0fk", number / 1e3);
    } else {
        snprintf(words.text, sizeof words.text, "%.0f", number);
    }
    return words;
}

bool is_hovered(const Scene *scene, Box box)
{
    return box_contains(box, scene->pointer.x, scene->pointer.y);
}

bool take_click(Scene *scene, Box box)
{
    const bool clicked = scene->pointer.clicked && is_hovered(scene, box);
    scene->pointer.clicked &= !clicked;
    return clicked;
}

double take_wheel(Scene *scene, Box box)
{
    const double notches = is_hovered(scene, box) ? scene->pointer.wheel : 0;
    scene->pointer.wheel -= notches;
    return notches;
}

bool is_dragged(const Scene *scene, Box box)
{
    const Pointer *pointer = &scene->pointer;
    return pointer->held && box_contains(box, pointer->pressed_x, pointer->pressed_y);
}

void hint(Scene *scene, Box box, const char *format, ...)
{
    if (is_hovered(scene, box)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(scene->tooltip, sizeof scene->tooltip, format, arguments);
        va_end(arguments);
    }
}

void add_stop(Scene *scene, Box box)
{
    Ui *ui = scene->ui;
    const double middle = (box.y + box.h / 2) * scene->canvas->scale;
    if (ui->stop_count < TAB_STOP_LIMIT && middle > scene->canvas->clip_top &&
        middle < scene->canvas->clip_bottom) {
        ui->stops[ui->stop_count++] = box;
    }
}

Scroller begin_scrolling(Scene *scene, Box room, double height, double *offset)
{
    Canvas *canvas = scene->canvas;
    Scroller scroller = {.room = room,
                         .content = room,
                         .offset = offset,
                         .pointer = scene->pointer,
                         .clip_top = canvas->clip_top,
                         .clip_bottom = canvas->clip_bottom};
    *offset = between(0, *offset, height - room.h);
    if (height > room.h) {
        scroller.content.y -= snap(canvas, *offset);
        scroller.content.h = height;
        scroller.hides_pointer = !is_hovered(scene, room) && !is_dragged(scene, room);
        scene->pointer = scroller.hides_pointer ? POINTER_OUTSIDE : scene->pointer;
        canvas_clip(canvas, room);
        canvas->clip_top = (int)greater(canvas->clip_top, scroller.clip_top);
        canvas->clip_bottom = (int)lesser(canvas->clip_bottom, scroller.clip_bottom);
    }
    return scroller;
}

void end_scrolling(Scene *scene, const Scroller *scroller)
{
    const double before = *scroller->offset;
    scene->canvas->clip_top = scroller->clip_top;
    scene->canvas->clip_bottom = scroller->clip_bottom;
    scene->pointer = scroller->hides_pointer ? scroller->pointer : scene->pointer;
    scroll_bar(scene, scroller->room, scroller->offset, scroller->room.h, scroller->content.h, 50);
    scene->is_outdated |= *scroller->offset != before;
}

void scroll_to(Scene *scene, const Scroller *scroller, Box box)
{
    const Box room = scroller->room;
    const double below = greater(0, box.y + box.h - (room.y + room.h));
    const double offset =
        between(0, *scroller->offset + lesser(below, box.y - room.y), scroller->content.h - room.h);
    scene->is_outdated |= fabs(offset - *scroller->offset) > 0.5;
    *scroller->offset = offset;
}

void show_highlight(Scene *scene, const Scroller *scroller)
{
    enum { CONTEXT_BELOW = 60 };
    const Box found = scene->canvas->found;
    if (scene->ui->seeks_highlight && found.w != 0) {
        scroll_to(scene, scroller, (Box){found.x, found.y - 4, found.w, found.h + CONTEXT_BELOW});
    }
}

Panel draw_panel(Scene *scene, Box box, const char *title)
{
    draw_round(scene->canvas, box, 6, PANEL);
    Panel panel = {.body = inset(box, 10, 0)};
    cut_top(&panel.body, 3);
    cut_bottom(&panel.body, 8);
    panel.head = cut_top(&panel.body, 26);
    cut_top(&panel.body, 2);
    cut_left(&panel.head, draw_text(scene->canvas, panel.head, PEN_TITLE, "%s", title) + 12);
    return panel;
}

bool button(Scene *scene, Box box, const char *label, bool lit, const char *help)
{
    box = centred(box, box.w, lesser(box.h - 4, BUTTON_HEIGHT));
    const Colour face = lit ? SKY : RAISED;
    draw_round(scene->canvas, box, 4, is_hovered(scene, box) ? blend(face, STRONG, 0.15) : face);
    draw_text(scene->canvas, box, aligned(tinted(PEN_NOTE, lit ? WELL : INK), ALIGN_CENTRE), "%s",
              label);
    if (help != NULL) {
        hint(scene, box, "%s", help);
    }
    add_stop(scene, box);
    return take_click(scene, box);
}

static double button_width(const Scene *scene, const char *label)
{
    return text_width(scene->canvas, PEN_NOTE, label) + 2 * BUTTON_PADDING;
}

bool button_left(Scene *scene, Box *row, const char *label, bool lit, const char *help)
{
    const Box box = cut_left(row, button_width(scene, label));
    cut_left(row, BUTTON_GAP);
    return button(scene, box, label, lit, help);
}

bool button_right(Scene *scene, Box *row, const char *label, bool lit, const char *help)
{
    const Box box = cut_right(row, button_width(scene, label));
    cut_right(row, BUTTON_GAP);
    return button(scene, box, label, lit, help);
}

bool zoom_buttons(Scene *scene, Box *row, Zoom *zoom, int least, int most)
{
    const int before = zoom->level;
    int steps = scene->ui->zoom_steps;
    steps += button_right(scene, row, "+", false, "Zoom in (Alt+Z, or Ctrl and the wheel)");
    steps -= button_right(scene, row, "−", false, "Zoom out (Alt+X, or Ctrl and the wheel)");
    cut_right(row, 2);
    cut_right(row, draw_text(scene->canvas, *row, aligned(PEN_SMALL, ALIGN_RIGHT), "Zoom") + 14);
    scene->ui->zoom_steps = 0;
    zoom->level = (int)between(least, before + steps, most);
    return zoom->level != before;
}

void scroll_bar(Scene *scene, Box box, double *scroll, double shown, double total, double step)
{
    const Box track = {box.x + box.w + 3, box.y, 4, box.h};
    const Box grip = inset(track, -3, 0);
    if (total > shown) {
        const double notches = take_wheel(scene, box);
        const double wanted = *scroll - notches * step;
        /* At its end it leaves the wheel to whatever it lies in. */
        scene->pointer.wheel += between(0, wanted, total - shown) == *scroll ? notches : 0;
        *scroll = wanted;
        if (is_dragged(scene, grip)) {
            *scroll = (scene->pointer.y - track.y) / track.h * total - shown / 2;
        }
    }
    *scroll = between(0, *scroll, total - shown);
    if (total > shown) {
        const double length = greater(16, track.h * shown / total);
        const double top = track.y + (track.h - length) * *scroll / (total - shown);
        draw_round(scene->canvas, track, 2, VACANT);
        draw_round(scene->canvas, (Box){track.x, top, track.w, length}, 2, FAINT);
    }
}

static double key_width(const Scene *scene, const LegendKey *key)
{
    return SWATCH + 5 + text_width(scene->canvas, PEN_NOTE, key->label);
}

static void draw_key(Scene *scene, Box box, const LegendKey *key)
{
    if (key->help != NULL) {
        hint(scene, box, "%s", key->help);
    }
    const Box swatch = centred(cut_left(&box, SWATCH), SWATCH, SWATCH);
    draw_box(scene->canvas, inset(swatch, -1, -1), WELL);
    draw_look(scene->canvas, swatch, key->look);
    cut_left(&box, 5);
    draw_text(scene->canvas, box, PEN_NOTE, "%s", key->label);
}

void draw_legend(Scene *scene, Box *box, const LegendKey *keys, size_t count)
{
    int rows = 1;
    double left = box->w;
    for (size_t i = 0; i < count; i++) {
        const double width = key_width(scene, &keys[i]);
        rows += width > left;
        left =
            (width > left ? box->w : left) - lesser(width + KEY_GAP, width > left ? box->w : left);
    }
    Box area = cut_bottom(box, rows * ROW);
    Box row = cut_top(&area, ROW);
    cut_bottom(box, 5);
    for (size_t i = 0; i < count; i++) {
        const double width = key_width(scene, &keys[i]);
        if (width > row.w) {
            row = cut_top(&area, ROW);
        }
        draw_key(scene, cut_left(&row, width), &keys[i]);
        cut_left(&row, KEY_GAP);
    }
}

void draw_reason(Scene *scene, Box box, const char *text)
{
    const Pen pen = aligned(PEN_NOTE, ALIGN_CENTRE);
    const double width = lesser(box.w - GAP, 520);
    const double height = paragraph_height(scene->canvas, width, pen, text);
    draw_paragraph(scene->canvas, centred(box, width, lesser(height, box.h)), pen, text);
}

bool draw_absence(Scene *scene, Box box)
{
    if (scene->model->kind == KERNEL_UNKNOWN) {
        draw_reason(scene, box, scene->model->absence);
    }
    return scene->model->kind == KERNEL_UNKNOWN;
}

void draw_ring(Canvas *canvas, Box box)
{
    box = centred(box, greater(box.w, 6), greater(box.h, 6));
    draw_outline(canvas, inset(box, -4, -4), 4, WELL);
    draw_outline(canvas, inset(box, -3, -3), 2, STRONG);
}
