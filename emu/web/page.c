#include "emu/web/page.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/dev/hardware.h"
#include "emu/host/path.h"
#include "emu/monitor/complete.h"
#include "emu/session/run.h"
#include "emu/web/screen.h"
#include "emu/web/words.h"

static bool report(const char *message)
{
    print_error("starvax", message);
    return false;
}

/* Opening and closing */

static bool load_lesson(WebPage *page, Options *options, Error *error)
{
    if (options->lesson == NULL) {
        return true;
    }
    page->lesson = lesson_load(options->lesson, error);
    return page->lesson != NULL && lesson_apply_options(page->lesson, options, error);
}

static bool create_session(WebPage *page, int count, Error *error)
{
    char **arguments = split_words(page->words, count);
    Options *options = malloc(sizeof *options);
    fail(error, "out of memory");
    if (arguments != NULL && options != NULL) {
        options_init(options);
        if (options_parse(options, count, arguments, error) && load_lesson(page, options, error)) {
            page->session = session_create(options, &page->host, error);
        }
    }
    free(options);
    free(arguments);
    return page->session != NULL;
}

static bool create_tools(WebPage *page, Error *error)
{
    page->observer = observer_create(page->session);
    page->display = page->observer != NULL ? display_create(page->observer) : NULL;
    if (page->display == NULL) {
        return fail(error, "out of memory");
    }
    if (!screen_open(page, error) ||
        (page->lesson != NULL && !display_start_lesson(page->display, page->lesson, error))) {
        return false;
    }
    /* With no home nothing counts as a first start, which would open the menu at every visit. */
    unsetenv("HOME");
    display_offer_lessons(page->display);
    page->monitor = monitor_create(
        page->session,
        &(MonitorConfig){.observer = page->observer, .display = page->display, .has_prompt = true});
    return page->monitor != NULL || fail(error, "out of memory");
}

static void destroy(WebPage *page)
{
    monitor_destroy(page->monitor);
    if (page->display != NULL) {
        screen_close(page);
        display_destroy(page->display);
    }
    observer_destroy(page->observer);
    session_destroy(page->session);
    lesson_destroy(page->lesson);
    free(page->words);
    free(page);
}

WebPage *page_open(char *words, int count)
{
    WebPage *page = calloc(1, sizeof *page);
    if (page == NULL) {
        free(words);
        report("out of memory");
        return NULL;
    }
    page->words = words;
    page->host = (Host){.has_window = true, .input_ended = true, .signal_fd = -1};
    Error error;
    if (!create_session(page, count, &error) || !create_tools(page, &error)) {
        report(error.message);
        destroy(page);
        return NULL;
    }
    return page;
}

bool page_close(WebPage *page)
{
    Error error;
    monitor_destroy(page->monitor);
    page->monitor = NULL;
    bool is_whole = observer_finish(page->observer, &error) || report(error.message);
    is_whole &= session_finish(page->session) || report(session_error(page->session));
    destroy(page);
    fflush(stdout);
    return is_whole;
}

/* The monitor */

void page_give_line(WebPage *page, const char *line)
{
    monitor_give_line(page->monitor, line);
}

double page_work(WebPage *page)
{
    const MonitorProgress progress = monitor_work(page->monitor);
    fflush(stdout);
    if (progress.done) {
        return progress.succeeded ? LINE_SUCCEEDED : LINE_FAILED;
    }
    const uint64_t now = host_now();
    return progress.due > now ? (double)(progress.due - now) / 1e6 : 0;
}

void page_interrupt(WebPage *page, bool by_user)
{
    session_request_stop(page->session, by_user ? SESSION_INTERRUPTED : SESSION_REQUESTED);
}

void page_complete(WebPage *page, const char *line, size_t start)
{
    Completions completions;
    complete_line(page->monitor, line, start, line + start, &completions);
    for (size_t i = 0; i < completions.count; i++) {
        puts(completions.words[i]);
    }
    FolderListing listing;
    if (completions.files && host_list_folder(".", &listing)) {
        for (size_t i = 0; i < listing.count; i++) {
            if (strncmp(listing.names[i], line + start, strlen(line + start)) == 0) {
                puts(listing.names[i]);
            }
        }
        host_release_listing(&listing);
    }
    completions_release(&completions);
    fflush(stdout);
}

/* Looking */

bool page_wants_to_run(WebPage *page)
{
    return session_take_resume_request(page->session);
}

void page_print_wanted_lesson(const WebPage *page)
{
    const char *name = display_wanted_lesson(page->display);
    fputs(name != NULL ? name : "", stdout);
    fflush(stdout);
}

void page_print_lessons(void)
{
    Error ignored;
    lesson_print_list(stdout, &ignored);
    fflush(stdout);
}

bool page_has_ended(const WebPage *page)
{
    return monitor_has_quit(page->monitor) || monitor_last_stop(page->monitor) == SESSION_DONE;
}

bool page_can_boot(WebPage *page)
{
    size_t size;
    return session_kernel(page->session, &size) != NULL;
}

void page_print_state(const WebPage *page, bool with_hash)
{
    const Machine *machine = session_machine(page->session);
    printf("%" PRIu64 " %.6f %016" PRIx64 "\n", machine_now(machine),
           seconds_of(machine_rate(machine), machine_now(machine)),
           with_hash ? machine_state_hash(machine) : 0);
    fflush(stdout);
}

void page_print_units(const WebPage *page)
{
    for (uint32_t index = 0; index < UNIT_COUNT; index++) {
        const UnitInfo unit = hardware_unit(session_machine(page->session)->hardware, index);
        if (unit.image != NULL) {
            puts(unit.name);
        }
    }
    fflush(stdout);
}

void page_print_console(const WebPage *page)
{
    enum { SHOWN = 4096 };
    size_t size;
    uint64_t total;
    const uint8_t *text = session_console_text(page->session, &size, &total);
    const size_t shown = size < SHOWN ? size : SHOWN;
    fwrite(text + (size - shown), 1, shown, stdout);
    fflush(stdout);
}

/* Files */

bool page_save_snapshot(WebPage *page, const char *path)
{
    return session_save(page->session, path) || report(session_error(page->session));
}

bool page_save_picture(WebPage *page, const char *path)
{
    Error error;
    return display_screenshot(page->display, path, NULL, &error) || report(error.message);
}

static bool copy_image(const Image *image, FILE *out, Error *error)
{
    uint8_t block[64 * 1024];
    for (uint64_t done = 0; done < image_length(image); done += sizeof block) {
        const uint64_t left = image_length(image) - done;
        const size_t size = left < sizeof block ? (size_t)left : sizeof block;
        if (!image_read(image, done, block, size, error)) {
            return false;
        }
        fwrite(block, 1, size, out);
    }
    return true;
}

bool page_save_image(WebPage *page, const char *unit, const char *path)
{
    const Hardware *hardware = session_machine(page->session)->hardware;
    Error error;
    uint32_t index;
    if (!hardware_find_unit(hardware, unit, &index, &error)) {
        return report(error.message);
    }
    const Image *image = hardware_unit(hardware, index).image;
    if (image == NULL) {
        return report("nothing is attached to that unit");
    }
    Output *output = output_open(session_door(page->session), path, NULL, &error);
    if (output == NULL || !copy_image(image, output_stream(output), &error)) {
        output_discard(output);
        return report(error.message);
    }
    return output_commit(output, &error) || report(error.message);
}
