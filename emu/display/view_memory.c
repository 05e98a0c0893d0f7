/* The free list in order, and a census of the frames. */
#include "emu/display/panes.h"
#include "emu/display/widgets.h"

enum { STRIP_HEIGHT = 30 };

/* Returns where its label ends. */
static double draw_threshold(Scene *scene, Box strip, double x, double taken, const char *name,
                             uint32_t pages, const char *help)
{
    Canvas *canvas = scene->canvas;
    const double width = greater(text_width(canvas, PEN_NOTE, name),
                                 text_width(canvas, PEN_SMALL, in_pages(pages).text));
    Box label = {greater(x - width / 2, taken), strip.y + strip.h + 6, width, 30};
    draw_box(canvas, (Box){x - 1, strip.y - 3, 2, strip.h + 8}, STRONG);
    hint(scene, label, "%s", help);
    draw_text(canvas, cut_top(&label, 16), aligned(tinted(PEN_NOTE, INK), ALIGN_CENTRE), "%s",
              name);
    draw_text(canvas, label, aligned(PEN_SMALL, ALIGN_CENTRE), "%s", in_pages(pages).text);
    return label.x + label.w + GAP;
}

static void draw_free_clusters(Scene *scene, Box strip, uint32_t room)
{
    const Model *model = scene->model;
    const double width = strip.w / room;
    for (uint32_t rank = 0; rank < model->free_count && rank < room; rank++) {
        const uint32_t number = model->free_list[rank];
        const Cluster *cluster = &model->clusters[number];
        const Process *owner = model_cluster_process(model, cluster);
        const Box cell = {strip.x + rank * width, strip.y, width, strip.h};
        Colour colour = cluster->use == USE_NONE ? RULE : use_colour((Use)cluster->use);
        if (scene->ui->colouring == BY_OWNER && owner != NULL) {
            colour = pid_colour(owner->pid);
        }
        draw_box(scene->canvas, (Box){cell.x, cell.y, width - (width >= 4), cell.h},
                 is_dimmed(scene, owner) ? blend(WELL, colour, 0.25) : colour);
        if (is_hovered(scene, cell)) {
            offer_selection(scene, cell, select_cluster(model, number));
        }
    }
    const uint32_t chosen = scene->focus.cluster;
    if (chosen != NO_INDEX && model->clusters[chosen].free_rank < room) {
        draw_ring(scene->canvas, (Box){strip.x + model->clusters[chosen].free_rank * width, strip.y,
                                       width, strip.h});
    }
}

static void draw_thresholds(Scene *scene, Box strip, uint32_t room)
{
    static const char *const names[] = {"minfree", "desfree", "lotsfree"};
    const Model *model = scene->model;
    double taken = strip.x;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const Figure *threshold = figure_named(model->tunables, model->tunable_count, names[i]);
        if (threshold != NULL) {
            const double share = lesser((double)threshold->value / CLUSTER_PAGES / room, 0.7);
            taken = draw_threshold(scene, strip, strip.x + strip.w * share, taken, names[i],
                                   threshold->value, threshold->meaning);
        }
    }
}

void draw_free_list(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    const Model *model = scene->model;
    Panel panel = draw_panel(scene, box, "Free list");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    const PolicyWords *words = model->policy;
    const uint32_t room =
        (uint32_t)between(16, model->lotsfree * 1.5 / CLUSTER_PAGES, model->cluster_count);
    draw_text(canvas, panel.head, tinted(PEN_NOTE, INK), "%u KB free", model->freemem / 2);
    draw_text(canvas, panel.head, aligned(PEN_NOTE, ALIGN_RIGHT), "%s",
              model->desscan != 0 ? words->working : words->resting);
    const Box notes = cut_top(&panel.body, 18);
    draw_text(canvas, notes, PEN_SMALL, "← head: these are reused first");
    if (model->free_count > room) {
        draw_text(canvas, notes, aligned(PEN_SMALL, ALIGN_RIGHT), "and %s more, to the tail →",
                  in_pages((model->free_count - room) * CLUSTER_PAGES).text);
    } else {
        draw_text(canvas, notes, aligned(PEN_SMALL, ALIGN_RIGHT), "freed pages join at the tail");
    }
    cut_top(&panel.body, 5);
    const Box strip = cut_top(&panel.body, STRIP_HEIGHT);
    draw_box(canvas, strip, WELL);
    draw_free_clusters(scene, strip, room);
    draw_thresholds(scene, strip, room);
}

static void draw_census_row(const Scene *scene, Box row, const char *name, const uint32_t counts[2])
{
    const Pen figure = aligned(PEN_FIGURE, ALIGN_RIGHT);
    draw_text(scene->canvas, cut_right(&row, 80), figure, "%u", counts[1]);
    draw_text(scene->canvas, cut_right(&row, 70), figure, "%u", counts[0]);
    draw_text(scene->canvas, row, PEN_NOTE, "%s", name);
}

void draw_census(Scene *scene, Box box)
{
    const Model *model = scene->model;
    const Pen heading = aligned(PEN_SMALL, ALIGN_RIGHT);
    Panel panel = draw_panel(scene, box, "Clusters of 1 KB");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    uint32_t counts[3][2] = {{0}};
    uint32_t unpaged = 0;
    for (uint32_t number = 0; number < model->cluster_count; number++) {
        const Cluster *cluster = &model->clusters[number];
        if (cluster->flags & OBSERVER_CLUSTER_FREE) {
            counts[2][cluster->dirty]++;
        } else if (is_pageable((Use)cluster->use)) {
            counts[cluster->valid ? 0 : 1][cluster->dirty]++;
        } else {
            unpaged++;
        }
    }
    draw_text(scene->canvas, cut_right(&panel.head, 80), heading, "modified");
    draw_text(scene->canvas, cut_right(&panel.head, 70), heading, "clean");
    draw_census_row(scene, cut_top(&panel.body, 23), "valid", counts[0]);
    draw_census_row(scene, cut_top(&panel.body, 23), "invalid: reclaimable", counts[1]);
    draw_census_row(scene, cut_top(&panel.body, 23), "free", counts[2]);
    draw_text(scene->canvas, panel.body, PEN_SMALL, "%u of the %u are not paged", unpaged,
              model->cluster_count);
}
