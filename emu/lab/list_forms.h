/* The three forms that a list of pages can have: valgrind's trace, a table, and running text. Each
 * picks out the words that stand for references. page_list.c then turns those into pages. */
#ifndef EMU_LAB_LIST_FORMS_H
#define EMU_LAB_LIST_FORMS_H

#include "emu/lab/list_words.h"
#include "emu/lab/page_list.h"

typedef struct ListEntry {
    ListWord word;
    uint32_t line; /* from 0 */
    AccessMark mark;
} ListEntry;

typedef struct ListScan {
    const ListFormat *format;
    const char *source;
    Error *error;
    Texts *remarks;
    ListWord *lines; /* each is followed in memory by its line end and the next */
    uint32_t line_count;
    uint32_t heading_count;
    uint32_t last_heading;
    /* What the form finds. */
    ListEntry *entries;
    size_t entry_count;
    bool has_letters;   /* in place of numbers */
    bool has_addresses; /* the form says so */
    bool is_hexadecimal;
} ListScan;

typedef enum ScanResult { SCAN_OTHER_FORM, SCAN_DONE, SCAN_REFUSED } ScanResult;

/* Each leaves the scan as it was if it returns SCAN_OTHER_FORM, which the last never does. */
ScanResult scan_lackey(ListScan *scan);
ScanResult scan_table(ListScan *scan);
ScanResult scan_running_text(ListScan *scan);

/* Adds a reference. Lines count from 0, here and below. */
void add_entry(ListScan *scan, ListWord word, uint32_t line, AccessMark mark);

/* Notes, for the report, that a line is taken for a heading. */
void pass_over(ListScan *scan, uint32_t line);

/* Sets the error, with the file and the line before it, and returns SCAN_REFUSED. */
ScanResult refuse_line(const ListScan *scan, uint32_t line, const char *format, ...) PRINTS(3);

/* The same for a word that should have been a page. */
ScanResult refuse_word(const ListScan *scan, uint32_t line, ListWord word);

/* The headings of a column of pages, and of one of addresses, for word_among. */
#define PAGE_HEADINGS                                                                              \
    "page|pages|page number|page_number|page no|page no.|page #|page_id|virtual page|vpn"
#define REFERENCE_HEADINGS "reference|references"
#define ADDRESS_HEADINGS "address|addresses|addr|vaddr|va|virtual address|virtual_address"

#endif
