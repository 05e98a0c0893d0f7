/*
 * The other languages, one to an input as its first byte says: a manifest, the command line, the
 * lab's command line, and the TAP that a guest prints.
 */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/manifest.h"
#include "emu/lab/request.h"
#include "emu/regress/tap.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_volume.h"

enum { MOST_WORDS = 64 };

/* Whatever a manifest is allowed to make must be a clean file system. */
static void read_manifest(char *text, size_t size)
{
    const FfsDevice volume = small_volume_create();
    Ffs fs;
    scratch_write("input", text, size);
    scratch_write("other", "text /included x\n", strlen("text /included x\n"));
    small_volume_format(&fs, &volume);
    OutputDoor door = {0};
    if (explained(ffs_apply_manifest(&fs, &door, "input", NULL, 0), &fs.error)) {
        small_volume_commit(&fs, 0);
    }
    door_release(&door);
    ffs_close(&fs);
    free(volume.context);
}

static int split(char *text, char *words[MOST_WORDS + 1])
{
    int count = 0;
    while (text != NULL && count < MOST_WORDS) {
        words[count++] = strsep(&text, "\n");
    }
    words[count] = NULL;
    return count;
}

static void read_options(char *text)
{
    static Options options; /* too large for the stack */
    char *words[MOST_WORDS + 1];
    Error error = {{0}};
    options_init(&options);
    explained(options_parse(&options, split(text, words), words, &error), &error);
}

static void read_request(char *text)
{
    Request *request = calloc(1, sizeof *request);
    char *words[MOST_WORDS + 1];
    Error error = {{0}};
    REQUIRE(request != NULL);
    explained(request_parse(request, split(text, words), words, &error), &error);
    request_release(request);
    free(request);
}

static void read_tap(const char *text)
{
    Tap tap;
    tap_parse(&tap, text);
    REQUIRE(tap.count == tap.totals[TAP_PASSED] + tap.totals[TAP_FAILED] + tap.totals[TAP_SKIPPED]);
    for (size_t i = 0; i < tap.count; i++) {
        const TapTest *test = &tap.tests[i];
        REQUIRE(test->name.length >= 0 && test->name.length <= test->line.length);
        REQUIRE(test->comments.start + test->comments.length <= text + strlen(text));
    }
    tap_free(&tap);
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    const uint32_t language = take_number(&input, 1);
    const size_t length = input.left;
    char *text = take_text(&input);
    if (language == 'm') {
        read_manifest(text, length);
    } else if (language == 'o') {
        read_options(text);
    } else if (language == 'l') {
        read_request(text);
    } else {
        read_tap(text);
    }
    free(text);
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(
        seeds,
        (const char *const[]){
            "mversion 1\ndir /a mode=700 owner=1\ntext /a/b \"x\\n\\0\"\nlink /c /a/b # same\n",
            "msymlink /s a\nchar /s/../t 1 2 group=3\nblock /d 0 0\nfile /f other\ninclude other\n",
            "o--memory\n2M\n--disk=hp0=a,type=rp06,ro\n--tape\nts0=t\n--load=f@0x200\n--set=sp="
            "1\nd",
            "o--date=1986-06-06T12:00:01\n--speed=1.5x\n--limit=2\n--history=8M\n--dz=23\n-e\nstep",
            "lsweep\n--memory\n1M..4M+512K\n--processes=1,2\n--vary\nreplace=clock,fifo\nmemhog 1 "
            "1",
            "lpages\n--frames=1..5\n--steps\n--column\npage\n1 2 3",
            "t1..3\nok 1 - a\nnot ok 2 - b # TODO\n# why\nok # skip \\#\nBail out!\npanic: x\n",
            NULL});
}

const Target text_target = {.name = "text", .run = run, .make_seeds = make_seeds};
