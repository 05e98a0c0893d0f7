/* The command line of `starvax test`. */
#include "emu/regress/regress.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/base/printable.h"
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
    "  --junit FILE       also write the results as JUnit XML\n"
    "  --jobs N           run N images at once (default: one for each processor)\n"
    "  --verbose          show all that each image and script printed\n"
    "  --list             name the images and run none\n"
    "  --output DIR       put the files that X.script writes in DIR/X.output (default: .)\n"
    "  --limit SECONDS    guest time after which an image has hung (default: 600)\n"
    "  --engine, --timing, --memory, --boot-args, --date\n"
    "                     as for starvax itself; they override the scripts\n"
    "\n"
    "Exit status: 0 all passed; 1 an image failed; 2 a wrong call or an unusable file.\n";

typedef struct Suite {
    RunSettings settings;
    const char *junit_path;
    size_t jobs;
    bool verbose, list, help;
    Image *images;
    size_t count, failures;
    bool met_unusable;
} Suite;

static bool add_image(Suite *suite, const char *path, const char *name, Error *error)
{
    if (access(path, R_OK) != 0) {
        return fail(error, "%s: %s", path, strerror(errno));
    }
    Image *larger = reallocarray(suite->images, suite->count + 1, sizeof *larger);
    if (larger == NULL) {
        return fail(error, "%s: the host has no memory for so many images", path);
    }
    suite->images = larger;
    Image *image = &larger[suite->count++];
    *image = (Image){0};
    snprintf(image->path, sizeof image->path, "%s", path);
    snprintf(image->name, sizeof image->name, "%s", name);
    return true;
}

static int is_image(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot != NULL && strcmp(dot, extension) == 0;
}

static bool add_folder(Suite *suite, const char *folder, bool bundled, Error *error)
{
    struct dirent **entries;
    const int count = scandir(folder, &entries, is_image, versionsort);
    if (count < 0) {
        return fail(error, "%s: %s", folder, strerror(errno));
    }
    bool added = count > 0 || fail(error, "%s: it holds no *%s image", folder, extension);
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 2], *name = entries[i]->d_name;
        snprintf(path, sizeof path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 name);
        *strrchr(name, '.') = '\0';
        added = added && add_image(suite, path, bundled ? name : path, error);
        free(entries[i]);
    }
    free(entries);
    return added;
}

/* A bundled image's name counts if no image of the host's answers to it. */
static bool add_operand(Suite *suite, const char *operand, Error *error)
{
    const size_t count_before = suite->count;
    struct stat status;
    if (stat(operand, &status) != 0) {
        fail(error, "%s: %s; `starvax test --list` names the bundled images", operand,
             strerror(errno));
    } else if (!S_ISDIR(status.st_mode)) {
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
    static const char *const names[] = {"--junit",  "--jobs",      "--output",
                                        "--limit",  "--engine",    "--timing",
                                        "--memory", "--boot-args", "--date"};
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
        } else if (equals != NULL) {
            *equals = '\0';
            valid = parse_valued_option(suite, word, equals + 1, error);
        } else if (strcmp(word, "--headless") != 0) { /* tests always are */
            valid = parse_valued_option(suite, word, argv[++i], error);
        }
    }
    return valid && (suite->help || suite->count > 0 || add_bundled(suite, error));
}

static void report(void *context, const Image *image)
{
    Suite *suite = context;
    report_tap(stdout, image, (size_t)(image - suite->images) + 1, suite->verbose);
    fflush(stdout);
    suite->failures += !image_passed(image);
    if (image->ending.unusable) {
        suite->met_unusable = true;
        print_error("starvax test", image_problem(image));
    }
}

static bool is_same_file(const char *left, const char *right)
{
    struct stat first, second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* It is opened before the runs, so that a wrong path does not waste them. */
static FILE *open_junit(const Suite *suite, Error *error)
{
    const char *dot = strrchr(suite->junit_path, '.');
    bool is_an_image = dot != NULL && strcmp(dot, extension) == 0;
    for (size_t i = 0; i < suite->count; i++) {
        is_an_image |= is_same_file(suite->junit_path, suite->images[i].path);
    }
    FILE *file = is_an_image ? NULL : fopen(suite->junit_path, "w");
    if (file == NULL) {
        fail(error, "--junit %s: %s", suite->junit_path,
             is_an_image ? "that is a disk image; name the XML file to write" : strerror(errno));
    }
    return file;
}

static bool run_suite(Suite *suite, Error *error)
{
    FILE *junit = suite->junit_path != NULL ? open_junit(suite, error) : NULL;
    if (suite->junit_path != NULL && junit == NULL) {
        return false;
    }
    printf("1..%zu\n", suite->count);
    const bool ran = run_images(suite->images, suite->count, &suite->settings, suite->jobs, report,
                                suite, error);
    if (ran) {
        printf("# %zu passed, %zu failed\n", suite->count - suite->failures, suite->failures);
    }
    if (junit == NULL) {
        return ran;
    }
    if (ran) {
        report_junit(junit, suite->images, suite->count);
    }
    const bool failed_earlier = ferror(junit);
    if (fclose(junit) != 0 || failed_earlier) {
        return fail(error, "--junit %s: %s", suite->junit_path, strerror(errno));
    }
    return ran;
}

int regress_main(int argc, char **argv)
{
    Suite suite = {.settings.output_folder = ".", .jobs = processor_count()};
    Error error;
    bool worked = parse_arguments(&suite, argc, argv, &error);
    if (worked && suite.help) {
        fputs(help, stdout);
    } else if (worked && !suite.list) {
        worked = run_suite(&suite, &error);
    }
    for (size_t i = 0; i < suite.count; i++) {
        if (worked && suite.list) {
            puts(suite.images[i].name);
        }
        tap_free(&suite.images[i].tap);
        free(suite.images[i].console);
        free(suite.images[i].script_output);
    }
    free(suite.images);
    if (!worked) {
        print_error("starvax test", error.message);
    }
    if (!worked || suite.met_unusable) {
        return STATUS_WRONG_CALL;
    }
    return suite.failures > 0 ? STATUS_FAILED : STATUS_SUCCESS;
}
