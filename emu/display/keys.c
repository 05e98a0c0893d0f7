#include "emu/display/keys.h"

#include <ctype.h>
#include <string.h>

#include "emu/display/controls.h"
#include "emu/display/lesson_player.h"
#include "emu/display/views.h"

enum { ADDRESS_DIGITS = 8, CONTROL_MASK = 0x1F };

bool keys_go_to_guest(const Ui *ui)
{
    return ui->overlay == OVERLAY_NONE && ui->lesson == NULL &&
           (ui->view == VIEW_OVERVIEW || ui->view == VIEW_CONSOLE);
}

static void magnify(Ui *ui, int step)
{
    static const double sizes[] = {0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2};
    size_t index = 0;
    while (index + 1 < COUNT_OF(sizes) && sizes[index] < ui->magnification - 0.01) {
        index++;
    }
    const size_t last = COUNT_OF(sizes) - 1;
    ui->magnification = sizes[(size_t)between(0, (double)index + step, (double)last)];
    ui->seeks_highlight = true;
}

/* The keys that move the selection or the moment. False for any other. */
static bool navigate(Ui *ui, uint32_t key, bool shifted)
{
    const int step = key == KEY_RIGHT || key == KEY_DOWN || key == '.' ? 1 : -1;
    if ((key == KEY_LEFT || key == KEY_RIGHT) && ui->lesson != NULL && !shifted) {
        lesson_move(ui->lesson, step);
    } else if (key == KEY_LEFT || key == KEY_RIGHT) {
        step_selection(ui, step);
    } else if (key == KEY_UP || key == KEY_DOWN) {
        step_process(ui, step);
    } else if (key == ',' || key == '.') {
        move_in_time(ui, step);
    } else if (key == KEY_END) {
        ui->wanted_cycle = session_newest_cycle(ui->session);
    } else {
        return ui->lesson != NULL && key >= 'a' && lesson_answer(ui->lesson, key - 'a');
    }
    return true;
}

static void do_shortcut(Ui *ui, uint32_t key, bool shifted)
{
    static const struct {
        uint32_t key;
        Goal goal;
    } goals[] = {{'f', GOAL_FAULT}, {'o', GOAL_PAGE_OUT}, {'s', GOAL_SWAP}, {'n', GOAL_PAGE_EVENT}};
    if (navigate(ui, key, shifted)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        if (key == goals[i].key) {
            (shifted ? go_back_to : run_to)(ui, goals[i].goal);
        }
    }
    if (key >= '0' && key < '0' + VIEW_COUNT) {
        ui->view = (View)(key - '0');
    } else if (key == 'p' || key == ' ') {
        toggle_pause(ui);
    } else if (key == '-') {
        change_speed(ui, -1);
    } else if (key == '=' || key == '+') {
        change_speed(ui, 1);
    } else if (key == 'z' || key == 'x') {
        ui->zoom_steps += key == 'z' ? 1 : -1;
    } else if (key == '[' || key == ']') {
        magnify(ui, key == ']' ? 1 : -1);
    } else if (key == 't') {
        ui->theme = (ui->theme + 1) % THEME_COUNT;
    } else if (key == 'v') {
        next_pane(ui);
    } else if (key == 'l') {
        toggle_overlay(ui, OVERLAY_LESSONS);
    } else if (key == 'r') {
        ui->writes = !ui->writes;
    } else if (key == 'c') {
        ui->colouring = (ui->colouring + 1) % COLOURING_COUNT;
    } else if (key == 'w' || key == 'g' || key == 'h') {
        toggle_overlay(ui, key == 'w'   ? OVERLAY_WORKLOADS
                           : key == 'g' ? OVERLAY_ADDRESS
                                        : OVERLAY_KEYS);
    } else if (key == 'u' || key == KEY_ESCAPE) {
        ui->selection = (Selection){SELECTED_NOTHING, NO_PID, 0};
    }
}

static void press_in_menu(Ui *ui, uint32_t key)
{
    const uint32_t items = menu_item_count(ui);
    if (key == KEY_DOWN || key == KEY_UP) {
        ui->menu_item = (ui->menu_item + (key == KEY_DOWN ? 1 : items - 1)) % items;
        ui->seeks_menu_item = true;
    } else if (key == KEY_RETURN) {
        choose_menu_item(ui, ui->menu_item);
    }
}

static void press_in_overlay(Ui *ui, uint32_t key)
{
    const size_t length = strlen(ui->typed);
    if (key == KEY_ESCAPE) {
        ui->overlay = OVERLAY_NONE;
    } else if (menu_item_count(ui) != 0) {
        press_in_menu(ui, key);
    } else if (ui->overlay == OVERLAY_ADDRESS && key == KEY_RETURN) {
        accept_address(ui);
    } else if (key == KEY_BACKSPACE && length > 0) {
        ui->typed[length - 1] = '\0';
    }
}

static void press_in_console(Ui *ui, uint32_t key)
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
            ui->zooms[VIEW_CONSOLE].scroll = 0;
            terminal_press(ui->terminal, keys[i].sent);
        }
    }
}

static void press_with_control(Ui *ui, uint32_t key, bool shifted)
{
    const bool is_character = (key >= '[' && key <= 'z') || key == ' ';
    if (shifted && key == 'c') {
        copy_console(ui);
    } else if (shifted && key == 'v') {
        paste_console(ui);
    } else if (shifted && key == 'q') {
        session_request_stop(ui->session, SESSION_QUIT);
    } else if (!shifted && is_character &&
               (int)(key & CONTROL_MASK) == session_escape_key(ui->session)) {
        session_request_stop(ui->session, SESSION_INTERRUPTED);
    } else if (is_character) {
        type_text(ui, &(char){(char)(key & CONTROL_MASK)}, 1);
    }
}

bool press_key(Ui *ui, uint32_t key, uint32_t modifiers)
{
    const bool shifted = modifiers & MODIFIER_SHIFT;
    const bool control = modifiers & MODIFIER_CONTROL;
    const bool is_free = ui->overlay == OVERLAY_NONE && !control && !keys_go_to_guest(ui);
    if (key == KEY_F1) {
        toggle_overlay(ui, OVERLAY_KEYS);
    } else if (key == KEY_F11 && ui->system.toggle_full_screen != NULL) {
        ui->system.toggle_full_screen(ui->system.context);
    } else if ((modifiers & MODIFIER_ALT) || is_free) {
        do_shortcut(ui, key, shifted);
    } else if (ui->overlay != OVERLAY_NONE) {
        press_in_overlay(ui, key);
        return false;
    } else if (control) {
        press_with_control(ui, key, shifted);
    } else if (shifted && key == KEY_INSERT) {
        paste_console(ui);
    } else if (shifted && (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN)) {
        ui->zooms[VIEW_CONSOLE].scroll += key == KEY_PAGE_UP ? TERMINAL_ROWS : -TERMINAL_ROWS;
    } else {
        press_in_console(ui, key);
        return false;
    }
    return true;
}

void enter_text(Ui *ui, const char *text)
{
    const size_t length = strlen(ui->typed);
    if (keys_go_to_guest(ui)) {
        type_text(ui, text, strlen(text));
    } else if (ui->overlay == OVERLAY_ADDRESS && text[0] == 'x') {
        ui->typed[0] = '\0';
    } else if (ui->overlay == OVERLAY_ADDRESS && isxdigit((uint8_t)text[0]) &&
               length < ADDRESS_DIGITS) {
        ui->typed[length] = text[0];
        ui->typed[length + 1] = '\0';
    }
}
