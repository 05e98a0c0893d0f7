/*
 * Breakpoints, watchpoints and catchpoints. Each one hooks the machine only while it is enabled,
 * so a run with none is as fast as a run with no monitor.
 */
#ifndef EMU_MONITOR_POINTS_H
#define EMU_MONITOR_POINTS_H

#include "emu/monitor/subject.h"

enum { POINT_LIMIT = 256, GOAL_LIMIT = 2, WATCH_LENGTH_LIMIT = 1024 * 1024, DETAIL_SIZE = 512 };

#define ANY_NUMBER UINT32_MAX

typedef enum PointKind {
    POINT_BREAK,
    POINT_WATCH,
    POINT_EXCEPTION,
    POINT_INTERRUPT,
    POINT_SYSTEM_CALL,
    POINT_EVENT,
} PointKind;

typedef enum WatchKind { WATCH_WRITE, WATCH_READ, WATCH_ACCESS, WATCH_CHANGE } WatchKind;

/* Where `next` and `finish` are bound: one activation, not just an address. */
typedef struct Activation {
    int64_t identity; /* see running_identity() */
    uint32_t stack;
    uint32_t least_sp;
} Activation;

/* The reference that set off a watchpoint, which is judged once its instruction is over. */
typedef struct Sighting {
    Reference reference;
    uint32_t pc;
    uint32_t offset; /* in the watched range */
} Sighting;

typedef struct Point {
    uint32_t number; /* 0 for the goal of `until`, `next` or `finish` */
    PointKind kind;
    uint32_t address;
    uint32_t length;
    bool has_address; /* for an event: only that page's */
    bool physical;
    WatchKind watch;
    uint32_t selector; /* a vector, a level, a system call or an ObserverEvent; or ANY_NUMBER */
    Subject subject;
    bool has_activation;
    Activation activation;
    char description[WORD_SIZE + NAME_SIZE];
    char *condition; /* either may be NULL */
    char *commands;
    uint64_t skip;
    bool once;
    bool quiet;

    Monitor *monitor;
    bool enabled;
    uint64_t hits;
    bool triggered;
    uint64_t triggered_instruction;
    char detail[DETAIL_SIZE];

    Hook hooks[3];
    uint32_t hook_count;
    Watcher watcher;
    EventListener listener;
    Sighting sighting;
    uint8_t *earlier; /* the watched bytes before that reference, and room for them after it */
    /* The instruction at a breakpoint has faulted, and its second start is not a second hit. */
    bool restarting;
    Activation restart;
    uint32_t restart_pc;
} Point;

typedef struct Hit {
    uint32_t number;
    char text[WORD_SIZE + NAME_SIZE + DETAIL_SIZE + 32];
} Hit;

typedef struct Hits {
    Hit hits[POINT_LIMIT];
    size_t count;
} Hits;

typedef struct Points {
    Point *points[POINT_LIMIT + GOAL_LIMIT];
    size_t count;
    uint32_t last_number;
    uint64_t passed_cycle; /* the user has come to this boundary, so nothing stops there again */
    bool searching;        /* for reverse-continue: hits are found, but not counted */
} Points;

/* Adds and enables a copy of `model`, which gives up its strings. NULL, with an error, on failure.
 */
Point *points_add(Monitor *monitor, const Point *model, bool is_goal);
Point *points_find(Monitor *monitor, uint32_t number);
void point_enable(Point *point, bool enabled);
void point_delete(Point *point);
void points_delete_all(Monitor *monitor);

/* After a run has stopped: lists the points that were hit, and sets `arrived` for a goal. */
void points_settle(Monitor *monitor, Hits *hits);

void points_jumped(Monitor *monitor);

/* For triggers.c and watch.c, from within hooks. */
bool point_is_listening(const Point *point);
void point_trigger(Point *point);
void point_consider(Point *point);

void triggers_install(Point *point);
void watch_install(Point *point);

/* Whether the sighting is a hit; if so it writes the point's detail. */
bool watch_judge(Point *point);

#endif
