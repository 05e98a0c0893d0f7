/* What keys, buttons and commands do to the display and to the session. */
#ifndef EMU_DISPLAY_CONTROLS_H
#define EMU_DISPLAY_CONTROLS_H

#include "emu/display/widgets.h"

typedef struct Workload {
    const char *command;
    const char *lesson;
} Workload;

extern const Workload workloads[];
extern const size_t workload_count;

void toggle_pause(Desk *desk);

/* One step faster, or with -1 slower. */
void change_speed(Desk *desk, int step);
Words speed_in_words(const Desk *desk);

/* Runs until the goal's event, and then stops the machine and selects what it concerns. */
void run_to(Desk *desk, Goal goal);

/* For the observer's listener. */
void consider_goal(Desk *desk, const KernelEvent *event);

/* Types for the user. */
void type_text(Desk *desk, const char *text, size_t size);

/* Types its command; past the last workload, the interrupt character. */
void start_workload(Desk *desk, size_t index);

void toggle_overlay(Desk *desk, Overlay overlay);

/* Selects the address in Desk.typed. */
void accept_address(Desk *desk);

void copy_console(Desk *desk);
void paste_console(Desk *desk);

#endif
