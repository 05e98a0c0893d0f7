#include "emu/display/selection.h"

#include <string.h>

#include "emu/display/panes.h"
#include "emu/display/widgets.h"
#include "emu/observe/present.h"
#include "emu/observe/story.h"

static const Selection nothing = {.kind = SELECTED_NOTHING, .pid = NO_PID};

static Selection page_of(const Process *process, uint32_t address)
{
    return (Selection){SELECTED_PAGE, process != NULL ? process->pid : NO_PID, address};
}

Focus focus_of(const Model *model, Selection selection)
{
    Focus focus = {.cluster = NO_INDEX, .process = model_find_process(model, selection.pid)};
    const Chunk *chunk = NULL;
    switch (selection.kind) {
    case SELECTED_PAGE:
        focus.has_page = focus.process != NULL || selection.pid == NO_PID;
        if (focus.has_page) {
            focus.address = selection.place;
            focus.page = model_page(model, focus.process, focus.address);
            focus.swap_address = focus.page.swap_address;
            focus.cluster = focus.page.frame / CLUSTER_PAGES;
        }
        break;
    case SELECTED_FRAME:
        focus.cluster = selection.place / CLUSTER_PAGES;
        if (focus.cluster < model->cluster_count) {
            focus.process = model_cluster_process(model, &model->clusters[focus.cluster]);
        }
        break;
    case SELECTED_SWAP:
        chunk = model_chunk_at(model, selection.place);
        focus.swap_address = selection.place;
        focus.process = chunk != NULL ? model_chunk_process(model, chunk) : NULL;
        break;
    default:
        break;
    }
    focus.cluster = focus.cluster < model->cluster_count ? focus.cluster : NO_INDEX;
    return focus;
}

Focus page_in_view(const Scene *scene)
{
    return scene->focus.has_page ? scene->focus : focus_of(scene->model, scene->ui->latest_fault);
}

Selection select_cluster(const Model *model, uint32_t number)
{
    const Cluster *cluster = &model->clusters[number];
    if (cluster->mapped) {
        return page_of(model_cluster_process(model, cluster),
                       cluster->use == USE_MAPPED ? cluster->user_address : cluster->address);
    }
    return (Selection){SELECTED_FRAME, NO_PID, number * CLUSTER_PAGES};
}

Selection select_swap(const Model *model, uint32_t swap_address)
{
    const Chunk *chunk = model_chunk_at(model, swap_address);
    const Process *process = chunk != NULL ? model_chunk_process(model, chunk) : NULL;
    if (process != NULL && chunk->use <= USE_STACK) {
        const uint32_t address = model_chunk_address(model, chunk, process, swap_address);
        if (model_page(model, process, address).use == chunk->use) {
            return page_of(process, address);
        }
    }
    return (Selection){SELECTED_SWAP, NO_PID, swap_address};
}

static const Process *user_of_file(const Model *model, uint32_t owner)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process->has_table && process->text != NO_INDEX &&
            text_owner(&model->texts[process->text]) == owner) {
            return process;
        }
    }
    return NULL;
}

Selection select_event(const Model *model, const KernelEvent *event)
{
    const Process *process = model_find_process(model, event->pid);
    if (process == NULL && event->use == USE_TEXT) {
        process = user_of_file(model, event->owner);
    }
    if (event->address != NO_ADDRESS && (process != NULL || model->kind == KERNEL_UNKNOWN)) {
        return page_of(process, event->address);
    }
    if (event->frame / CLUSTER_PAGES < model->cluster_count) {
        return (Selection){SELECTED_FRAME, NO_PID, event->frame};
    }
    return process != NULL ? (Selection){SELECTED_PROCESS, process->pid, 0} : nothing;
}

/* With no kernel to find other page tables, only the running process's faults serve. */
static bool can_stand_in(const Model *model, const Process *process, const KernelEvent *event)
{
    if (model->kind == KERNEL_UNKNOWN) {
        return event->owner == page_owner(model, NULL, event->address);
    }
    return process == NULL || event->pid == process->pid;
}

void find_latest_fault(Ui *ui, const Model *model)
{
    enum { MOST_EVENTS = 20000 };
    const EventLog *log = observer_log(ui->observer);
    const uint64_t end = log_after(log, model->cycle);
    const Process *process = ui->selection.kind == SELECTED_PROCESS
                                 ? model_find_process(model, ui->selection.pid)
                                 : NULL;
    ui->stand_in = process != NULL ? "its latest fault" : "the latest fault";
    for (uint64_t number = end; number-- > log_start(log) && end - number < MOST_EVENTS;) {
        const KernelEvent *event = log_get(log, number);
        if (event->kind == OBSERVER_EVENT_FAULT && can_stand_in(model, process, event)) {
            ui->latest_fault = select_event(model, event);
            const Focus focus = focus_of(model, ui->latest_fault);
            if (focus.has_page && focus.page.state != PAGE_UNMAPPED) {
                return;
            }
        }
    }
    ui->stand_in = process != NULL ? "its first page" : "the PC";
    ui->latest_fault =
        process != NULL ? page_of(process, 0) : page_of(model->current, model->machine->cpu->r[PC]);
}

void step_selection(Ui *ui, int step)
{
    const Model *model = observer_model(ui->observer);
    const Focus focus = focus_of(model, ui->selection);
    const bool by_frame = ui->view == VIEW_MEMORY || ui->selection.kind == SELECTED_FRAME;
    if (by_frame) {
        const uint32_t cluster = focus.cluster != NO_INDEX ? focus.cluster : model->first_paged;
        ui->selection = select_cluster(model, (cluster + model->cluster_count + (uint32_t)step) %
                                                  model->cluster_count);
    } else if (focus.has_page) {
        ui->selection.place += (uint32_t)step * CLUSTER_BYTES;
    } else if (ui->selection.kind == SELECTED_SWAP) {
        ui->selection = select_swap(model, ui->selection.place + (uint32_t)step * CLUSTER_PAGES);
    } else {
        ui->selection = ui->latest_fault;
    }
}

void step_process(Ui *ui, int step)
{
    const Model *model = observer_model(ui->observer);
    const uint32_t count = model->process_count;
    if (count == 0) {
        return;
    }
    const Process *chosen = focus_of(model, ui->selection).process;
    uint32_t index = count - 1;
    for (uint32_t i = 0; i < count; i++) {
        if (model->by_pid[i] == chosen) {
            index =
                ui->selection.kind == SELECTED_PROCESS ? (i + count - (uint32_t)step) % count : i;
        }
    }
    ui->selection = (Selection){SELECTED_PROCESS, model->by_pid[index]->pid, 0};
}

static void describe_process(const Model *model, const Process *process, char *text, size_t size)
{
    const uint32_t users = process->text != NO_INDEX ? model->texts[process->text].users : 0;
    snprintf(text, size,
             "%s (%d), %s\nText %s%s, data %s, stack %s. Of its data and stack %s are in memory. "
             "Its page table takes %s.",
             process->name, process->pid, process_state_name(process->state),
             in_pages(process->text_pages).text, users > 1 ? ", shared" : "",
             in_pages(process->data_pages).text, in_pages(process->stack_pages).text,
             in_pages(process->has_table ? process->resident_pages : 0).text,
             in_pages(process->table_pages).text);
    if (process->maps.count != 0) {
        append_text(text, size, " It has %s in %s, and %s of that in its page table.",
                    in_pages(process_mapped_pages(process)).text,
                    counted(process->maps.count, "mapping").text,
                    in_pages((double)process->maps.loaded * CLUSTER_PAGES).text);
    }
}

static void describe_swap(const Model *model, uint32_t address, char *text, size_t size)
{
    const Chunk *chunk = model_chunk_at(model, address);
    const int length = snprintf(text, size, "Swap block %u\n", address);
    const Process *process = chunk != NULL ? model_chunk_process(model, chunk) : NULL;
    text += length;
    size -= (size_t)length;
    if (chunk == NULL) {
        snprintf(text, size,
                 "It is in no chunk that can be seen: it is free, or is listed in the "
                 "u area of a process that is swapped out.");
    } else if (chunk->use == USE_SYSTEM && model->kind == KERNEL_DESCRIBED) {
        snprintf(text, size, "It is in a chunk of %s that a fork has shared: it is only read.",
                 in_pages(chunk->run.size).text);
    } else if (chunk->use == USE_SYSTEM) {
        snprintf(text, size, "It is in the %s that are set aside for exec's arguments.",
                 in_pages(chunk->run.size).text);
    } else if (chunk->use == USE_TEXT || chunk->use == USE_PAGE_TABLE) {
        snprintf(text, size, "It is in a chunk of %s kept for the %s of %s.",
                 in_pages(chunk->run.size).text, chunk->use == USE_TEXT ? "text" : "text's PTEs",
                 model->texts[chunk->owner].name);
    } else if (chunk->use == USE_MAPPED) {
        const Object *object = &model->objects[chunk->owner];
        snprintf(text, size, "It is in a chunk of %s kept for %s, which holds %s.",
                 in_pages(chunk->run.size).text, object->name,
                 object->is_private ? "the written pages of private mappings" : "shared memory");
    } else if (process != NULL) {
        snprintf(text, size, "It is in a chunk of %s kept for the %s of %s (%d)%s.",
                 in_pages(chunk->run.size).text,
                 chunk->use == USE_U_AREA ? "u area and page table" : use_name(chunk->use),
                 process->name, process->pid, chunk->use == USE_U_AREA ? "" : " to grow into");
    }
}

void describe_selection(const Model *model, Selection selection, char *text, size_t size)
{
    const Focus focus = focus_of(model, selection);
    char sentences[2 * SENTENCE_SIZE];
    text[0] = '\0';
    if (selection.pid != NO_PID && focus.process == NULL) {
        snprintf(text, size, "Process %d\nIt does not exist at this moment.", selection.pid);
    } else if (selection.kind == SELECTED_PROCESS && focus.process != NULL) {
        describe_process(model, focus.process, text, size);
    } else if (selection.kind == SELECTED_PAGE && focus.process != NULL) {
        describe_page(model, focus.process, focus.address, sentences, sizeof sentences);
        snprintf(text, size, "%s (%d), %s 0x%x\n%s", focus.process->name, focus.process->pid,
                 focus.page.use == USE_NONE ? "address" : use_name(focus.page.use), focus.address,
                 sentences);
    } else if (selection.kind == SELECTED_PAGE) {
        describe_page(model, NULL, focus.address, sentences, sizeof sentences);
        snprintf(text, size, "%s address 0x%x\n%s", region_name(region_of(focus.address)),
                 focus.address, sentences);
    } else if (selection.kind == SELECTED_FRAME && focus.cluster != NO_INDEX) {
        describe_cluster(model, focus.cluster, sentences, sizeof sentences);
        snprintf(text, size, "Frame %u, at 0x%x\n%s", selection.place, selection.place * PAGE_SIZE,
                 sentences);
    } else if (selection.kind == SELECTED_SWAP) {
        describe_swap(model, selection.place, text, size);
    }
}

void offer_selection(Scene *scene, Box box, Selection selection)
{
    if (is_hovered(scene, box)) {
        describe_selection(scene->model, selection, scene->tooltip, sizeof scene->tooltip);
    }
    if (take_click(scene, box)) {
        Selection *current = &scene->ui->selection;
        const bool again = current->kind == selection.kind && current->pid == selection.pid &&
                           current->place == selection.place;
        *current = again ? nothing : selection;
    }
}

bool is_dimmed(const Scene *scene, const Process *process)
{
    return scene->ui->selection.kind == SELECTED_PROCESS && scene->focus.process != NULL &&
           scene->focus.process != process;
}

void draw_selection(Scene *scene, Box box)
{
    Ui *ui = scene->ui;
    Panel panel = draw_panel(scene, box, "Selection");
    char text[TOOLTIP_SIZE];
    describe_selection(scene->model, ui->selection, text, sizeof text);
    char *sentences = strchr(text, '\n');
    if (sentences == NULL) {
        draw_paragraph(scene->canvas, panel.body, PEN_NOTE,
                       "Click a page, a frame, a process or a chunk of swap. It lights up in every "
                       "view, and a page is followed wherever it goes.");
        return;
    }
    *sentences++ = '\0';
    if (button_right(scene, &panel.head, "Clear", false, "Select nothing (Alt+U)")) {
        ui->selection = nothing;
    }
    if (ui->selection.kind != SELECTED_SWAP) {
        Box row = cut_bottom(&panel.body, 26);
        if (button_left(scene, &row, "Its story", false, "How it came to be as it is")) {
            ui->view = VIEW_STORY;
            ui->front_pane = PANE_STORY;
        }
        if (scene->focus.has_page &&
            button_left(scene, &row, "Translate", false, "How the processor finds it")) {
            ui->view = VIEW_TRANSLATION;
            ui->front_pane = PANE_STEPS;
        }
        if (scene->focus.has_page &&
            button_left(scene, &row, "Its sector", false, "Its place on the swap device")) {
            ui->view = VIEW_SWAP;
            ui->front_pane = PANE_SECTOR;
        }
    }
    const Pen heading = {FACE_BOLD, 12, STRONG, ALIGN_LEFT};
    cut_top(&panel.body, draw_paragraph(scene->canvas, panel.body, heading, text) + 3);
    draw_paragraph(scene->canvas, panel.body, PEN_NOTE, sentences);
}
