/* The display's life, and its screenshots. */

#include <stdlib.h>
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/display/gif_file.h"
#include "emu/display/lesson_player.h"
#include "emu/display/png_file.h"
#include "emu/display/views.h"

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
        lesson_player_destroy(display->ui.lesson);
        free(display->ui.lessons);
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
    scene_draw(canvas, &display->ui, POINTER_OUTSIDE);
    return true;
}

/* Draws and paints `view`, or with NULL the one that is showing. */
static bool paint_view(Display *display, Canvas *canvas, const char *view, Error *error)
{
    const View showing = display->ui.view;
    const bool drawn = (view == NULL || find_view(view, &display->ui.view, error)) &&
                       display_compose(display, canvas, error);
    display->ui.view = showing;
    if (drawn) {
        canvas_paint(canvas);
    }
    return drawn;
}

static bool check_ending(const char *path, const char *ending, Error *error)
{
    const size_t length = strlen(path);
    return (length >= strlen(ending) && strcasecmp(path + length - strlen(ending), ending) == 0) ||
           fail(error, "%s: this writes only %s files; give a name that ends so", path, ending);
}

bool display_screenshot(Display *display, const char *path, const char *view, Error *error)
{
    Canvas canvas = {0};
    const bool done = check_ending(path, ".png", error) &&
                      paint_view(display, &canvas, view, error) &&
                      write_png(session_door(display->ui.session), &canvas, path, error);
    canvas_release(&canvas);
    return done;
}

struct Animation {
    Display *display;
    const char *view;
    Canvas canvas;
    GifWriter *file;
};

Animation *animation_begin(Display *display, const char *path, const char *view, Error *error)
{
    Animation *animation = calloc(1, sizeof *animation);
    if (animation == NULL) {
        fail(error, "%s: the host has too little memory to make it", path);
        return NULL;
    }
    *animation = (Animation){.display = display, .view = view};
    Canvas *canvas = &animation->canvas;
    if (check_ending(path, ".gif", error) && paint_view(display, canvas, view, error)) {
        animation->file = gif_open(session_door(display->ui.session), path, canvas, error);
    }
    if (animation->file == NULL) {
        animation_discard(animation);
        return NULL;
    }
    return animation;
}

bool animation_add_frame(Animation *animation, uint32_t hundredths, Error *error)
{
    return paint_view(animation->display, &animation->canvas, animation->view, error) &&
           gif_add_frame(animation->file, &animation->canvas, hundredths, error);
}

bool animation_finish(Animation *animation, Error *error)
{
    const bool written = gif_commit(animation->file, error);
    animation->file = NULL;
    animation_discard(animation);
    return written;
}

void animation_discard(Animation *animation)
{
    gif_discard(animation->file);
    canvas_release(&animation->canvas);
    free(animation);
}
