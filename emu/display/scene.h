/*
 * One drawing of the whole display. Views are drawn afresh from the machine each time, and answer
 * the pointer as they draw; all that lasts from one scene to the next is in the Ui.
 */
#ifndef EMU_DISPLAY_SCENE_H
#define EMU_DISPLAY_SCENE_H

#include "emu/display/terminal.h"
#include "emu/display/theme.h"
#include "emu/display/viewport.h"
#include "emu/observe/observer.h"
#include "emu/observe/story.h"

enum { LEAST_WIDTH = 1280, LEAST_HEIGHT = 720, TOOLTIP_SIZE = 640 };

typedef enum View {
    VIEW_OVERVIEW,
    VIEW_MEMORY,
    VIEW_SPACES,
    VIEW_TRANSLATION,
    VIEW_SWAP,
    VIEW_TIMELINE,
    VIEW_STORY,
    VIEW_CONSOLE,
    VIEW_COUNT,
} View;

typedef enum Colouring { BY_TYPE, BY_OWNER, BY_STATE, BY_HEAT, COLOURING_COUNT } Colouring;
typedef enum Overlay { OVERLAY_NONE, OVERLAY_KEYS, OVERLAY_WORKLOADS, OVERLAY_ADDRESS } Overlay;

/* What the machine is being run to. */
typedef enum Goal { GOAL_NONE, GOAL_FAULT, GOAL_PAGE_OUT, GOAL_SWAP, GOAL_PAGE_EVENT } Goal;

typedef enum SelectionKind {
    SELECTED_NOTHING,
    SELECTED_PROCESS,
    SELECTED_PAGE,
    SELECTED_FRAME,
    SELECTED_SWAP,
} SelectionKind;

typedef struct Selection {
    SelectionKind kind;
    int32_t pid;    /* NO_PID for a page under the processor's own map */
    uint32_t place; /* a virtual address, a frame or a swap address */
} Selection;

/* What a selection stands for at this moment. */
typedef struct Focus {
    const Process *process;
    bool has_page;
    uint32_t address;
    Page page;
    uint32_t cluster;      /* or NO_INDEX */
    uint32_t swap_address; /* or 0 */
} Focus;

typedef struct Zoom {
    int level;     /* each doubles the area or halves the time */
    double scroll; /* in a unit of the view's choosing */
} Zoom;

typedef struct Ui {
    Observer *observer;
    Session *session;
    Terminal *terminal;
    WindowSystem system; /* all NULL while there is no window */

    View view;
    Colouring colouring;
    Overlay overlay;
    Zoom zooms[VIEW_COUNT];
    int zoom_steps; /* asked for, and not yet taken by the view */
    double process_scroll;
    double magnification;
    bool writes; /* the translation shown is that of a write */

    Selection selection;
    Selection latest_fault; /* shown where a page is needed and none is selected */
    bool found_no_fault;    /* so that is the page of the PC */
    bool holds_fault;       /* so that it stays long enough to be read */

    Goal goal;
    uint32_t goal_owner; /* the page, for GOAL_PAGE_EVENT */
    uint32_t goal_address;
    uint32_t goal_object; /* the same page as its object knows it, or NO_OWNER */
    uint32_t goal_offset;
    char notice[160];
    uint64_t wanted_cycle; /* on the timeline; or CYCLE_NEVER */
    char typed[16];        /* into OVERLAY_ADDRESS */
    uint32_t menu_item;

    TextPosition mark_start; /* the console's selected text */
    TextPosition mark_end;
} Ui;

typedef struct Pointer {
    double x; /* negative if it is outside */
    double y;
    double pressed_x; /* where the button last went down */
    double pressed_y;
    bool clicked; /* since the last scene, like the next */
    double wheel;
    bool held;
} Pointer;

typedef struct Scene {
    Canvas *canvas;
    Ui *ui;
    const Model *model;
    const EventLog *log;
    const Timeline *timeline;
    const Heat *heat;
    Focus focus;
    Pointer pointer;
    char tooltip[TOOLTIP_SIZE];
} Scene;

/* Pixels to a unit, for a picture of this size. */
double scene_scale(int width, int height, double magnification);

/* Lists the marks of the display on a canvas that has been begun. */
void scene_draw(Canvas *canvas, Ui *ui, Pointer pointer);

/* The views, and the parts that they share. */
void draw_overview(Scene *scene, Box box);
void draw_memory_view(Scene *scene, Box box);
void draw_spaces_view(Scene *scene, Box box);
void draw_translation_view(Scene *scene, Box box);
void draw_swap_view(Scene *scene, Box box);
void draw_timeline_view(Scene *scene, Box box);
void draw_story_view(Scene *scene, Box box);
void draw_console(Scene *scene, Box box);
void draw_memory_map(Scene *scene, Box box);
void draw_tb(Scene *scene, Box box, const Focus *focus);
void draw_flow_chart(Scene *scene, Box box, const Story *story);
void draw_process_list(Scene *scene, Box box);
void draw_selection(Scene *scene, Box box);
void draw_overlay(Scene *scene, Box window);

/* The width of the console's panel with type of this size. */
double console_width(const Canvas *canvas, double size);

/* Selections */

Focus focus_of(const Model *model, Selection selection);

/* The selected page, or else that of the latest fault. */
Focus page_in_view(const Scene *scene);

/* A frame or a place on swap selects the page that it holds, if it holds one. */
Selection select_cluster(const Model *model, uint32_t number);
Selection select_swap(const Model *model, uint32_t swap_address);

/* The page or the process of an event; a text page is found in a process that runs its file. */
Selection select_event(const Model *model, const KernelEvent *event);

void find_latest_fault(Ui *ui, const Model *model);

/* A heading on the first line, and sentences after it. */
void describe_selection(const Model *model, Selection selection, char *text, size_t size);

/* Shows the description while the pointer is over `box`, and selects it on a click. */
void offer_selection(Scene *scene, Box box, Selection selection);

/* What Berkeley's pagedaemon has for data is only a window on the pages that it is writing. */
static inline uint32_t own_data_pages(const Process *process)
{
    return process->flags & OBSERVER_PROCESS_SYSTEM ? 0 : process->data_pages;
}

static inline uint32_t pages_besides_text(const Process *process)
{
    return own_data_pages(process) + process->stack_pages + process_mapped_pages(process);
}

static inline uint32_t resident_besides_text(const Process *process)
{
    return process->has_table ? process->resident_pages + process->maps.loaded * CLUSTER_PAGES : 0;
}

/* Whether a whole process is selected, and it is another. Its neighbours' parts are then dimmed. */
bool is_dimmed(const Scene *scene, const Process *process);

#endif
