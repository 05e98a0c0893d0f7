#include <inttypes.h>
#include <string.h>

#include "emu/debug/channels.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

enum { CHECK_STRIDE = 100, CHECK_PATIENCE_SECONDS = 2 };

/* The model, for a command that has taken all of its arguments. */
static const Model *model_for(Monitor *monitor, Line *line)
{
    return line_end(line) ? known_model(monitor->debugger) : NULL;
}

static bool is_subject(const Monitor *monitor, const Process *process)
{
    const Subject *subject = &monitor->debugger->subject;
    if (subject_is_any(subject)) {
        return true;
    }
    return process != NULL &&
           (subject->pid != NO_PID ? subject->pid == process->pid
                                   : strcmp(subject->program, process->name) == 0);
}

static Cell pid_cell(const Process *process)
{
    return process != NULL ? signed_cell("pid", process->pid) : text_cell("pid", NULL);
}

static bool processes_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    for (uint32_t i = 0; model != NULL && i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        char channel[LABEL_SIZE];
        char sleeper[SYMBOLIC_NAME_SIZE];
        if (!is_subject(monitor, process)) {
            continue;
        }
        const bool waits = process->wait_channel != 0;
        const Subject outer = monitor->debugger->subject;
        monitor->debugger->subject = (Subject){.pid = process->pid};
        const char *function = waits ? name_sleeper(monitor->debugger, sleeper) : NULL;
        monitor->debugger->subject = outer;
        name_channel(monitor->debugger, process->wait_channel, channel);
        report_row(&monitor->report,
                   CELLS(signed_cell("pid", process->pid),
                         signed_cell("parent", process->parent_pid),
                         text_cell("name", process->name),
                         text_cell("state", process_state_name(process->state)),
                         number_cell("text", process->text_pages),
                         number_cell("data", process->data_pages),
                         number_cell("stack", process->stack_pages),
                         number_cell("resident", process->resident_pages),
                         hex_cell("proc", process->address),
                         text_cell("channel", waits ? channel : NULL), text_cell("in", function)));
    }
    if (model != NULL && !monitor->report.json) {
        report_line(&monitor->report, NULL, "Sizes are in pages of 512 bytes.");
    }
    return model != NULL;
}

static bool texts_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    for (uint32_t slot = 0; model != NULL && slot < model->text_slots; slot++) {
        const Text *text = &model->texts[slot];
        if (text->used) {
            report_row(
                &monitor->report,
                CELLS(number_cell("slot", slot), text_cell("name", text->name),
                      number_cell("users", text->users), number_cell("loaded", text->loaded_users),
                      number_cell("pages", text->pages),
                      number_cell("resident", text->resident_pages),
                      sized_cell("device", text->device, SIZE_WORD),
                      number_cell("inode", text->inode), number_cell("swap", text->chunks[0]),
                      hex_cell("text", text->address)));
        }
    }
    return model != NULL;
}

static void report_mapping(Monitor *monitor, const Model *model, const Process *process,
                           const Mapping *mapping)
{
    const Object *object = mapping->object != NO_INDEX ? &model->objects[mapping->object] : NULL;
    const char protection[] = {mapping->protection & MAY_READ_MAPPING ? 'r' : '-',
                               mapping->protection & MAY_WRITE_MAPPING ? 'w' : '-',
                               mapping->protection & MAY_EXECUTE_MAPPING ? 'x' : '-', '\0'};
    const bool shared = mapping->flags & OBSERVER_MAPPING_SHARED;
    report_row(
        &monitor->report,
        CELLS(pid_cell(process), hex_cell("first", mapping->start),
              hex_cell("last", mapping->end - 1), text_cell("protection", protection),
              text_cell("sharing", shared ? "shared" : "private"),
              text_cell("object", object != NULL ? object->name : "zeros"),
              cell_if(object != NULL, hex_cell("offset", mapping->first_page * CLUSTER_BYTES))));
}

static bool mappings_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    for (uint32_t i = 0; model != NULL && i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        for (uint32_t j = 0; j < process->maps.count && is_subject(monitor, process); j++) {
            report_mapping(monitor, model, process, &process->maps.mappings[j]);
        }
    }
    return model != NULL;
}

static void describe_cluster(const Model *model, uint32_t index, char text[WORD_SIZE])
{
    const Cluster *cluster = &model->clusters[index];
    const PolicyWords *policy = model->policy;
    const struct {
        bool holds;
        const char *word;
    } facts[] = {
        {cluster->flags & OBSERVER_CLUSTER_FREE, "free"},
        {cluster->flags & OBSERVER_CLUSTER_GONE, "gone"},
        {cluster->flags & OBSERVER_CLUSTER_LOCKED, "locked"},
        {cluster->flags & OBSERVER_CLUSTER_WANTED, "wanted"},
        {cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT, "in-transit"},
        {cluster->valid, "valid"},
        {cluster->dirty, "dirty"},
        {index == model->front_hand, policy->front_hand},
        {index == model->back_hand, policy->back_hand},
    };
    int used = 0;
    text[0] = '\0';
    for (size_t i = 0; i < sizeof facts / sizeof facts[0]; i++) {
        if (!facts[i].holds || facts[i].word == NULL) {
            continue;
        }
        if (used != 0) {
            text[used++] = ' ';
        }
        /* Blanks separate the flags, so "front hand" becomes "front-hand". */
        for (const char *letter = facts[i].word; *letter != '\0'; letter++) {
            text[used++] = *letter == ' ' ? '-' : *letter;
        }
        text[used] = '\0';
    }
}

static void report_cluster(Monitor *monitor, const Model *model, uint32_t index)
{
    const Cluster *cluster = &model->clusters[index];
    const Process *process = model_cluster_process(model, cluster);
    if (!is_subject(monitor, process)) {
        return;
    }
    const char *owner = process != NULL ? process->name : NULL;
    if (cluster->owner != NO_INDEX && cluster->use == USE_TEXT) {
        owner = model->texts[cluster->owner].name;
    } else if (cluster->owner != NO_INDEX && cluster->use == USE_MAPPED) {
        owner = model->objects[cluster->owner].name;
    }
    const uint32_t block = cluster->use == USE_MAPPED ? cluster->sector : cluster->block;
    char flags[WORD_SIZE];
    describe_cluster(model, index, flags);
    report_row(&monitor->report,
               CELLS(sized_cell("frame", index * CLUSTER_PAGES, SIZE_WORD),
                     number_cell("cmap", index - model->first_paged + 1),
                     text_cell("use", use_name(cluster->use)), pid_cell(process),
                     text_cell("owner", owner),
                     cell_if(is_pageable((Use)cluster->use), hex_cell("address", cluster->address)),
                     cell_if(block != 0, number_cell("block", block)), text_cell("flags", flags)));
}

static bool cmap_command(Monitor *monitor, Line *line)
{
    uint64_t frame = 0;
    uint64_t count = UINT32_MAX;
    const bool has_frame = !line_at_end(line);
    if (has_frame) {
        count = 1;
        if (!parse_count(monitor, line, "a frame", 0, PTE_FRAME_MASK, &frame) ||
            !parse_optional_count(monitor, line, UINT32_MAX, &count)) {
            return false;
        }
    }
    const Model *model = model_for(monitor, line);
    if (model == NULL) {
        return false;
    }
    const uint32_t first = has_frame ? (uint32_t)frame / CLUSTER_PAGES : model->first_paged;
    if (first < model->first_paged || first >= model->end_paged) {
        return fail(line->error, "cmap describes only frames 0x%x to 0x%x",
                    model->first_paged * CLUSTER_PAGES, model->end_paged * CLUSTER_PAGES - 1);
    }
    for (uint32_t index = first; index < model->end_paged && index - first < count; index++) {
        report_cluster(monitor, model, index);
    }
    return true;
}

static bool freelist_command(Monitor *monitor, Line *line)
{
    uint64_t count = UINT32_MAX;
    const Model *model =
        parse_optional_count(monitor, line, UINT32_MAX, &count) ? model_for(monitor, line) : NULL;
    if (model == NULL) {
        return false;
    }
    for (uint32_t rank = 0; rank < model->free_count && rank < count; rank++) {
        report_cluster(monitor, model, model->free_list[rank]);
    }
    report_line(
        &monitor->report,
        CELLS(number_cell("clusters", model->free_count), number_cell("freemem", model->freemem)),
        "%u clusters are free. In pages, freemem is %u, lotsfree %u, desfree %u, minfree %u.",
        model->free_count, model->freemem, model->lotsfree, model->desfree, model->minfree);
    return true;
}

static bool dmap_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    for (uint32_t i = 0; model != NULL && i < model->chunk_count; i++) {
        const Chunk *chunk = &model->chunks[i];
        const Process *process = model_chunk_process(model, chunk);
        const SwapPlace place = model_swap_place(model, chunk->run.start);
        if (is_subject(monitor, process)) {
            report_row(&monitor->report,
                       CELLS(number_cell("swap", chunk->run.start),
                             number_cell("sectors", chunk->run.size),
                             text_cell("use", use_name(chunk->use)), pid_cell(process),
                             text_cell("owner", process != NULL ? process->name : NULL),
                             number_cell("chunk", chunk->index),
                             number_cell("page", chunk->first_page),
                             text_cell("device", model->swap_devices[place.device].name),
                             number_cell("sector", place.sector)));
        }
    }
    return model != NULL;
}

static void report_holes(Monitor *monitor, const char *name, const ResourceMap *map)
{
    for (uint32_t i = 0; i < map->count; i++) {
        report_row(&monitor->report,
                   CELLS(text_cell("map", name), number_cell("start", map->holes[i].start),
                         number_cell("size", map->holes[i].size)));
    }
}

static bool maps_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    if (model != NULL) {
        report_holes(monitor, "kernelmap", &model->kernel_map);
        report_holes(monitor, "swapmap", &model->swap_map);
    }
    return model != NULL;
}

static void report_figures(Monitor *monitor, const char *kind, const Figure *figures,
                           uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        report_row(&monitor->report,
                   CELLS(text_cell("kind", kind), text_cell("name", figures[i].name),
                         number_cell("value", figures[i].value),
                         text_cell("meaning", figures[i].meaning)));
    }
}

static bool vmstat_command(Monitor *monitor, Line *line)
{
    const Model *model = model_for(monitor, line);
    if (model != NULL) {
        report_figures(monitor, "counter", model->counters, model->counter_count);
        report_figures(monitor, "tunable", model->tunables, model->tunable_count);
    }
    return model != NULL;
}

static bool check_regularly(Monitor *monitor, Line *line)
{
    uint64_t interval = 0;
    if (!line_duration(line, &interval) || !line_end(line)) {
        return false;
    }
    if (interval == 0) {
        return fail(line->error, "the time between checks must be more than nothing");
    }
    debugger_start_observer(monitor->debugger);
    observer_audit_every(monitor->observer, interval, true);
    return true;
}

static bool report_audit(Monitor *monitor, const Audit *audit)
{
    for (uint32_t i = 0; i < audit->count && i < FINDING_LIMIT; i++) {
        report_line(&monitor->report, NULL, "%s", audit->findings[i]);
    }
    if (audit->count > 0) {
        fail(&monitor->error, "check: the kernel's structures disagree in %u way%s", audit->count,
             audit->count == 1 ? "" : "s");
        return monitor_test_failed(monitor);
    }
    report_line(&monitor->report, CELLS(number_cell("faults", 0)),
                "The kernel's structures agree.");
    return true;
}

/* The structures agree only between the kernel's changes to them, so this runs to such a point. */
static bool check_when_quiet(Monitor *monitor, RunResult result, void *context)
{
    if (result != RUN_ELAPSED) {
        return result != RUN_FAILED &&
               fail(&monitor->error, "the machine stopped before it could be checked");
    }
    Audit audit;
    if (observer_check(monitor->observer, &audit, &monitor->error)) {
        return report_audit(monitor, &audit);
    }
    return monitor->cpu->cycles < monitor->check_end &&
           begin_run(monitor, (MotionPlan){.until_cycle = monitor->cpu->cycles + CHECK_STRIDE},
                     check_when_quiet, context);
}

static bool check_command(Monitor *monitor, Line *line)
{
    if (line_accept_word(line, "every")) {
        return check_regularly(monitor, line);
    }
    if (line_accept_word(line, "off")) {
        if (line_at_end(line)) {
            observer_audit_every(monitor->observer, 0, false);
        }
        return line_end(line);
    }
    const bool may_run = line_accept_word(line, "soon");
    Audit audit;
    if (model_for(monitor, line) == NULL) {
        return false;
    }
    if (may_run) {
        monitor->check_end =
            monitor->cpu->cycles + CHECK_PATIENCE_SECONDS * session_rate(monitor->session);
        return check_when_quiet(monitor, RUN_ELAPSED, NULL);
    }
    Error cause;
    return observer_check(monitor->observer, &audit, &cause)
               ? report_audit(monitor, &audit)
               : fail(line->error, "%s; `check soon` runs on until it can", cause.message);
}

static void complete_check(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions, (const char *const[]){"soon", "every", "off", NULL});
}

const Command kernel_commands[] = {
    {.name = "processes",
     .alias = "ps",
     .syntax = "",
     .summary = "list the processes",
     .help = "Sizes are in pages of 512 bytes; `resident` counts data and stack. A sleeper waits "
             "for a wakeup on its `channel`, and `in` is the function that put it to sleep.",
     .example = "processes",
     .run = processes_command},
    {.name = "texts",
     .syntax = "",
     .summary = "list the shared texts",
     .help = "`loaded` counts the users that are not swapped out.",
     .example = "texts",
     .run = texts_command},
    {.name = "mappings",
     .syntax = "",
     .summary = "list what processes have mapped with mmap",
     .help = "A private mapping shows its object until a page is written. After `in PID` it lists "
             "only that process's.",
     .example = "mappings",
     .run = mappings_command},
    {.name = "cmap",
     .syntax = "[FRAME [COUNT]]",
     .summary = "show what each cluster of physical memory holds",
     .help = "A cluster is two frames. After `in PID` it shows only that process's. The address of "
             "a mapped page is its offset in its object.",
     .example = "in sh cmap",
     .run = cmap_command,
     .complete = complete_expression},
    {.name = "freelist",
     .syntax = "[COUNT]",
     .summary = "show the free list, from the cluster that will be taken next",
     .help = "A free cluster that is not `gone` still holds its page, which can be reclaimed.",
     .example = "freelist 10",
     .run = freelist_command},
    {.name = "dmap",
     .syntax = "",
     .summary = "show the chunks of swap, and whose they are",
     .help = "`page` is the first page of the segment that a chunk holds. After `in PID` it shows "
             "only that process's.",
     .example = "in sh dmap",
     .run = dmap_command},
    {.name = "maps",
     .syntax = "",
     .summary = "show the free runs of the resource maps",
     .help = "kernelmap has the entries of Userptmap, counted from 0; swapmap has sectors of swap.",
     .example = "maps",
     .run = maps_command},
    {.name = "vmstat",
     .syntax = "",
     .summary = "show the kernel's counters and tunables",
     .help = "In an expression each is vm.NAME.",
     .example = "vmstat",
     .run = vmstat_command},
    {.name = "check",
     .syntax = "[soon]\nevery TIME\noff",
     .summary = "check that page tables, cmap, free list and swap agree",
     .help = "That can be done in user mode and in the idle loop; `soon` first runs to one of "
             "those. `every` checks as the machine runs, and stops at the first fault. A fault "
             "fails a script with status 1.",
     .example = "check soon",
     .run = check_command,
     .complete = complete_check},
    {0},
};
