#include "emu/display/sdl/events.h"

#include "emu/base/count.h"

static uint32_t key_of(SDL_Keycode code)
{
    static const struct {
        SDL_Keycode code;
        uint32_t key;
    } keys[] = {
        {SDLK_RETURN, KEY_RETURN},
        {SDLK_KP_ENTER, KEY_RETURN},
        {SDLK_TAB, KEY_TAB},
        {SDLK_BACKSPACE, KEY_BACKSPACE},
        {SDLK_ESCAPE, KEY_ESCAPE},
        {SDLK_INSERT, KEY_INSERT},
        {SDLK_DELETE, KEY_DELETE},
        {SDLK_UP, KEY_UP},
        {SDLK_DOWN, KEY_DOWN},
        {SDLK_LEFT, KEY_LEFT},
        {SDLK_RIGHT, KEY_RIGHT},
        {SDLK_HOME, KEY_HOME},
        {SDLK_END, KEY_END},
        {SDLK_PAGEUP, KEY_PAGE_UP},
        {SDLK_PAGEDOWN, KEY_PAGE_DOWN},
        {SDLK_F1, KEY_F1},
        {SDLK_F6, KEY_F6},
        {SDLK_F11, KEY_F11},
        {SDLK_KP_MINUS, '-'},
        {SDLK_KP_PLUS, '+'},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (code == keys[i].code) {
            return keys[i].key;
        }
    }
    return code >= ' ' && code <= '~' ? (uint32_t)code : KEY_NONE;
}

/* The right Alt key makes characters on many keyboards. */
static uint32_t modifiers_of(uint32_t state)
{
    return (state & KMOD_SHIFT ? MODIFIER_SHIFT : 0U) |
           (state & KMOD_CTRL ? MODIFIER_CONTROL : 0U) | (state & KMOD_LALT ? MODIFIER_ALT : 0U);
}

static bool translate_button(const SDL_MouseButtonEvent *source, double density, UiEvent *event)
{
    const bool pressed = source->state == SDL_PRESSED;
    if (source->button == SDL_BUTTON_MIDDLE && pressed) {
        *event = (UiEvent){.kind = UI_PASTE};
        return true;
    }
    *event = (UiEvent){.kind = pressed ? UI_BUTTON_DOWN : UI_BUTTON_UP,
                       .x = source->x * density,
                       .y = source->y * density};
    return source->button == SDL_BUTTON_LEFT;
}

bool translate_event(const SDL_Event *source, double density, UiEvent *event)
{
    switch (source->type) {
    case SDL_WINDOWEVENT:
        *event = (UiEvent){.kind = UI_POINTER_LEAVE};
        return source->window.event == SDL_WINDOWEVENT_LEAVE;
    case SDL_KEYDOWN:
        *event = (UiEvent){.kind = UI_KEY,
                           .key = key_of(source->key.keysym.sym),
                           .modifiers = modifiers_of(source->key.keysym.mod)};
        return true;
    case SDL_TEXTINPUT:
        *event = (UiEvent){.kind = UI_TEXT, .text = source->text.text};
        return true;
    case SDL_MOUSEMOTION:
        *event = (UiEvent){.kind = UI_POINTER_MOVE,
                           .x = source->motion.x * density,
                           .y = source->motion.y * density};
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        return translate_button(&source->button, density, event);
    case SDL_MOUSEWHEEL:
        *event = (UiEvent){.kind = UI_WHEEL,
                           .notches = source->wheel.y,
                           .modifiers = modifiers_of(SDL_GetModState())};
        return true;
    default:
        return false;
    }
}
