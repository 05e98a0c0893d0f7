#include "kern/tunable.h"

#include "kern/systm.h"

#include <string.h>

extern const Choice choices[];
extern const Choice choices_end[];

const char *init_path;

const char *const *tunable_words(const Tunable *tunable)
{
    for (const Choice *choice = choices; choice < choices_end; choice++) {
        if (choice->value == tunable->value) {
            return choice->words;
        }
    }
    return NULL;
}

static void choose(const Tunable *tunable, const char *const *words, const char *text)
{
    for (int32_t value = 0; value <= tunable->most; value++) {
        if (strcmp(text, words[value]) == 0) {
            *tunable->value = value;
            return;
        }
    }
    printf("boot argument %s=%s ignored: the choices are", tunable->name, text);
    for (int32_t value = 0; value <= tunable->most; value++) {
        printf(" %s", words[value]);
    }
    printf("\n");
}

/* A decimal number, or a hexadecimal one after 0x. */
static bool parse_number(const char *text, int32_t *value)
{
    static const char digits[] = "0123456789abcdef";
    int base = 10;
    if (strncmp(text, "0x", 2) == 0) {
        base = 16;
        text += 2;
    }
    *value = 0;
    do {
        const char *digit = memchr(digits, *text >= 'A' ? *text | ('a' - 'A') : *text, base);
        if (digit == NULL || *value >= INT32_MAX / base) {
            return false;
        }
        *value = *value * base + (digit - digits);
    } while (*++text != '\0');
    return true;
}

static void apply(const char *name, const char *text)
{
    if (strcmp(name, "init") == 0) {
        init_path = text;
        return;
    }
    for (const Tunable *tunable = tunables; tunable < tunables_end; tunable++) {
        if (strcmp(name, tunable->name) != 0) {
            continue;
        }
        int32_t value;
        const char *const *words = tunable_words(tunable);
        if (words != NULL) {
            choose(tunable, words, text);
        } else if (parse_number(text, &value) && value >= tunable->least &&
                   value <= tunable->most) {
            *tunable->value = value;
        } else {
            printf("boot argument %s=%s ignored: give a number from %d to %d\n", name, text,
                   tunable->least, tunable->most);
        }
        return;
    }
    printf("boot argument %s ignored: the names are init", name);
    for (const Tunable *tunable = tunables; tunable < tunables_end; tunable++) {
        printf(" %s", tunable->name);
    }
    printf("\n");
}

static bool is_separator(char character)
{
    return character == ' ' || character == '\t' || character == '\n' || character == '\0';
}

static bool is_for_bootstrap(const char *word)
{
    return strcmp(word, "single") == 0 || strcmp(word, "askname") == 0 ||
           strncmp(word, "kernel=", strlen("kernel=")) == 0;
}

void boot_arguments_apply(char *text)
{
    while (*text != '\0') {
        char *word = text;
        while (!is_separator(*text)) {
            text++;
        }
        if (*text != '\0') {
            *text++ = '\0';
        }
        if (*word == '\0' || is_for_bootstrap(word)) {
            continue;
        }
        char *equals = strchr(word, '=');
        if (equals != NULL) {
            *equals = '\0';
            apply(word, equals + 1);
        } else {
            printf("boot argument %s ignored: write name=value\n", word);
        }
    }
}
