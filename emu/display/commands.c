/* The monitor's `display` command, with which a script does what a user does with the pointer. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/display/views.h"
#include "emu/display/widgets.h"
#include "emu/host/clock.h"

const char display_command_help[] =
    "display view NAME              overview, memory, spaces, translation, swap, timeline, story\n"
    "                               or console\n"
    "display size WIDTHxHEIGHT      of the window and of screenshots\n"
    "display colour NAME            memory by type, owner, state or heat\n"
    "display theme NAME             dark or light\n"
    "display type PERCENT           the size of the type, from 80 to 200\n"
    "display pane NAME              the one that shows with large type\n"
    "display zoom STEPS             in, or with a negative number out\n"
    "display select process PID\n"
    "display select page PID ADDRESS\n"
    "display select address ADDRESS in the current process, or in S0\n"
    "display select frame NUMBER\n"
    "display select swap BLOCK\n"
    "display select nothing\n"
    "display text                   every text on show, with its place in pixels\n"
    "display statistics             frames drawn, and the time that they took\n";

const char *const display_command_words[] = {"view",  "size",       "colour", "zoom",
                                             "theme", "type",       "pane",   "select",
                                             "text",  "statistics", NULL};

typedef struct Call {
    Display *display;
    const char *const *words; /* after the first */
    size_t count;
    FILE *out;
    Error *error;
} Call;

static bool parse_number(const Call *call, size_t index, int64_t least, int64_t most,
                         int64_t *number)
{
    const char *word = call->words[index];
    char *end = NULL;
    errno = 0;
    *number = strtoll(word, &end, word[0] == '0' && (word[1] == 'x' || word[1] == 'X') ? 16 : 10);
    return (end != word && *end == '\0' && errno == 0 && *number >= least && *number <= most) ||
           fail(call->error, "'%s' is not a number from %" PRId64 " to %" PRId64, word, least,
                most);
}

static bool set_view(const Call *call)
{
    View view = VIEW_OVERVIEW;
    if (!find_view(call->words[0], &view, call->error)) {
        return false;
    }
    call->display->ui.view = view;
    return true;
}

static bool set_size(const Call *call)
{
    Display *display = call->display;
    char *end = NULL;
    const long width = strtol(call->words[0], &end, 10);
    const long height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    if (*end != '\0' || width < SMALLEST_WIDTH || height < SMALLEST_HEIGHT ||
        width > LARGEST_SIDE_PIXELS || height > LARGEST_SIDE_PIXELS) {
        return fail(call->error, "give a size such as 1920x1080, from %dx%d to %dx%d",
                    SMALLEST_WIDTH, SMALLEST_HEIGHT, LARGEST_SIDE_PIXELS, LARGEST_SIDE_PIXELS);
    }
    display->width = (int)width;
    display->height = (int)height;
    if (display->ui.system.resize != NULL) {
        display->ui.system.resize(display->ui.system.context, display->width, display->height);
    }
    return true;
}

static bool set_colouring(const Call *call)
{
    return find_colouring(call->words[0], &call->display->ui.colouring, call->error);
}

static bool set_theme(const Call *call)
{
    const bool is_light = strcmp(call->words[0], "light") == 0;
    if (!is_light && strcmp(call->words[0], "dark") != 0) {
        return fail(call->error, "there is no theme '%s'; choose dark or light", call->words[0]);
    }
    call->display->ui.theme = is_light ? THEME_LIGHT : THEME_DARK;
    return true;
}

static bool set_type(const Call *call)
{
    int64_t percent = 0;
    if (!parse_number(call, 0, 80, 200, &percent)) {
        return false;
    }
    call->display->ui.magnification = (double)percent / 100;
    call->display->ui.seeks_highlight = true;
    return true;
}

static bool set_pane(const Call *call)
{
    Ui *ui = &call->display->ui;
    const Pane pane = find_pane(call->words[0]);
    if (!view_has_pane(ui->view, pane)) {
        return fail(call->error, "the view %s has no pane '%s'", display_view_names[ui->view],
                    call->words[0]);
    }
    ui->front_pane = pane;
    return true;
}

/* Draws the display, for its text if `out` is not NULL. */
static bool compose(const Call *call, FILE *out)
{
    Canvas canvas = {0};
    const bool drawn = display_compose(call->display, &canvas, call->error);
    if (drawn && out != NULL) {
        canvas_list_text(&canvas, out);
    }
    canvas_release(&canvas);
    return drawn;
}

static bool zoom(const Call *call)
{
    int64_t steps = 0;
    if (!parse_number(call, 0, -16, 16, &steps)) {
        return false;
    }
    call->display->ui.zoom_steps = (int)steps;
    return compose(call, NULL);
}

static bool select_in_process(const Call *call, const Model *model, Selection *selection)
{
    int64_t pid = 0;
    int64_t address = 0;
    if (!parse_number(call, 1, 0, INT32_MAX, &pid) ||
        (call->count == 3 && !parse_number(call, 2, 0, UINT32_MAX, &address))) {
        return false;
    }
    if (model_find_process(model, (int32_t)pid) == NULL) {
        return fail(call->error, "there is no process %" PRId64, pid);
    }
    *selection = (Selection){call->count == 3 ? SELECTED_PAGE : SELECTED_PROCESS, (int32_t)pid,
                             (uint32_t)address};
    return true;
}

static bool is_form(const Call *call, const char *word, size_t count)
{
    return call->count == count && strcmp(call->words[0], word) == 0;
}

static bool select_something(const Call *call)
{
    Ui *ui = &call->display->ui;
    const Model *model = observer_model(ui->observer);
    const bool is_frame = is_form(call, "frame", 2);
    int64_t number = 0;
    if (is_form(call, "nothing", 1)) {
        ui->selection = (Selection){SELECTED_NOTHING, NO_PID, 0};
        return true;
    }
    if (is_form(call, "process", 2) || is_form(call, "page", 3)) {
        return select_in_process(call, model, &ui->selection);
    }
    if (!is_frame && !is_form(call, "swap", 2) && !is_form(call, "address", 2)) {
        return fail(call->error, "select process PID, page PID ADDRESS, address ADDRESS, frame "
                                 "NUMBER, swap BLOCK or nothing");
    }
    if (!parse_number(call, 1, 0, is_frame ? model->cluster_count * CLUSTER_PAGES - 1 : UINT32_MAX,
                      &number)) {
        return false;
    }
    if (is_form(call, "address", 2)) {
        const bool is_own = model->current != NULL && number < SYSTEM_BASE;
        ui->selection =
            (Selection){SELECTED_PAGE, is_own ? model->current->pid : NO_PID, (uint32_t)number};
    } else {
        ui->selection = is_frame ? select_cluster(model, (uint32_t)number / CLUSTER_PAGES)
                                 : select_swap(model, (uint32_t)number);
    }
    return true;
}

static bool list_text(const Call *call)
{
    const WindowSystem *system = &call->display->ui.system;
    /* The window's own picture has what the pointer calls up, too. */
    if (system->redraw != NULL) {
        system->redraw(system->context);
        canvas_list_text(&call->display->viewport.canvas, call->out);
        return true;
    }
    return compose(call, call->out);
}

static bool print_statistics(const Call *call)
{
    const Viewport *viewport = &call->display->viewport;
    if (!display_is_open(call->display)) {
        return fail(call->error, "no window is open");
    }
    fprintf(call->out, "%" PRIu64 " frames in %.3f s, %.3f s of that drawing\n", viewport->frames,
            host_seconds() - viewport->opened, viewport->drawing_time);
    return true;
}

bool display_command(Display *display, size_t count, const char *const *words, FILE *out,
                     Error *error)
{
    static const struct {
        const char *name;
        size_t least; /* words after it */
        size_t most;
        bool (*run)(const Call *call);
    } commands[] = {
        {"view", 1, 1, set_view},
        {"size", 1, 1, set_size},
        {"colour", 1, 1, set_colouring},
        {"color", 1, 1, set_colouring},
        {"theme", 1, 1, set_theme},
        {"type", 1, 1, set_type},
        {"pane", 1, 1, set_pane},
        {"zoom", 1, 1, zoom},
        {"select", 1, 3, select_something},
        {"text", 0, 0, list_text},
        {"statistics", 0, 0, print_statistics},
    };
    for (size_t i = 0; i < COUNT_OF(commands) && count > 0; i++) {
        if (strcmp(words[0], commands[i].name) == 0 && count > commands[i].least &&
            count <= commands[i].most + 1) {
            display_finish_painting(display);
            display->viewport.stale = true;
            return commands[i].run(&(Call){display, words + 1, count - 1, out, error});
        }
    }
    return fail(error, "the forms are:\n%s", display_command_help);
}
