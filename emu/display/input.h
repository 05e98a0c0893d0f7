/* What a user does in a window, in terms that belong to no window system. */
#ifndef EMU_DISPLAY_INPUT_H
#define EMU_DISPLAY_INPUT_H

#include <stdint.h>

/* A key that prints is its ASCII character, unshifted. These are the others. */
typedef enum KeyCode {
    KEY_NONE = 0,
    KEY_RETURN = 0x100,
    KEY_TAB,
    KEY_BACKSPACE,
    KEY_ESCAPE,
    KEY_INSERT,
    KEY_DELETE,
    KEY_UP,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_HOME,
    KEY_END,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_F1,
    KEY_F6,
    KEY_F11,
} KeyCode;

enum { MODIFIER_SHIFT = 1, MODIFIER_CONTROL = 2, MODIFIER_ALT = 4 };

typedef enum UiEventKind {
    UI_KEY,  /* a key went down; if it prints, a UI_TEXT follows */
    UI_TEXT, /* the characters that the key makes */
    UI_POINTER_MOVE,
    UI_POINTER_LEAVE,
    UI_BUTTON_DOWN, /* the left one, like the next */
    UI_BUTTON_UP,
    UI_PASTE, /* the middle button */
    UI_WHEEL,
} UiEventKind;

typedef struct UiEvent {
    UiEventKind kind;
    uint32_t key;       /* UI_KEY: a character or a KeyCode */
    uint32_t modifiers; /* UI_KEY and UI_WHEEL */
    const char *text;   /* UI_TEXT: UTF-8 */
    double x;           /* moves and buttons: in pixels of the picture */
    double y;
    int notches; /* UI_WHEEL: away from the user */
} UiEvent;

#endif
