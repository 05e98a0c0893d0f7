/* pagein as a flow chart: a spine of questions, with what each yes leads to on its right. */
#include "emu/display/widgets.h"

#define PATH(name) (1U << OBSERVER_PATH_##name)

enum { NODE_HEIGHT = 40, BUS_WIDTH = 18, BRANCH_WIDTH = 38 };

typedef struct Branch {
    const char *question; /* NULL for the last resort */
    const char *action;
    uint32_t paths;
    bool serves; /* it ends the fault, rather than starting it over */
} Branch;

static const Branch branches[] = {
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

static Colour wire(bool lit)
{
    return lit ? SKY : RULE;
}

static void draw_node(Canvas *canvas, Box box, double radius, const char *text, bool lit,
                      bool filled)
{
    const Pen pen = {FACE_PLAIN, 12, lit && filled ? WELL : lit ? WHITE : FAINT, ALIGN_CENTRE};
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

/* How many of the questions the fault has come to. */
static size_t depth_of(uint32_t paths)
{
    size_t depth = 0;
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        depth = paths & branches[i].paths ? i + 1 : depth;
    }
    return depth;
}

void draw_flow_chart(Scene *scene, Box box, uint32_t paths, bool started, bool ended)
{
    Canvas *canvas = scene->canvas;
    Panel panel = draw_panel(scene, box, "pagein");
    if (draw_absence(scene, panel.body)) {
        return;
    }
    draw_text(canvas, panel.head, PEN_SMALL, "%s",
              !started ? "no fault of this page is on record"
              : ended  ? "lit: the path of this page's last fault"
                       : "lit: the fault that is being served");
    const double bus = cut_right(&panel.body, BUS_WIDTH).x + BUS_WIDTH - 2;
    const double width = (panel.body.w - BRANCH_WIDTH) / 2;
    const size_t steps = COUNT_OF(branches) + 1;
    const double pitch = (panel.body.h - NODE_HEIGHT) / (double)steps;
    const double spine = panel.body.x + width / 2;
    const double exit_y = panel.body.y + panel.body.h - NODE_HEIGHT / 2.0;
    const size_t depth = depth_of(paths);
    Box question = {panel.body.x, panel.body.y, width, NODE_HEIGHT};
    double served_y = exit_y;
    draw_node(canvas, question, 18, "Page fault", started, true);
    draw_box(canvas,
             (Box){bus - 1, question.y + 2 * pitch + NODE_HEIGHT / 2.0, 2,
                   exit_y - question.y - 2 * pitch - NODE_HEIGHT / 2.0},
             RULE);
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        const Branch *branch = &branches[i];
        const bool taken = paths & branch->paths;
        const double top = question.y + NODE_HEIGHT;
        question.y += pitch;
        const double middle = question.y + NODE_HEIGHT / 2.0;
        const Box action = {question.x + width + BRANCH_WIDTH, question.y, width, NODE_HEIGHT};
        if (i > 0) {
            draw_text(canvas, (Box){spine + 7, top, 30, pitch - NODE_HEIGHT}, PEN_SMALL, "no");
        }
        if (branch->question != NULL) {
            draw_arrow_down(canvas, spine, top, question.y, i < depth);
            draw_node(canvas, question, 12, branch->question, i < depth, false);
            draw_text(canvas, (Box){question.x + width, middle - 17, BRANCH_WIDTH - 4, 14},
                      aligned(PEN_SMALL, ALIGN_CENTRE), "yes");
        } else {
            draw_box(canvas, (Box){spine - 1, top, 2, middle - top + 1}, wire(taken));
        }
        draw_arrow_across(canvas, branch->question != NULL ? question.x + width : spine, action.x,
                          middle, taken);
        const bool flushed = branch->paths == PATH(FILE_FILL) && (paths & PATH(FLUSH_BUFFER));
        draw_node(canvas, action, 4,
                  flushed ? "Flush a newer copy, then read the file" : branch->action, taken, true);
        if (branch->serves) {
            draw_box(canvas, (Box){action.x + width, middle - 1, bus - action.x - width, 2},
                     wire(taken && ended));
            served_y = taken ? middle : served_y;
        }
    }
    const Box end = {question.x, question.y + pitch, 2 * width, NODE_HEIGHT};
    draw_box(canvas, (Box){bus - 1, served_y - 1, 2, exit_y - served_y + 2}, wire(ended));
    draw_arrow_across(canvas, bus, end.x + end.w, exit_y, ended);
    draw_node(canvas, end, 18, "Make the PTE valid, and restart the instruction", ended, true);
}
