/* Running text: any number of pages to a line, perhaps with marks, below any lines of words. */
#include <ctype.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/lab/list_forms.h"

typedef struct RunningText {
    ListScan *scan;
    /* Of the lines with pages: how many, and the most and the fewest pages that one has. */
    size_t rows;
    size_t widest;
    size_t narrowest;
    /* How many rows in succession have two pages or more and start one higher than the last. */
    size_t numbered_rows;
    uint64_t row_number;
    const char *last_end;  /* of the latest page */
    uint32_t grouped_line; /* from 1: the first with something like 1,024 */
    bool has_ungrouped;    /* a number stands on its own somewhere */
    bool has_list_comma;   /* a comma that cannot be one of thousands */
} RunningText;

/* What the words of a line could be. */
typedef struct Census {
    size_t pages;
    size_t marks;
    size_t others;
    size_t figures; /* pages with a digit in them, unlike "face" */
    bool starts_with_page;
} Census;

static bool has_digit(ListWord word)
{
    for (uint32_t i = 0; i < word.length; i++) {
        if (isdigit((unsigned char)word.start[i])) {
            return true;
        }
    }
    return false;
}

static Census take_census(ListWord text, bool of_letters)
{
    Census census = {0};
    for (ListWord word; take_word(&text, &word);) {
        const bool is_page = of_letters
                                 ? is_letter(word)
                                 : is_numeral(word) || take_attached_mark(&word) != MARK_NONE;
        const bool is_mark = !is_page && mark_of(word) != MARK_NONE;
        census.starts_with_page |= is_page && census.pages + census.others == 0;
        census.pages += is_page;
        census.figures += is_page && (of_letters || has_digit(word));
        census.marks += is_mark;
        census.others += !is_page && !is_mark;
    }
    return census;
}

/* Whether more of the words are single letters than are numbers. An R beside a number is a mark. */
static bool prefers_letters(const ListScan *scan)
{
    size_t letter_count = 0;
    size_t number_count = 0;
    for (uint32_t line = 0; line < scan->line_count; line++) {
        const ListWord text = without_remark(scan->lines[line]);
        const Census letters = take_census(text, true);
        const Census numbers = letters.others != 0 ? take_census(text, false) : (Census){0};
        number_count += numbers.figures;
        if (letters.pages >= letters.others && letters.pages > numbers.marks) {
            letter_count += letters.pages;
        }
    }
    return letter_count > number_count;
}

/* The length of a comma at `text`, or of a space or apostrophe that some countries put between
 * thousands; else 0. */
static size_t group_mark_length(const char *text)
{
    static const char *const marks[] = {",", "'", "\u00a0", "\u202f", "\u2009", "\u2019"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (strncmp(text, marks[i], strlen(marks[i])) == 0) {
            return strlen(marks[i]);
        }
    }
    return 0;
}

/* Whether such a mark stands at `text`, with a digit on each side. */
static bool is_group_mark(const char *text)
{
    const size_t length = group_mark_length(text);
    return length != 0 && isdigit((unsigned char)text[-1]) && isdigit((unsigned char)text[length]);
}

static void note_commas(RunningText *reader, uint32_t line, ListWord word)
{
    const size_t offset = (size_t)(word.start - reader->scan->lines[line].start);
    const char *end = word.start + word.length;
    const bool follows = reader->last_end != NULL && is_group_mark(reader->last_end) &&
                         reader->last_end + group_mark_length(reader->last_end) == word.start;
    const bool leads = is_group_mark(end);
    reader->last_end = end;
    const bool is_quoted = offset != 0 && word.start[-1] == '"';
    reader->has_list_comma |= (follows && word.length != 3) || (leads && word.length > 3);
    reader->has_ungrouped |= (!follows && !leads) || (is_quoted && leads && reader->rows > 0);
    if (follows && reader->grouped_line == 0) {
        reader->grouped_line = line + 1;
    }
}

static void note_row(RunningText *reader, const ListEntry *first, size_t width)
{
    uint64_t number;
    const bool is_numbered = width > 1 && read_list_number(first->word, 10, &number);
    if (is_numbered) {
        reader->numbered_rows = number == reader->row_number + 1 ? reader->numbered_rows + 1 : 1;
        reader->row_number = number;
    } else {
        reader->numbered_rows = 0;
    }
    reader->widest = width > reader->widest ? width : reader->widest;
    reader->narrowest = reader->rows == 0 || width < reader->narrowest ? width : reader->narrowest;
    reader->rows++;
}

/* A mark that is a word of its own goes before every page of its line, or after every one. */
static ScanResult add_pages(RunningText *reader, uint32_t line, ListWord text, Census census)
{
    ListScan *scan = reader->scan;
    const size_t before = scan->entry_count;
    for (ListWord word; take_word(&text, &word);) {
        AccessMark mark = MARK_NONE;
        ListWord other;
        if (census.marks != 0 && census.marks == census.pages && census.others == 0) {
            take_word(&text, &other);
            const bool mark_leads = mark_of(word) != MARK_NONE;
            mark = mark_of(mark_leads ? word : other);
            word = mark_leads ? other : word;
            if (mark == MARK_NONE) {
                return refuse_line(scan, line, "give each page its own R or W, as in 7 R 0 W");
            }
        } else if (!scan->has_letters) {
            mark = take_attached_mark(&word);
        }
        if (scan->has_letters ? !is_letter(word) : !is_numeral(word)) {
            return refuse_word(scan, line, word);
        }
        note_commas(reader, line, word);
        add_entry(scan, word, line, mark);
    }
    note_row(reader, &scan->entries[before], scan->entry_count - before);
    return SCAN_DONE;
}

static bool mentions(ListWord text, const char *part)
{
    const uint32_t length = (uint32_t)strlen(part);
    for (uint32_t at = 0; at + length <= text.length; at++) {
        if (word_among((ListWord){text.start + at, length}, part)) {
            return true;
        }
    }
    return false;
}

static bool names_pages(ListWord word)
{
    return word_among(word, PAGE_HEADINGS "|" REFERENCE_HEADINGS "|" ADDRESS_HEADINGS);
}

/* Finds the pages of "Reference string: 1 2 3" or "pages,1,2,3". False for any other line. */
static bool find_labelled_pages(const ListScan *scan, ListWord text, ListWord *pages)
{
    enum { FEWEST_RUN_TOGETHER = 5 };
    uint32_t start = text.length;
    while (start > 0 && text.start[start - 1] != ':' && text.start[start - 1] != '=') {
        start--;
    }
    *pages = (ListWord){text.start + start, text.length - start};
    ListWord label = {text.start, start};
    if (start == 0 && !(take_word(pages, &label) && names_pages(label))) {
        return false;
    }
    const Census census = take_census(*pages, scan->has_letters);
    const bool of_references = mentions(label, "ref");
    if (census.pages == 1 && census.others == 0) {
        return of_references && pages->length > FEWEST_RUN_TOGETHER;
    }
    const bool counts_frames = mentions(text, "frame") && census.pages < 5 && !of_references;
    const bool label_is_data = start != 0 && isdigit((unsigned char)*label.start) &&
                               is_numeral((ListWord){label.start, label.length - 1});
    return census.starts_with_page && census.figures >= 2 && !counts_frames && !label_is_data;
}

/* Whether the last heading says outright that pages come next, so that no more headings can. */
static bool pages_are_announced(const ListScan *scan)
{
    return scan->heading_count != 0 && names_pages(scan->lines[scan->last_heading]);
}

static bool could_be_data(ListWord text, Census census)
{
    ListWord first;
    take_word(&text, &first);
    const bool starts_like_number = strchr(DIGITS "+-.", *first.start) != NULL ||
                                    (is_numeral(first) && has_digit(first) && first.length > 2);
    return starts_like_number || (census.others == 0 && census.pages != 0) ||
           (census.marks != 0 && census.figures != 0) ||
           (census.figures > 2 && census.figures > census.others);
}

static ScanResult read_line(RunningText *reader, uint32_t line)
{
    ListScan *scan = reader->scan;
    const ListWord text = without_remark(scan->lines[line]);
    const Census census = take_census(text, scan->has_letters);
    const bool is_rule = text.length >= 3 && word_consists_of(text, "-=+:| \t");
    if (census.pages + census.marks + census.others == 0 || is_rule) {
        return SCAN_DONE;
    }
    ListWord pages;
    if (reader->rows == 0 && find_labelled_pages(scan, text, &pages)) {
        return add_pages(reader, line, pages, take_census(pages, scan->has_letters));
    }
    if (reader->rows != 0 || could_be_data(text, census) || pages_are_announced(scan)) {
        return add_pages(reader, line, text, census);
    }
    pass_over(scan, line);
    return SCAN_DONE;
}

static bool looks_like_table(const RunningText *reader, bool is_grid)
{
    const ListScan *scan = reader->scan;
    /* pandas may write a row of column numbers above the numbered rows. */
    if (reader->numbered_rows > 2 && reader->numbered_rows + 1 >= reader->rows) {
        return true;
    }
    const bool is_narrow = is_grid && reader->widest == 2 && reader->rows > 2;
    if (is_narrow && (scan->heading_count != 0 || scan->format->page_size != 0)) {
        return true;
    }
    if (!is_grid || scan->heading_count == 0) {
        return false;
    }
    const Census heading = take_census(scan->lines[scan->last_heading], scan->has_letters);
    return heading.figures == 0 && heading.pages + heading.marks + heading.others == reader->widest;
}

static ScanResult check_whole(const RunningText *reader)
{
    ListScan *scan = reader->scan;
    if (reader->grouped_line != 0 && reader->has_ungrouped && !reader->has_list_comma) {
        return refuse_line(
            scan, reader->grouped_line - 1,
            "the commas or spaces may part pages or thousands; put a blank after each, or "
            "write 1024 for 1,024");
    }
    const bool is_grid =
        reader->rows > 1 && reader->widest > 1 && reader->widest == reader->narrowest;
    if (looks_like_table(reader, is_grid)) {
        fail(scan->error,
             "%s: it looks like a table; pick the pages with --column, or put them on one line",
             scan->source);
        return SCAN_REFUSED;
    }
    if (is_grid) {
        add_text(
            scan->remarks,
            "Its %zu lines of %zu pages are read one after another; --column takes one column.",
            reader->rows, reader->widest);
    }
    return SCAN_DONE;
}

ScanResult scan_running_text(ListScan *scan)
{
    RunningText reader = {.scan = scan};
    scan->has_letters =
        scan->format->page_size == 0 && scan->format->radix == 0 && prefers_letters(scan);
    for (uint32_t line = 0; line < scan->line_count; line++) {
        if (read_line(&reader, line) == SCAN_REFUSED) {
            return SCAN_REFUSED;
        }
    }
    return check_whole(&reader);
}
