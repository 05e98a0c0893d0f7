/* The display's life, and its screenshots. */

#include <stdlib.h>
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/display/png_file.h"

const char *const display_view_names[] = {
    [VIEW_OVERVIEW] = "overview", [VIEW_MEMORY] = "memory",
    [VIEW_SPACES] = "spaces",     [VIEW_TRANSLATION] = "translation",
    [VIEW_SWAP] = "swap",         [VIEW_TIMELINE] = "timeline",
    [VIEW_STORY] = "story",       [VIEW_CONSOLE] = "console",
    [VIEW_COUNT] = NULL,
};

Display *display_create(Observer *observer)
{
    Display *display = calloc(1, sizeof *display);
    if (display != NULL) {
        display->ui = (Ui){.observer = observer,
                           .session = observer_session(observer),
                           .magnification = 1,
                           .selection.pid = NO_PID,
                           .latest_fault.pid = NO_PID,
                           .wanted_cycle = CYCLE_NEVER};
    }
    return display;
}

void display_destroy(Display *display)
{
    if (display != NULL) {
        viewport_close(display);
        terminal_destroy(display->ui.terminal);
        fonts_destroy(display->fonts);
        free(display);
    }
}

void display_finish_painting(const Display *display)
{
    const WindowSystem *system = &display->ui.system;
    if (system->finish_painting != NULL) {
        system->finish_painting(system->context);
    }
}

bool display_prepare(Display *display, Error *error)
{
    Ui *ui = &display->ui;
    display_finish_painting(display);
    if (display->fonts == NULL && (display->fonts = fonts_create(error)) == NULL) {
        return false;
    }
    observer_start(ui->observer);
    if (ui->terminal == NULL) {
        ui->terminal = terminal_create(ui->session);
    } else if (!display_is_open(display)) {
        terminal_reload(ui->terminal);
    }
    return ui->terminal != NULL || fail(error, "the host has too little memory for the display");
}

bool display_compose(Display *display, Canvas *canvas, Error *error)
{
    const Pointer away = {.x = -1, .y = -1, .pressed_x = -1, .pressed_y = -1};
    const Canvas *shown = &display->viewport.canvas;
    int width = shown->width != 0 ? shown->width : display->width;
    int height = shown->width != 0 ? shown->height : display->height;
    if (width == 0) {
        width = LEAST_WIDTH;
        height = LEAST_HEIGHT;
    }
    if (!display_prepare(display, error)) {
        return false;
    }
    fonts_tidy(display->fonts);
    canvas->fonts = display->fonts;
    if (!canvas_begin(canvas, width, height,
                      scene_scale(width, height, display->ui.magnification))) {
        return fail(error, "the host has too little memory for a picture of %dx%d", width, height);
    }
    display->ui.holds_fault = false;
    scene_draw(canvas, &display->ui, away);
    return true;
}

bool find_view(const char *name, View *view, Error *error)
{
    for (*view = 0; *view < VIEW_COUNT; ++*view) {
        if (strcmp(name, display_view_names[*view]) == 0) {
            return true;
        }
    }
    return fail(error,
                "there is no view '%s'; choose overview, memory, spaces, translation, swap, "
                "timeline, story or console",
                name);
}

bool display_screenshot(Display *display, const char *path, const char *view, Error *error)
{
    const View showing = display->ui.view;
    Canvas canvas = {0};
    bool done = (view == NULL || find_view(view, &display->ui.view, error)) &&
                display_compose(display, &canvas, error);
    display->ui.view = showing;
    if (done) {
        canvas_paint(&canvas);
        done = write_png(session_door(display->ui.session), &canvas, path, error);
    }
    canvas_release(&canvas);
    return done;
}
