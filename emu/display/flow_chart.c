/* pagein as a flow chart: a spine of questions, with what each yes leads to on its right. */
#include "emu/display/flow_chart.h"

#include "emu/display/widgets.h"

#define PATH(name) (1U << OBSERVER_PATH_##name)

enum { NODE_HEIGHT = 40, BUS_WIDTH = 18, BRANCH_WIDTH = 38 };

typedef struct Branch {
    const char *question; /* NULL for the last resort */
    const char *action;
    uint32_t paths;
    bool serves; /* it ends the fault, rather than starting it over */
} Branch;

static const Branch pagein_branches[] = {
    {"Is it in transit?", "Wait for it,\nand start over", PATH(WAIT_IN_TRANSIT), false},
    {"Does the PTE name a frame in use?", "Reclaim it", PATH(RECLAIM), true},
    {"Does it name\na free frame?", "Take it back from the free list", PATH(RECLAIM_FREE), true},
    {"Is it text that a free frame still holds?", "Take that frame, found by the hash",
     PATH(HASH_FILE) | PATH(HASH_SWAP), true},
    {"Is memory all used?", "Wait for a frame, and start over", PATH(WAIT_FOR_MEMORY), false},
    {"Is it zero-fill?", "Clear a free frame", PATH(ZERO_FILL), true},
    {"Is it fill-from-text?", "Read it from the program's file", PATH(FILE_FILL), true},
    {NULL, "Read it from swap", PATH(SWAP_READ), true},
};

static const Branch mapping_branches[] = {
    {"Is it being read or written?", "Wait for it,\nand start over", PATH(WAIT_IN_TRANSIT), false},
    {"Does its object have it in a frame in use?", "Load the PTE with that frame", PATH(RECLAIM),
     true},
    {"Does it have it\nin a free frame?", "Take it back from the free list", PATH(RECLAIM_FREE),
     true},
    {"Is memory all used?", "Wait for a frame, and start over", PATH(WAIT_FOR_MEMORY), false},
    {"Is the object a file?", "Copy its block from the buffer cache", PATH(MAPPED_FILE), true},
    {"Does swap have a copy?", "Read it from swap", PATH(SWAP_READ), true},
    {NULL, "Clear a free frame", PATH(ZERO_FILL), true},
};

typedef struct Chart {
    Canvas *canvas;
    const Branch *branches;
    size_t count;
    const LastFault *fault;
    Box first; /* the node at the top of the spine */
    double pitch;
    double bus; /* the line on the right that gathers the branches which serve the fault */
} Chart;

static Colour wire(bool lit)
{
    return lit ? SKY : RULE;
}

static void draw_node(Canvas *canvas, Box box, double radius, const char *text, bool lit,
                      bool filled)
{
    const Pen pen = {FACE_PLAIN, 12, lit && filled ? WELL : lit ? STRONG : FAINT, ALIGN_CENTRE};
    const Box inner = inset(box, 6, 0);
    draw_round(canvas, box, radius, wire(lit));
    if (!lit || !filled) {
        draw_round(canvas, inset(box, 1.5, 1.5), radius - 1, filled ? VACANT : PANEL);
    }
    const double height = lesser(paragraph_height(canvas, inner.w, pen, text), inner.h);
    draw_paragraph(canvas, centred(inner, inner.w, height), pen, text);
}

static void draw_arrow_down(Canvas *canvas, double x, double top, double bottom, bool lit)
{
    draw_box(canvas, (Box){x - 1, top, 2, bottom - top - 5}, wire(lit));
    draw_triangle(canvas, (Box){x - 4, bottom - 6, 8, 6}, POINT_DOWN, wire(lit));
}

static void draw_arrow_across(Canvas *canvas, double from, double to, double y, bool lit)
{
    const bool rightward = to > from;
    draw_box(canvas,
             (Box){rightward ? from : to + 5, y - 1, (rightward ? to - from : from - to) - 5, 2},
             wire(lit));
    draw_triangle(canvas, (Box){rightward ? to - 6 : to, y - 4, 6, 8},
                  rightward ? POINT_RIGHT : POINT_LEFT, wire(lit));
}

/* Whether the fault has come as far as this question. */
static bool is_reached(const Chart *chart, size_t index)
{
    uint32_t from_here = 0;
    for (size_t i = index; i < chart->count; i++) {
        from_here |= chart->branches[i].paths;
    }
    return (chart->fault->paths & from_here) != 0;
}

static double middle_of_row(const Chart *chart, size_t index)
{
    return chart->first.y + (double)(index + 1) * chart->pitch + NODE_HEIGHT / 2.0;
}

static void draw_branch(const Chart *chart, size_t index)
{
    Canvas *canvas = chart->canvas;
    const Branch *branch = &chart->branches[index];
    const uint32_t paths = chart->fault->paths;
    const bool taken = paths & branch->paths;
    const double middle = middle_of_row(chart, index);
    const Box question = {chart->first.x, middle - NODE_HEIGHT / 2.0, chart->first.w, NODE_HEIGHT};
    const Box action = {question.x + question.w + BRANCH_WIDTH, question.y, question.w,
                        NODE_HEIGHT};
    const double spine = question.x + question.w / 2;
    const double top = question.y - chart->pitch + NODE_HEIGHT;
    if (index > 0) {
        draw_text(canvas, (Box){spine + 7, top, 30, question.y - top}, PEN_SMALL, "no");
    }
    if (branch->question != NULL) {
        draw_arrow_down(canvas, spine, top, question.y, is_reached(chart, index));
        draw_node(canvas, question, 12, branch->question, is_reached(chart, index), false);
        draw_text(canvas, (Box){question.x + question.w, middle - 17, BRANCH_WIDTH - 4, 14},
                  aligned(PEN_SMALL, ALIGN_CENTRE), "yes");
    } else {
        draw_box(canvas, (Box){spine - 1, top, 2, middle - top + 1}, wire(taken));
    }
    draw_arrow_across(canvas, branch->question != NULL ? question.x + question.w : spine, action.x,
                      middle, taken);
    const bool flushed = branch->paths == PATH(FILE_FILL) && (paths & PATH(FLUSH_BUFFER));
    draw_node(canvas, action, 4,
              flushed ? "Flush a newer copy, then read the file" : branch->action, taken, true);
    if (branch->serves) {
        draw_box(canvas,
                 (Box){action.x + action.w, middle - 1, chart->bus - action.x - action.w, 2},
                 wire(taken && chart->fault->end != NULL));
    }
}

static void draw_chart(const Chart *chart)
{
    Canvas *canvas = chart->canvas;
    const bool ended = chart->fault->end != NULL;
    const double exit_y = middle_of_row(chart, chart->count);
    const double bus_top = middle_of_row(chart, 1);
    double served_y = exit_y;
    draw_node(canvas, chart->first, 18, "Page fault", chart->fault->start != NULL, true);
    draw_box(canvas, (Box){chart->bus - 1, bus_top, 2, exit_y - bus_top}, RULE);
    for (size_t i = 0; i < chart->count; i++) {
        draw_branch(chart, i);
        if (chart->branches[i].serves && (chart->fault->paths & chart->branches[i].paths)) {
            served_y = middle_of_row(chart, i);
        }
    }
    const Box end = {chart->first.x, exit_y - NODE_HEIGHT / 2.0, 2 * chart->first.w, NODE_HEIGHT};
    draw_box(canvas, (Box){chart->bus - 1, served_y - 1, 2, exit_y - served_y + 2}, wire(ended));
    draw_arrow_across(canvas, chart->bus, end.x + end.w, exit_y, ended);
    draw_node(canvas, end, 18, "Make the PTE valid, and restart the instruction", ended, true);
}

void draw_flow_chart(Scene *scene, Box box, const Story *story)
{
    Panel panel = draw_panel(scene, box, story->is_mapped ? "object_fetch" : "pagein");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    draw_text(scene->canvas, panel.head, PEN_SMALL, "%s",
              story->fault.start == NULL ? "no fault of this page is on record"
              : story->fault.end != NULL ? "lit: the path of this page's last fault"
                                         : "lit: the fault that is being served");
    Chart chart = {
        .canvas = scene->canvas,
        .branches = story->is_mapped ? mapping_branches : pagein_branches,
        .count = story->is_mapped ? COUNT_OF(mapping_branches) : COUNT_OF(pagein_branches),
        .fault = &story->fault,
        .bus = cut_right(&panel.body, BUS_WIDTH).x + BUS_WIDTH - 2,
    };
    chart.first = (Box){panel.body.x, panel.body.y, (panel.body.w - BRANCH_WIDTH) / 2, NODE_HEIGHT};
    chart.pitch = (panel.body.h - NODE_HEIGHT) / (double)(chart.count + 1);
    draw_chart(&chart);
}
