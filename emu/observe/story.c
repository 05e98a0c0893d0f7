#include "emu/observe/story.h"

#include "emu/observe/evictions.h"
#include "emu/observe/present.h"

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
    return is_text ? text_owner(&model->texts[process->text]) : (uint32_t)process->space_pid;
}

StoryLine *story_add_line(Story *story, const KernelEvent *event)
{
    StoryLine *line = &story->lines[story->line_count++];
    line->event = event;
    line->other = NULL;
    return line;
}

void story_turn_round(Story *story)
{
    for (uint32_t i = 0; i < story->line_count / 2; i++) {
        const StoryLine line = story->lines[i];
        story->lines[i] = story->lines[story->line_count - 1 - i];
        story->lines[story->line_count - 1 - i] = line;
    }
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

void story_link_eviction(StoryLine *line, const EventLog *log)
{
    char subject[SENTENCE_SIZE];
    line->other = eviction_for(log, line->event);
    if (line->other != NULL) {
        event_subject(log, line->other, subject, sizeof subject);
        append_text(line->text, sizeof line->text, "; the frame was taken from %s", subject);
    }
}

/* The lines before this one in the story are those that are later. */
static void tell_of_eviction(const Story *story, StoryLine *line, const Model *model,
                             const EventLog *log)
{
    const KernelEvent *heir = eviction_heir(log, line->event);
    if (heir != NULL && heir->cycle <= model->cycle) {
        char subject[SENTENCE_SIZE / 2];
        event_subject(log, heir, subject, sizeof subject);
        snprintf(line->text, sizeof line->text, "left memory: frame %u went to %s",
                 line->event->frame, subject);
        line->other = heir;
    }
    for (const StoryLine *later = line; later > story->lines;) {
        later--;
        if (later->event->kind == OBSERVER_EVENT_FAULT) {
            append_text(line->text, sizeof line->text, "; it was wanted again %.3f s later",
                        seconds_of(model->rate, later->event->cycle - line->event->cycle));
            return;
        }
    }
}

static void tell_of_page(Story *story, const Model *model, const EventLog *log,
                         const KernelEvent *event)
{
    /* The event that fills the frame names it too. */
    if (event->kind == OBSERVER_EVENT_ALLOCATE) {
        return;
    }
    StoryLine *line = story_add_line(story, event);
    event_phrase(log, event, line->text, sizeof line->text);
    story_link_eviction(line, log);
    if (event->kind == OBSERVER_EVENT_EVICT) {
        tell_of_eviction(story, line, model, log);
    } else if (event->kind == OBSERVER_EVENT_FAULT_DONE) {
        const KernelEvent *fault = fault_before(log, event, event->pid);
        if (fault != NULL && fault->cycle != event->cycle) {
            append_text(line->text, sizeof line->text, ", %.2f ms after the fault",
                        1000 * seconds_of(model->rate, event->cycle - fault->cycle));
        }
    }
}

static bool maps_address(const KernelEvent *event, uint32_t address)
{
    return event->kind == OBSERVER_EVENT_MAP && address - event->start < event->value;
}

/* Returns whether the page was at this address of the process before the event. */
static bool tell_of_process(Story *story, const EventLog *log, const KernelEvent *event,
                            uint32_t address)
{
    const bool own_act = event->kind == OBSERVER_EVENT_EXEC || maps_address(event, address);
    const bool birth = own_act || event->kind == OBSERVER_EVENT_FORK;
    if (birth || event->kind == OBSERVER_EVENT_SWAP_OUT || event->kind == OBSERVER_EVENT_SWAP_IN) {
        StoryLine *line = story_add_line(story, event);
        char phrase[SENTENCE_SIZE / 2];
        event_phrase(log, event, phrase, sizeof phrase);
        snprintf(line->text, sizeof line->text, "its process %s%s", own_act ? "" : "was ", phrase);
    }
    return !birth;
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
    story->is_mapped = false;
    story->subject[0] = '\0';
}

static void name_subject(Story *story, const Model *model, const Process *process, uint32_t address)
{
    const Use use = model_page(model, process, address).use;
    if (process == NULL || address >= SYSTEM_BASE) {
        append_text(story->subject, sizeof story->subject, "Address 0x%x, in %s", address,
                    region_name(region_of(address)));
        return;
    }
    append_text(story->subject, sizeof story->subject, "Address 0x%x, %s%s of %s (%d)", address,
                use == USE_NONE     ? "outside the segments"
                : use == USE_MAPPED ? "in a "
                                    : "in the ",
                use == USE_NONE ? "" : use_name(use), process->name, process->pid);
}

/* The chains of the log that a page's story is merged from. */
enum { OF_PAGE, OF_OBJECT, OF_PROCESS, CHAIN_COUNT };

static int latest_chain(const KernelEvent *const chains[CHAIN_COUNT])
{
    int latest = OF_PAGE;
    for (int chain = OF_OBJECT; chain < CHAIN_COUNT; chain++) {
        if (chains[latest] == NULL ||
            (chains[chain] != NULL && chains[chain]->cycle > chains[latest]->cycle)) {
            latest = chain;
        }
    }
    return latest;
}

/* A fill that the process itself wanted is told by its fault. */
static bool is_told_twice(const KernelEvent *event, uint32_t pid)
{
    return event->kind == OBSERVER_EVENT_OBJECT_FILL && event->value == pid;
}

bool event_leads_to(const KernelEvent *event, PageState state)
{
    const bool has_frame = state == PAGE_RESIDENT || state == PAGE_RECLAIMABLE ||
                           state == PAGE_ON_FREE_LIST || state == PAGE_IN_TRANSIT;
    /* These say nothing of one page: its table is away, or it was shared, or it has gone. */
    if (state == PAGE_SWAPPED_OUT || state == PAGE_UNMAPPED || state == PAGE_INVALID) {
        return true;
    }
    switch (event->kind) {
    case OBSERVER_EVENT_EVICT:
        return !has_frame;
    case OBSERVER_EVENT_INVALIDATE:
    case OBSERVER_EVENT_STEAL:
    case OBSERVER_EVENT_FREE:
        return state != PAGE_RESIDENT;
    case OBSERVER_EVENT_FAULT_DONE:
        return has_frame;
    default:
        return !is_fill(event) || has_frame;
    }
}

/* A probe comes before or in the middle of what it reports, and so does a stop at one. */
static void reconcile_present(Story *story, const Model *model, const Page *page)
{
    const KernelEvent *last =
        story->line_count != 0 ? story->lines[story->line_count - 1].event : NULL;
    if (last == NULL || model->kind == KERNEL_UNKNOWN) {
        return;
    }
    if (!event_leads_to(last, page->state)) {
        append_text(story->present, sizeof story->present,
                    " The page table does not show the last step below.");
    } else if (last->kind == OBSERVER_EVENT_FAULT) {
        append_text(story->present, sizeof story->present, " A fault on it has just begun.");
    }
}

void story_of_page(Story *story, const Model *model, const EventLog *log, const Process *process,
                   uint32_t address)
{
    begin(story);
    name_subject(story, model, process, address);
    describe_page(model, process, address, story->present, sizeof story->present);
    const uint32_t owner = page_owner(model, process, address);
    const Page page = model_page(model, process, address);
    const KernelEvent *chains[CHAIN_COUNT] = {
        [OF_PAGE] = address == NO_ADDRESS ? NULL : log_last_by(log, owner, address, model->cycle),
        [OF_OBJECT] = page.object == NULL
                          ? NULL
                          : log_last_by(log, object_owner(page.object), page.offset, model->cycle),
        [OF_PROCESS] = log_last_by(log, owner, NO_ADDRESS, model->cycle),
    };
    story->is_mapped = page.use == USE_MAPPED;
    for (int chain;
         chains[chain = latest_chain(chains)] != NULL && story->line_count < STORY_LINES;) {
        const KernelEvent *event = chains[chain];
        chains[chain] = log_earlier_of_page(log, event);
        if (chain != OF_PROCESS && !is_told_twice(event, owner)) {
            tell_of_page(story, model, log, event);
        } else if (chain == OF_PROCESS && !tell_of_process(story, log, event, address)) {
            /* An object may be older than its mapping, unless it is the process's own. */
            const bool own = page.object != NULL && page.object->slot == process->maps.own;
            chains[OF_PAGE] = chains[OF_PROCESS] = NULL;
            chains[OF_OBJECT] = own ? NULL : chains[OF_OBJECT];
        }
    }
    story_turn_round(story);
    find_last_fault(story);
    if (process == NULL || !table_is_in_flux(process)) {
        reconcile_present(story, model, &page);
    }
}

void story_of_frame(Story *story, const Model *model, const EventLog *log, uint32_t frame)
{
    begin(story);
    append_text(story->subject, sizeof story->subject, "Frame %u, at physical address 0x%x", frame,
                frame << PAGE_SHIFT);
    describe_cluster(model, frame / CLUSTER_PAGES, story->present, sizeof story->present);
    for (const KernelEvent *event = log_last_of_frame(log, frame);
         event != NULL && story->line_count < STORY_LINES;
         event = log_earlier_of_frame(log, event)) {
        if (event->cycle <= model->cycle && event->kind != OBSERVER_EVENT_FAULT_DONE &&
            (event->kind != OBSERVER_EVENT_OBJECT_FILL || event->value == 0)) {
            StoryLine *line = story_add_line(story, event);
            event_sentence(log, event, line->text, sizeof line->text);
            line->other = event->address != NO_ADDRESS && !is_of_object(event) ? event : NULL;
        }
    }
    story_turn_round(story);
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
        [OBSERVER_PATH_MAPPED_FILE] = "copy from the mapped file",
    };
    fprintf(out, "The path of its last fault: pagein");
    for (uint32_t path = 0; path < OBSERVER_PATH_COUNT; path++) {
        if (fault->paths & 1U << path) {
            fprintf(out, " -> %s", steps[path]);
        }
    }
    fprintf(out, " -> %s\n", fault->end != NULL ? "make valid" : "(under way)");
}

void story_print(const Story *story, const Model *model, const EventLog *log, FILE *out)
{
    fprintf(out, "%s.\n%s\n", story->subject, story->present);
    for (uint32_t i = 0; i < story->line_count; i++) {
        const StoryLine *line = &story->lines[i];
        const char *source = log_text(log, line->event->source);
        fprintf(out, "%12.4f s  %s", seconds_of(model->rate, line->event->cycle), line->text);
        if (source != NULL) {
            fprintf(out, "  [%s]", source);
        }
        fputc('\n', out);
    }
    if (story->line_count == 0 && log_start(log) < log_end(log)) {
        fprintf(out, "Nothing has happened to it since the record begins, at %.4f s.\n",
                seconds_of(model->rate, log_get(log, log_start(log))->cycle));
    }
    if (story->fault.paths != 0) {
        print_path(&story->fault, out);
    }
}
