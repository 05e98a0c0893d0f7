#include "emu/web/words.h"

#include <stdlib.h>
#include <string.h>

char **split_words(char *words, int count)
{
    char **arguments = calloc((size_t)count + 1, sizeof *arguments);
    for (int i = 0; arguments != NULL && i < count; i++) {
        arguments[i] = words;
        words += strlen(words) + 1;
    }
    return arguments;
}
