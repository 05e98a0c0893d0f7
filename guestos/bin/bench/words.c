/* Formatting, copying, comparing and searching short strings, through the C library. */
#include <benchmark.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LINES 100
#define WIDTH 64

static const char *const vocabulary[] = {"page",  "frame", "cluster", "swap", "text",  "data",
                                         "stack", "fault", "reclaim", "hand", "clock", "daemon"};
static char lines[LINES][WIDTH];

static const char *any_word(uint32_t *seed)
{
    return vocabulary[next_random(seed) % (sizeof vocabulary / sizeof *vocabulary)];
}

static void insert_in_order(const char *line, int count)
{
    for (; count > 0 && strcmp(lines[count - 1], line) > 0; count--) {
        strcpy(lines[count], lines[count - 1]);
    }
    strcpy(lines[count], line);
}

static uint32_t edit_text(uint32_t round)
{
    for (int count = 0; count < LINES; count++) {
        char line[WIDTH];
        snprintf(line, sizeof line, "%s %d ", any_word(&round), count);
        for (int i = 0; i < 5; i++) {
            strlcat(line, any_word(&round), sizeof line);
        }
        insert_in_order(line, count);
    }
    uint32_t checksum = 0;
    for (int i = 0; i < LINES; i++) {
        const char *found = strstr(lines[i], any_word(&round));
        checksum = mix(checksum, found != NULL ? (size_t)(found - lines[i]) : strlen(lines[i]));
    }
    return checksum;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, edit_text);
}
