#include "emu/observe/story.h"

#include <stdarg.h>
#include <string.h>

__attribute__((format(printf, 3, 4))) static void append(char *text, size_t size,
                                                         const char *format, ...)
{
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}

uint32_t hardware_owner(const Cpu *cpu, uint32_t address)
{
    /* Above every pid, and below every file. */
    const uint32_t first = 0x10000;
    return address >= SYSTEM_BASE ? first : first + 1 + (cpu->pcbb & PHYSICAL_ADDRESS_MASK) / 4;
}

uint32_t page_owner(const Model *model, const Process *process, uint32_t address)
{
    if (process == NULL || address >= SYSTEM_BASE) {
        return hardware_owner(model->machine->cpu, address);
    }
    const bool is_text = address >> PAGE_SHIFT < process->text_pages && process->text != NO_INDEX;
    return is_text ? text_owner(&model->texts[process->text]) : (uint32_t)process->pid;
}

/* The present */

static const char *program_of(const Model *model, const Process *process)
{
    return process != NULL && process->text != NO_INDEX ? model->texts[process->text].name
                                                        : "its program";
}

static void describe_state(const Model *model, const Process *process, const Page *page, char *text,
                           size_t size)
{
    switch (page->state) {
    case PAGE_RESIDENT:
        append(text, size, "It is valid, in frame %u, and %s.", page->frame,
               page->dirty ? "modified" : "clean");
        break;
    case PAGE_RECLAIMABLE:
        if (model->clusters[page->frame / CLUSTER_PAGES].flags & OBSERVER_CLUSTER_LOCKED) {
            append(text, size,
                   "It is in frame %u, invalid, and locked while it is written or copied.",
                   page->frame);
            break;
        }
        append(text, size,
               "It is in frame %u, %s, but marked invalid: a touch reclaims it cheaply.",
               page->frame, page->dirty ? "modified" : "clean");
        break;
    case PAGE_ON_FREE_LIST:
        append(
            text, size,
            "It is on the free list, in frame %u, with %u ahead of it: until that frame is taken, "
            "a touch reclaims it.",
            page->frame, model->clusters[page->frame / CLUSTER_PAGES].free_rank);
        break;
    case PAGE_IN_TRANSIT:
        append(text, size, "It is on its way from the disk into frame %u.", page->frame);
        break;
    case PAGE_ZERO_FILL:
        append(text, size, "It has never been touched: the first touch fills a frame with zeros.");
        break;
    case PAGE_TEXT_FILL:
        append(text, size, "It has not been touched: the first touch fills it from %s block %u.",
               program_of(model, process), page->sector);
        break;
    case PAGE_ON_SWAP:
        append(text, size, "It is on swap, at block %u: a touch must wait for the disk.",
               page->swap_address);
        break;
    case PAGE_SWAPPED_OUT:
        append(text, size, "Its process is swapped out, page table and all.");
        break;
    case PAGE_INVALID:
        append(text, size, "Its page table entry is not valid, so a touch faults.");
        break;
    default:
        append(text, size, "It is outside the address space, so a touch faults.");
        break;
    }
}

static void describe_sharing(const Model *model, const Page *page, char *text, size_t size)
{
    const uint32_t number = page->frame / CLUSTER_PAGES;
    const bool is_private = page->use == USE_DATA || page->use == USE_STACK;
    if (page->on_shared_swap) {
        append(text, size, " A fork has shared that block, and it is never written again.");
    } else if (is_private && number < model->cluster_count &&
               model->clusters[number].sharers != 0) {
        append(text, size, " %u processes hold the frame: a write will copy it.",
               model->clusters[number].sharers + 1);
    } else if (is_private && page->frame != NO_INDEX &&
               pte_protection(page->pte) == PROTECTION_UR) {
        append(text, size, " It is read-only since a fork, but a write will need no copy.");
    }
}

void describe_page(const Model *model, const Process *process, uint32_t address, char *text,
                   size_t size)
{
    const Page page = model_page(model, process, address);
    text[0] = '\0';
    describe_state(model, process, &page, text, size);
    if (page.swap_address != 0 && page.state != PAGE_ON_SWAP) {
        append(text, size, " Swap block %u is kept for it.", page.swap_address);
    } else if (page.swap_address == 0 && model->lazy_swap && page.frame != NO_INDEX &&
               page.use <= USE_STACK && page.use != USE_NONE) {
        append(text, size, " It gets swap when it is written out.");
    }
    if (page.use == USE_TEXT && page.dirty) {
        append(text, size, " Text counts as modified until swap has a copy.");
    }
    describe_sharing(model, &page, text, size);
    if (page.shared) {
        append(text, size, " %u processes share it.", model->texts[process->text].users);
    }
}

static void describe_contents(const Model *model, const Cluster *cluster, char *text, size_t size)
{
    const Process *process = model_cluster_process(model, cluster);
    if (cluster->use == USE_KERNEL) {
        append(text, size, "It holds the kernel, its tables or its buffers, and is never paged.");
    } else if (cluster->use == USE_MESSAGES) {
        append(text, size, "It holds the message buffer, which outlasts a reboot.");
    } else if (cluster->use == USE_NONE) {
        append(text, size, "It holds nothing of use.");
    } else if (cluster->use == USE_TEXT && cluster->owner == NO_INDEX) {
        append(text, size, "It holds text that no process maps, a copy of block %u.",
               cluster->block);
    } else if (cluster->use == USE_TEXT) {
        append(text, size, "It holds text 0x%x of %s.", cluster->address,
               model->texts[cluster->owner].name);
    } else if (process == NULL) {
        append(text, size, "It is lent to the kernel.");
    } else if (cluster->use == USE_DATA || cluster->use == USE_STACK) {
        append(text, size, "It holds %s 0x%x of %s (%d).", use_name((Use)cluster->use),
               cluster->address, process->name, process->pid);
    } else {
        append(text, size, "It holds part of the %s of %s (%d).", use_name((Use)cluster->use),
               process->name, process->pid);
    }
}

void describe_cluster(const Model *model, uint32_t number, char *text, size_t size)
{
    const Cluster *cluster = &model->clusters[number];
    text[0] = '\0';
    if (model->kind == KERNEL_UNKNOWN) {
        append(text, size, "%s", model->absence);
        return;
    }
    describe_contents(model, cluster, text, size);
    if (cluster->free_rank != NO_INDEX) {
        append(text, size, " It is on the free list, with %u ahead of it.", cluster->free_rank);
    } else if (cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        append(text, size, " It is being read in.");
    } else if (cluster->mapped) {
        append(text, size, " It is %s and %s.", cluster->valid ? "valid" : "reclaimable",
               cluster->dirty ? "modified" : "clean");
    }
    if (cluster->sharers != 0) {
        append(text, size, " %u processes hold it, until they write.", cluster->sharers + 1);
    }
    if (cluster->flags & OBSERVER_CLUSTER_LOCKED) {
        append(text, size, " It is locked%s.",
               cluster->flags & OBSERVER_CLUSTER_WANTED ? ", and a process waits for it" : "");
    }
}

/* The past */

/* Lines are gathered from the latest back, and turned round at the end. */
static StoryLine *add_line(Story *story, const KernelEvent *event)
{
    StoryLine *line = &story->lines[story->line_count++];
    line->event = event;
    return line;
}

static void turn_round(Story *story)
{
    for (uint32_t i = 0; i < story->line_count / 2; i++) {
        const StoryLine line = story->lines[i];
        story->lines[i] = story->lines[story->line_count - 1 - i];
        story->lines[story->line_count - 1 - i] = line;
    }
}

static double milliseconds_between(const KernelEvent *first, const KernelEvent *last)
{
    return (double)(last->cycle - first->cycle) * 1000 / CYCLES_PER_SECOND;
}

/* The process's latest fault on the page, at or before `event`. */
static const KernelEvent *fault_before(const EventLog *log, const KernelEvent *event, int32_t pid)
{
    for (uint32_t steps = 0; event != NULL && steps < STORY_LINES; steps++) {
        if (event->kind == OBSERVER_EVENT_FAULT && event->pid == pid) {
            return event;
        }
        event = log_earlier_of_page(log, event);
    }
    return NULL;
}

static void tell_of_page(Story *story, const EventLog *log, const KernelEvent *event)
{
    /* The event that fills the frame names it too. */
    if (event->kind == OBSERVER_EVENT_ALLOCATE) {
        return;
    }
    StoryLine *line = add_line(story, event);
    event_phrase(log, event, line->text, sizeof line->text);
    if (event->kind == OBSERVER_EVENT_FAULT_DONE) {
        const KernelEvent *fault = fault_before(log, event, event->pid);
        if (fault != NULL && fault->cycle != event->cycle) {
            append(line->text, sizeof line->text, ", %.2f ms after the fault",
                   milliseconds_between(fault, event));
        }
    }
}

/* Returns whether the page existed before the event. */
static bool tell_of_process(Story *story, const EventLog *log, const KernelEvent *event)
{
    const bool birth = event->kind == OBSERVER_EVENT_EXEC || event->kind == OBSERVER_EVENT_FORK;
    if (birth || event->kind == OBSERVER_EVENT_SWAP_OUT || event->kind == OBSERVER_EVENT_SWAP_IN) {
        StoryLine *line = add_line(story, event);
        char phrase[SENTENCE_SIZE / 2];
        event_phrase(log, event, phrase, sizeof phrase);
        snprintf(line->text, sizeof line->text, "its process %s%s",
                 event->kind == OBSERVER_EVENT_EXEC ? "" : "was ", phrase);
    }
    return !birth;
}

static const KernelEvent *latest_by(const EventLog *log, uint32_t owner, uint32_t address,
                                    uint64_t cycle)
{
    const KernelEvent *event = log_last_of_page(log, owner, address);
    while (event != NULL && event->cycle > cycle) {
        event = log_earlier_of_page(log, event);
    }
    return event;
}

static void find_last_fault(Story *story)
{
    LastFault *fault = &story->fault;
    for (uint32_t i = 0; i < story->line_count; i++) {
        const KernelEvent *event = story->lines[i].event;
        if (event->kind == OBSERVER_EVENT_FAULT) {
            *fault = (LastFault){.start = event};
        } else if (fault->start == NULL || fault->end != NULL || event->pid != fault->start->pid) {
            continue;
        } else if (event->kind == OBSERVER_EVENT_PATH && event->detail < OBSERVER_PATH_COUNT) {
            fault->paths |= 1U << event->detail;
        } else if (event->kind == OBSERVER_EVENT_FAULT_DONE) {
            fault->end = event;
        }
    }
}

static void begin(Story *story)
{
    story->line_count = 0;
    story->fault = (LastFault){0};
    story->subject[0] = '\0';
}

static void name_subject(Story *story, const Model *model, const Process *process, uint32_t address)
{
    const Use use = model_page(model, process, address).use;
    if (process == NULL || address >= SYSTEM_BASE) {
        append(story->subject, sizeof story->subject, "Address 0x%x, in %s", address,
               region_name(region_of(address)));
        return;
    }
    append(story->subject, sizeof story->subject, "Address 0x%x, %s%s of %s (%d)", address,
           use == USE_NONE ? "outside the segments" : "in the ",
           use == USE_NONE ? "" : use_name(use), process->name, process->pid);
}

void story_of_page(Story *story, const Model *model, const EventLog *log, const Process *process,
                   uint32_t address)
{
    begin(story);
    name_subject(story, model, process, address);
    const uint32_t owner = page_owner(model, process, address);
    describe_page(model, process, address, story->present, sizeof story->present);
    const KernelEvent *of_page =
        address == NO_ADDRESS ? NULL : latest_by(log, owner, address, model->cycle);
    const KernelEvent *of_process = latest_by(log, owner, NO_ADDRESS, model->cycle);
    bool existed = true;
    while (existed && story->line_count < STORY_LINES && (of_page != NULL || of_process != NULL)) {
        if (of_process == NULL || (of_page != NULL && of_page->cycle >= of_process->cycle)) {
            tell_of_page(story, log, of_page);
            of_page = log_earlier_of_page(log, of_page);
        } else {
            existed = tell_of_process(story, log, of_process);
            of_process = log_earlier_of_page(log, of_process);
        }
    }
    turn_round(story);
    find_last_fault(story);
}

void story_of_frame(Story *story, const Model *model, const EventLog *log, uint32_t frame)
{
    begin(story);
    append(story->subject, sizeof story->subject, "Frame %u, at physical address 0x%x", frame,
           frame << PAGE_SHIFT);
    describe_cluster(model, frame / CLUSTER_PAGES, story->present, sizeof story->present);
    for (const KernelEvent *event = log_last_of_frame(log, frame);
         event != NULL && story->line_count < STORY_LINES;
         event = log_earlier_of_frame(log, event)) {
        if (event->cycle <= model->cycle && event->kind != OBSERVER_EVENT_FAULT_DONE) {
            event_sentence(log, event, add_line(story, event)->text, SENTENCE_SIZE);
        }
    }
    turn_round(story);
}

static void print_path(const LastFault *fault, FILE *out)
{
    static const char *const steps[OBSERVER_PATH_COUNT] = {
        [OBSERVER_PATH_WAIT_IN_TRANSIT] = "wait for the page in transit",
        [OBSERVER_PATH_WAIT_FOR_MEMORY] = "wait for free memory",
        [OBSERVER_PATH_FLUSH_BUFFER] = "flush the buffer cache's copy",
        [OBSERVER_PATH_RECLAIM] = "reclaim",
        [OBSERVER_PATH_RECLAIM_FREE] = "reclaim from the free list",
        [OBSERVER_PATH_HASH_FILE] = "find the file's block in the text hash",
        [OBSERVER_PATH_HASH_SWAP] = "find the swap block in the text hash",
        [OBSERVER_PATH_ZERO_FILL] = "fill with zeros",
        [OBSERVER_PATH_FILE_FILL] = "read from the program file",
        [OBSERVER_PATH_SWAP_READ] = "read from swap",
    };
    fprintf(out, "The path of its last fault: pagein");
    for (uint32_t path = 0; path < OBSERVER_PATH_COUNT; path++) {
        if (fault->paths & 1U << path) {
            fprintf(out, " -> %s", steps[path]);
        }
    }
    fprintf(out, " -> %s\n", fault->end != NULL ? "make valid" : "(under way)");
}

void story_print(const Story *story, const EventLog *log, FILE *out)
{
    fprintf(out, "%s.\n%s\n", story->subject, story->present);
    for (uint32_t i = 0; i < story->line_count; i++) {
        fprintf(out, "%12.4f s  %s\n", (double)story->lines[i].event->cycle / CYCLES_PER_SECOND,
                story->lines[i].text);
    }
    if (story->line_count == 0 && log_start(log) < log_end(log)) {
        fprintf(out, "Nothing has happened to it since the record begins, at %.4f s.\n",
                (double)log_get(log, log_start(log))->cycle / CYCLES_PER_SECOND);
    }
    if (story->fault.paths != 0) {
        print_path(&story->fault, out);
    }
}
