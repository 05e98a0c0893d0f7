/*
 * Breakpoints, watchpoints and catchpoints. Each one hooks the machine only while it is enabled,
 * so a run with none is as fast as a run with no debugger.
 */
#ifndef EMU_DEBUG_POINTS_H
#define EMU_DEBUG_POINTS_H

#include "emu/debug/subject.h"

enum { POINT_LIMIT = 256, GOAL_LIMIT = 2, SITE_LIMIT = 256, WATCH_LENGTH_LIMIT = 1024 * 1024 };

#define ANY_NUMBER UINT32_MAX

typedef enum PointKind {
    POINT_BREAK,
    POINT_WATCH,
    POINT_EXCEPTION,
    POINT_INTERRUPT,
    POINT_SYSTEM_CALL,
    POINT_EVENT,
} PointKind;

typedef enum PointRole {
    ROLE_NUMBERED, /* the user's, known by its number */
    ROLE_PRIVATE,  /* a front end's own, such as one that GDB has asked for */
    ROLE_GOAL,     /* where a motion is bound */
} PointRole;

typedef enum WatchKind { WATCH_WRITE, WATCH_READ, WATCH_ACCESS, WATCH_CHANGE } WatchKind;

/* One call of a routine: a process, its stack, and how deep that may be. */
typedef struct Activation {
    int64_t identity; /* see running_identity() */
    uint32_t stack;
    uint32_t least_sp;
} Activation;

/* The reference that set off a watchpoint, which is judged once its instruction is over. */
typedef struct WatchedReference {
    Reference reference;
    uint32_t pc;
    uint32_t offset; /* in the watched range */
} WatchedReference;

/* What that reference did to the first longword that it met, or that changed. */
typedef struct WatchedValue {
    Reference reference;
    uint32_t pc;
    uint32_t address;
    uint32_t size;
    uint32_t before;
    uint32_t after;
} WatchedValue;

typedef struct Hit {
    uint32_t number; /* of the point; 0 for a private one */
    PointKind kind;
    WatchKind watch;
    WatchedValue watched;      /* for a watchpoint */
    Exception exception;       /* for an exception, an interrupt or a system call */
    char event[512];           /* for an event: the observer's sentence */
    char condition_error[201]; /* why its condition could not be evaluated, or "" */
} Hit;

typedef struct Hits {
    Hit hits[POINT_LIMIT];
    size_t count;
    bool at_goal;
} Hits;

/* What a front end attaches to a point. Either function may be NULL. */
typedef struct PointClient {
    void *context;
    /* Sets `*holds`, or returns false with the debugger's error. It is called from a hook. */
    bool (*condition)(void *context, bool *holds);
    void (*release)(void *context);
} PointClient;

typedef struct Site {
    uint32_t address;
    uint32_t line; /* of the statement that is meant, where several start there; or 0 */
    const struct Scope *function; /* or the inlined function that is meant; or NULL */
} Site;

typedef struct Point {
    /* What the front end fills in. */
    PointKind kind;
    PointRole role;
    uint32_t address; /* for a breakpoint: of an instruction, or of a procedure's entry mask */
    Site sites[SITE_LIMIT]; /* if it has any, a breakpoint is at just these instructions */
    uint32_t site_count;
    bool has_more_sites; /* than fit */
    uint32_t length;
    bool has_address; /* for an event: only that page's */
    bool physical;
    WatchKind watch;
    uint32_t selector; /* a vector, a level, a system call or an ObserverEvent; or ANY_NUMBER */
    Subject subject;
    bool has_activation;
    Activation activation;
    uint64_t skip;
    PointClient client;

    /* What it may read. */
    uint32_t number; /* 0 unless its role is ROLE_NUMBERED */
    bool enabled;
    uint64_t hits;

    /* The debugger's own. */
    Debugger *debugger;
    bool triggered;
    uint64_t triggered_instruction;
    Hit hit;
    Hook hooks[SITE_LIMIT + 1];
    uint32_t hook_count;
    Watcher watcher;
    EventListener listener;
    WatchedReference seen;
    uint8_t *earlier; /* the watched bytes before that reference, and room for them after it */
    /* The instruction at a breakpoint has faulted, and its second start is not a second hit. */
    bool restarting;
    Activation restart;
    uint32_t restart_pc;
} Point;

typedef struct Points {
    Point *points[POINT_LIMIT + GOAL_LIMIT];
    size_t count;
    uint32_t last_number;
    uint64_t passed_cycle; /* the user has come to this boundary, so nothing stops there again */
    uint64_t site_cycle;   /* of the last hit at a site... */
    Site site;             /* ...and that site */
    bool searching;        /* through the past: hits are found, but not counted */
    Hits found;            /* at the latest stop of that search */
} Points;

/* Adds and enables a copy of `model`, and takes over its client. NULL, with an error, on failure.
 */
Point *points_add(Debugger *debugger, const Point *model);

/* The point with that number, or NULL. */
Point *points_find(Debugger *debugger, uint32_t number);

/* A point that is off costs nothing, and keeps its counts. Call it only between runs. */
void point_enable(Point *point, bool enabled);

/* Both release the points' clients. */
void point_delete(Point *point);
void points_delete_all(Debugger *debugger);

/* After a run has stopped: lists the points that were hit, and counts their hits. */
void points_settle(Debugger *debugger, Hits *hits);

/* The machine is at another moment: forgets what was about to be a hit. */
void points_jumped(Debugger *debugger);

/* The call that the processor is in, as deep as its stack is now. */
Activation present_activation(Debugger *debugger);

/* Whether the processor is in that call, or in one of its callers. */
bool is_in_activation(Debugger *debugger, const Activation *wanted);

#endif
