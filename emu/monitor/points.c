#include "emu/monitor/points.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/expression.h"
#include "emu/monitor/state.h"

static void uninstall(Point *point)
{
    Monitor *monitor = point->monitor;
    while (point->hook_count > 0) {
        cpu_remove_hook(monitor->cpu, &point->hooks[--point->hook_count]);
    }
    if (point->kind == POINT_WATCH) {
        mmu_remove_watcher(&monitor->cpu->mmu, &point->watcher);
    } else if (point->kind == POINT_EVENT) {
        observer_unlisten(monitor->observer, &point->listener);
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
    free(point->condition);
    free(point->commands);
    free(point->earlier);
}

Point *points_add(Monitor *monitor, const Point *model, bool is_goal)
{
    Points *points = &monitor->points;
    if (points->count >= POINT_LIMIT && !is_goal) {
        release(model);
        fail(&monitor->error, "there may be %d breakpoints at most; delete some", POINT_LIMIT);
        return NULL;
    }
    Point *point = malloc(sizeof *point);
    uint8_t *earlier = calloc(2, model->length + 1);
    if (point == NULL || earlier == NULL) {
        free(point);
        free(earlier);
        release(model);
        fail(&monitor->error, "the host has too little memory");
        return NULL;
    }
    *point = *model;
    point->earlier = earlier;
    point->monitor = monitor;
    point->number = is_goal ? 0 : ++points->last_number;
    points->points[points->count++] = point;
    point_enable(point, true);
    return point;
}

Point *points_find(Monitor *monitor, uint32_t number)
{
    for (size_t i = 0; i < monitor->points.count; i++) {
        if (monitor->points.points[i]->number == number) {
            return monitor->points.points[i];
        }
    }
    return NULL;
}

void point_delete(Point *point)
{
    Points *points = &point->monitor->points;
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

void points_delete_all(Monitor *monitor)
{
    while (monitor->points.count > 0) {
        point_delete(monitor->points.points[0]);
    }
}

bool point_is_listening(const Point *point)
{
    const Monitor *monitor = point->monitor;
    return monitor->points.searching || !session_is_seeking(monitor->session);
}

void point_trigger(Point *point)
{
    point->triggered = true;
    point->triggered_instruction = point->monitor->cpu->instructions;
    machine_stop(point->monitor->machine, STOP_REQUESTED);
}

/* A condition that cannot be evaluated holds, so that the user hears of it. */
static bool condition_holds(Point *point)
{
    if (point->condition == NULL) {
        return true;
    }
    Monitor *monitor = point->monitor;
    Line line = {.next = point->condition,
                 .error = &monitor->error,
                 .radix = 10,
                 .rate = session_rate(monitor->session)};
    int64_t value = 0;
    if (parse_expression(monitor, &line, &value)) {
        return value != 0;
    }
    const size_t used = strlen(point->detail);
    snprintf(point->detail + used, sizeof point->detail - used, "%sits condition failed: %.200s",
             used == 0 ? "" : "; ", monitor->error.message);
    return true;
}

static bool counts_as_hit(Point *point)
{
    if (!condition_holds(point)) {
        return false;
    }
    if (point->monitor->points.searching) {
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

static void describe_hit(const Point *point, Hit *hit)
{
    const char *title = point->kind == POINT_BREAK ? "Breakpoint" : "Catchpoint";
    hit->number = point->number;
    snprintf(hit->text, sizeof hit->text, "%s %u, %s%s%s",
             point->kind == POINT_WATCH ? "Watchpoint" : title, point->number, point->description,
             point->detail[0] == '\0' ? "" : ": ", point->detail);
}

void points_settle(Monitor *monitor, Hits *hits)
{
    Points *points = &monitor->points;
    hits->count = 0;
    for (size_t i = 0; i < points->count; i++) {
        Point *point = points->points[i];
        /* A search may pass over a stop without asking about it. */
        const bool is_fresh =
            point->triggered && point->triggered_instruction == monitor->cpu->instructions;
        point->triggered = false;
        if (!is_fresh ||
            (point->kind == POINT_WATCH && !(watch_judge(point) && counts_as_hit(point)))) {
            continue;
        }
        if (point->number == 0) {
            monitor->arrived = true;
        } else {
            describe_hit(point, &hits->hits[hits->count++]);
        }
    }
}

void points_jumped(Monitor *monitor)
{
    monitor->points.passed_cycle = monitor->cpu->cycles;
    for (size_t i = 0; i < monitor->points.count; i++) {
        monitor->points.points[i]->triggered = false;
        monitor->points.points[i]->restarting = false;
    }
}
