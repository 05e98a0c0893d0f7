#include "kern/tunable.h"

#include "kern/systm.h"

#include <string.h>

const char *init_path;
int32_t ignored_arguments;

const Policy *const *tunable_policies(const Tunable *tunable)
{
    for (const Choice *choice = choices; choice < choices_end; choice++) {
        if (choice->value == tunable->value) {
            return choice->policies;
        }
    }
    return NULL;
}

/* Sets the tunable to the policy of this name. If there is none, says so and returns false. */
static bool set_policy(const Tunable *tunable, const Policy *const *policies, const char *text)
{
    for (int32_t value = 0; value <= tunable->most; value++) {
        if (strcmp(text, policies[value]->name) == 0) {
            *tunable->value = value;
            return true;
        }
    }
    printf("boot argument %s=%s ignored: the choices are", tunable->name, text);
    for (int32_t value = 0; value <= tunable->most; value++) {
        printf(" %s", policies[value]->name);
    }
    printf("\n");
    return false;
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

/* Sets the tunable to this number. If it is none, or out of range, says so and returns false. */
static bool set_number(const Tunable *tunable, const char *text)
{
    int32_t value;
    if (!parse_number(text, &value) || value < tunable->least || value > tunable->most) {
        printf("boot argument %s=%s ignored: give a number from %d to %d\n", tunable->name, text,
               tunable->least, tunable->most);
        return false;
    }
    *tunable->value = value;
    return true;
}

/* Applies one name=value. If it is bad, says why and returns false. */
static bool apply(char *word)
{
    char *text = strchr(word, '=');
    if (text == NULL) {
        printf("boot argument %s ignored: write name=value\n", word);
        return false;
    }
    *text++ = '\0';
    if (strcmp(word, "init") == 0) {
        init_path = text;
        return true;
    }
    for (const Tunable *tunable = tunables; tunable < tunables_end; tunable++) {
        if (strcmp(word, tunable->name) == 0) {
            const Policy *const *policies = tunable_policies(tunable);
            return policies != NULL ? set_policy(tunable, policies, text)
                                    : set_number(tunable, text);
        }
    }
    printf("boot argument %s ignored: the names are init", word);
    for (const Tunable *tunable = tunables; tunable < tunables_end; tunable++) {
        printf(" %s", tunable->name);
    }
    printf("\n");
    return false;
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
        if (*word != '\0' && !is_for_bootstrap(word) && !apply(word)) {
            ignored_arguments++;
        }
    }
}
