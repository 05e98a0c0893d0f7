/* The keyboard: the display's own keys, and the rest for the guest. */
#ifndef EMU_DISPLAY_KEYS_H
#define EMU_DISPLAY_KEYS_H

#include "emu/display/scene.h"

/* Whether plain keys are typed at the console. */
bool keys_go_to_guest(const Ui *ui);

/* Answers a character or a KeyCode. Returns whether the text that it also makes is to be dropped.
 */
bool press_key(Ui *ui, uint32_t key, uint32_t modifiers);

/* Gives typed text to the guest or to the open prompt. */
void enter_text(Ui *ui, const char *text);

#endif
