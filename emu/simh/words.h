/* Taking a SIMH command apart. Each function moves a cursor past what it takes, and the blanks
 * after. */
#ifndef EMU_SIMH_WORDS_H
#define EMU_SIMH_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

/* A command, once its variables are replaced, is shorter than this. So is any part of it. */
enum { SIMH_LINE_SIZE = 4096 };

typedef struct SimhWord {
    char text[SIMH_LINE_SIZE];
    size_t length;
} SimhWord;

/* A bit for each letter. */
typedef uint32_t SimhSwitches;

static inline bool has_switch(SimhSwitches switches, char letter)
{
    return (switches >> (letter - 'a') & 1) != 0;
}

void simh_skip_blanks(const char **cursor);

/* Takes `text` if it comes next, in any letter case. */
bool simh_accept(const char **cursor, const char *text);

/* The same, if no letter or digit follows it. */
bool simh_accept_word(const char **cursor, const char *word);

/* Takes up to a blank or to any of `ends`, which stays. False if that is nothing. */
bool simh_take_word(const char **cursor, const char *ends, SimhWord *word);

/* Takes a word, or what is between quotes of either kind, with no escapes. */
bool simh_take_name(const char **cursor, SimhWord *word);

/* Takes all that is left, without the quotes around it. */
void simh_take_rest(const char **cursor, SimhWord *word);

/* Takes a string in quotes of either kind. With `decodes`, its escapes become bytes. */
bool simh_take_string(const char **cursor, bool decodes, SimhWord *word, Error *error);

/* Takes any words such as -e or -rq. */
SimhSwitches simh_take_switches(const char **cursor);

/* Takes digits of that radix. False, with the cursor unmoved, for none or for over 64 bits. */
bool simh_take_number(const char **cursor, uint32_t radix, uint64_t *value);

/* Takes a count in decimal, such as 20000, 20k or 1M. False for none, or for over 32 bits of
 * digits. */
bool simh_take_count(const char **cursor, uint64_t *count);

/* As simh_take_number(), for a whole word. */
bool simh_parse_number(const char *text, uint32_t radix, uint64_t *value);

/* Whether `word` is the start of `name`, in any letter case. */
bool simh_abbreviates(const char *word, const char *name);

/* The length of the text before the first of `ends` that stands outside quotes. */
size_t simh_unquoted_span(const char *text, const char *ends);

#endif
