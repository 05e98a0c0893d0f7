/* The story of a page, a frame or a process; and beside it, the reasons. */
#include "emu/display/controls.h"
#include "emu/display/flow_chart.h"
#include "emu/display/panes.h"
#include "emu/observe/process_story.h"

enum { TIME_WIDTH = 72, RAIL_WIDTH = 22, LINE_GAP = 4, FOOTNOTE_HEIGHT = 15, TIME_ROW = 20 };

#define PEN_HEADING ((Pen){FACE_BOLD, 12, INK, ALIGN_LEFT})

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
        return STRONG;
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

static bool is_of_process(const Scene *scene)
{
    return scene->ui->selection.kind == SELECTED_PROCESS && scene->focus.process != NULL;
}

static bool is_of_frame(const Scene *scene)
{
    return scene->ui->selection.kind == SELECTED_FRAME && scene->focus.cluster != NO_INDEX;
}

/* For a page or a frame only `told->story` is filled. */
static void tell(const Scene *scene, ProcessStory *told)
{
    const Focus focus = page_in_view(scene);
    if (is_of_process(scene)) {
        story_of_process(told, scene->model, scene->log, observer_processes(scene->ui->observer),
                         scene->focus.process);
    } else if (is_of_frame(scene)) {
        story_of_frame(&told->story, scene->model, scene->log, scene->ui->selection.place);
    } else {
        story_of_page(&told->story, scene->model, scene->log, focus.process, focus.address);
    }
}

/* Names the page of an event at the left of `row`, which it shortens. A click selects that page. */
static void draw_link(Scene *scene, Box *row, const char *prefix, const KernelEvent *event)
{
    char subject[SENTENCE_SIZE];
    event_subject(scene->log, event, subject, sizeof subject);
    const Box link = cut_left(
        row, draw_text(scene->canvas, *row, tinted(PEN_SMALL, SKY), "%s%s", prefix, subject));
    draw_box(scene->canvas, (Box){link.x, link.y + link.h - 2, link.w, 1}, translucent(SKY, 0.5));
    add_stop(scene, link);
    if (is_hovered(scene, link)) {
        offer_selection(scene, link, select_event(scene->model, event));
    }
    cut_left(row, GAP);
}

static bool has_footnote(const StoryLine *line)
{
    return line->other != NULL || line->event->source != 0;
}

static double height_of_line(const Scene *scene, Box box, const StoryLine *line)
{
    return paragraph_height(scene->canvas, box.w - TIME_WIDTH - RAIL_WIDTH, PEN_BODY, line->text) +
           (has_footnote(line) ? FOOTNOTE_HEIGHT : 0) + LINE_GAP;
}

/* The other page that the line names, and the source that did it. */
static void draw_footnote(Scene *scene, Box row, const StoryLine *line)
{
    const char *source = log_text(scene->log, line->event->source);
    if (line->other != NULL) {
        draw_link(scene, &row, "", line->other);
    }
    if (source != NULL) {
        draw_text(scene->canvas, row, PEN_SMALL, "%s", source);
    }
}

static void draw_line(Scene *scene, Box row, const StoryLine *line, bool is_last)
{
    Canvas *canvas = scene->canvas;
    const Box whole = row;
    const double first_line = paragraph_height(canvas, row.w, PEN_BODY, "x");
    const bool can_be_visited = line->event->cycle >= session_oldest_cycle(scene->ui->session);
    if (can_be_visited && is_hovered(scene, whole)) {
        draw_round(canvas, inset(whole, -4, 0), 3, VACANT);
    }
    Box column = cut_left(&row, TIME_WIDTH);
    const Box time = cut_top(&column, first_line);
    const Box rail = cut_left(&row, RAIL_WIDTH);
    const Box dot = centred((Box){rail.x, rail.y, rail.w, first_line}, 9, 9);
    draw_text(canvas, time, aligned(tinted(PEN_FIGURE, FAINT), ALIGN_RIGHT), "%.3f s",
              seconds_of(scene->model->rate, line->event->cycle));
    add_stop(scene, time);
    hint(scene, time,
         can_be_visited ? "Go back to this moment"
                        : "The machine's history does not reach back so far");
    if (!is_last) {
        draw_box(canvas, (Box){dot.x + 4, dot.y + 4, 1, rail.h}, RULE);
    }
    draw_round(canvas, dot, 5, colour_after(line->event));
    cut_top(&row,
            draw_paragraph(canvas, row, tinted(PEN_BODY, is_last ? STRONG : INK), line->text));
    draw_footnote(scene, cut_top(&row, FOOTNOTE_HEIGHT), line);
    if (can_be_visited && take_click(scene, whole)) {
        if (!is_of_process(scene) && !is_of_frame(scene) && !scene->focus.has_page) {
            scene->ui->selection = scene->ui->latest_fault;
        }
        visit_event(scene->ui, line->event, false);
    }
}

/* The Ui keeps how far the view is above the newest line, so that it follows the story. */
static void draw_lines(Scene *scene, Box box, const Story *story)
{
    double heights[STORY_LINES];
    double total = 0;
    for (uint32_t i = 0; i < story->line_count; i++) {
        total += heights[i] = height_of_line(scene, box, &story->lines[i]);
    }
    double *back = &scene->ui->zooms[VIEW_STORY].scroll;
    const double most = greater(0, total - box.h);
    double offset = most - *back;
    const Scroller scroller = begin_scrolling(scene, box, total, &offset);
    Box rest = scroller.content;
    for (uint32_t i = 0; i < story->line_count; i++) {
        const Box row = cut_top(&rest, heights[i]);
        if (boxes_meet(row, box)) {
            draw_line(scene, row, &story->lines[i], i + 1 == story->line_count);
        }
    }
    end_scrolling(scene, &scroller);
    *back = most - offset;
    if (story->line_count == 0) {
        draw_reason(scene, box, "Nothing has happened to it for as long as the record goes back.");
    }
}

void draw_story(Scene *scene, Box box)
{
    Canvas *canvas = scene->canvas;
    Ui *ui = scene->ui;
    ProcessStory told;
    tell(scene, &told);
    Panel panel = draw_panel(scene, box, told.story.subject);
    if (!is_of_process(scene) && !is_of_frame(scene) && !scene->focus.has_page) {
        Box row = cut_bottom(&panel.body, 26);
        if (button_right(scene, &row, "Stay with this page", false, NULL)) {
            ui->selection = ui->latest_fault;
        }
        draw_text(canvas, row, PEN_SMALL, "No page is selected, so this is that of %s.",
                  ui->stand_in);
    }
    const double height = paragraph_height(canvas, panel.body.w - 20, PEN_BODY, told.story.present);
    const Box present = cut_top(&panel.body, greater(height + 8, scene->is_compact ? 0 : 66));
    draw_round(canvas, present, 4, RAISED);
    draw_paragraph(canvas, centred(present, present.w - 20, height), PEN_BODY, told.story.present);
    cut_top(&panel.body, 6);
    draw_lines(scene, panel.body, &told.story);
}

/* The reasons of a process */

static void draw_times(Scene *scene, Box *box, const ProcessStory *told)
{
    static const Colour colours[ACTIVITY_COUNT] = {
        [ACTIVITY_RUNNING] = SKY,       [ACTIVITY_READY] = BLUE,
        [ACTIVITY_FRAME_WAIT] = ORANGE, [ACTIVITY_DISK_WAIT] = YELLOW,
        [ACTIVITY_SWAPPED] = VERMILION, [ACTIVITY_ASLEEP] = SLATE,
    };
    Canvas *canvas = scene->canvas;
    const uint64_t rate = scene->model->rate;
    draw_text(canvas, cut_top(box, ROW), PEN_HEADING, "Where its time went, in the %.1f s %s",
              seconds_of(rate, told->life), told->is_whole_life ? "of its life" : "on record");
    for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
        const double share = (double)told->times[activity] / greater(1, (double)told->life);
        Box row = cut_top(box, TIME_ROW);
        draw_text(canvas, cut_left(&row, 130), PEN_NOTE, "%s", activity_name(activity));
        draw_text(canvas, cut_right(&row, 122), aligned(PEN_FIGURE, ALIGN_RIGHT), "%.2f s %3.0f%%",
                  seconds_of(rate, told->times[activity]), 100 * share);
        const Box bar = centred(row, row.w, 11);
        draw_box(canvas, bar, WELL);
        draw_box(canvas, (Box){bar.x, bar.y, bar.w * share, bar.h}, colours[activity]);
    }
}

typedef struct Explanation {
    const char *heading;
    const char *text;
    const KernelEvent *link;
} Explanation;

static double height_of_explanation(const Scene *scene, double width, const Explanation *part)
{
    return part->text[0] == '\0'
               ? 0
               : GAP + ROW + paragraph_height(scene->canvas, width, PEN_NOTE, part->text) +
                     (part->link != NULL ? ROW : 0);
}

static void draw_process_reasons(Scene *scene, Box box, const ProcessStory *told)
{
    const SwapDecision *decision = told->decision;
    const Explanation parts[] = {
        {"Why it was last swapped out", decision != NULL ? decision->test : "", NULL},
        {"Why this process", decision != NULL ? decision->choice : "", NULL},
        {"The last page evicted for it", told->eviction, told->victim},
    };
    const Panel panel = draw_panel(scene, box, "Why");
    double height = ROW + ACTIVITY_COUNT * TIME_ROW + (told->awaited != NULL ? ROW : 0);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        height += height_of_explanation(scene, panel.body.w, &parts[i]);
    }
    const Scroller scroller =
        begin_scrolling(scene, panel.body, height, &scene->ui->reasons_scroll);
    Box rest = scroller.content;
    draw_times(scene, &rest, told);
    if (told->awaited != NULL) {
        Box row = cut_top(&rest, ROW);
        draw_link(scene, &row, "It waits for ", told->awaited);
    }
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Box part = cut_top(&rest, height_of_explanation(scene, rest.w, &parts[i]));
        if (part.h == 0) {
            continue;
        }
        cut_top(&part, GAP);
        draw_text(scene->canvas, cut_top(&part, ROW), PEN_HEADING, "%s", parts[i].heading);
        cut_top(&part, draw_paragraph(scene->canvas, part, PEN_NOTE, parts[i].text));
        if (parts[i].link != NULL) {
            draw_link(scene, &part, "The story of ", parts[i].link);
        }
    }
    show_highlight(scene, &scroller);
    end_scrolling(scene, &scroller);
}

void draw_reasons(Scene *scene, Box box)
{
    ProcessStory told;
    tell(scene, &told);
    if (is_of_process(scene)) {
        draw_process_reasons(scene, box, &told);
    } else {
        draw_flow_chart(scene, box, &told.story);
    }
}
