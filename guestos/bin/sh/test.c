/* test and [: one test of a file, of strings or of numbers, perhaps after a !. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

enum { YES, NO, MALFORMED };

static int answer(bool holds)
{
    return holds ? YES : NO;
}

static int test_one(const char *option, const char *operand)
{
    struct stat status;
    switch (option[0] == '-' && strlen(option) == 2 ? option[1] : '\0') {
    case 'n':
        return answer(*operand != '\0');
    case 'z':
        return answer(*operand == '\0');
    case 'e':
        return answer(access(operand, F_OK) == 0);
    case 'r':
        return answer(access(operand, R_OK) == 0);
    case 'w':
        return answer(access(operand, W_OK) == 0);
    case 'x':
        return answer(access(operand, X_OK) == 0);
    case 'f':
        return answer(stat(operand, &status) == 0 && S_ISREG(status.st_mode));
    case 'd':
        return answer(stat(operand, &status) == 0 && S_ISDIR(status.st_mode));
    case 's':
        return answer(stat(operand, &status) == 0 && status.st_size > 0);
    default:
        return MALFORMED;
    }
}

static bool parse_number(const char *text, long *number)
{
    char *rest;
    *number = strtol(text, &rest, 10);
    return rest != text && *rest == '\0';
}

static int test_two(const char *left, const char *relation, const char *right)
{
    static const struct {
        const char *name;
        bool if_less, if_equal, if_greater;
    } relations[] = {
        {"-eq", false, true, false}, {"-ne", true, false, true},  {"-lt", true, false, false},
        {"-le", true, true, false},  {"-gt", false, false, true}, {"-ge", false, true, true},
    };
    if (strcmp(relation, "=") == 0 || strcmp(relation, "!=") == 0) {
        return answer((strcmp(left, right) == 0) == (*relation == '='));
    }
    long first, second;
    if (!parse_number(left, &first) || !parse_number(right, &second)) {
        return MALFORMED;
    }
    for (size_t i = 0; i < sizeof relations / sizeof *relations; i++) {
        if (strcmp(relation, relations[i].name) == 0) {
            return answer((first < second && relations[i].if_less) ||
                          (first == second && relations[i].if_equal) ||
                          (first > second && relations[i].if_greater));
        }
    }
    return MALFORMED;
}

static int evaluate(int count, char **words)
{
    if (count <= 1) {
        return answer(count == 1 && *words[0] != '\0');
    }
    int result = count == 3 ? test_two(words[0], words[1], words[2]) : MALFORMED;
    if (result == MALFORMED && strcmp(words[0], "!") == 0) {
        result = evaluate(count - 1, words + 1);
        return result == MALFORMED ? MALFORMED : answer(result == NO);
    }
    return count == 2 ? test_one(words[0], words[1]) : result;
}

int builtin_test(int argc, char **argv)
{
    if (*argv[0] == '[' && strcmp(argv[--argc], "]") != 0) {
        warnx("[: the closing ] is missing");
        return MALFORMED;
    }
    const int result = evaluate(argc - 1, argv + 1);
    if (result == MALFORMED) {
        warnx("usage: test [!] -defnrswxz WORD | WORD =|!= WORD | N -eq|-ne|-lt|-le|-gt|-ge N");
    }
    return result;
}
