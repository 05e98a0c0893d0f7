/* A wrong string gives plausible answers. So what could be read in two ways is refused, or the
 * remarks say which way was taken. */
#include "emu/lab/page_list.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/lab/allocate.h"
#include "emu/lab/list_forms.h"

enum {
    HEADINGS_QUOTED = 5,
    ADDRESS_DIGITS = 8, /* traces pad their addresses with zeros to this many */
    FEWEST_RUN_TOGETHER = 3,
};

void add_entry(ListScan *scan, ListWord word, uint32_t line, AccessMark mark)
{
    APPEND(scan->entries, scan->entry_count, (ListEntry){word, line, mark});
}

void pass_over(ListScan *scan, uint32_t line)
{
    scan->last_heading = line;
    if (scan->heading_count++ < HEADINGS_QUOTED) {
        add_text(scan->remarks, "Line %u is taken for a heading: %.*s", line + 1,
                 SHOW_WORD(scan->lines[line]));
    }
}

ScanResult refuse_line(const ListScan *scan, uint32_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = format_text_from(format, arguments);
    va_end(arguments);
    fail(scan->error, "%s:%u: %s", scan->source, line + 1, cause);
    free(cause);
    return SCAN_REFUSED;
}

ScanResult refuse_word(const ListScan *scan, uint32_t line, ListWord word)
{
    if (scan->format->page_size != 0) {
        return refuse_line(scan, line,
                           "\"%.*s\" is not an address; write each with at most an R or W beside "
                           "it, and # before a remark, or pick a table's column with --column",
                           SHOW_WORD(word));
    }
    return refuse_line(scan, line,
                       "\"%.*s\" is not a page; write whole numbers from 0 up, or else letters, "
                       "with blanks or commas between them, and # before a remark, or pick a "
                       "table's column with --column",
                       SHOW_WORD(word));
}

/* Books print a string of one-digit pages with nothing between them. One page alone is no string.
 */
static void part_digits(ListScan *scan)
{
    const ListEntry whole = scan->entries[0];
    ListWord word = whole.word;
    word.length -= word.start[word.length - 1] == '.';
    if (scan->entry_count != 1 || whole.mark != MARK_NONE || word.length < FEWEST_RUN_TOGETHER ||
        !word_consists_of(word, DIGITS)) {
        return;
    }
    scan->entries[0].word.length = 1;
    for (uint32_t i = 1; i < word.length; i++) {
        add_entry(scan, (ListWord){word.start + i, 1}, whole.line, MARK_NONE);
    }
    add_text(scan->remarks, "The list is one run of digits, so each digit is taken for a page.");
}

/* The first word that suggests hexadecimal with no 0x: one with a letter, or failing that one that
 * is padded like an address. NULL if there is none. */
static const ListEntry *find_hexadecimal(const ListScan *scan)
{
    const ListEntry *padded = NULL;
    for (size_t i = 0; i < scan->entry_count; i++) {
        const ListWord word = scan->entries[i].word;
        if (!word_consists_of(word, DIGITS)) {
            if (word_consists_of(word, DIGITS "abcdefABCDEF")) {
                return &scan->entries[i];
            }
        } else if (padded == NULL && word.length >= ADDRESS_DIGITS && *word.start == '0') {
            padded = &scan->entries[i];
        }
    }
    return padded;
}

/* Returns the radix of the numbers that have no 0x, or 0 with the error set. */
static uint32_t choose_radix(ListScan *scan)
{
    const ListFormat *format = scan->format;
    if (scan->has_addresses && format->page_size == 0) {
        fail(scan->error, "%s: it holds addresses; give the size of a page, as in --page-size 4096",
             scan->source);
        return 0;
    }
    if (scan->is_hexadecimal || format->radix != 0) {
        return scan->is_hexadecimal ? 16 : format->radix;
    }
    const ListEntry *sign = scan->has_letters ? NULL : find_hexadecimal(scan);
    if (sign == NULL) {
        return 10;
    }
    if (format->page_size == 0) {
        refuse_line(scan, sign->line,
                    "\"%.*s\" is not a page in plain decimal; for addresses give --page-size, as "
                    "in --page-size 4096, and for page numbers --radix 16 or --radix 10",
                    SHOW_WORD(sign->word));
        return 0;
    }
    add_text(scan->remarks, "Line %u has %.*s, so the addresses are read as hexadecimal.",
             sign->line + 1, SHOW_WORD(sign->word));
    return 16;
}

static void remark_on_numbers(const ListScan *scan, const PageList *list, bool guessed_decimal)
{
    enum { LARGE_PAGE = 1000, HUGE_PAGE = 65536 };
    const uint64_t page_size = scan->format->page_size;
    if (page_size != 0) {
        add_text(scan->remarks, "A page is an address divided by %" PRIu64 ".%s", page_size,
                 guessed_decimal ? " Addresses without 0x are read as decimal; --radix 16 reads "
                                   "them as hexadecimal."
                                 : "");
        return;
    }
    uint64_t largest = 0;
    for (uint32_t i = 0; i < list->pages.count; i++) {
        largest = list->pages.keys[i] > largest ? list->pages.keys[i] : largest;
    }
    if (largest >= (list->pages.count == scan->entry_count ? LARGE_PAGE : HUGE_PAGE)) {
        add_text(scan->remarks, "Each number is taken for one page. If they are addresses, give "
                                "--page-size; if each digit is a page, put blanks between them.");
    }
}

static bool number_pages(ListScan *scan, PageList *list, uint32_t radix)
{
    References *references = &list->references;
    const uint64_t page_size = scan->format->page_size != 0 ? scan->format->page_size : 1;
    bool has_bare_number = false;
    references->pages = allocate(scan->entry_count, sizeof *references->pages);
    for (size_t i = 0; i < scan->entry_count; i++) {
        const ListEntry *entry = &scan->entries[i];
        const ListWord word = entry->word;
        uint64_t number = (uint64_t)toupper((unsigned char)*word.start);
        if (scan->has_letters ? !is_letter(word) : !read_list_number(word, radix, &number)) {
            refuse_word(scan, entry->line, word);
            return false;
        }
        has_bare_number |= word.length < 2 || tolower((unsigned char)word.start[1]) != 'x';
        references->pages[references->count++] = number_of(&list->pages, number / page_size);
        if (entry->mark != MARK_NONE && references->writes == NULL) {
            references->writes = allocate(scan->entry_count, sizeof *references->writes);
        }
        if (entry->mark == MARK_WRITE) {
            references->writes[i] = true;
        }
    }
    references->distinct = list->pages.count;
    list->has_letters = scan->has_letters;
    list->is_hexadecimal = radix == 16 || (page_size != 1 && !has_bare_number);
    remark_on_numbers(scan, list, has_bare_number && radix == 10 && scan->format->radix == 0);
    return true;
}

static bool read_list(ListScan *scan, PageList *list)
{
    ScanResult result = scan_lackey(scan);
    result = result == SCAN_OTHER_FORM ? scan_table(scan) : result;
    result = result == SCAN_OTHER_FORM ? scan_running_text(scan) : result;
    if (result == SCAN_REFUSED) {
        return false;
    }
    if (scan->entry_count == 0) {
        return fail(scan->error, "%s: there are no pages in it; write them as in 1 2 3 1 2",
                    scan->source);
    }
    if (scan->heading_count > HEADINGS_QUOTED) {
        add_text(scan->remarks, "In all, %u lines are taken for headings, the last being line %u.",
                 scan->heading_count, scan->last_heading + 1);
    }
    if (scan->format->page_size != 0 || scan->format->radix != 0) {
        scan->has_letters = false;
    } else if (!scan->has_addresses && scan->format->column == NULL) {
        part_digits(scan);
    }
    const uint32_t radix = choose_radix(scan);
    return radix != 0 && number_pages(scan, list, radix);
}

bool page_list_parse(PageList *list, char *text, const char *source, const ListFormat *format,
                     Error *error)
{
    ListScan scan = {.format = format, .source = source, .error = error, .remarks = &list->remarks};
    narrow_digits(text);
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        APPEND(scan.lines, scan.line_count, (ListWord){text, (uint32_t)length});
        text += length + (text[length] == '\n');
    }
    const bool read = read_list(&scan, list);
    for (size_t i = 0; i < list->remarks.count; i++) {
        make_printable(list->remarks.items[i]);
    }
    free(scan.lines);
    free(scan.entries);
    return read;
}

void page_list_release(PageList *list)
{
    free(list->references.pages);
    free(list->references.writes);
    numbering_release(&list->pages);
    texts_release(&list->remarks);
    *list = (PageList){0};
}

void page_list_name(const PageList *list, uint32_t page, char name[PAGE_NAME_SIZE])
{
    const uint64_t key = list->pages.keys[page];
    if (list->has_letters) {
        snprintf(name, PAGE_NAME_SIZE, "%c", (char)key);
    } else {
        snprintf(name, PAGE_NAME_SIZE, list->is_hexadecimal ? "0x%" PRIx64 : "%" PRIu64, key);
    }
}
