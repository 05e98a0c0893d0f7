/* Seeded properties: whatever is written in one of our notations or formats reads back the same. */
#include <iconv.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/printable.h"
#include "emu/base/text_file.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/path.h"
#include "emu/ffs/tree.h"
#include "emu/lab/trace.h"
#include "emu/media/drive_type.h"
#include "emu/media/image.h"
#include "emu/monitor/line.h"
#include "emu/monitor/report.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_volume.h"
#include "tests/support/suite.h"

enum { ROUNDS = 300, LONGEST = 40 };

static uint64_t seed;
static char folder[PATH_MAX];
static Error error;

static uint32_t below(uint32_t limit)
{
    return random_below(&seed, limit);
}

static size_t fill_randomly(void *bytes, uint32_t most)
{
    const size_t size = 1 + below(most);
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)bytes)[i] = (uint8_t)below(UINT8_MAX + 1);
    }
    return size;
}

static void enter_folder(void)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/starvax-XXXXXX", temporary != NULL ? temporary : "/tmp");
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
}

static void remove_folder(void)
{
    scratch_remove(folder);
}

START_TEST(quoted_bytes_read_back_in_the_monitor_and_in_a_manifest)
{
    for (int round = 0; round < ROUNDS; round++) {
        char bytes[LONGEST];
        char escaped[4 * LONGEST + 1];
        char quoted[sizeof escaped + 2];
        const size_t size = fill_randomly(bytes, sizeof bytes);
        quote_bytes(bytes, size, escaped, sizeof escaped);
        snprintf(quoted, sizeof quoted, "\"%s\"", escaped);

        Argument text;
        ck_assert(line_text(&(Line){.next = quoted, .error = &error}, "text", &text));
        ck_assert(text.length == size && memcmp(text.bytes, bytes, size) == 0);
        char *word;
        size_t length;
        ck_assert(next_word(&(char *){quoted}, &word, &length, &error));
        ck_assert(length == size && memcmp(word, bytes, size) == 0);
    }
}
END_TEST

/* Returns the size of the result, or 0 if the text is not UTF-8. */
static size_t from_utf8(const char *encoding, char *text, char *converted, size_t room)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *end = converted;
    const size_t status = iconv(converter, &text, &(size_t){strlen(text)}, &end, &room);
    iconv_close(converter);
    return status == 0 ? (size_t)(end - converted) : 0;
}

START_TEST(any_bytes_made_printable_are_text_in_every_encoding)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE"};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    for (int round = 0; round < ROUNDS; round++) {
        char line[2 * LONGEST] = "a\u00e9\u2192\U0001F4BE";
        fill_randomly(line + strlen(line), LONGEST);
        ck_assert_mem_eq(make_printable(line), "a\u00e9\u2192\U0001F4BE", 10);
        ck_assert_ptr_null(strpbrk(line, "\033\177\r\n"));
        char text[5 * LONGEST];
        char converted[2 * sizeof text];
        snprintf(text, sizeof text, "%s%s%s", line, ends[round % 3], line);
        scratch_write("text", converted,
                      from_utf8(encodings[round % 4], text, converted, sizeof converted));
        snprintf(text, sizeof text, "%s\n%s", line, line);
        char *found = read_text_file("text", &error);
        ck_assert_pstr_eq(found, text);
        free(found);
    }
}
END_TEST

START_TEST(random_files_read_back_from_a_clean_file_system)
{
    enum { FILES = 8, LARGEST = 30000 };
    static uint8_t contents[FILES][LARGEST];
    static uint8_t found[LARGEST];
    const FfsDevice volume = small_volume_create();
    size_t sizes[FILES] = {0};
    Ffs fs;
    small_volume_format(&fs, &volume);
    for (int round = 0; round < ROUNDS; round++) {
        const uint32_t file = below(FILES);
        char path[LONGEST];
        FfsInode inode;
        snprintf(path, sizeof path, "/%u/%u", file % 3, file);
        ck_assert(ffs_find(&fs, path, true, &inode) && inode.size == sizes[file]);
        ck_assert(ffs_read(&fs, &inode, 0, found, inode.size));
        ck_assert(memcmp(found, contents[file], inode.size) == 0);
        sizes[file] = fill_randomly(contents[file], 1 + (LARGEST - 1) / (1 + below(16)));
        ck_assert(inode.number != 0
                      ? ffs_replace_contents(&fs, &inode, contents[file], sizes[file])
                      : ffs_make_file(&fs, path, (FfsAttributes){0}, contents[file], sizes[file]));
        small_volume_commit(&fs, 0);
        ck_assert(ffs_open(&fs, &volume));
    }
    ffs_close(&fs);
    free(volume.context);
}
END_TEST

enum { IMAGE_SIZE = 32 * SECTOR_SIZE, LONGEST_WRITE = 3 * SECTOR_SIZE };

static Image *carry(Image *image)
{
    uint8_t *packed;
    uint8_t *saved;
    size_t packed_size;
    size_t saved_size;
    ck_assert(image_pack(image, &packed, &packed_size, &error));
    ck_assert(image_save(image, &saved, &saved_size, &error));
    Image *copy = image_unpack("copy", IMAGE_OVERLAY, packed, packed_size, &error);
    ck_assert(copy != NULL && image_restore(copy, saved, saved_size, &error));
    free(packed);
    free(saved);
    return copy;
}

START_TEST(an_image_with_its_overlay_survives_a_snapshot)
{
    for (int round = 0; round < ROUNDS / 10; round++) {
        uint8_t expected[IMAGE_SIZE] = {0};
        uint8_t found[IMAGE_SIZE];
        scratch_write("image", expected, fill_randomly(expected, IMAGE_SIZE / 2));
        Image *image = image_open("image", IMAGE_OVERLAY, &error);
        for (uint32_t writes = below(6); writes > 0; writes--) {
            const uint32_t offset = below(IMAGE_SIZE - LONGEST_WRITE);
            const size_t size = fill_randomly(expected + offset, LONGEST_WRITE);
            ck_assert(image_write(image, offset, expected + offset, size, &error));
        }
        Image *copy = carry(image);
        ck_assert_uint_eq(image_length(copy), image_length(image));
        ck_assert(image_read(copy, 0, found, sizeof found, &error));
        ck_assert(memcmp(found, expected, sizeof found) == 0);
        image_close(copy);
        image_close(image);
    }
}
END_TEST

START_TEST(a_trace_loads_as_it_was_saved)
{
    enum { MOST_REFERENCES = 10000 };
    static uint32_t references[MOST_REFERENCES];
    for (int round = 0; round < ROUNDS / 10; round++) {
        TracePage pages[LONGEST];
        PageTrace trace = {
            .references = {references, 1 + below(MOST_REFERENCES), 1 + below(LONGEST)},
            .pages = pages,
            .spaces = (TraceSpace[]){{0, 1, below(99), 3}, {1, below(99), 5, 6}},
            .space_count = 2};
        for (uint32_t i = 0; i < trace.references.distinct; i++) {
            pages[i] = (TracePage){below(2), below(2 * REGION_PAGES)};
        }
        for (size_t i = 0; i < trace.references.count; i++) {
            references[i] = below(trace.references.distinct);
        }
        PageTrace loaded;
        ck_assert(trace_save(&(OutputDoor){0}, &trace, "trace", &error) &&
                  trace_load(&loaded, "trace", &error));
        ck_assert_uint_eq(loaded.references.count, trace.references.count);
        ck_assert(memcmp(loaded.references.pages, references, trace.references.count * 4) == 0);
        ck_assert(memcmp(loaded.pages, pages, trace.references.distinct * sizeof *pages) == 0);
        ck_assert(memcmp(loaded.spaces, trace.spaces, 2 * sizeof(TraceSpace)) == 0);
        trace_release(&loaded);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, remove_folder);
    tcase_add_test(tests, quoted_bytes_read_back_in_the_monitor_and_in_a_manifest);
    tcase_add_test(tests, any_bytes_made_printable_are_text_in_every_encoding);
    tcase_add_test(tests, random_files_read_back_from_a_clean_file_system);
    tcase_add_test(tests, an_image_with_its_overlay_survives_a_snapshot);
    tcase_add_test(tests, a_trace_loads_as_it_was_saved);
}
