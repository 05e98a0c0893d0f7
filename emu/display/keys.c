#include "emu/display/keys.h"

#include <ctype.h>
#include <string.h>

#include "emu/display/controls.h"

enum { ADDRESS_DIGITS = 8, CONTROL_MASK = 0x1F };

static bool shows_console(const Desk *desk)
{
    return desk->view == VIEW_OVERVIEW || desk->view == VIEW_CONSOLE;
}

static void magnify(Desk *desk, double factor)
{
    desk->magnification = between(0.5, desk->magnification * factor, 1.4);
}

static void do_shortcut(Desk *desk, uint32_t key)
{
    static const struct {
        uint32_t key;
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
    } else if (key == '-') {
        change_speed(desk, -1);
    } else if (key == '=' || key == '+') {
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
    } else if (key == 'u' || key == KEY_ESCAPE) {
        desk->selection = (Selection){SELECTED_NOTHING, NO_PID, 0};
    }
}

static void press_in_menu(Desk *desk, uint32_t key)
{
    const uint32_t items = (uint32_t)workload_count + 1;
    if (key == KEY_DOWN || key == KEY_UP) {
        desk->menu_item = (desk->menu_item + (key == KEY_DOWN ? 1 : items - 1)) % items;
    } else if (key == KEY_RETURN && observer_model(desk->observer)->kind == KERNEL_DESCRIBED) {
        start_workload(desk, desk->menu_item);
    }
}

static void press_in_overlay(Desk *desk, uint32_t key)
{
    const size_t length = strlen(desk->typed);
    if (key == KEY_ESCAPE) {
        desk->overlay = OVERLAY_NONE;
    } else if (desk->overlay == OVERLAY_WORKLOADS) {
        press_in_menu(desk, key);
    } else if (desk->overlay == OVERLAY_ADDRESS && key == KEY_RETURN) {
        accept_address(desk);
    } else if (key == KEY_BACKSPACE && length > 0) {
        desk->typed[length - 1] = '\0';
    }
}

static void press_in_console(Desk *desk, uint32_t key)
{
    static const struct {
        uint32_t key;
        VTermKey sent;
    } keys[] = {
        {KEY_RETURN, VTERM_KEY_ENTER},
        {KEY_TAB, VTERM_KEY_TAB},
        {KEY_BACKSPACE, VTERM_KEY_BACKSPACE},
        {KEY_ESCAPE, VTERM_KEY_ESCAPE},
        {KEY_UP, VTERM_KEY_UP},
        {KEY_DOWN, VTERM_KEY_DOWN},
        {KEY_LEFT, VTERM_KEY_LEFT},
        {KEY_RIGHT, VTERM_KEY_RIGHT},
        {KEY_DELETE, VTERM_KEY_BACKSPACE},
        {KEY_HOME, VTERM_KEY_HOME},
        {KEY_END, VTERM_KEY_END},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (key == keys[i].key) {
            desk->zooms[VIEW_CONSOLE].scroll = 0;
            terminal_press(desk->terminal, keys[i].sent);
        }
    }
}

static void press_with_control(Desk *desk, uint32_t key, bool shifted)
{
    const bool is_character = (key >= '[' && key <= 'z') || key == ' ';
    if (shifted && key == 'c') {
        copy_console(desk);
    } else if (shifted && key == 'v') {
        paste_console(desk);
    } else if (shifted && key == 'q') {
        session_request_stop(desk->session, SESSION_QUIT);
    } else if (!shifted && is_character &&
               (int)(key & CONTROL_MASK) == session_escape_key(desk->session)) {
        session_request_stop(desk->session, SESSION_INTERRUPTED);
    } else if (is_character) {
        type_text(desk, &(char){(char)(key & CONTROL_MASK)}, 1);
    }
}

bool press_key(Desk *desk, uint32_t key, uint32_t modifiers)
{
    const bool shifted = modifiers & MODIFIER_SHIFT;
    const bool control = modifiers & MODIFIER_CONTROL;
    const bool is_free = desk->overlay == OVERLAY_NONE && !control && !shows_console(desk);
    if (key == KEY_F1) {
        toggle_overlay(desk, OVERLAY_KEYS);
    } else if (key == KEY_F11 && desk->system.toggle_full_screen != NULL) {
        desk->system.toggle_full_screen(desk->system.context);
    } else if ((modifiers & MODIFIER_ALT) || is_free) {
        do_shortcut(desk, key);
    } else if (desk->overlay != OVERLAY_NONE) {
        press_in_overlay(desk, key);
        return false;
    } else if (control) {
        press_with_control(desk, key, shifted);
    } else if (shifted && key == KEY_INSERT) {
        paste_console(desk);
    } else if (shifted && (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN)) {
        desk->zooms[VIEW_CONSOLE].scroll += key == KEY_PAGE_UP ? TERMINAL_ROWS : -TERMINAL_ROWS;
    } else {
        press_in_console(desk, key);
        return false;
    }
    return true;
}

void enter_text(Desk *desk, const char *text)
{
    const size_t length = strlen(desk->typed);
    if (desk->overlay == OVERLAY_NONE && shows_console(desk)) {
        type_text(desk, text, strlen(text));
    } else if (desk->overlay == OVERLAY_ADDRESS && text[0] == 'x') {
        desk->typed[0] = '\0';
    } else if (desk->overlay == OVERLAY_ADDRESS && isxdigit((uint8_t)text[0]) &&
               length < ADDRESS_DIGITS) {
        desk->typed[length] = text[0];
        desk->typed[length + 1] = '\0';
    }
}
