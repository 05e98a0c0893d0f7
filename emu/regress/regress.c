/* The command line of `starvax test`. */
#include "emu/regress/regress.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/host/path.h"
#include "emu/host/workers.h"
#include "emu/regress/report.h"
#include "emu/session/session.h"

static const char extension[] = ".dsk";
static const char help[] =
    "Usage: starvax test [OPTION]... [IMAGE|DIR|NAME]...\n"
    "Boots each regression image on an overlay and judges the TAP that it prints.\n"
    "A DIR stands for its *.dsk files, a NAME for a bundled image, and nothing for all\n"
    "the bundled ones. The monitor commands in X.script are run with X.dsk.\n"
    "\n"
    "  --debug            run one image to its first failure, and open the monitor there\n"
    "  -e COMMAND         with --debug: run a monitor command there; also --script FILE\n"
    "  --junit FILE       also write the results as JUnit XML\n"
    "  --jobs N           run N images at once (default: one for each processor)\n"
    "  --verbose          show all that each image and script printed\n"
    "  --list             name the images and run none\n"
    "  --output DIR       put X's files, and the recording of a failure, in DIR/X.output\n"
    "                     (default: .)\n"
    "  --limit SECONDS    guest time after which an image has hung (default: 600)\n"
    "  --model, --engine, --timing, --memory, --boot-args, --date\n"
    "                     as for starvax itself; they override the scripts\n"
    "\n"
    "Exit status: 0 all passed; 1 an image failed; 2 a wrong call or an unusable file.\n";

typedef struct Suite {
    RunSettings settings;
    const char *junit_path;
    size_t jobs;
    bool verbose, list, help, debug, has_commands;
    TestImage *images;
    size_t count, failures;
    bool met_unusable;
} Suite;

static bool add_image(Suite *suite, const char *path, const char *name, Error *error)
{
    if (!host_path_is_readable(path)) {
        return fail(error, "%s: %s", path, strerror(errno));
    }
    TestImage *larger = reallocarray(suite->images, suite->count + 1, sizeof *larger);
    if (larger == NULL) {
        return fail(error, "%s: the host has no memory for so many images", path);
    }
    suite->images = larger;
    TestImage *image = &larger[suite->count++];
    *image = (TestImage){0};
    snprintf(image->path, sizeof image->path, "%s", path);
    snprintf(image->name, sizeof image->name, "%s", name);
    return true;
}

static bool is_image(const char *name)
{
    const char *dot = strrchr(name, '.');
    return name[0] != '.' && dot != NULL && strcmp(dot, extension) == 0;
}

/* As strcmp, except that a shorter number comes first: 9.dsk before 10.dsk. */
static int compare_names(const void *one, const void *other)
{
    const char *left = *(char *const *)one;
    const char *right = *(char *const *)other;
    for (;; left++, right++) {
        const size_t left_digits = strspn(left, "0123456789");
        const size_t right_digits = strspn(right, "0123456789");
        if (left_digits != 0 && right_digits != 0 && left_digits != right_digits) {
            return left_digits < right_digits ? -1 : 1;
        }
        if (*left != *right || *left == '\0') {
            return (unsigned char)*left - (unsigned char)*right;
        }
    }
}

static bool add_folder(Suite *suite, const char *folder, bool bundled, Error *error)
{
    FolderListing listing;
    if (!host_list_folder(folder, &listing)) {
        return fail(error, "%s: %s", folder, strerror(errno));
    }
    if (listing.count != 0) {
        qsort(listing.names, listing.count, sizeof *listing.names, compare_names);
    }
    const size_t count_before = suite->count;
    bool added = true;
    for (size_t i = 0; added && i < listing.count; i++) {
        char path[PATH_MAX + NAME_MAX + 2], *name = listing.names[i];
        if (is_image(name)) {
            snprintf(path, sizeof path, "%s%s%s", folder,
                     folder[strlen(folder) - 1] == '/' ? "" : "/", name);
            *strrchr(name, '.') = '\0';
            added = add_image(suite, path, bundled ? name : path, error);
        }
    }
    host_release_listing(&listing);
    return added && (suite->count > count_before ||
                     fail(error, "%s: it holds no *%s image", folder, extension));
}

/* A bundled image's name counts if no image of the host's answers to it. */
static bool add_operand(Suite *suite, const char *operand, Error *error)
{
    const size_t count_before = suite->count;
    FileInfo info;
    if (!host_path_info(operand, &info)) {
        fail(error, "%s: %s; `starvax test --list` names the bundled images", operand,
             strerror(errno));
    } else if (info.kind != FILE_FOLDER) {
        return add_image(suite, operand, operand, error);
    } else if (add_folder(suite, operand, false, error)) {
        return true;
    }
    char name[NAME_MAX], path[PATH_MAX];
    snprintf(name, sizeof name, "tests/%s%s", operand, extension);
    return suite->count == count_before && strchr(operand, '/') == NULL &&
           session_find_bundled(name, path) && add_image(suite, path, operand, error);
}

static bool add_bundled(Suite *suite, Error *error)
{
    char folder[PATH_MAX];
    if (!session_find_bundled("tests", folder)) {
        return fail(error,
                    "the bundled images are missing; build them with make, or name an image");
    }
    return add_folder(suite, folder, true, error);
}

/* Options for the machine are checked here, so that a wrong one is reported once. */
static bool add_machine_option(RunSettings *settings, char *name, char *value, Error *error)
{
    if (settings->machine_argument_count + 2 > MACHINE_ARGUMENT_LIMIT) {
        return fail(error, "%s: there are too many options", name);
    }
    char **pair = &settings->machine_arguments[settings->machine_argument_count];
    settings->machine_argument_count += 2;
    pair[0] = name;
    pair[1] = value;
    Options *options = malloc(sizeof *options);
    if (options == NULL) {
        return fail(error, "%s: the host has no memory", name);
    }
    options_init(options);
    const bool valid = options_parse(options, 2, pair, error);
    free(options);
    return valid;
}

static bool parse_jobs(Suite *suite, const char *text, Error *error)
{
    char *end;
    suite->jobs = strtoul(text, &end, 10);
    return (*end == '\0' && suite->jobs >= 1 && suite->jobs <= MOST_WORKERS) ||
           fail(error, "--jobs %s: give a number from 1 to %d", text, MOST_WORKERS);
}

static bool takes_value(const char *name)
{
    static const char *const names[] = {"--junit",     "--jobs",   "--output", "--limit",
                                        "--model",     "--engine", "--timing", "--memory",
                                        "--boot-args", "--date",   "-e",       "--script"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool parse_valued_option(Suite *suite, char *name, char *value, Error *error)
{
    if (!takes_value(name)) {
        return fail(error, "%s: no such option; see starvax test --help", name);
    }
    if (value == NULL) {
        return fail(error, "%s needs a value; see starvax test --help", name);
    }
    if (strcmp(name, "--junit") == 0) {
        suite->junit_path = value;
    } else if (strcmp(name, "--output") == 0) {
        suite->settings.output_folder = value;
    } else if (strcmp(name, "--jobs") == 0) {
        return parse_jobs(suite, value, error);
    } else {
        suite->has_commands |= strcmp(name, "-e") == 0 || strcmp(name, "--script") == 0;
        return add_machine_option(&suite->settings, name, value, error);
    }
    return true;
}

static bool parse_arguments(Suite *suite, int argc, char **argv, Error *error)
{
    bool valid = true, options_ended = false;
    for (int i = 1; i < argc && valid && !suite->help; i++) {
        char *word = argv[i], *equals = strchr(word, '=');
        if (options_ended || word[0] != '-') {
            valid = add_operand(suite, word, error);
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            suite->help = true;
        } else if (strcmp(word, "--verbose") == 0 || strcmp(word, "-v") == 0) {
            suite->verbose = true;
        } else if (strcmp(word, "--list") == 0) {
            suite->list = true;
        } else if (strcmp(word, "--debug") == 0) {
            suite->debug = true;
        } else if (equals != NULL) {
            *equals = '\0';
            valid = parse_valued_option(suite, word, equals + 1, error);
        } else if (strcmp(word, "--headless") != 0) { /* tests always are */
            valid = parse_valued_option(suite, word, argv[++i], error);
        }
    }
    if (!valid || suite->help) {
        return valid;
    }
    if (suite->debug && (suite->count != 1 || suite->junit_path != NULL)) {
        return fail(error, "--debug takes one image, and no --junit");
    }
    if (suite->has_commands && !suite->debug) {
        return fail(error, "-e and --script need --debug; an image's own commands go in X.script");
    }
    return suite->count > 0 || add_bundled(suite, error);
}

static void report(void *context, const TestImage *image)
{
    Suite *suite = context;
    report_tap(stdout, image, (size_t)(image - suite->images) + 1, suite->verbose);
    fflush(stdout);
    suite->failures += !image_passed(image);
    if (image->ending.kind == FAILURE_UNUSABLE) {
        suite->met_unusable = true;
        print_error("starvax test", image_problem(image));
    }
}

/* It is opened before the runs, so that a wrong path does not waste them. */
static Output *open_junit(const Suite *suite, OutputDoor *door, Error *error)
{
    if (is_image(path_last_name(suite->junit_path))) {
        fail(error, "--junit %s: that is a disk image; name the XML file to write",
             suite->junit_path);
        return NULL;
    }
    for (size_t i = 0; i < suite->count; i++) {
        image_guard_files(&suite->images[i], &suite->settings, door);
    }
    return output_open(door, suite->junit_path, NULL, error);
}

static bool run_suite(Suite *suite, Error *error)
{
    OutputDoor door = {0};
    Output *junit = suite->junit_path != NULL ? open_junit(suite, &door, error) : NULL;
    bool ran = suite->junit_path == NULL || junit != NULL;
    if (ran) {
        printf("1..%zu\n", suite->count);
        ran = run_images(suite->images, suite->count, &suite->settings, suite->jobs, report, suite,
                         error);
    }
    if (ran) {
        printf("# %zu passed, %zu failed\n", suite->count - suite->failures, suite->failures);
    }
    if (ran && junit != NULL) {
        report_junit(output_stream(junit), suite->images, suite->count);
        ran = output_commit(junit, error);
    } else {
        output_discard(junit);
    }
    door_release(&door);
    return ran;
}

int regress_main(int argc, char **argv)
{
    Suite suite = {.settings.output_folder = ".", .jobs = processor_count()};
    Error error = {{0}};
    ExitStatus status = STATUS_SUCCESS;
    bool worked = parse_arguments(&suite, argc, argv, &error);
    if (worked && suite.help) {
        fputs(help, stdout);
    } else if (worked && !suite.list && suite.debug) {
        error = (Error){{0}};
        status = image_debug(&suite.images[0], &suite.settings, &error);
        worked = status != STATUS_WRONG_CALL || error.message[0] == '\0';
    } else if (worked && !suite.list) {
        worked = run_suite(&suite, &error);
    }
    for (size_t i = 0; i < suite.count; i++) {
        if (worked && suite.list) {
            puts(suite.images[i].name);
        }
        tap_free(&suite.images[i].tap);
        for (ImageText text = 0; text < IMAGE_TEXT_COUNT; text++) {
            free(suite.images[i].texts[text]);
        }
    }
    free(suite.images);
    if (!worked) {
        print_error("starvax test", error.message);
    }
    if (!worked || suite.met_unusable) {
        return STATUS_WRONG_CALL;
    }
    return suite.failures > 0 ? STATUS_FAILED : (int)status;
}
