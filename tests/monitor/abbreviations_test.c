/* Every abbreviation that 0.1.0 takes keeps its meaning, whatever words have been added since. */
#include <string.h>

#include "emu/base/count.h"
#include "emu/monitor/command.h"
#include "emu/monitor/state.h"
#include "tests/monitor/rig.h"
#include "tests/support/suite.h"

enum { WORD_LIMIT = 128 };

typedef struct WordList {
    char text[sizeof(Error)];
    const char *words[WORD_LIMIT + 1];
} WordList;

/* As 0.1.0's `help` and its error messages list them. */
static const char released_commands[] =
    "continue step next finish until speed quit break watch catch breakpoints delete disable "
    "enable reverse-step reverse-continue goto time save restore registers examine deposit "
    "print disassemble assemble backtrace symbols history trace profile translate pages tb "
    "processes texts mappings cmap freelist dmap maps vmstat check explain events export "
    "screenshot display devices units attach detach queue send expect assert echo include in "
    "json log e d start boot halt initialize unjam load set help ";

static const char *const released_aliases[][2] = {
    {"c", "continue"},      {"s", "step"},          {"n", "next"},
    {"u", "until"},         {"q", "quit"},          {"b", "break"},
    {"w", "watch"},         {"rs", "reverse-step"}, {"rc", "reverse-continue"},
    {"r", "registers"},     {"x", "examine"},       {"p", "print"},
    {"dis", "disassemble"}, {"bt", "backtrace"},    {"ps", "processes"},
    {"h", "help"},
};

static const struct {
    const char *command;
    const char *words;
} released_choices[] = {
    {"catch", "exception interrupt syscall event fault path fault-done prepage bad-access "
              "stack-growth allocate free evict invalidate steal page-out cleaned copy swap-io "
              "swap-out swap-in swap-allocate swap-free swap-on table-growth text-attach "
              "text-detach switch idle fork exec exit panic unshare map unmap object-fill "},
    {"catch exception",
     "machine-check kernel-stack reserved-instruction customer-instruction "
     "reserved-operand reserved-mode access-violation not-valid trace breakpoint "
     "compatibility arithmetic "},
    {"export", "events trace counters "},
    {"pages", "p0 p1 s0 "},
    {"translate 0", "kernel executive supervisor user read write "},
    {"set default", "physical virtual general internal byte word long quad octal decimal hex "},
    {"set", "default relocation "},
    {"screenshot /dev/null", "overview memory spaces translation swap timeline story console "},
};

static void split(const char *text, WordList *list)
{
    *list = (WordList){0};
    snprintf(list->text, sizeof list->text, "%s", text);
    size_t count = 0;
    for (char *word = strtok(list->text, " ,"); word != NULL; word = strtok(NULL, " ,")) {
        ck_assert_uint_lt(count, WORD_LIMIT);
        list->words[count++] = word;
    }
}

/* By 0.1.0's rule: the word itself, or else the only one that starts so; NULL if there is none. */
static const char *released_meaning(const WordList *list, const char *start)
{
    const char *meaning = NULL;
    size_t count = 0;
    for (const char *const *word = list->words; *word != NULL; word++) {
        if (strcmp(*word, start) == 0) {
            return *word;
        }
        if (strncmp(*word, start, strlen(start)) == 0) {
            meaning = *word;
            count++;
        }
    }
    return count == 1 ? meaning : NULL;
}

static void check_command(Monitor *monitor, const char *start, const char *meaning)
{
    const Command *command = find_command(monitor, start);
    ck_assert_msg(command != NULL, "%s", monitor_error(monitor));
    ck_assert_msg(strcmp(command->name, meaning) == 0, "'%s' was %s, and is now %s", start, meaning,
                  command->name);
}

START_TEST(every_start_of_a_command_keeps_its_meaning)
{
    MonitorRig rig;
    WordList released;
    monitor_rig_open(&rig);
    split(released_commands, &released);
    size_t checked = 0;
    for (const char *const *name = released.words; *name != NULL; name++) {
        for (int length = 1; length <= (int)strlen(*name); length++) {
            char start[WORD_SIZE];
            snprintf(start, sizeof start, "%.*s", length, *name);
            if (released_meaning(&released, start) == *name) {
                check_command(rig.monitor, start, *name);
                checked++;
            }
        }
    }
    for (size_t i = 0; i < COUNT_OF(released_aliases); i++) {
        check_command(rig.monitor, released_aliases[i][0], released_aliases[i][1]);
    }
    ck_assert_uint_eq(checked, 283);
    monitor_rig_close(&rig);
}
END_TEST

/* A command names today's choices when it refuses a word. */
static void list_choices(Monitor *monitor, const char *command, WordList *list)
{
    char text[sizeof(Error)];
    snprintf(text, sizeof text, "%s zzz", command);
    ck_assert(!monitor_run_line(monitor, text));
    const char *first = strstr(monitor_error(monitor), "expected ");
    const char *last = strstr(monitor_error(monitor), " or ");
    const char *end = strstr(monitor_error(monitor), ", not 'zzz'");
    ck_assert_msg(first != NULL && last != NULL && end != NULL, "%s", monitor_error(monitor));
    first += strlen("expected ");
    snprintf(text, sizeof text, "%.*s%.*s", (int)(last - first), first,
             (int)(end - last) - (int)strlen(" or"), last + strlen(" or"));
    split(text, list);
}

START_TEST(every_start_of_a_choice_keeps_its_meaning)
{
    MonitorRig rig;
    WordList released;
    WordList present;
    monitor_rig_open(&rig);
    split(released_choices[_i].words, &released);
    list_choices(rig.monitor, released_choices[_i].command, &present);
    for (const char *const *word = released.words; *word != NULL; word++) {
        for (int length = 1; length <= (int)strlen(*word); length++) {
            char start[WORD_SIZE];
            snprintf(start, sizeof start, "%.*s", length, *word);
            Error error;
            Line line = {.next = start, .error = &error};
            size_t index = 0;
            if (released_meaning(&released, start) == *word) {
                ck_assert_msg(line_choice(&line, present.words, &index), "%s", error.message);
                ck_assert_str_eq(present.words[index], *word);
            }
        }
    }
    monitor_rig_close(&rig);
}
END_TEST

START_TEST(a_new_word_yields_to_a_released_one_and_keeps_its_own_starts)
{
    const char *const words[] = {"swapper", "story", "swap", "stairs", NULL};
    static const struct {
        const char *start;
        size_t index;
    } cases[] = {{"sw", 2}, {"st", 1}, {"swapp", 0}, {"sta", 3}};
    Error error;
    size_t index = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert(line_choice(&(Line){.next = cases[i].start, .error = &error}, words, &index));
        ck_assert_uint_eq(index, cases[i].index);
    }
    ck_assert(!line_choice(&(Line){.next = "s", .error = &error}, words, &index));
}
END_TEST

void add_tests(TCase *tests)
{
    /* The last row is of the views, which a build without a display lacks. */
    const size_t rows = COUNT_OF(released_choices) - (display_view_names[0] == NULL);
    tcase_add_test(tests, every_start_of_a_command_keeps_its_meaning);
    tcase_add_loop_test(tests, every_start_of_a_choice_keeps_its_meaning, 0, (int)rows);
    tcase_add_test(tests, a_new_word_yields_to_a_released_one_and_keeps_its_own_starts);
}
