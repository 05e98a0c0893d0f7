#include "emu/web/screen.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/display/viewport.h"
#include "emu/session/run.h"

static void set_clipboard(void *context, const char *text)
{
    WebPage *page = context;
    free(page->clipboard);
    page->clipboard = strdup(text);
}

static char *take_clipboard(void *context)
{
    WebPage *page = context;
    char *text = page->clipboard;
    page->clipboard = NULL;
    return text;
}

static bool set_display(Display *display, const char *setting, const char *value, Error *error)
{
    return value == NULL ||
           display_command(display, 2, (const char *const[]){setting, value}, stdout, error);
}

bool screen_open(WebPage *page, Error *error)
{
    const Options *options = session_options(page->session);
    const WindowSystem system = {
        .context = page, .set_clipboard = set_clipboard, .get_clipboard = take_clipboard};
    return viewport_open(page->display, &system, error) &&
           set_display(page->display, "view", options->view, error) &&
           set_display(page->display, "theme", options->theme, error);
}

void screen_close(WebPage *page)
{
    if (display_is_open(page->display)) {
        viewport_close(page->display);
    }
    picture_release(&page->picture);
    free(take_clipboard(page));
}

void screen_resize(WebPage *page, int width, int height)
{
    viewport_resize(page->display, width, height);
}

const Picture *screen_refresh(WebPage *page, bool may_draw)
{
    session_refresh(page->session);
    Canvas *canvas =
        viewport_update(page->display) && may_draw ? viewport_draw(page->display) : NULL;
    if (canvas == NULL) {
        return NULL;
    }
    canvas_paint(canvas);
    return picture_take(&page->picture, canvas) ? &page->picture : NULL;
}

static uint32_t key_named(const char *name)
{
    static const struct {
        const char *name;
        KeyCode key;
    } keys[] = {
        {"Enter", KEY_RETURN},
        {"Tab", KEY_TAB},
        {"Backspace", KEY_BACKSPACE},
        {"Escape", KEY_ESCAPE},
        {"Insert", KEY_INSERT},
        {"Delete", KEY_DELETE},
        {"ArrowUp", KEY_UP},
        {"ArrowDown", KEY_DOWN},
        {"ArrowLeft", KEY_LEFT},
        {"ArrowRight", KEY_RIGHT},
        {"Home", KEY_HOME},
        {"End", KEY_END},
        {"PageUp", KEY_PAGE_UP},
        {"PageDown", KEY_PAGE_DOWN},
        {"F1", KEY_F1},
        {"F6", KEY_F6},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcmp(name, keys[i].name) == 0) {
            return keys[i].key;
        }
    }
    return strlen(name) == 1 ? (uint8_t)name[0] : KEY_NONE;
}

void screen_press(WebPage *page, const char *name, uint32_t modifiers)
{
    viewport_handle(page->display,
                    &(UiEvent){.kind = UI_KEY, .key = key_named(name), .modifiers = modifiers});
}

void screen_type(WebPage *page, const char *text)
{
    viewport_handle(page->display, &(UiEvent){.kind = UI_TEXT, .text = text});
}

void screen_paste(WebPage *page, const char *text)
{
    set_clipboard(page, text);
    viewport_handle(page->display, &(UiEvent){.kind = UI_PASTE});
    free(take_clipboard(page));
}

void screen_point(WebPage *page, const char *name, double x, double y)
{
    static const struct {
        const char *name;
        UiEventKind kind;
    } kinds[] = {
        {"move", UI_POINTER_MOVE},
        {"leave", UI_POINTER_LEAVE},
        {"down", UI_BUTTON_DOWN},
        {"up", UI_BUTTON_UP},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (strcmp(name, kinds[i].name) == 0) {
            viewport_handle(page->display, &(UiEvent){.kind = kinds[i].kind, .x = x, .y = y});
        }
    }
}

void screen_turn_wheel(WebPage *page, int notches, uint32_t modifiers)
{
    viewport_handle(page->display,
                    &(UiEvent){.kind = UI_WHEEL, .notches = notches, .modifiers = modifiers});
}

bool screen_print_copied(WebPage *page)
{
    char *text = take_clipboard(page);
    if (text == NULL) {
        return false;
    }
    fputs(text, stdout);
    fflush(stdout);
    free(text);
    return true;
}
