#include "emu/display/controls.h"

#include <stdlib.h>
#include <string.h>

#include "emu/display/lesson_menu.h"
#include "emu/observe/story.h"

const MenuWorkload workloads[] = {
    {"sweep", "Sequential: the clock always evicts what is needed next"},
    {"scatter", "Random: faults follow the share that is absent"},
    {"matrix rows", "A matrix in the order in which it is stored"},
    {"matrix columns", "The same work, across the grain"},
    {"phases", "A working set that moves"},
    {"forkcost", "fork copies an address space; vfork lends it"},
    {"sharetext", "Many processes, one copy of their text"},
    {"thrash", "Too many at once, until the swapper steps in"},
    {"fragment", "Page tables break up Userptmap"},
    {"mapfile", "One file, through read and through mmap"},
};
const size_t workload_count = COUNT_OF(workloads);

/* The last stands for no limit. */
static const double speeds[] = {0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 1, 2, 4, 10, 30, 100, 1e9};

static void resume(Ui *ui)
{
    ui->notice[0] = '\0';
    session_request_resume(ui->session);
}

void toggle_pause(Ui *ui)
{
    ui->goal = GOAL_NONE;
    if (session_is_running(ui->session)) {
        session_request_stop(ui->session, SESSION_REQUESTED);
    } else {
        resume(ui);
    }
}

void change_speed(Ui *ui, int step)
{
    const size_t last = COUNT_OF(speeds) - 1;
    double speed = session_speed(ui->session);
    speed = speed == SPEED_MAX ? speeds[last] : speed;
    size_t index = step > 0 ? 0 : last;
    while (step > 0 ? index < last && speeds[index] <= speed
                    : index > 0 && speeds[index] >= speed) {
        index += (size_t)step;
    }
    session_set_speed(ui->session, index == last ? SPEED_MAX : speeds[index]);
}

Words speed_in_words(const Ui *ui)
{
    const double speed = session_speed(ui->session);
    Words words;
    if (speed == SPEED_MAX || speed == 1) {
        snprintf(words.text, sizeof words.text, "%s", speed == 1 ? "real time" : "full speed");
    } else {
        snprintf(words.text, sizeof words.text, "%g× real", speed);
    }
    return words;
}

/* Notes how the selected page's events will be known. False if no page is selected. */
static bool aim_at_page(Ui *ui, const Model *model)
{
    if (ui->selection.kind != SELECTED_PAGE) {
        ui->selection = ui->latest_fault;
    }
    const Focus focus = focus_of(model, ui->selection);
    ui->goal_address = focus.address;
    ui->goal_owner = page_owner(model, focus.process, focus.address);
    ui->goal_object = focus.page.object != NULL ? object_owner(focus.page.object) : NO_OWNER;
    ui->goal_offset = focus.page.offset;
    return focus.has_page;
}

/* False, with a notice, if the goal cannot be had. */
static bool aim_at(Ui *ui, Goal goal)
{
    const Model *model = observer_model(ui->observer);
    if ((goal == GOAL_PAGE_OUT || goal == GOAL_SWAP) && model->kind == KERNEL_UNKNOWN) {
        snprintf(ui->notice, sizeof ui->notice, "Only a known kernel tells of that.");
        return false;
    }
    if (goal == GOAL_PAGE_EVENT && !aim_at_page(ui, model)) {
        snprintf(ui->notice, sizeof ui->notice, "Select a page first.");
        return false;
    }
    return true;
}

void run_to(Ui *ui, Goal goal)
{
    if (ui->goal == goal) {
        ui->goal = GOAL_NONE;
    } else if (aim_at(ui, goal)) {
        ui->goal = goal;
        resume(ui);
    }
}

static bool meets_goal(const Ui *ui, Goal goal, const KernelEvent *event)
{
    switch (goal) {
    case GOAL_FAULT:
        return event->kind == OBSERVER_EVENT_FAULT;
    case GOAL_PAGE_OUT:
        return event->kind == OBSERVER_EVENT_PAGE_OUT;
    case GOAL_SWAP:
        return event->kind == OBSERVER_EVENT_SWAP_OUT || event->kind == OBSERVER_EVENT_SWAP_IN;
    case GOAL_PAGE_EVENT:
        if (is_of_object(event)) {
            return event->owner == ui->goal_object && event->address == ui->goal_offset &&
                   event->kind != OBSERVER_EVENT_ALLOCATE;
        }
        return event->owner == ui->goal_owner &&
               (event->kind == OBSERVER_EVENT_EXIT ||
                (event->kind != OBSERVER_EVENT_ALLOCATE &&
                 event->address / CLUSTER_BYTES == ui->goal_address / CLUSTER_BYTES));
    default:
        return false;
    }
}

void show_event(Ui *ui, const KernelEvent *event)
{
    event_sentence(observer_log(ui->observer), event, ui->notice, sizeof ui->notice);
    ui->shown_event_cycle = event->cycle;
}

void visit_event(Ui *ui, const KernelEvent *event, bool selects)
{
    ui->goal = GOAL_NONE;
    ui->wanted_cycle = event->cycle + 1;
    ui->wanted_event = *event;
    ui->wants_event = true;
    ui->selects_event = selects;
}

void go_back_to(Ui *ui, Goal goal)
{
    /* The machine stops within one instruction of an event, and none at a probe takes so long. */
    enum { PROBE_CYCLES = 200 };
    const EventLog *log = observer_log(ui->observer);
    const uint64_t now = session_cycle(ui->session);
    const uint64_t end = now - ui->shown_event_cycle < PROBE_CYCLES ? ui->shown_event_cycle : now;
    if (!aim_at(ui, goal)) {
        return;
    }
    for (uint64_t number = log_after(log, now);
         number-- > log_start(log) &&
         log_get(log, number)->cycle >= session_oldest_cycle(ui->session);) {
        const KernelEvent *event = log_get(log, number);
        if (event->cycle < end && meets_goal(ui, goal, event)) {
            visit_event(ui, event, goal != GOAL_PAGE_EVENT);
            return;
        }
    }
    snprintf(ui->notice, sizeof ui->notice, "There is no earlier one in the machine's history.");
}

void move_in_time(Ui *ui, double seconds)
{
    const double cycles = seconds * (double)session_rate(ui->session);
    ui->wanted_cycle = (uint64_t)greater(0, (double)session_cycle(ui->session) + cycles);
}

void consider_goal(Ui *ui, const KernelEvent *event)
{
    if (session_is_seeking(ui->session) || !meets_goal(ui, ui->goal, event)) {
        return;
    }
    if (ui->goal != GOAL_PAGE_EVENT) {
        ui->selection = select_event(observer_model(ui->observer), event);
    }
    ui->goal = GOAL_NONE;
    show_event(ui, event);
    session_request_stop(ui->session, SESSION_REQUESTED);
}

void type_text(Ui *ui, const char *text, size_t size)
{
    ui->zooms[VIEW_CONSOLE].scroll = 0;
    session_send(ui->session, text, size);
}

void start_workload(Ui *ui, size_t index)
{
    ui->overlay = OVERLAY_NONE;
    if (index < workload_count) {
        type_text(ui, workloads[index].command, strlen(workloads[index].command));
        type_text(ui, "\r", 1);
    } else {
        type_text(ui, "\003", 1);
    }
    resume(ui);
}

uint32_t menu_item_count(const Ui *ui)
{
    if (ui->overlay == OVERLAY_LESSONS) {
        return ui->lessons != NULL ? ui->lessons->count : 0;
    }
    return ui->overlay == OVERLAY_WORKLOADS ? (uint32_t)workload_count + 1 : 0;
}

void choose_menu_item(Ui *ui, uint32_t item)
{
    if (item >= menu_item_count(ui)) {
        return;
    }
    if (ui->overlay == OVERLAY_LESSONS && ui->may_start_lessons) {
        ui->lessons->wanted = ui->lessons->entries[item].name;
        session_request_stop(ui->session, SESSION_QUIT);
    } else if (ui->overlay == OVERLAY_WORKLOADS &&
               observer_model(ui->observer)->kind == KERNEL_DESCRIBED) {
        start_workload(ui, item);
    }
}

void toggle_overlay(Ui *ui, Overlay overlay)
{
    if (overlay == OVERLAY_LESSONS && ui->lessons == NULL) {
        ui->lessons = lesson_menu_create();
    }
    ui->overlay_scroll = 0;
    ui->welcomes = false;
    ui->overlay = ui->overlay == overlay ? OVERLAY_NONE : overlay;
    ui->typed[0] = '\0';
    ui->menu_item = 0;
}

void accept_address(Ui *ui)
{
    const Model *model = observer_model(ui->observer);
    const Process *process = focus_of(model, ui->selection).process;
    const uint32_t address = (uint32_t)strtoul(ui->typed, NULL, 16);
    process = process != NULL ? process : model->current;
    if (ui->typed[0] != '\0') {
        const bool is_own = process != NULL && address < SYSTEM_BASE;
        ui->selection = (Selection){SELECTED_PAGE, is_own ? process->pid : NO_PID, address};
    }
    ui->overlay = OVERLAY_NONE;
}

void copy_console(Ui *ui)
{
    const TextPosition start = ui->mark_start;
    const TextPosition end = ui->mark_end;
    const bool forward = start.line != end.line ? start.line < end.line : start.column < end.column;
    char *text = terminal_copy(ui->terminal, forward ? start : end, forward ? end : start);
    if (text != NULL && text[0] != '\0' && ui->system.set_clipboard != NULL) {
        ui->system.set_clipboard(ui->system.context, text);
    }
    free(text);
}

void paste_console(Ui *ui)
{
    const WindowSystem *system = &ui->system;
    char *text = system->get_clipboard != NULL ? system->get_clipboard(system->context) : NULL;
    /* Any kind of line end becomes the Return key. */
    for (const char *next = text; next != NULL && *next != '\0'; next++) {
        if (next[0] != '\r' || next[1] != '\n') {
            type_text(ui, *next == '\n' ? "\r" : next, 1);
        }
    }
    free(text);
}
