/* What SDL reports of the window, the pointer and the keyboard. */
#include "emu/display/controls.h"
#include "emu/display/internal.h"

static void move_pointer(Window *window, int x, int y)
{
    int width = 0;
    SDL_GetWindowSize(window->handle, &width, NULL);
    /* On a dense screen a point of the pointer's is several pixels. */
    const double density =
        width > 0 && window->canvas.width > 0 ? (double)window->canvas.width / width : 1;
    window->pointer.x = x * density;
    window->pointer.y = y * density;
}

static void handle_button(Display *display, const SDL_MouseButtonEvent *event)
{
    Pointer *pointer = &display->window.pointer;
    const bool pressed = event->state == SDL_PRESSED;
    move_pointer(&display->window, event->x, event->y);
    if (event->button == SDL_BUTTON_MIDDLE && pressed) {
        paste_console(&display->desk);
    }
    if (event->button != SDL_BUTTON_LEFT) {
        return;
    }
    /* A click on an overlay must not go on as a drag of what lay beneath. */
    const bool covered = display->desk.overlay != OVERLAY_NONE;
    if (pressed) {
        pointer->clicked = true;
        pointer->held = true;
        pointer->pressed_x = pointer->x;
        pointer->pressed_y = pointer->y;
    }
    window_compose(display);
    pointer->held = pressed && !covered;
}

static void handle_window_event(Window *window, const SDL_WindowEvent *event)
{
    if (event->event == SDL_WINDOWEVENT_LEAVE && !window->pointer.held) {
        window->pointer.x = window->pointer.y = POINTER_AWAY;
    }
    window->exposed |=
        event->event == SDL_WINDOWEVENT_EXPOSED || event->event == SDL_WINDOWEVENT_SIZE_CHANGED;
}

void window_handle_event(Display *display, const SDL_Event *event)
{
    Window *window = &display->window;
    switch (event->type) {
    case SDL_QUIT:
        session_request_stop(display->desk.session, SESSION_QUIT);
        break;
    case SDL_WINDOWEVENT:
        handle_window_event(window, &event->window);
        break;
    case SDL_KEYDOWN:
        press_key(display, &event->key.keysym);
        break;
    case SDL_TEXTINPUT:
        enter_text(display, event->text.text);
        break;
    case SDL_MOUSEMOTION:
        move_pointer(window, event->motion.x, event->motion.y);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        handle_button(display, &event->button);
        break;
    case SDL_MOUSEWHEEL:
        if (SDL_GetModState() & KMOD_CTRL) {
            display->desk.zoom_steps += event->wheel.y;
        } else {
            window->pointer.wheel += event->wheel.y;
        }
        window_compose(display);
        break;
    default:
        return;
    }
    window->stale = true;
}
