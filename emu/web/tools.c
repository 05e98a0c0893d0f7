#include "emu/web/tools.h"

#include <stdlib.h>
#include <string.h>

#include "emu/lab/lab.h"
#include "emu/regress/regress.h"
#include "emu/web/words.h"

int tools_run(char *words, int count)
{
    char **arguments = split_words(words, count);
    int status = STATUS_WRONG_CALL;
    if (arguments != NULL && count > 0) {
        status = strcmp(arguments[0], "lab") == 0 ? lab_main(count - 1, arguments + 1)
                                                  : regress_main(count, arguments);
    }
    fflush(stdout);
    free(arguments);
    free(words);
    return status;
}
