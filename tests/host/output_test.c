/* The door for output files, by itself. outputs.test and interrupted.test try it through starvax.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/base/text_file.h"
#include "emu/host/output.h"
#include "emu/host/path.h"
#include "tests/support/suite.h"

static char folder[] = "/tmp/starvax-output-XXXXXX";
static OutputDoor door;
static Error error;

static bool write_text(const char *path, const OutputOptions *options, const char *text)
{
    return output_write_file(&door, path, options, text, strlen(text), &error);
}

static void enter_folder(void)
{
    ck_assert(mkdtemp(folder) != NULL && host_enter_folder(folder) &&
              write_text("old", NULL, "old"));
}

/* No draft may be left, however the test went. */
static void leave_folder(void)
{
    FolderListing listing;
    door_release(&door);
    ck_assert(host_list_folder(".", &listing));
    for (size_t i = 0; i < listing.count; i++) {
        ck_assert_int_ne(listing.names[i][0], '.');
        ck_assert_int_eq(remove(listing.names[i]), 0);
    }
    host_release_listing(&listing);
    ck_assert_int_eq(rmdir(folder), 0);
}

static void expect_text(const char *path, const char *expected)
{
    char *text = read_text_file(path, &error);
    ck_assert_pstr_eq(text, expected);
    free(text);
}

START_TEST(a_file_changes_only_at_the_commit_and_keeps_its_mode_and_its_symlink)
{
    FileInfo info;
    ck_assert(chmod("old", 0640) == 0 && host_make_symlink("old", "link"));
    Output *output = output_open(&door, "link", &(OutputOptions){.names_draft = _i}, &error);
    fputs("new", output_stream(output));
    ck_assert(output_flush(output, &error));
    expect_text("old", "old");
    ck_assert(output_commit(output, &error));
    expect_text("old", "new");
    ck_assert(host_link_info("link", &info) && info.kind == FILE_SYMLINK);
    ck_assert(host_path_info("old", &info) && info.permissions == 0640);
}
END_TEST

START_TEST(a_failed_write_keeps_the_old_file_and_is_remembered)
{
    struct rlimit before;
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 4, .rlim_max = before.rlim_max});
    const bool written = write_text("old", &(OutputOptions){.names_draft = _i}, "too long");
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert(!written && door.has_failed);
    ck_assert_ptr_nonnull(strstr(error.message, "old: cannot write: File too large"));
    expect_text("old", "old");
}
END_TEST

START_TEST(a_streamed_file_appears_at_its_first_flush_and_is_guarded_while_it_grows)
{
    Output *output = output_open(&door, "old", &(OutputOptions){.is_streamed = true}, &error);
    fputs("one", output_stream(output));
    ck_assert(output_flush(output, &error));
    expect_text("old", "one");
    ck_assert(!write_text("./old", NULL, "other"));
    fputs(" two", output_stream(output));
    ck_assert(output_commit(output, &error));
    expect_text("old", "one two");
    ck_assert(write_text("old", NULL, "other"));
}
END_TEST

START_TEST(an_input_is_refused_under_every_name_but_in_its_own_role)
{
    ck_assert(host_make_symlink("old", "soft") && host_make_link("old", "hard") &&
              host_make_symlink("later", "dangling"));
    door_guard(&door, "soft", "a snapshot");
    door_guard(&door, "later", "a disk");
    ck_assert(!write_text("old", NULL, "x") && !write_text("hard", NULL, "x") &&
              !write_text("dangling", NULL, "x"));
    ck_assert_ptr_nonnull(strstr(error.message, "it is a disk"));
    expect_text("old", "old");
    ck_assert(write_text("old", &(OutputOptions){.role = "a snapshot"}, "new"));
    ck_assert(!write_text("old", NULL, "x") && !door.has_failed);
}
END_TEST

START_TEST(a_file_that_becomes_an_input_meanwhile_is_kept)
{
    Output *output = output_open(&door, "old", NULL, &error);
    door_guard(&door, "old", "a disk");
    ck_assert(!output_commit(output, &error) && door.has_failed);
    expect_text("old", "old");
}
END_TEST

START_TEST(a_new_file_never_replaces_one_that_came_first)
{
    const OutputOptions options = {.must_be_new = true, .names_draft = _i};
    ck_assert(!write_text("old", &options, "x"));
    Output *output = output_open(&door, "race", &options, &error);
    ck_assert(host_make_link("old", "race") && !output_commit(output, &error));
    expect_text("race", "old");
}
END_TEST

START_TEST(what_is_protected_or_is_no_file_is_refused_early)
{
    ck_assert(chmod("old", 0444) == 0 && host_make_folder("folder", 0777));
    ck_assert(
        !door_reserve(&door, "old", "x", &error) && !door_reserve(&door, "folder", "x", &error) &&
        !door_reserve(&door, "none/file", "x", &error) && !door_reserve(&door, "", "x", &error));
    ck_assert(door_reserve(&door, "late", "x", &error) && !host_path_exists("late"));
    ck_assert(!door_reserve(&door, "late", "y", &error));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, a_file_changes_only_at_the_commit_and_keeps_its_mode_and_its_symlink,
                        0, 2);
    tcase_add_loop_test(tests, a_failed_write_keeps_the_old_file_and_is_remembered, 0, 2);
    tcase_add_test(tests, a_streamed_file_appears_at_its_first_flush_and_is_guarded_while_it_grows);
    tcase_add_test(tests, an_input_is_refused_under_every_name_but_in_its_own_role);
    tcase_add_test(tests, a_file_that_becomes_an_input_meanwhile_is_kept);
    tcase_add_loop_test(tests, a_new_file_never_replaces_one_that_came_first, 0, 2);
    tcase_add_test(tests, what_is_protected_or_is_no_file_is_refused_early);
}
