/* vmtune [NAME[=VALUE]]...: shows or sets the kernel's tunables. */
#include <err.h>
#include <string.h>
#include <vminfo.h>

#define DIGITS 12

/* A value as it is written: its word, or a number in `digits`. */
static const char *spell(const struct vm_tunable *tunable, int value, char digits[DIGITS])
{
    const char *word = tunable->words;
    if (*word == '\0') {
        snprintf(digits, DIGITS, "%d", value);
        return digits;
    }
    for (; value > 0; value--) {
        word += strlen(word) + 1;
    }
    return word;
}

static int parse(const struct vm_tunable *tunable, const char *text)
{
    if (tunable->words[0] == '\0') {
        return number_argument(tunable->name, text, tunable->least, tunable->most);
    }
    char digits[DIGITS], all[sizeof tunable->words + 1] = "";
    for (int value = 0; value <= tunable->most; value++) {
        const char *word = spell(tunable, value, digits);
        if (strcmp(word, text) == 0) {
            return value;
        }
        strlcat(all, " ", sizeof all);
        strlcat(all, word, sizeof all);
    }
    errx(2, "%s=%s: the choices are%s", tunable->name, text, all);
}

static void show(const struct vm_tunable *tunable)
{
    char digits[DIGITS];
    const char *value = spell(tunable, tunable->value, digits);
    printf("%-11s %6s  %s%s\n", tunable->name, value, tunable->meaning,
           tunable->boot_only ? " (at boot)" : "");
}

static void show_or_set(char *name)
{
    char *value = strchr(name, '=');
    if (value != NULL) {
        *value++ = '\0';
    }
    struct vm_tunable tunable;
    const int index = vm_find_tunable(name, &tunable);
    if (value == NULL) {
        show(&tunable);
        return;
    }
    if (tunable.boot_only) {
        errx(1, "%s can be set only at boot, with --boot-args %s=%s", name, name, value);
    }
    const int wanted = parse(&tunable, value);
    if (vminfo(VMINFO_SET_TUNABLE, index, NULL, wanted) < 0) {
        err(1, "%s=%s", name, value);
    }
    char before[DIGITS], after[DIGITS];
    printf("%s: %s -> %s\n", name, spell(&tunable, tunable.value, before),
           spell(&tunable, wanted, after));
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        show_or_set(argv[i]);
    }
    if (argc == 1) {
        int count;
        const struct vm_tunable *all = vm_records(VMINFO_TUNABLES, sizeof *all, &count);
        for (int i = 0; i < count; i++) {
            show(&all[i]);
        }
    }
    return 0;
}
