/* A script that the user did not name stays within its own folder and the output folder. */
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/dev/hardware.h"
#include "emu/monitor/monitor.h"
#include "tests/support/suite.h"

typedef struct Fixture {
    char folder[PATH_MAX];
    Options options;
    Session *session;
    Monitor *monitor;
    FILE *sink;
} Fixture;

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    fclose(file);
}

static Fixture *set_up(void)
{
    Fixture *fixture = calloc(1, sizeof *fixture);
    const char *temporary = getenv("TMPDIR");
    snprintf(fixture->folder, PATH_MAX, "%s/starvax-XXXXXX",
             temporary != NULL ? temporary : "/tmp");
    ck_assert(mkdtemp(fixture->folder) != NULL && chdir(fixture->folder) == 0);
    ck_assert(mkdir("images", 0700) == 0 && mkdir("images-too", 0700) == 0);
    write_file("private", "echo private\n");
    write_file("images-too/private", "echo private\n");
    write_file("images/beside", "echo beside\n");
    ck_assert_int_eq(symlink("../private", "images/link"), 0);

    char load[] = "--load=images/beside@0";
    Error error;
    options_init(&fixture->options);
    ck_assert_msg(options_parse(&fixture->options, 1, (char *[]){load}, &error), "%s",
                  error.message);
    fixture->session = session_create(&fixture->options, NULL, &error);
    ck_assert_msg(fixture->session != NULL, "%s", error.message);
    fixture->sink = tmpfile();
    fixture->monitor =
        monitor_create(fixture->session, &(MonitorConfig){.out = fixture->sink,
                                                          .errors = fixture->sink,
                                                          .restricted = true,
                                                          .output_folder = "out/run"});
    return fixture;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts;
    (void)kind;
    (void)place;
    return remove(path);
}

static void tear_down(Fixture *fixture)
{
    monitor_destroy(fixture->monitor);
    session_destroy(fixture->session);
    fclose(fixture->sink);
    nftw(fixture->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(fixture);
}

static bool run(const Fixture *fixture, const char *text)
{
    write_file("images/test.script", text);
    return monitor_run_script(fixture->monitor, "images/test.script");
}

static void assert_refused(const Fixture *fixture, const char *command, const char *name)
{
    char text[2 * PATH_MAX];
    snprintf(text, sizeof text, "%s %s", command, name);
    ck_assert_msg(!run(fixture, text), "%s", text);
    ck_assert_msg(strstr(monitor_error(fixture->monitor), "this script may") != NULL, "%s: %s",
                  text, monitor_error(fixture->monitor));
}

START_TEST(it_writes_only_in_the_output_folder)
{
    static const char *const writers[] = {"save",          "trace",      "log",
                                          "export events", "screenshot", "restore"};
    Fixture *fixture = set_up();
    char absolute[PATH_MAX + 16];
    snprintf(absolute, sizeof absolute, "%s/escaped", fixture->folder);
    for (size_t i = 0; i < sizeof writers / sizeof writers[0]; i++) {
        assert_refused(fixture, writers[i], absolute);
        assert_refused(fixture, writers[i], "../../escaped");
        assert_refused(fixture, writers[i], "~/escaped");
        assert_refused(fixture, writers[i], "..");
    }
    ck_assert_int_ne(access("escaped", F_OK), 0);
    ck_assert(run(fixture, "save one; restore one; log two; time; log off"));
    ck_assert(access("out/run/one", F_OK) == 0 && access("out/run/two", F_OK) == 0);

    ck_assert_int_eq(symlink("../../escaped", "out/run/link"), 0);
    ck_assert(!run(fixture, "log link"));
    ck_assert_int_ne(access("escaped", F_OK), 0);
    tear_down(fixture);
}
END_TEST

START_TEST(it_reads_only_in_its_own_folder)
{
    static const char *const readers[] = {"include", "load", "symbols load", "attach hp1"};
    Fixture *fixture = set_up();
    char absolute[PATH_MAX + 16];
    snprintf(absolute, sizeof absolute, "%s/private", fixture->folder);
    for (size_t i = 0; i < sizeof readers / sizeof readers[0]; i++) {
        assert_refused(fixture, readers[i], absolute);
        assert_refused(fixture, readers[i], "private");
        assert_refused(fixture, readers[i], "../private");
        assert_refused(fixture, readers[i], "../images-too/private");
        assert_refused(fixture, readers[i], "link");
    }
    ck_assert(run(fixture, "include beside; load BESIDE 100; assert byte(0x100) == 'e'"));
    tear_down(fixture);
}
END_TEST

START_TEST(it_attaches_only_on_an_overlay)
{
    Fixture *fixture = set_up();
    write_file("images/disk", "");
    ck_assert_int_eq(truncate("images/disk", 1 << 20), 0);
    ck_assert_msg(run(fixture, "attach hp0 disk,type=rp06"), "%s", monitor_error(fixture->monitor));
    const UnitInfo unit = hardware_unit(session_machine(fixture->session)->hardware, 0);
    ck_assert_int_eq(image_mode(unit.image), IMAGE_OVERLAY);
    tear_down(fixture);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_writes_only_in_the_output_folder);
    tcase_add_test(tests, it_reads_only_in_its_own_folder);
    tcase_add_test(tests, it_attaches_only_on_an_overlay);
}
