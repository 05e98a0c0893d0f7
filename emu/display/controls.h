/* What keys, buttons and commands do to the display and to the session. */
#ifndef EMU_DISPLAY_CONTROLS_H
#define EMU_DISPLAY_CONTROLS_H

#include "emu/display/widgets.h"

typedef struct MenuWorkload {
    const char *command;
    const char *lesson;
} MenuWorkload;

extern const MenuWorkload workloads[];
extern const size_t workload_count;

void toggle_pause(Ui *ui);

/* One step faster, or with -1 slower. */
void change_speed(Ui *ui, int step);
Words speed_in_words(const Ui *ui);

/* Runs until the goal's event, and then stops the machine and selects what it concerns. */
void run_to(Ui *ui, Goal goal);

/* For the observer's listener. */
void consider_goal(Ui *ui, const KernelEvent *event);

/* Types for the user. */
void type_text(Ui *ui, const char *text, size_t size);

/* Types its command; past the last workload, the interrupt character. */
void start_workload(Ui *ui, size_t index);

void toggle_overlay(Ui *ui, Overlay overlay);

/* Selects the address in Ui.typed. */
void accept_address(Ui *ui);

void copy_console(Ui *ui);
void paste_console(Ui *ui);

#endif
