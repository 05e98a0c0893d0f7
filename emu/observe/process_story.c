#include "emu/observe/process_story.h"

#include <string.h>

#include "emu/observe/evictions.h"
#include "emu/observe/present.h"

/* Faults are found by going through the log, so only so far back. */
enum { EVENTS_SEARCHED = 30000, FAULT_LINES = 16 };

/* What the search has found of a process's latest faults, the latest first. */
typedef struct RecentFaults {
    const KernelEvent *open;      /* a fault that has not ended */
    const KernelEvent *open_path; /* its last branch */
    const KernelEvent *paths[FAULT_LINES];
    uint32_t count;
} RecentFaults;

/* A reclaim costs neither a frame nor a wait, and there are thousands. */
static bool is_worth_a_line(const KernelEvent *event)
{
    return event->kind == OBSERVER_EVENT_PATH &&
           (is_fill(event) || event->detail <= OBSERVER_PATH_WAIT_FOR_MEMORY);
}

static RecentFaults find_faults(ProcessStory *story, const EventLog *log, int32_t pid, uint64_t now)
{
    RecentFaults faults = {0};
    const uint64_t end = log_after(log, now);
    bool is_last_fault = true;
    for (uint64_t number = end; number-- > log_start(log) && end - number < EVENTS_SEARCHED &&
                                (faults.count < FAULT_LINES || story->victim == NULL);) {
        const KernelEvent *event = log_get(log, number);
        if (event->pid != pid) {
            continue;
        }
        if (event->kind == OBSERVER_EVENT_FORK) {
            break;
        }
        if (is_last_fault && event->kind == OBSERVER_EVENT_PATH && faults.open_path == NULL) {
            faults.open_path = event;
        } else if (is_last_fault && event->kind == OBSERVER_EVENT_FAULT) {
            faults.open = event;
        }
        is_last_fault &=
            event->kind != OBSERVER_EVENT_FAULT && event->kind != OBSERVER_EVENT_FAULT_DONE;
        if (is_worth_a_line(event) && faults.count < FAULT_LINES) {
            faults.paths[faults.count++] = event;
        }
        if (story->victim == NULL && event->kind != OBSERVER_EVENT_PREPAGE) {
            story->victim = eviction_for(log, event);
        }
    }
    return faults;
}

static void tell_of_wait(ProcessStory *story, const Model *model, const EventLog *log,
                         const Process *process, const RecentFaults *faults)
{
    char *text = story->story.present;
    const size_t size = sizeof story->story.present;
    const KernelEvent *fault = story->awaited = faults->open;
    append_text(text, size, "It is waiting for %s", process->wants_frame ? "a frame" : "the disk");
    if (fault != NULL) {
        append_text(text, size, ", in a fault on %s 0x%x", use_name((Use)fault->use),
                    fault->address);
    }
    if (process->wants_frame) {
        append_text(text, size, ". Free memory is %u KB: %s", model->freemem / CLUSTER_PAGES,
                    model->desscan != 0 ? model->policy->working : model->policy->resting);
    } else if (fault != NULL && faults->open_path != NULL) {
        char phrase[SENTENCE_SIZE];
        event_phrase(log, faults->open_path, phrase, sizeof phrase);
        append_text(text, size, ". That page is %s%s", is_fill(faults->open_path) ? "being " : "",
                    phrase);
    }
}

static void tell_of_present(ProcessStory *story, const Model *model, const EventLog *log,
                            const Process *process, const RecentFaults *faults)
{
    char *text = story->story.present;
    const size_t size = sizeof story->story.present;
    char channel[SENTENCE_SIZE / 2];
    switch (process->state) {
    case PROCESS_PAGE_WAIT:
        tell_of_wait(story, model, log, process, faults);
        break;
    case PROCESS_SWAPPED:
        append_text(text, size, "It is swapped out, and %s",
                    process->stat == STAT_RUN ? "could run: it waits for the swapper"
                                              : "would not run if it were in memory");
        break;
    case PROCESS_ASLEEP:
        if (!symbols_format(model->symbols, process->wait_channel, channel, sizeof channel)) {
            snprintf(channel, sizeof channel, "0x%x", process->wait_channel);
        }
        append_text(text, size, "It is asleep, but not in a page fault. Its wait channel is %s",
                    channel);
        break;
    case PROCESS_RUNNABLE:
        append_text(text, size, "It is ready, and waits only for the processor");
        break;
    case PROCESS_ZOMBIE:
        append_text(text, size, "It has ended, and its parent has not yet waited for it");
        break;
    default:
        append_text(text, size, "It is %s",
                    process->state == PROCESS_NEW ? "being made"
                                                  : process_state_name(process->state));
        break;
    }
    append_text(text, size, ".");
}

static void add_up_times(ProcessStory *story, const Model *model, const ProcessLog *processes,
                         const Process *process)
{
    const Spell *spell = process_log_spell(processes, process->pid, model->cycle);
    if (spell == NULL) {
        return;
    }
    memcpy(story->times, spell->totals, sizeof story->times);
    story->is_whole_life = spell->is_whole_life;
    for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
        story->times[activity] += activity == spell->activity ? model->cycle - spell->start : 0;
        story->life += story->times[activity];
    }
    const bool has_start = spell->is_whole_life || story->life > model->cycle - spell->start;
    if (spell->activity == process_activity(process) && spell->activity != ACTIVITY_NONE) {
        append_text(story->story.present, sizeof story->story.present,
                    " That has lasted %s%.3f s, since %.3f s.", has_start ? "" : "at least ",
                    seconds_of(model->rate, model->cycle - spell->start),
                    seconds_of(model->rate, spell->start));
    }
}

static void tell_of_victim(ProcessStory *story, const Model *model, const EventLog *log)
{
    const KernelEvent *cause = eviction_cause(log, story->victim);
    char words[SENTENCE_SIZE];
    event_subject(log, story->victim, words, sizeof words);
    append_text(story->eviction, sizeof story->eviction,
                "At %.3f s it took frame %u, at the head of the free list, from %s.",
                seconds_of(model->rate, story->victim->cycle), story->victim->frame, words);
    if (cause != NULL) {
        event_phrase(log, cause, words, sizeof words);
        append_text(story->eviction, sizeof story->eviction, " At %.3f s that page had been %s.",
                    seconds_of(model->rate, cause->cycle), words);
    } else {
        append_text(story->eviction, sizeof story->eviction,
                    " The record has no choice of that page by the pagedaemon.");
    }
}

static void add_fault_line(Story *story, const EventLog *log, const KernelEvent *path)
{
    StoryLine *line = story_add_line(story, path);
    const int length = snprintf(line->text, sizeof line->text,
                                "fault on %s 0x%x: ", use_name((Use)path->use), path->address);
    event_phrase(log, path, line->text + length, sizeof line->text - (size_t)length);
    story_link_eviction(line, log);
}

/* Merges the faults with what has happened to the process as a whole, back to its fork. */
static void gather_lines(ProcessStory *story, const EventLog *log, const RecentFaults *faults,
                         int32_t pid, uint64_t now)
{
    const KernelEvent *own = log_last_by(log, (uint32_t)pid, NO_ADDRESS, now);
    uint32_t next = 0;
    while (own != NULL || next < faults->count) {
        const bool has_room = story->story.line_count < STORY_LINES;
        if (next < faults->count && (own == NULL || faults->paths[next]->cycle > own->cycle)) {
            if (has_room) {
                add_fault_line(&story->story, log, faults->paths[next]);
            }
            next++;
            continue;
        }
        if (own->kind == OBSERVER_EVENT_SWAP_OUT && story->swap_out == NULL) {
            story->swap_out = own;
        }
        if (has_room) {
            event_phrase(log, own, story_add_line(&story->story, own)->text, STORY_LINE_SIZE);
        }
        own = own->kind == OBSERVER_EVENT_FORK ? NULL : log_earlier_of_page(log, own);
    }
    story_turn_round(&story->story);
}

void story_of_process(ProcessStory *story, const Model *model, const EventLog *log,
                      const ProcessLog *processes, const Process *process)
{
    memset(story, 0, sizeof *story);
    snprintf(story->story.subject, sizeof story->story.subject, "Process %s (%d)", process->name,
             process->pid);
    const RecentFaults faults = find_faults(story, log, process->pid, model->cycle);
    tell_of_present(story, model, log, process, &faults);
    add_up_times(story, model, processes, process);
    gather_lines(story, log, &faults, process->pid, model->cycle);
    if (story->victim != NULL) {
        tell_of_victim(story, model, log);
    }
    if (story->swap_out == NULL) {
        return;
    }
    story->decision = process_log_decision(processes, story->swap_out->cycle);
    if (process->state != PROCESS_SWAPPED &&
        story->story.lines[story->story.line_count - 1].event == story->swap_out) {
        append_text(story->story.present, sizeof story->story.present,
                    " The swapper has just chosen it, and it is about to leave memory.");
    }
}

void process_story_print(const ProcessStory *story, const Model *model, const EventLog *log,
                         FILE *out)
{
    story_print(&story->story, model, log, out);
    if (story->victim != NULL) {
        fprintf(out, "The last page evicted for it: %s\n", story->eviction);
    }
    if (story->decision != NULL) {
        fprintf(out, "Its last swap-out, at %.3f s: %s\n",
                seconds_of(model->rate, story->swap_out->cycle), story->decision->test);
    }
    if (story->decision != NULL && story->decision->choice[0] != '\0') {
        fprintf(out, "%s\n", story->decision->choice);
    }
    if (story->life == 0) {
        return;
    }
    fprintf(out, "Where its time went, in the %.3f s %s:\n", seconds_of(model->rate, story->life),
            story->is_whole_life ? "of its life" : "on record");
    for (Activity activity = 0; activity < ACTIVITY_COUNT; activity++) {
        fprintf(out, "%12.3f s %3.0f%%  %s\n", seconds_of(model->rate, story->times[activity]),
                100 * (double)story->times[activity] / (double)story->life,
                activity_name(activity));
    }
}
