/* A string of page references as a person types or saves one. doc/lab.md lists the forms. */
#ifndef EMU_LAB_PAGE_LIST_H
#define EMU_LAB_PAGE_LIST_H

#include "emu/lab/references.h"
#include "emu/lab/report.h"

/* Starts as all zeros. */
typedef struct PageList {
    References references;
    Numbering pages;  /* the keys are the pages as they were written */
    bool has_letters; /* in place of numbers */
    Texts remarks;    /* on what was passed over */
} PageList;

/* Cuts up `text`. `source` names it in errors. `column` is the heading or the number, from 1, of
 * the column to take from a table; or NULL. Release the list either way. */
bool page_list_parse(PageList *list, char *text, const char *source, const char *column,
                     Error *error);

void page_list_release(PageList *list);

enum { PAGE_NAME_SIZE = 24 };

void page_list_name(const PageList *list, uint32_t page, char name[PAGE_NAME_SIZE]);

#endif
