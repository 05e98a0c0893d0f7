/* `lab pages`: studies a list of pages from the command line or a file, or a saved trace. */
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/host/path.h"
#include "emu/lab/allocate.h"
#include "emu/lab/experiments.h"
#include "emu/lab/page_list.h"
#include "emu/lab/paging_study.h"
#include "emu/lab/policies.h"
#include "emu/lab/trace_study.h"

enum { PAGES_ECHOED = 30, MOST_STEPS = 200, MOST_STEP_FRAMES = 32 };

static void echo_list(const PageList *list, LabReport *report)
{
    const References *references = &list->references;
    char start[PAGES_ECHOED * (PAGE_NAME_SIZE + 1)] = "";
    char *end = start;
    for (size_t i = 0; i < references->count && i < PAGES_ECHOED; i++) {
        *end++ = ' ';
        page_list_name(list, references->pages[i], end);
        end += strlen(end);
    }
    Section *section = add_section(report, NULL, "The string");
    add_text(&section->notes, "%zu reference%s to %u page%s:%s%s", references->count,
             references->count != 1 ? "s" : "", references->distinct,
             references->distinct != 1 ? "s" : "", start,
             references->count > PAGES_ECHOED ? " ..." : "");
    if (references->writes != NULL) {
        size_t writes = 0;
        for (size_t i = 0; i < references->count; i++) {
            writes += references->writes[i];
        }
        add_text(&section->notes, "Reads: %zu. Writes: %zu.", references->count - writes, writes);
    }
    for (size_t i = 0; i < list->remarks.count; i++) {
        add_text(&section->notes, "%s", list->remarks.items[i]);
    }
}

static bool has_hand(Policy policy)
{
    return policy == POLICY_CLOCK || policy == POLICY_CLEAN_FIRST;
}

/* Fills in one reference's column: a row for each frame, then one for the faults. */
static void fill_step(const PageList *list, const Frames *frames, const char *outcome,
                      char **column, size_t width)
{
    for (uint32_t frame = 0; frame <= frames->count; frame++) {
        char name[PAGE_NAME_SIZE] = "";
        const char *mark = frame == frames->count ? outcome : "";
        if (frame < frames->filled) {
            static const char *const marks[2][2] = {{"", "+"}, {"*", "*+"}};
            page_list_name(list, frames->page_in[frame], name);
            mark = marks[has_hand(frames->policy) && frames->is_referenced[frame]]
                        [frames->is_dirty[frame]];
        }
        free(column[frame * width]);
        column[frame * width] = format_text("%s%s", name, mark);
    }
}

/* The table of the textbooks, with time running across. */
static void report_steps(const PageList *list, Policy policy, uint32_t frame_count,
                         LabReport *report)
{
    const References *references = &list->references;
    const size_t width = references->count + 1;
    Section *section = add_section(report, NULL, "%s with %u frame%s", policy_name(policy),
                                   frame_count, frame_count != 1 ? "s" : "");
    for (uint32_t frame = 0; frame <= frame_count; frame++) {
        add_text(&section->cells, frame < frame_count ? "frame %u" : "fault", frame + 1);
        for (size_t time = 0; time < references->count; time++) {
            add_text(&section->cells, "%s", "");
        }
    }
    add_text(&section->columns, "page");
    Frames frames = frames_create(policy, references, frame_count);
    for (size_t time = 0; time < references->count; time++) {
        char name[PAGE_NAME_SIZE];
        page_list_name(list, references->pages[time], name);
        const bool writes = references->writes != NULL && references->writes[time];
        add_text(&section->columns, "%s%s", name, writes ? "w" : "");
        const uint64_t write_backs = frames.cost.write_backs;
        const char *outcome = frames_refer(&frames, time) ? "F" : "";
        outcome = frames.cost.write_backs != write_backs ? "FW" : outcome;
        fill_step(list, &frames, outcome, &section->cells.items[time + 1], width);
    }
    frames_release(&frames);
    const size_t faults = (size_t)frames.cost.faults;
    add_text(&section->notes, "Faults: %zu. Hits: %zu.%s", faults, references->count - faults,
             has_hand(policy) ? " A star is a reference bit that is set." : "");
    if (references->writes != NULL) {
        add_text(&section->notes, "Write-backs: %zu, marked W. A plus is a dirty page.",
                 (size_t)frames.cost.write_backs);
    }
}

static bool report_all_steps(const Request *request, const PageList *list, LabReport *report,
                             Error *error)
{
    if (request->frames.count == 0 || list->references.count > MOST_STEPS) {
        return fail(error, "--steps needs --frames N, and a string of at most %d references",
                    MOST_STEPS);
    }
    for (size_t i = 0; i < request->frames.count; i++) {
        uint64_t frames;
        if (!read_amount(request->frames.items[i], &frames) || frames > MOST_STEP_FRAMES) {
            return fail(error, "--steps shows at most %d frames", MOST_STEP_FRAMES);
        }
        for (Policy policy = 0; policy < policies_for(&list->references); policy++) {
            report_steps(list, policy, (uint32_t)frames, report);
        }
    }
    return true;
}

static ExitStatus study_text(Request *request, char *text, const char *source, LabReport *report,
                             Error *error)
{
    PageList list = {0};
    ExitStatus status = STATUS_WRONG_CALL;
    if (text != NULL && page_list_parse(&list, text, source, &request->list_format, error)) {
        echo_list(&list, report);
        if (!study_paging(request, &list.references, NULL, 0, report, error)) {
            status = STATUS_FAILED;
        } else if (!request->shows_steps || report_all_steps(request, &list, report, error)) {
            status = STATUS_SUCCESS;
        }
    }
    page_list_release(&list);
    free(text);
    return status;
}

static ExitStatus study_saved(Request *request, const char *path, LabReport *report, Error *error)
{
    const ListFormat *format = &request->list_format;
    if (request->shows_steps || format->column != NULL || format->page_size != 0 ||
        format->radix != 0) {
        fail(error,
             "%s is a trace; --steps, --column, --page-size and --radix are for lists of pages",
             path);
        return STATUS_WRONG_CALL;
    }
    PageTrace trace;
    ExitStatus status = STATUS_WRONG_CALL;
    if (trace_load(&trace, path, error)) {
        status = study_trace(request, &trace, report, error) ? STATUS_SUCCESS : STATUS_FAILED;
    }
    trace_release(&trace);
    return status;
}

static char *join(const Texts *words)
{
    size_t size = 1;
    for (size_t i = 0; i < words->count; i++) {
        size += strlen(words->items[i]) + 1;
    }
    char *text = allocate(size, 1);
    char *end = text;
    for (size_t i = 0; i < words->count; i++) {
        end = stpcpy(stpcpy(end, words->items[i]), " ");
    }
    return text;
}

/* One word that is no file is still taken for one, unless it looks like pages. */
static bool names_a_file(const Texts *operands)
{
    const char *first = operands->items[0];
    const bool is_number = first[strspn(first, "0123456789")] == '\0';
    const bool looks_like_pages = strchr(first, '/') == NULL && strpbrk(first, " ,;>") != NULL;
    return operands->count == 1 && (host_path_exists(first) || !(is_number || looks_like_pages));
}

ExitStatus run_pages(Request *request, LabReport *report, Error *error)
{
    const char *path = request->operands.items[0];
    if (!names_a_file(&request->operands)) {
        return study_text(request, join(&request->operands), "the arguments", report, error);
    }
    if (strcmp(path, "-") == 0) {
        return study_text(request, read_text_file("/dev/stdin", error), "standard input", report,
                          error);
    }
    door_guard(&request->door, path, "the list or trace that is studied");
    return is_trace_file(path)
               ? study_saved(request, path, report, error)
               : study_text(request, read_text_file(path, error), path, report, error);
}
