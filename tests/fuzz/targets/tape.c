/* The input is a tape image, for the drives' reader and writer and for `starvax tape`. */
#include <string.h>

#include "emu/media/tape.h"
#include "emu/media/tape_command.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"

/* Walks to the end or to the damage, and returns that position. Each step must work backward. */
static uint64_t walk(const Image *tape, bool is_sound)
{
    for (uint64_t position = 0;;) {
        Error error = {{0}};
        const TapeObject ahead = tape_next(tape, position, TAPE_FORWARD, &error);
        if (ahead.kind != TAPE_RECORD && ahead.kind != TAPE_MARK) {
            REQUIRE(explained(ahead.kind == TAPE_BLANK, &error) || !is_sound);
            return position;
        }
        REQUIRE(ahead.beyond > position && ahead.beyond <= image_length(tape));
        const TapeObject behind = tape_next(tape, ahead.beyond, TAPE_REVERSE, &error);
        REQUIRE(behind.kind == ahead.kind && behind.length == ahead.length);
        REQUIRE(behind.data == ahead.data && behind.beyond >= position);
        position = ahead.beyond;
    }
}

/* A snapshot can leave a drive at any position. */
static void look_from_anywhere(const Image *tape, uint64_t position)
{
    Error error;
    REQUIRE(tape_next(tape, position, TAPE_FORWARD, &error).beyond >= position);
    REQUIRE(tape_next(tape, position, TAPE_REVERSE, &error).beyond <= position);
}

static void append(Image *tape, uint64_t position, uint32_t length)
{
    static const uint8_t data[UINT8_MAX + 1] = "appended";
    Error error;
    REQUIRE(tape_write_record(tape, &position, data, length, &error));
    REQUIRE(tape_write_mark(tape, &position, &error));
    REQUIRE(walk(tape, true) == position);
    REQUIRE(tape_erase(tape, 0, &error) && walk(tape, true) == 0);
}

static void use_command(uint32_t file_number)
{
    char verbs[][4] = {"ls", "get"};
    char tape[] = "input.tap";
    char number[] = {(char)('0' + file_number), '\0'};
    char copy[] = "copy";
    tape_command(2, (char *const[]){verbs[0], tape});
    tape_command(4, (char *const[]){verbs[1], tape, number, copy});
    scratch_remove(copy);
}

static void run(const uint8_t *bytes, size_t size)
{
    const uint32_t choice = size != 0 ? bytes[size / 2] : 0;
    Error error = {{0}};
    scratch_write("input.tap", bytes, size);
    Image *tape = image_open("input.tap", IMAGE_OVERLAY, &error);
    if (!explained(tape != NULL, &error)) {
        return;
    }
    /* Compressed files belong to the footer target: here they would only be slow. */
    if (!image_is_compressed(tape)) {
        const bool is_tape = explained(tape_check(tape, &error), &error);
        const uint64_t end = walk(tape, is_tape && image_warning(tape) == NULL);
        look_from_anywhere(tape, choice);
        if (image_mode(tape) != IMAGE_READ_ONLY) {
            append(tape, end, choice + 1);
        }
        if (is_tape) {
            use_command(choice % 4);
        }
    }
    image_close(tape);
}

static void make_seeds(Seeds *seeds)
{
    static const uint8_t data[] = "the records of a tape";
    Error error;
    uint64_t position = 0;
    scratch_write("seed.tap", "", 0);
    Image *tape = image_open("seed.tap", IMAGE_WRITABLE, &error);
    REQUIRE(tape != NULL);
    for (uint32_t length = 1; length < sizeof data; length += 3) {
        REQUIRE(tape_write_record(tape, &position, data, length, &error));
        REQUIRE(length % 2 == 0 || tape_write_mark(tape, &position, &error));
        seed_file(seeds, -1, "seed.tap");
    }
    image_close(tape);
    static const char extended[] =
        "\4\0\0\340reel\4\0\0\340\2\0\0\200??\2\0\0\200\377\377\376\377\377\377"
        "\1\0\0\160\0\0\0\0\0\0\0\0stale";
    static const char e11[] = "\3\0\0\0odd\3\0\0\0\0\0\0\0";
    static const char tpc[] = "\2\0hi\3\0odd\0\0\0\2\0hi\0\0\0\0";
    seeds->take(seeds, extended, sizeof extended - 1);
    seeds->take(seeds, e11, sizeof e11 - 1);
    seeds->take(seeds, tpc, sizeof tpc - 1);
}

const Target tape_target = {.name = "tape", .run = run, .make_seeds = make_seeds};
