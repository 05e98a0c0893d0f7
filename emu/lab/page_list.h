/* A string of page references as a person types or saves one. doc/lab.md lists the forms. */
#ifndef EMU_LAB_PAGE_LIST_H
#define EMU_LAB_PAGE_LIST_H

#include "emu/lab/references.h"
#include "emu/lab/report.h"

/* What the user says of a list. All zeros leaves everything to be seen from the list itself. */
typedef struct ListFormat {
    const char *column; /* the heading or the number, from 1, of a table's column */
    uint64_t page_size; /* if given, the list holds addresses */
    uint32_t radix;     /* 10 or 16, of numbers without 0x */
} ListFormat;

/* Starts as all zeros. */
typedef struct PageList {
    References references;
    Numbering pages;     /* the keys are the pages' own numbers, or letters */
    bool has_letters;    /* in place of numbers */
    bool is_hexadecimal; /* the pages are to be shown so */
    Texts remarks;       /* on what was passed over, and on each choice that was made */
} PageList;

/* Reads `text`, which it may change. `source` names it in errors. Release the list either way. */
bool page_list_parse(PageList *list, char *text, const char *source, const ListFormat *format,
                     Error *error);

/* Frees what the list holds, and leaves it all zeros. */
void page_list_release(PageList *list);

enum { PAGE_NAME_SIZE = 24 };

/* Writes one of `references.pages` as the user knows it. */
void page_list_name(const PageList *list, uint32_t page, char name[PAGE_NAME_SIZE]);

#endif
