/* Every story, held against the kernel's state while the stress runs under each policy. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/count.h"
#include "emu/observe/evictions.h"
#include "emu/observe/process_story.h"
#include "emu/observe/stored_record.h"
#include "emu/observe/swap_walk.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

enum { MOMENTS = 8, SECONDS_APART = 9 };

static const char *const policies[] = {
    "usrptsize=96 replace=clock",
    "usrptsize=96 replace=onehand swapper=sysv",
    "usrptsize=96 replace=sysv swap=lazy",
    "usrptsize=96 replace=nru fork=cow",
    "usrptsize=96 replace=fifo swapper=off",
    "usrptsize=96 replace=random fit=best",
    "usrptsize=96 replace=workingset fork=cow swap=lazy",
};

typedef struct Inspection {
    const Model *model;
    const EventLog *log;
    const Kernel *kernel;
    const ProcessLog *processes;
    uint32_t pages;
    uint32_t links;
    uint32_t sectors;
    uint32_t waits;
} Inspection;

static bool says(const char *text, const char *format, uint32_t number)
{
    char words[SENTENCE_SIZE];
    snprintf(words, sizeof words, "%s%u", format, number);
    const char *found = strstr(text, words);
    return found != NULL && (found[strlen(words)] < '0' || found[strlen(words)] > '9');
}

/* Both sides of an eviction are of one frame, and name each other. */
static void check_link(Inspection *inspection, const StoryLine *line)
{
    const bool lost = line->event->kind == OBSERVER_EVENT_EVICT;
    const KernelEvent *heir = lost ? line->other : eviction_heir(inspection->log, line->other);
    char subject[SENTENCE_SIZE];
    event_subject(inspection->log, line->other, subject, sizeof subject);
    ck_assert_msg(heir != NULL && heir->frame == line->event->frame &&
                      line->other->frame == heir->frame && strstr(line->text, subject) != NULL,
                  "%s", line->text);
    if (!lost && line->event->use != USE_MAPPED && heir->address != NO_ADDRESS) {
        ck_assert_uint_eq(heir->address / CLUSTER_BYTES, line->event->address / CLUSTER_BYTES);
    }
    inspection->links++;
}

static void check_walk(Inspection *inspection, const Process *process, uint32_t address,
                       const Page *page)
{
    const Model *model = inspection->model;
    SwapWalk walk;
    walk_to_swap(&walk, model, process, address);
    ck_assert(walk.has_sector == (page->swap_address != 0));
    if (walk.has_sector) {
        const SwapPlace place = model_swap_place(model, page->swap_address);
        const Chunk *chunk = model_chunk_at(model, page->swap_address);
        ck_assert(says(walk.steps[walk.count - 1].text, "= sector ", place.sector));
        ck_assert_msg(page->on_shared_swap ||
                          model_chunk_address(model, chunk, process, page->swap_address) == address,
                      "process %d, 0x%x: block %u is in a chunk of slot %u, for %s", process->pid,
                      address, page->swap_address, chunk->owner, use_name(chunk->use));
        inspection->sectors++;
    }
}

static void check_page(Inspection *inspection, const Process *process, uint32_t address)
{
    const Page page = model_page(inspection->model, process, address);
    const KernelEvent *last = NULL;
    uint32_t frame = NO_INDEX;
    uint32_t block = 0;
    Story story;
    story_of_page(&story, inspection->model, inspection->log, process, address);
    for (uint32_t i = 0; i < story.line_count; i++) {
        last = story.lines[i].event;
        frame = last->frame != NO_INDEX ? last->frame : frame;
        block = last->kind == OBSERVER_EVENT_PAGE_OUT ? last->block : block;
        if (story.lines[i].other != NULL) {
            check_link(inspection, &story.lines[i]);
        }
    }
    ck_assert_msg(last == NULL || event_leads_to(last, page.state), "%s: %s After: %s",
                  story.subject, story.present, story.lines[story.line_count - 1].text);
    if (page.frame != NO_INDEX) {
        ck_assert_msg(says(story.present, "frame ", page.frame) &&
                          (frame == NO_INDEX || frame == page.frame),
                      "%s: %s But its story has frame %u", story.subject, story.present, frame);
    }
    if (block != 0 && page.state == PAGE_ON_SWAP) {
        ck_assert_msg(block == page.swap_address, "%s: %s But it was written to %u", story.subject,
                      story.present, block);
    }
    check_walk(inspection, process, address, &page);
    inspection->pages += frame != NO_INDEX;
}

static const KernelEvent *birth_of(const EventLog *log, const Process *process)
{
    const KernelEvent *event = log_last_of_page(log, (uint32_t)process->pid, NO_ADDRESS);
    while (event != NULL && event->kind != OBSERVER_EVENT_FORK) {
        event = log_earlier_of_page(log, event);
    }
    return event;
}

static void check_process(Inspection *inspection, const Process *process)
{
    const Model *model = inspection->model;
    const KernelEvent *birth = birth_of(inspection->log, process);
    ProcessStory story;
    story_of_process(&story, model, inspection->log, inspection->processes, process);
    if (birth != NULL && process->state != PROCESS_ZOMBIE) {
        ck_assert(story.is_whole_life);
        ck_assert_uint_eq(story.life, model->cycle - birth->cycle);
    }
    /* The kernel charges whole ticks, to whoever they interrupt. */
    const double charged =
        kernel_process_field(inspection->kernel, process->slot, OBSERVER_P_TICKS) / 100.0;
    if (birth != NULL) {
        ck_assert_double_eq_tol(seconds_of(model->rate, story.times[ACTIVITY_RUNNING]), charged,
                                0.3 + charged / 4);
    }
    ck_assert((strstr(story.story.present, "It is waiting for") != NULL) ==
              (process->state == PROCESS_PAGE_WAIT));
    if (story.awaited != NULL) {
        ck_assert_int_eq(story.awaited->pid, process->pid);
        inspection->waits++;
    }
    if (story.victim != NULL) {
        ck_assert_int_eq(story.victim->kind, OBSERVER_EVENT_EVICT);
    }
    ck_assert(story.swap_out == NULL || story.decision != NULL);
}

static void inspect(Inspection *inspection)
{
    const Model *model = inspection->model;
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        const uint32_t p0_pages = process->text_pages + process->data_pages;
        check_process(inspection, process);
        for (uint32_t page = 0; page < p0_pages + process->stack_pages && process->has_table &&
                                !table_is_in_flux(process);
             page += CLUSTER_PAGES) {
            check_page(inspection, process,
                       page < p0_pages
                           ? page * PAGE_SIZE
                           : U_AREA_BASE - CLUSTER_BYTES - (page - p0_pages) * PAGE_SIZE);
        }
    }
}

/* The stress has hardly a quiet point, but in user mode no kernel is in the middle of a step. */
static void run_to_user_mode(const Guest *guest)
{
    for (int step = 0; cpu_mode(guest->machine->cpu) != MODE_USER; step++) {
        ck_assert_int_lt(step, 100000);
        guest_run(guest, 0.001);
    }
}

START_TEST(no_story_is_false)
{
    const char *build = getenv("BUILD");
    char disk[PATH_MAX];
    snprintf(disk, sizeof disk, "%s/guest/tests/stress.dsk,overlay", build != NULL ? build : ".");
    Guest guest = guest_create_with("1M", "fast", policies[_i], disk);
    Inspection inspection = {.log = observer_log(guest.observer),
                             .processes = observer_processes(guest.observer)};
    observer_start(guest.observer);
    guest_run(&guest, 5);
    guest_type(&guest, "1001 1002 1003\n");
    inspection.kernel = guest_open_kernel(&guest);
    for (int moment = 0; moment < MOMENTS; moment++) {
        guest_run(&guest, SECONDS_APART);
        run_to_user_mode(&guest);
        inspection.model = observer_model(guest.observer);
        inspect(&inspection);
    }
    ck_assert_ptr_nonnull(strstr(policies[_i], inspection.model->policy->name));
    ck_assert_uint_gt(inspection.pages, 500);
    ck_assert_uint_gt(inspection.links, 100);
    ck_assert_uint_gt(inspection.sectors, 100);
    ck_assert_uint_gt(inspection.waits, 0);
    guest_destroy(&guest);
}
END_TEST

/* A process that is marked runnable, but is in no queue, waits for ever. */
START_TEST(a_process_that_is_never_run_breaks_an_invariant)
{
    Guest guest = guest_create("1M", "fast");
    guest_await_prompt(&guest);
    observer_audit_every(guest.observer, UINT32_MAX, false);
    guest_run(&guest, 40);
    ck_assert_uint_eq(observer_audit(guest.observer)->count, 0);
    guest_open_kernel(&guest);
    const Process *init = model_find_process(observer_model(guest.observer), 1);
    guest_set_field(&guest, init->address, OBSERVER_P_STAT, STAT_RUN);
    guest_run(&guest, 40);
    ck_assert_uint_eq(observer_audit(guest.observer)->count, 1);
    ck_assert_ptr_nonnull(
        strstr(observer_audit(guest.observer)->findings[0], "no process has run"));
    guest_destroy(&guest);
}
END_TEST

static char *told(const Guest *guest, int32_t pid)
{
    char *text = NULL;
    size_t size = 0;
    Error error;
    FILE *out = open_memstream(&text, &size);
    ck_assert(observer_explain_process(guest->observer, pid, out, &error));
    ck_assert(observer_explain(guest->observer, pid, 0x8000, out, &error));
    fclose(out);
    return text;
}

START_TEST(a_snapshot_keeps_the_stories_and_the_timeline)
{
    char path[] = "/tmp/starvax-story-XXXXXX";
    Guest first = guest_create("1M", "fast");
    Guest second = guest_create("1M", "fast");
    observer_start(first.observer);
    guest_await_prompt(&first);
    guest_type(&first, SIX_HOGS);
    guest_run(&first, 30);
    close(mkstemp(path));
    ck_assert(session_save(first.session, path) && session_restore(second.session, path));
    remove(path);
    for (int round = 0; round < 2; round++) {
        for (int32_t pid = 7; pid <= 12; pid++) {
            char *before = told(&first, pid);
            char *after = told(&second, pid);
            ck_assert_msg(strcmp(before, after) == 0, "round %d, process %d differs", round, pid);
            ck_assert_ptr_nonnull(strstr(after, "of its life"));
            free(before);
            free(after);
        }
        ck_assert_uint_eq(timeline_end(observer_timeline(second.observer)),
                          timeline_end(observer_timeline(first.observer)));
        guest_run(&first, 3);
        guest_run(&second, 3);
    }
    guest_destroy(&first);
    guest_destroy(&second);
}
END_TEST

START_TEST(a_damaged_record_is_read_safely)
{
    Guest guest = guest_create("1M", "fast");
    RecordParts parts = {log_create(), timeline_create(machine_rate(guest.machine)),
                         process_log_create(), calloc(PROCESS_LIMIT, sizeof(SavedUArea))};
    Buffer section = {0};
    uint64_t seed = 1;
    observer_start(guest.observer);
    guest_await_prompt(&guest);
    const uint64_t now = session_cycle(guest.session);
    store_record((RecordParts){(EventLog *)observer_log(guest.observer),
                               (Timeline *)observer_timeline(guest.observer),
                               (ProcessLog *)observer_processes(guest.observer), parts.u_areas},
                 now, &section);
    ck_assert(load_record(parts, now, (ByteReader){section.bytes, section.size, false}));
    ck_assert(!load_record(parts, now, (ByteReader){section.bytes, section.size - 1, false}));
    for (int round = 0; round < 300; round++) {
        uint8_t *byte = &section.bytes[next_random(&seed) % section.size];
        const uint8_t kept = *byte;
        char sentence[STORY_LINE_SIZE];
        log_forget_from(parts.log, 0);
        *byte = (uint8_t)next_random(&seed);
        load_record(parts, now, (ByteReader){section.bytes, section.size, false});
        *byte = kept;
        for (uint64_t i = log_start(parts.log); i < log_end(parts.log); i++) {
            event_sentence(parts.log, log_get(parts.log, i), sentence, sizeof sentence);
        }
    }
    buffer_release(&section);
    free(parts.u_areas);
    log_destroy(parts.log);
    timeline_destroy(parts.timeline);
    process_log_destroy(parts.processes);
    guest_destroy(&guest);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_story_is_false, 0, COUNT_OF(policies));
    tcase_add_test(tests, a_snapshot_keeps_the_stories_and_the_timeline);
    tcase_add_test(tests, a_damaged_record_is_read_safely);
    tcase_add_test(tests, a_process_that_is_never_run_breaks_an_invariant);
}
