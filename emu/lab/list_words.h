/* The words of a list of pages: where each ends, and what it could be. */
#ifndef EMU_LAB_LIST_WORDS_H
#define EMU_LAB_LIST_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DIGITS "0123456789"

/* A part of the list's text. It does not end in a NUL. */
typedef struct ListWord {
    const char *start;
    uint32_t length;
} ListWord;

/* The arguments for "%.*s" that show the start of a word in a message. */
#define SHOW_WORD(word) (int)((word).length < 40 ? (word).length : 40), (word).start

typedef enum AccessMark { MARK_NONE, MARK_READ, MARK_WRITE } AccessMark;

/* All of a string. */
ListWord word_of(const char *text);

/* Takes the first word off `*rest`. False if there is none. */
bool take_word(ListWord *rest, ListWord *word);

/* Whether the word is one of `names`, which has a bar between each two. Case is ignored. */
bool word_among(ListWord word, const char *names);

/* The text up to its #, if it has one. A spreadsheet's error, such as #N/A, is no remark. */
ListWord without_remark(ListWord text);

/* Reads a whole number in `radix`, or in hexadecimal after 0x. A full stop may follow, and a
 * decimal may be written 7.0 or 7.000e+00. False for all else, and for one that is too large. */
bool read_list_number(ListWord word, uint32_t radix, uint64_t *number);

/* Whether the word is not empty and has only these characters. */
bool word_consists_of(ListWord word, const char *characters);

/* Whether it is a number in either radix, however large. */
bool is_numeral(ListWord word);

/* Whether it is one letter, with or without a full stop. */
bool is_letter(ListWord word);

/* What a word such as R, w, load or store says of an access. */
AccessMark mark_of(ListWord word);

/* Takes the R or W off a word such as 7w or R12, and returns what it says. */
AccessMark take_attached_mark(ListWord *word);

/* Turns the digits U+FF10 to U+FF19, which East Asian keyboards type, into ASCII in place. */
void narrow_digits(char *text);

#endif
