#include "emu/debug/points.h"

#include <stdlib.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/debug/triggers.h"

static void uninstall(Point *point)
{
    Debugger *debugger = point->debugger;
    while (point->hook_count > 0) {
        cpu_remove_hook(debugger->cpu, &point->hooks[--point->hook_count]);
    }
    if (point->kind == POINT_WATCH) {
        mmu_remove_watcher(&debugger->cpu->mmu, &point->watcher);
    } else if (point->kind == POINT_EVENT) {
        observer_unlisten(debugger->observer, &point->listener);
    }
}

void point_enable(Point *point, bool enabled)
{
    if (point->enabled == enabled) {
        return;
    }
    point->enabled = enabled;
    point->triggered = false;
    point->restarting = false;
    if (!enabled) {
        uninstall(point);
    } else if (point->kind == POINT_WATCH) {
        watch_install(point);
    } else {
        triggers_install(point);
    }
}

static void release(const Point *point)
{
    if (point->client.release != NULL) {
        point->client.release(point->client.context);
    }
    free(point->earlier);
}

Point *points_add(Debugger *debugger, const Point *model)
{
    Points *points = &debugger->points;
    if (points->count >= POINT_LIMIT && model->role != ROLE_GOAL) {
        release(model);
        fail(debugger->error, "there may be %d breakpoints at most; delete some", POINT_LIMIT);
        return NULL;
    }
    Point *point = malloc(sizeof *point);
    uint8_t *earlier = calloc(2, model->length + 1);
    if (point == NULL || earlier == NULL) {
        free(point);
        free(earlier);
        release(model);
        fail(debugger->error, "the host has too little memory");
        return NULL;
    }
    *point = *model;
    point->earlier = earlier;
    point->debugger = debugger;
    point->number = model->role == ROLE_NUMBERED ? ++points->last_number : 0;
    points->points[points->count++] = point;
    point_enable(point, true);
    return point;
}

Point *points_find(Debugger *debugger, uint32_t number)
{
    for (size_t i = 0; i < debugger->points.count; i++) {
        if (number != 0 && debugger->points.points[i]->number == number) {
            return debugger->points.points[i];
        }
    }
    return NULL;
}

void point_delete(Point *point)
{
    Points *points = &point->debugger->points;
    size_t kept = 0;
    for (size_t i = 0; i < points->count; i++) {
        if (points->points[i] != point) {
            points->points[kept++] = points->points[i];
        }
    }
    points->count = kept;
    point_enable(point, false);
    release(point);
    free(point);
}

void points_delete_all(Debugger *debugger)
{
    while (debugger->points.count > 0) {
        point_delete(debugger->points.points[0]);
    }
}

bool point_is_listening(const Point *point)
{
    const Debugger *debugger = point->debugger;
    return debugger->points.searching || !session_is_seeking(debugger->session);
}

void point_trigger(Point *point)
{
    point->triggered = true;
    point->triggered_instruction = point->debugger->cpu->instructions;
    machine_stop(point->debugger->machine, STOP_REQUESTED);
}

/* A condition that cannot be evaluated holds, so that the user hears of it. */
static bool condition_holds(Point *point)
{
    const PointClient *client = &point->client;
    bool holds = true;
    point->hit.condition_error[0] = '\0';
    if (client->condition != NULL && !client->condition(client->context, &holds)) {
        snprintf(point->hit.condition_error, sizeof point->hit.condition_error, "%.200s",
                 point->debugger->error->message);
        return true;
    }
    return holds;
}

static bool counts_as_hit(Point *point)
{
    if (!condition_holds(point)) {
        return false;
    }
    if (point->debugger->points.searching) {
        return true;
    }
    point->hits++;
    if (point->skip > 0) {
        point->skip--;
        return false;
    }
    return true;
}

void point_consider(Point *point)
{
    if (counts_as_hit(point)) {
        point_trigger(point);
    }
}

void points_settle(Debugger *debugger, Hits *hits)
{
    Points *points = &debugger->points;
    hits->count = 0;
    hits->at_goal = false;
    for (size_t i = 0; i < points->count; i++) {
        Point *point = points->points[i];
        /* A search may pass over a stop without asking about it. */
        const bool is_fresh =
            point->triggered && point->triggered_instruction == debugger->cpu->instructions;
        point->triggered = false;
        if (!is_fresh ||
            (point->kind == POINT_WATCH && !(watch_judge(point) && counts_as_hit(point)))) {
            continue;
        }
        if (point->role == ROLE_GOAL) {
            hits->at_goal = true;
        } else {
            point->hit.number = point->number;
            point->hit.kind = point->kind;
            point->hit.watch = point->watch;
            hits->hits[hits->count++] = point->hit;
        }
    }
}

void points_jumped(Debugger *debugger)
{
    debugger->points.passed_cycle = debugger->cpu->cycles;
    for (size_t i = 0; i < debugger->points.count; i++) {
        debugger->points.points[i]->triggered = false;
        debugger->points.points[i]->restarting = false;
    }
}
