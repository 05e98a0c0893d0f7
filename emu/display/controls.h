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

/* The same backwards: asks for the moment of the goal's latest event before this one. */
void go_back_to(Ui *ui, Goal goal);

/* Asks for the moment just after an event, and selects what it concerns if `selects` is set. */
void visit_event(Ui *ui, const KernelEvent *event, bool selects);

/* Tells of an event at which the machine has stopped, or is about to. */
void show_event(Ui *ui, const KernelEvent *event);

/* Asks for the moment so many seconds later, or earlier. */
void move_in_time(Ui *ui, double seconds);

/* For the observer's listener. */
void consider_goal(Ui *ui, const KernelEvent *event);

/* Types for the user. */
void type_text(Ui *ui, const char *text, size_t size);

/* Types its command; past the last workload, the interrupt character. */
void start_workload(Ui *ui, size_t index);

/* Chooses an item of the menu that is open, and gives their number. */
void choose_menu_item(Ui *ui, uint32_t item);
uint32_t menu_item_count(const Ui *ui);

/* Opens it, or closes it if it is open. */
void toggle_overlay(Ui *ui, Overlay overlay);

/* Selects the address in Ui.typed. */
void accept_address(Ui *ui);

void copy_console(Ui *ui);
void paste_console(Ui *ui);

#endif
