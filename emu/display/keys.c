/* The keyboard: the display's own keys, and the rest for the guest. */
#include <ctype.h>

#include "emu/display/controls.h"
#include "emu/display/internal.h"

enum { ADDRESS_DIGITS = 8, CONTROL_MASK = 0x1F };

static bool shows_console(const Desk *desk)
{
    return desk->view == VIEW_OVERVIEW || desk->view == VIEW_CONSOLE;
}

static void magnify(Desk *desk, double factor)
{
    desk->magnification = between(0.5, desk->magnification * factor, 1.4);
}

static void do_shortcut(Desk *desk, SDL_Keycode key)
{
    static const struct {
        SDL_Keycode key;
        Goal goal;
    } goals[] = {{'f', GOAL_FAULT}, {'o', GOAL_PAGE_OUT}, {'s', GOAL_SWAP}, {'n', GOAL_PAGE_EVENT}};
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        if (key == goals[i].key) {
            run_to(desk, goals[i].goal);
        }
    }
    if (key >= '0' && key < '0' + VIEW_COUNT) {
        desk->view = (View)(key - '0');
    } else if (key == 'p' || key == ' ') {
        toggle_pause(desk);
    } else if (key == '-' || key == SDLK_KP_MINUS) {
        change_speed(desk, -1);
    } else if (key == '=' || key == '+' || key == SDLK_KP_PLUS) {
        change_speed(desk, 1);
    } else if (key == 'z' || key == 'x') {
        desk->zoom_steps += key == 'z' ? 1 : -1;
    } else if (key == '[' || key == ']') {
        magnify(desk, key == ']' ? 1.1 : 1 / 1.1);
    } else if (key == 'c') {
        desk->colouring = (desk->colouring + 1) % COLOURING_COUNT;
    } else if (key == 'w' || key == 'g' || key == 'h') {
        toggle_overlay(desk, key == 'w'   ? OVERLAY_WORKLOADS
                             : key == 'g' ? OVERLAY_ADDRESS
                                          : OVERLAY_KEYS);
    } else if (key == 'u' || key == SDLK_ESCAPE) {
        desk->selection = (Selection){SELECTED_NOTHING, NO_PID, 0};
    }
}

static void press_in_menu(Desk *desk, SDL_Keycode key)
{
    const uint32_t items = (uint32_t)workload_count + 1;
    if (key == SDLK_DOWN || key == SDLK_UP) {
        desk->menu_item = (desk->menu_item + (key == SDLK_DOWN ? 1 : items - 1)) % items;
    } else if (key == SDLK_RETURN && observer_model(desk->observer)->kind == KERNEL_DESCRIBED) {
        start_workload(desk, desk->menu_item);
    }
}

static void press_in_overlay(Desk *desk, SDL_Keycode key)
{
    const size_t length = strlen(desk->typed);
    if (key == SDLK_ESCAPE) {
        desk->overlay = OVERLAY_NONE;
    } else if (desk->overlay == OVERLAY_WORKLOADS) {
        press_in_menu(desk, key);
    } else if (desk->overlay == OVERLAY_ADDRESS && key == SDLK_RETURN) {
        accept_address(desk);
    } else if (key == SDLK_BACKSPACE && length > 0) {
        desk->typed[length - 1] = '\0';
    }
}

static void press_in_console(Desk *desk, SDL_Keycode key)
{
    static const struct {
        SDL_Keycode key;
        VTermKey sent;
    } keys[] = {
        {SDLK_RETURN, VTERM_KEY_ENTER},  {SDLK_KP_ENTER, VTERM_KEY_ENTER},
        {SDLK_TAB, VTERM_KEY_TAB},       {SDLK_BACKSPACE, VTERM_KEY_BACKSPACE},
        {SDLK_ESCAPE, VTERM_KEY_ESCAPE}, {SDLK_UP, VTERM_KEY_UP},
        {SDLK_DOWN, VTERM_KEY_DOWN},     {SDLK_LEFT, VTERM_KEY_LEFT},
        {SDLK_RIGHT, VTERM_KEY_RIGHT},   {SDLK_DELETE, VTERM_KEY_BACKSPACE},
        {SDLK_HOME, VTERM_KEY_HOME},     {SDLK_END, VTERM_KEY_END},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (key == keys[i].key) {
            desk->zooms[VIEW_CONSOLE].scroll = 0;
            terminal_press(desk->terminal, keys[i].sent);
        }
    }
}

static void press_with_control(Desk *desk, SDL_Keycode key, bool shifted)
{
    if (shifted && key == 'c') {
        copy_console(desk);
    } else if (shifted && key == 'v') {
        paste_console(desk);
    } else if (shifted && key == 'q') {
        session_request_stop(desk->session, SESSION_QUIT);
    } else if (key == 'p') {
        session_request_stop(desk->session, SESSION_INTERRUPTED);
    } else if ((key >= '[' && key <= 'z') || key == ' ') {
        type_text(desk, &(char){(char)(key & CONTROL_MASK)}, 1);
    }
}

static void toggle_full_screen(SDL_Window *window)
{
    const bool full = SDL_GetWindowFlags(window) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(window, full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

void press_key(Display *display, const SDL_Keysym *key)
{
    Desk *desk = &display->desk;
    const bool shifted = key->mod & KMOD_SHIFT;
    const bool is_free =
        desk->overlay == OVERLAY_NONE && !(key->mod & KMOD_CTRL) && !shows_console(desk);
    display->window.key_was_taken = true;
    if (key->sym == SDLK_F1) {
        toggle_overlay(desk, OVERLAY_KEYS);
    } else if (key->sym == SDLK_F11) {
        toggle_full_screen(display->window.handle);
    } else if ((key->mod & KMOD_LALT) || is_free) {
        do_shortcut(desk, key->sym);
    } else if (desk->overlay != OVERLAY_NONE) {
        display->window.key_was_taken = false;
        press_in_overlay(desk, key->sym);
    } else if (key->mod & KMOD_CTRL) {
        press_with_control(desk, key->sym, shifted);
    } else if (shifted && key->sym == SDLK_INSERT) {
        paste_console(desk);
    } else if (shifted && (key->sym == SDLK_PAGEUP || key->sym == SDLK_PAGEDOWN)) {
        desk->zooms[VIEW_CONSOLE].scroll +=
            key->sym == SDLK_PAGEUP ? TERMINAL_ROWS : -TERMINAL_ROWS;
    } else {
        display->window.key_was_taken = false;
        press_in_console(desk, key->sym);
    }
}

void enter_text(Display *display, const char *text)
{
    Desk *desk = &display->desk;
    const size_t length = strlen(desk->typed);
    if (display->window.key_was_taken) {
        display->window.key_was_taken = false;
    } else if (desk->overlay == OVERLAY_NONE && shows_console(desk)) {
        type_text(desk, text, strlen(text));
    } else if (desk->overlay == OVERLAY_ADDRESS && text[0] == 'x') {
        desk->typed[0] = '\0';
    } else if (desk->overlay == OVERLAY_ADDRESS && isxdigit((uint8_t)text[0]) &&
               length < ADDRESS_DIGITS) {
        desk->typed[length] = text[0];
        desk->typed[length + 1] = '\0';
    }
}
