/* The state of the user interface: all that lasts from one drawing to the next. */
#ifndef EMU_DISPLAY_UI_H
#define EMU_DISPLAY_UI_H

#include "emu/display/terminal.h"
#include "emu/display/theme.h"
#include "emu/display/viewport.h"
#include "emu/observe/observer.h"

enum { LEAST_WIDTH = 1280, LEAST_HEIGHT = 720, TAB_STOP_LIMIT = 160, POINTED_TEXT_SIZE = 48 };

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

/* The panels that views are made of. */
typedef enum Pane {
    PANE_NONE,
    PANE_CONSOLE,
    PANE_MAP,
    PANE_FREE_LIST,
    PANE_CLUSTERS,
    PANE_SPACES,
    PANE_STEPS,
    PANE_TB,
    PANE_OUTCOMES,
    PANE_DEVICES,
    PANE_SECTOR,
    PANE_DMAP,
    PANE_TRAFFIC,
    PANE_USERPTMAP,
    PANE_TIMELINE,
    PANE_STORY,
    PANE_REASONS,
    PANE_FREE_MEMORY,
    PANE_FAULTS,
    PANE_PAGE_INS,
    PANE_PAGE_OUTS,
    PANE_SELECTION,
    PANE_PROCESSES,
    PANE_TOTALS,
    PANE_COUNT,
} Pane;

/* What a lesson points at: a pane, or the first text in it that starts with `text`. */
typedef struct Highlight {
    Pane pane;
    char text[POINTED_TEXT_SIZE];
} Highlight;

typedef enum Colouring { BY_TYPE, BY_OWNER, BY_STATE, BY_HEAT, COLOURING_COUNT } Colouring;
typedef enum Overlay {
    OVERLAY_NONE,
    OVERLAY_KEYS,
    OVERLAY_WORKLOADS,
    OVERLAY_LESSONS,
    OVERLAY_ADDRESS
} Overlay;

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
    double reasons_scroll;
    double walk_scroll;
    double overlay_scroll;
    double pane_scrolls[PANE_COUNT]; /* of those that have less room than they need */
    Pane front_pane;                 /* the one that shows while there is room for only one */
    Highlight highlight;
    bool seeks_highlight; /* it is to be scrolled into sight */
    double magnification;
    Theme theme;
    bool writes; /* the translation shown is that of a write */

    Selection selection;
    Selection latest_fault; /* shown where a page is needed and none is selected */
    const char *stand_in;   /* what that is, since there may be no fault: "the PC" */
    bool holds_fault;       /* so that it stays long enough to be read */

    Goal goal;
    uint32_t goal_owner; /* the page, for GOAL_PAGE_EVENT */
    uint32_t goal_address;
    uint32_t goal_object; /* the same page as its object knows it, or NO_OWNER */
    uint32_t goal_offset;
    char notice[2 * PHRASE_SIZE];

    /* The moment to go to at the next update, or CYCLE_NEVER; and the event there, if there is one.
     */
    uint64_t wanted_cycle;
    bool wants_event;
    KernelEvent wanted_event;
    bool selects_event;
    uint64_t shown_event_cycle; /* of the one that the machine was last taken to */

    /* The keyboard moves the pointer among these: all that could be clicked in the last scene. */
    Box stops[TAB_STOP_LIMIT];
    uint32_t stop_count;
    bool keyboard_points;

    struct LessonPlayer *lesson; /* or NULL */
    struct LessonMenu *lessons;  /* NULL until the menu is first opened */
    bool may_start_lessons;
    bool welcomes; /* the menu of lessons greets a new user */

    char typed[16]; /* into OVERLAY_ADDRESS */
    uint32_t menu_item;
    bool seeks_menu_item; /* it is to be scrolled into sight */

    TextPosition mark_start; /* the console's selected text */
    TextPosition mark_end;
} Ui;

#endif
