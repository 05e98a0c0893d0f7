/* The console: the terminal's screen, below as much of its scrollback as there is room for. */
#include <math.h>

#include "emu/display/controls.h"
#include "emu/display/panes.h"

enum { MARGIN = 6, PANEL_MARGIN = 10 };

typedef struct Sheet {
    Box box;
    Pen pen;
    double advance;
    double height; /* of a line */
    int rows;
    int64_t top_line;
} Sheet;

double console_width(const Canvas *canvas, double size)
{
    const Pen pen = {FACE_MONO, size, INK, ALIGN_LEFT};
    return TERMINAL_COLUMNS * text_width(canvas, pen, "m") + 2 * (MARGIN + PANEL_MARGIN) + 1;
}

/* The largest type in which the whole screen fits. A glyph's advance is about 0.6 of its size. */
static Sheet fit_sheet(const Canvas *canvas, Box box, int zoom)
{
    const double guess = lesser(box.w / TERMINAL_COLUMNS / 0.57, box.h / TERMINAL_ROWS / 1.14);
    Sheet sheet = {.box = box};
    for (int pixels = (int)(guess * canvas->scale * pow(1.15, zoom)); pixels > 0; pixels--) {
        sheet.pen = (Pen){FACE_MONO, pixels / canvas->scale, INK, ALIGN_LEFT};
        sheet.advance = text_width(canvas, sheet.pen, "m");
        sheet.height = line_height(canvas, sheet.pen);
        sheet.rows = (int)(box.h / sheet.height);
        if (sheet.advance * TERMINAL_COLUMNS <= box.w && sheet.rows >= TERMINAL_ROWS) {
            break;
        }
    }
    return sheet;
}

static Box cells_box(const Sheet *sheet, int64_t line, int first, int end)
{
    return (Box){sheet->box.x + first * sheet->advance,
                 sheet->box.y + (double)(line - sheet->top_line) * sheet->height,
                 (end - first) * sheet->advance, sheet->height};
}

static bool look_alike(const TerminalCell *a, const TerminalCell *b)
{
    return a->ink == b->ink && a->paper == b->paper && a->underlined == b->underlined;
}

static void draw_run(Canvas *canvas, const Sheet *sheet, Box box, const TerminalCell *cells,
                     int count)
{
    char text[TERMINAL_COLUMNS * UTF8_SIZE + 1];
    size_t length = 0;
    if (cells->paper != WELL) {
        draw_box(canvas, box, cells->paper);
    }
    if (cells->underlined) {
        draw_box(canvas, (Box){box.x, box.y + box.h - 1, box.w, 1}, cells->ink);
    }
    while (count > 0 && cells[count - 1].code == ' ') {
        count--;
    }
    for (int i = 0; i < count; i++) {
        length += encode_utf8(cells[i].code, text + length);
    }
    text[length] = '\0';
    draw_text(canvas, box, tinted(sheet->pen, cells->ink), "%s", text);
}

static void draw_line(const Scene *scene, const Sheet *sheet, int64_t line)
{
    TerminalCell cells[TERMINAL_COLUMNS];
    terminal_get_line(scene->ui->terminal, line, cells);
    for (int first = 0, end = 1; first < TERMINAL_COLUMNS; first = end++) {
        while (end < TERMINAL_COLUMNS && look_alike(&cells[first], &cells[end])) {
            end++;
        }
        draw_run(scene->canvas, sheet, cells_box(sheet, line, first, end), &cells[first],
                 end - first);
    }
}

static void draw_marked_text(const Scene *scene, const Sheet *sheet)
{
    TextPosition start = scene->ui->mark_start;
    TextPosition end = scene->ui->mark_end;
    if (end.line < start.line || (end.line == start.line && end.column < start.column)) {
        start = scene->ui->mark_end;
        end = scene->ui->mark_start;
    }
    for (int64_t line = sheet->top_line; line < sheet->top_line + sheet->rows; line++) {
        if (line >= start.line && line <= end.line) {
            draw_box(scene->canvas,
                     cells_box(sheet, line, line == start.line ? start.column : 0,
                               line == end.line ? end.column : TERMINAL_COLUMNS),
                     translucent(SKY, 0.35));
        }
    }
}

static void follow_pointer(Scene *scene, const Sheet *sheet)
{
    const double row = floor((scene->pointer.y - sheet->box.y) / sheet->height);
    const double column = round((scene->pointer.x - sheet->box.x) / sheet->advance);
    const TextPosition spot = {sheet->top_line + (int64_t)between(0, row, sheet->rows - 1),
                               (int)between(0, column, TERMINAL_COLUMNS)};
    const Box reach = inset(sheet->box, -MARGIN, 0);
    if (take_click(scene, reach)) {
        scene->ui->mark_start = spot;
    }
    if (is_dragged(scene, reach)) {
        scene->ui->mark_end = spot;
    }
}

/* The Ui keeps how many lines the view is above the newest, so that it follows the output. */
static void scroll(Scene *scene, Box well, Sheet *sheet)
{
    const Terminal *terminal = scene->ui->terminal;
    const int64_t first = terminal_first_line(terminal);
    const double lines = (double)(terminal_screen_line(terminal) + TERMINAL_ROWS - first);
    const double most = greater(0, lines - sheet->rows);
    double *back = &scene->ui->zooms[VIEW_CONSOLE].scroll;
    double offset = most - *back;
    scroll_bar(scene, well, &offset, sheet->rows, lines, 3);
    *back = most - offset;
    sheet->top_line = first + (int64_t)offset;
}

void draw_console(Scene *scene, Box box)
{
    Ui *ui = scene->ui;
    Panel panel = draw_panel(scene, box, "Console");
    Zoom *zoom = &ui->zooms[VIEW_CONSOLE];
    const bool alone = ui->view == VIEW_CONSOLE;
    if (alone) {
        zoom_buttons(scene, &panel.head, zoom, -4, 0);
    }
    if (button_right(scene, &panel.head, "Paste", false, "Type the clipboard (Ctrl+Shift+V)")) {
        paste_console(ui);
    }
    if (button_right(scene, &panel.head, "Copy", false, "Copy the selected text (Ctrl+Shift+C)")) {
        copy_console(ui);
    }
    draw_text(scene->canvas, panel.head, PEN_SMALL, "What you type goes here");
    draw_round(scene->canvas, panel.body, 3, WELL);
    Sheet sheet = fit_sheet(scene->canvas, inset(panel.body, MARGIN, 3), alone ? zoom->level : 0);
    scroll(scene, panel.body, &sheet);
    follow_pointer(scene, &sheet);
    for (int row = 0; row < sheet.rows; row++) {
        draw_line(scene, &sheet, sheet.top_line + row);
    }
    draw_marked_text(scene, &sheet);
    TextPosition cursor;
    if (terminal_cursor(ui->terminal, &cursor) && cursor.line < sheet.top_line + sheet.rows) {
        if (ui->zooms[VIEW_CONSOLE].scroll == 0) {
            scene->sight = inset(cells_box(&sheet, cursor.line, 0, 1), 0, -GAP);
        }
        draw_box(scene->canvas, cells_box(&sheet, cursor.line, cursor.column, cursor.column + 1),
                 translucent(INK, 0.6));
    }
}
