/* The story of a page, beside the flow chart of pagein. */
#include "emu/display/plot.h"
#include "emu/observe/story.h"

enum { CHART_WIDTH = 400, TIME_WIDTH = 78, LINE_GAP = 5 };

/* The colour that the address spaces view gives the page after this event. */
static Colour colour_after(const KernelEvent *event)
{
    switch (event->kind) {
    case OBSERVER_EVENT_FAULT_DONE:
    case OBSERVER_EVENT_COPY:
        return SKY;
    case OBSERVER_EVENT_UNSHARE:
        return event->detail == OBSERVER_UNSHARE_LEAVE ? VERMILION : SKY;
    case OBSERVER_EVENT_FAULT:
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_OBJECT_FILL:
        return WHITE;
    case OBSERVER_EVENT_INVALIDATE:
    case OBSERVER_EVENT_STEAL:
    case OBSERVER_EVENT_FREE:
    case OBSERVER_EVENT_CLEANED:
    case OBSERVER_EVENT_PAGE_OUT:
        return BLUE;
    case OBSERVER_EVENT_EVICT:
    case OBSERVER_EVENT_SWAP_OUT:
        return VERMILION;
    default:
        return SLATE;
    }
}

static double height_of_line(const Scene *scene, Box box, const StoryLine *line)
{
    return paragraph_height(scene->canvas, box.w - TIME_WIDTH - 24, PEN_BODY, line->text) +
           LINE_GAP;
}

static void draw_line(Scene *scene, Box row, const StoryLine *line, bool is_last)
{
    Canvas *canvas = scene->canvas;
    const double first_line = paragraph_height(canvas, row.w, PEN_BODY, "x");
    Box time = cut_left(&row, TIME_WIDTH);
    const Box rail = cut_left(&row, 24);
    const Box dot = centred((Box){rail.x, rail.y, rail.w, first_line}, 9, 9);
    draw_text(canvas, cut_top(&time, first_line), aligned(tinted(PEN_FIGURE, FAINT), ALIGN_RIGHT),
              "%.3f s", seconds_of(scene->model->rate, line->event->cycle));
    if (!is_last) {
        draw_box(canvas, (Box){dot.x + 4, dot.y + 4, 1, rail.h}, RULE);
    }
    draw_round(canvas, dot, 5, colour_after(line->event));
    draw_paragraph(canvas, row, tinted(PEN_BODY, is_last ? WHITE : INK), line->text);
}

/* The Ui keeps how many lines the view is above the newest, so that it follows the story. */
static void draw_lines(Scene *scene, Box box, const Story *story)
{
    double *back = &scene->ui->zooms[VIEW_STORY].scroll;
    uint32_t first = story->line_count;
    for (double room = box.h;
         first > 0 && height_of_line(scene, box, &story->lines[first - 1]) <= room;) {
        room -= height_of_line(scene, box, &story->lines[--first]);
    }
    double offset = first - *back;
    scroll_bar(scene, box, &offset, story->line_count - first, story->line_count, 3);
    *back = first - offset;
    for (uint32_t i = (uint32_t)offset; i < story->line_count; i++) {
        const double height = height_of_line(scene, box, &story->lines[i]);
        if (height > box.h + 0.5) {
            return;
        }
        draw_line(scene, cut_top(&box, height), &story->lines[i], i + 1 == story->line_count);
    }
    if (story->line_count == 0) {
        draw_reason(scene, box, "Nothing has happened to it for as long as the record goes back.");
    }
}

void draw_story_view(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    const bool of_frame =
        scene->ui->selection.kind == SELECTED_FRAME && scene->focus.cluster != NO_INDEX;
    const Focus focus = page_in_view(scene);
    Story story;
    if (of_frame) {
        story_of_frame(&story, scene->model, scene->log, scene->ui->selection.place);
    } else {
        story_of_page(&story, scene->model, scene->log, focus.process, focus.address);
    }
    draw_flow_chart(scene, cut_right(&box, CHART_WIDTH), &story);
    cut_right(&box, GAP);
    Panel panel = draw_panel(scene, box, story.subject);
    if (!of_frame && !scene->focus.has_page) {
        const Box row = cut_bottom(&panel.body, 26);
        Box rest = row;
        if (button_right(scene, &rest, "Stay with this page", false, NULL)) {
            scene->ui->selection = scene->ui->latest_fault;
        }
        draw_text(canvas, rest, PEN_SMALL, "No page is selected, so this is that of %s.",
                  scene->ui->found_no_fault ? "the PC" : "the latest fault");
    }
    const Box present = cut_top(&panel.body, 66);
    const Box inner = inset(present, 10, 0);
    const double height =
        lesser(paragraph_height(canvas, inner.w, PEN_BODY, story.present), inner.h);
    draw_round(canvas, present, 4, RAISED);
    draw_paragraph(canvas, centred(inner, inner.w, height), PEN_BODY, story.present);
    cut_top(&panel.body, 10);
    draw_lines(scene, panel.body, &story);
}
