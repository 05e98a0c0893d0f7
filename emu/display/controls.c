#include "emu/display/controls.h"

#include <stdlib.h>
#include <string.h>

#include "emu/observe/story.h"

const Workload workloads[] = {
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

static void resume(Desk *desk)
{
    desk->notice[0] = '\0';
    session_request_resume(desk->session);
}

void toggle_pause(Desk *desk)
{
    desk->goal = GOAL_NONE;
    if (session_is_running(desk->session)) {
        session_request_stop(desk->session, SESSION_REQUESTED);
    } else {
        resume(desk);
    }
}

void change_speed(Desk *desk, int step)
{
    const size_t last = COUNT_OF(speeds) - 1;
    double speed = session_speed(desk->session);
    speed = speed == SPEED_MAX ? speeds[last] : speed;
    size_t index = step > 0 ? 0 : last;
    while (step > 0 ? index < last && speeds[index] <= speed
                    : index > 0 && speeds[index] >= speed) {
        index += (size_t)step;
    }
    session_set_speed(desk->session, index == last ? SPEED_MAX : speeds[index]);
}

Words speed_in_words(const Desk *desk)
{
    const double speed = session_speed(desk->session);
    Words words;
    if (speed == SPEED_MAX || speed == 1) {
        snprintf(words.text, sizeof words.text, "%s", speed == 1 ? "real time" : "full speed");
    } else {
        snprintf(words.text, sizeof words.text, "%g× real", speed);
    }
    return words;
}

/* Notes how the selected page's events will be known. False if no page is selected. */
static bool aim_at_page(Desk *desk, const Model *model)
{
    if (desk->selection.kind != SELECTED_PAGE) {
        desk->selection = desk->latest_fault;
    }
    const Focus focus = focus_of(model, desk->selection);
    desk->goal_address = focus.address;
    desk->goal_owner = page_owner(model, focus.process, focus.address);
    desk->goal_object = focus.page.object != NULL ? object_owner(focus.page.object) : NO_OWNER;
    desk->goal_offset = focus.page.offset;
    return focus.has_page;
}

void run_to(Desk *desk, Goal goal)
{
    const Model *model = observer_model(desk->observer);
    const bool needs_kernel = goal == GOAL_PAGE_OUT || goal == GOAL_SWAP;
    if (desk->goal == goal) {
        desk->goal = GOAL_NONE;
    } else if (needs_kernel && model->kind == KERNEL_UNKNOWN) {
        snprintf(desk->notice, sizeof desk->notice, "Only a known kernel tells of that.");
    } else if (goal == GOAL_PAGE_EVENT && !aim_at_page(desk, model)) {
        snprintf(desk->notice, sizeof desk->notice, "Select a page first.");
    } else {
        desk->goal = goal;
        resume(desk);
    }
}

static bool meets_goal(const Desk *desk, const KernelEvent *event)
{
    switch (desk->goal) {
    case GOAL_FAULT:
        return event->kind == OBSERVER_EVENT_FAULT;
    case GOAL_PAGE_OUT:
        return event->kind == OBSERVER_EVENT_PAGE_OUT;
    case GOAL_SWAP:
        return event->kind == OBSERVER_EVENT_SWAP_OUT || event->kind == OBSERVER_EVENT_SWAP_IN;
    case GOAL_PAGE_EVENT:
        if (is_of_object(event)) {
            return event->owner == desk->goal_object && event->address == desk->goal_offset &&
                   event->kind != OBSERVER_EVENT_ALLOCATE;
        }
        return event->owner == desk->goal_owner &&
               (event->kind == OBSERVER_EVENT_EXIT ||
                (event->kind != OBSERVER_EVENT_ALLOCATE &&
                 event->address / CLUSTER_BYTES == desk->goal_address / CLUSTER_BYTES));
    default:
        return false;
    }
}

void consider_goal(Desk *desk, const KernelEvent *event)
{
    if (session_is_seeking(desk->session) || !meets_goal(desk, event)) {
        return;
    }
    if (desk->goal != GOAL_PAGE_EVENT) {
        desk->selection = select_event(observer_model(desk->observer), event);
    }
    desk->goal = GOAL_NONE;
    event_sentence(observer_log(desk->observer), event, desk->notice, sizeof desk->notice);
    session_request_stop(desk->session, SESSION_REQUESTED);
}

void type_text(Desk *desk, const char *text, size_t size)
{
    desk->zooms[VIEW_CONSOLE].scroll = 0;
    session_send(desk->session, text, size);
}

void start_workload(Desk *desk, size_t index)
{
    desk->overlay = OVERLAY_NONE;
    if (index < workload_count) {
        type_text(desk, workloads[index].command, strlen(workloads[index].command));
        type_text(desk, "\r", 1);
    } else {
        type_text(desk, "\003", 1);
    }
    resume(desk);
}

void toggle_overlay(Desk *desk, Overlay overlay)
{
    desk->overlay = desk->overlay == overlay ? OVERLAY_NONE : overlay;
    desk->typed[0] = '\0';
    desk->menu_item = 0;
}

void accept_address(Desk *desk)
{
    const Model *model = observer_model(desk->observer);
    const Process *process = focus_of(model, desk->selection).process;
    const uint32_t address = (uint32_t)strtoul(desk->typed, NULL, 16);
    process = process != NULL ? process : model->current;
    if (desk->typed[0] != '\0') {
        const bool is_own = process != NULL && address < SYSTEM_BASE;
        desk->selection = (Selection){SELECTED_PAGE, is_own ? process->pid : NO_PID, address};
    }
    desk->overlay = OVERLAY_NONE;
}

void copy_console(Desk *desk)
{
    const Spot start = desk->mark_start;
    const Spot end = desk->mark_end;
    const bool forward = start.line != end.line ? start.line < end.line : start.column < end.column;
    char *text = terminal_copy(desk->terminal, forward ? start : end, forward ? end : start);
    if (text != NULL && text[0] != '\0' && desk->system.set_clipboard != NULL) {
        desk->system.set_clipboard(desk->system.context, text);
    }
    free(text);
}

void paste_console(Desk *desk)
{
    const WindowSystem *system = &desk->system;
    char *text = system->get_clipboard != NULL ? system->get_clipboard(system->context) : NULL;
    /* Any kind of line end becomes the Return key. */
    for (const char *next = text; next != NULL && *next != '\0'; next++) {
        if (next[0] != '\r' || next[1] != '\n') {
            type_text(desk, *next == '\n' ? "\r" : next, 1);
        }
    }
    free(text);
}
