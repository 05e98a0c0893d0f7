/* Whatever could be read in two ways is refused, since a wrong string gives plausible answers. */
#include "emu/lab/page_list.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"

#define DIGITS "0123456789"
#define NO_COLUMN SIZE_MAX

enum { MOST_REMARKS = 5, SHOWN = 40 };

typedef struct Reader {
    PageList *list;
    const char *source;
    const char *wanted; /* --column */
    Error *error;
    size_t line_number;
    char *heading; /* the latest line of words above the pages */
    size_t column; /* NO_COLUMN unless the pages are one column of a table */
    char delimiter;
    /* Of the lines with pages: how many, and the most and the fewest pages that one has. */
    size_t rows;
    size_t widest;
    size_t narrowest;
    size_t grouped_line; /* the first with something like 1,024 */
    bool has_ungrouped;  /* a number stands on its own somewhere */
    bool has_list_comma; /* a comma that cannot be one of thousands */
} Reader;

/* The length of what parts two pages at `text`, or 0. */
static size_t separator_length(const char *text)
{
    static const char *const long_ones[] = {
        "->",     "=>",     "\u2192", "\u00a0", "\u202f", "\u2009", "\u200b", "\u3000", "\uff0c",
        "\u3001", "\uff1b", "\u2018", "\u2019", "\u201c", "\u201d", "\u27e8", "\u27e9"};
    if (isalnum((unsigned char)*text)) {
        return 0;
    }
    for (size_t i = 0; i < COUNT_OF(long_ones); i++) {
        if (strncmp(text, long_ones[i], strlen(long_ones[i])) == 0) {
            return strlen(long_ones[i]);
        }
    }
    return *text != '\0' && strchr(" \t\f\v,;|\"'()[]{}<>`", *text) != NULL;
}

/* Ends a line at its remark. What a spreadsheet leaves for an error is none, and must be seen. */
static void cut_remark(char *line)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    char *mark = line + strcspn(line, "#");
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        if (strncmp(mark, errors[i], strlen(errors[i])) == 0) {
            return;
        }
    }
    *mark = '\0';
}

/* East Asian keyboards type the digits U+FF10 to U+FF19. */
static void narrow_digits(char *text)
{
    char *to = text;
    for (const unsigned char *from = (unsigned char *)text; *from != '\0';) {
        const bool is_wide =
            from[0] == 0xEF && from[1] == 0xBC && from[2] >= 0x90 && from[2] <= 0x99;
        *to++ = (char)(is_wide ? '0' + from[2] - 0x90 : *from);
        from += is_wide ? 3 : 1;
    }
    *to = '\0';
}

/* Finds the next word, and returns its length: 0 at the end. */
static size_t find_word(const char **cursor)
{
    while (separator_length(*cursor) != 0) {
        *cursor += separator_length(*cursor);
    }
    size_t length = 0;
    while ((*cursor)[length] != '\0' && separator_length(*cursor + length) == 0) {
        length++;
    }
    return length;
}

/* A full stop may follow, and so may the ".0" that a spreadsheet adds. */
static bool read_page(const Reader *reader, const char *word, size_t length, uint64_t *page)
{
    const char *rest = word + 1;
    if (reader->list->has_letters) {
        *page = (uint64_t)toupper((unsigned char)*word);
        return isalpha((unsigned char)*word) && (length == 1 || (length == 2 && *rest == '.'));
    }
    char *end;
    errno = 0;
    *page = strtoull(word, &end, strncasecmp(word, "0x", 2) == 0 ? 16 : 10);
    const size_t zeros = *end == '.' ? strspn(end + 1, "0") : 0;
    rest = *end == '.' && zeros != 3 ? end + 1 + zeros : end;
    return isdigit((unsigned char)*word) && errno == 0 && rest == word + length;
}

typedef struct Census {
    size_t pages;
    size_t others;
    bool starts_with_page;
} Census;

static Census take_census(const Reader *reader, const char *text)
{
    Census census = {0};
    uint64_t page;
    for (size_t length; (length = find_word(&text)) != 0; text += length) {
        const bool is_page = read_page(reader, text, length, &page);
        census.starts_with_page |= is_page && census.pages + census.others == 0;
        census.pages += is_page;
        census.others += !is_page;
    }
    return census;
}

static void note_commas(Reader *reader, const char *line, const char *word, size_t length)
{
    const bool follows = word - line >= 2 && word[-1] == ',' && isdigit((unsigned char)word[-2]);
    const bool leads = word[length] == ',' && isdigit((unsigned char)word[length + 1]);
    const bool is_quoted = word > line && word[-1] == '"';
    reader->has_list_comma |= (follows && length != 3) || (leads && length > 3);
    reader->has_ungrouped |= (!follows && !leads) || (is_quoted && leads && reader->rows > 0);
    if (follows && reader->grouped_line == 0) {
        reader->grouped_line = reader->line_number;
    }
}

static bool add_pages(Reader *reader, const char *line)
{
    References *references = &reader->list->references;
    const size_t before = references->count;
    const char *word = line;
    for (size_t length; (length = find_word(&word)) != 0; word += length) {
        uint64_t page;
        if (!read_page(reader, word, length, &page)) {
            return fail(reader->error,
                        "%s:%zu: \"%.*s\" is not a page; write whole numbers from 0 up, or else "
                        "letters, with blanks or commas between them, and # before a remark",
                        reader->source, reader->line_number, length < SHOWN ? (int)length : SHOWN,
                        word);
        }
        note_commas(reader, line, word, length);
        APPEND(references->pages, references->count, number_of(&reader->list->pages, page));
    }
    const size_t added = references->count - before;
    reader->widest = added > reader->widest ? added : reader->widest;
    reader->narrowest = reader->rows == 0 || added < reader->narrowest ? added : reader->narrowest;
    reader->rows++;
    return true;
}

/* Tables */

static char delimiter_of(const char *line)
{
    for (const char *candidate = "\t;,|"; *candidate != '\0'; candidate++) {
        if (strchr(line, *candidate) != NULL) {
            return *candidate;
        }
    }
    return ' ';
}

/* A copy of a field without its quotes and margins, for free(); NULL past the last. */
static char *copy_field(const char *line, char delimiter, size_t index)
{
    for (size_t i = 0;; i++) {
        line += strspn(line, " ");
        size_t length = 0;
        for (bool quoted = false; line[length] != '\0' && (quoted || line[length] != delimiter);) {
            quoted ^= line[length++] == '"';
        }
        if (i == index) {
            const size_t margin = strspn(line, "\" ");
            while (length > margin && strchr("\" ", line[length - 1]) != NULL) {
                length--;
            }
            return format_text("%.*s", length > margin ? (int)(length - margin) : 0, line + margin);
        }
        if (line[length] == '\0') {
            return NULL;
        }
        line += length + 1;
    }
}

static bool names_pages(const char *text)
{
    static const char *const names[] = {"page",      "pages",      "page number", "page_number",
                                        "reference", "references", "vpn"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcasecmp(text, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* The column that was asked for, or else the one of several that is headed like pages. */
static size_t find_column(const Reader *reader, const char *heading)
{
    const char delimiter = delimiter_of(heading);
    size_t found = NO_COLUMN;
    size_t index = 0;
    for (char *field; (field = copy_field(heading, delimiter, index)) != NULL; index++) {
        const bool matches =
            reader->wanted != NULL ? strcasecmp(field, reader->wanted) == 0 : names_pages(field);
        found = matches && found == NO_COLUMN ? index : found;
        free(field);
    }
    return reader->wanted != NULL || (index > 1 && delimiter != ' ') ? found : NO_COLUMN;
}

static char *column_of(const Reader *reader, const char *line)
{
    const char delimiter = reader->delimiter != '\0' ? reader->delimiter : delimiter_of(line);
    char *field = copy_field(line, delimiter, reader->column);
    return field != NULL ? field : format_text("%s", "");
}

static bool add_cell(Reader *reader, const char *line)
{
    char *cell = column_of(reader, line);
    const bool added =
        take_census(reader, cell).pages == 1 || take_census(reader, cell).others != 0
            ? add_pages(reader, cell)
            : fail(reader->error, "%s:%zu: column %zu must hold one page, not \"%.*s\"",
                   reader->source, reader->line_number, reader->column + 1, SHOWN, cell);
    free(cell);
    return added;
}

/* Lines */

/* Whether the heading says outright that pages come next, so that no more headings can. */
static bool announces_pages(const char *heading)
{
    char *first = heading != NULL ? copy_field(heading, delimiter_of(heading), 0) : NULL;
    const bool announces = first != NULL && names_pages(first) && strchr(heading, ' ') == NULL;
    free(first);
    return announces;
}

static void pass_over(Reader *reader, char *line)
{
    reader->heading = line;
    const size_t column = find_column(reader, line);
    if (column != NO_COLUMN) {
        reader->column = column;
        reader->delimiter = delimiter_of(line);
    }
    if (reader->list->remarks.count < MOST_REMARKS) {
        add_text(&reader->list->remarks, "Line %zu is taken for a heading.", reader->line_number);
    }
}

/* The pages of "Reference string: 1 2 3" or "pages,1,2,3"; NULL if the line is not like that. */
static const char *after_label(const Reader *reader, const char *line)
{
    const char *rest = line + strlen(line);
    while (rest > line && rest[-1] != ':' && rest[-1] != '=') {
        rest--;
    }
    if (rest == line) {
        const size_t length = find_word(&rest);
        char *first = format_text("%.*s", (int)length, rest);
        rest = names_pages(first) ? rest + length : "";
        free(first);
    }
    const Census census = take_census(reader, rest);
    const char *frames = strcasestr(line, "frame");
    const bool counts_frames = frames != NULL && census.pages < 5 && !strcasestr(line, "ref");
    return census.starts_with_page && census.pages >= 2 && !counts_frames ? rest : NULL;
}

static bool read_line(Reader *reader, char *line)
{
    cut_remark(line);
    const Census census = take_census(reader, line);
    if (census.pages + census.others == 0) {
        return true;
    }
    if (reader->column != NO_COLUMN) {
        char *cell = column_of(reader, line);
        const bool is_heading =
            reader->rows == 0 && reader->delimiter == '\0' && take_census(reader, cell).pages == 0;
        free(cell);
        if (!is_heading) {
            return add_cell(reader, line);
        }
    } else if (reader->wanted == NULL) {
        const char *pages = after_label(reader, line);
        if (reader->rows == 0 && pages != NULL) {
            return add_pages(reader, pages);
        }
        const char *start = line;
        const bool is_numeric = find_word(&start) != 0 && strchr(DIGITS "+-.", *start) != NULL;
        const bool is_mostly_pages = census.pages > 2 && census.pages > census.others;
        if (reader->rows != 0 || is_numeric || is_mostly_pages || census.others == 0 ||
            announces_pages(reader->heading)) {
            return add_pages(reader, line);
        }
    }
    pass_over(reader, line);
    return true;
}

static bool check_whole(const Reader *reader)
{
    if (reader->wanted != NULL && reader->column == NO_COLUMN) {
        return fail(reader->error, "%s: no column is headed \"%s\"; give its number, from 1",
                    reader->source, reader->wanted);
    }
    if (reader->rows == 0) {
        return fail(reader->error, "%s: there are no pages in it; write them as in 1 2 3 1 2",
                    reader->source);
    }
    if (reader->grouped_line != 0 && reader->has_ungrouped && !reader->has_list_comma) {
        return fail(reader->error,
                    "%s:%zu: the commas may part pages or thousands; put a blank after each, or "
                    "write 1024 for 1,024",
                    reader->source, reader->grouped_line);
    }
    const bool is_grid =
        reader->rows > 1 && reader->widest > 1 && reader->widest == reader->narrowest;
    if (is_grid && reader->heading != NULL &&
        (take_census(reader, reader->heading).others == reader->widest ||
         (reader->widest == 2 && reader->rows > 2))) {
        return fail(reader->error,
                    "%s: it looks like a table; pick the pages with --column, or put # before the "
                    "heading to read it row by row",
                    reader->source);
    }
    if (is_grid) {
        add_text(
            &reader->list->remarks,
            "Its %zu lines of %zu pages are read one after another; --column takes one column.",
            reader->rows, reader->widest);
    }
    return true;
}

/* Whether more of the words are single letters than are numbers. */
static bool prefers_letters(Reader *reader, const char *text)
{
    size_t counts[2] = {0};
    char *copy = format_text("%s", text);
    for (char *rest = copy; rest != NULL;) {
        char *line = strsep(&rest, "\n");
        cut_remark(line);
        for (size_t letters = 0; letters < 2; letters++) {
            reader->list->has_letters = letters;
            const Census census = take_census(reader, line);
            counts[letters] += letters && census.others > census.pages ? 0 : census.pages;
        }
    }
    free(copy);
    return counts[true] > counts[false] && (counts[false] == 0 || reader->wanted == NULL);
}

bool page_list_parse(PageList *list, char *text, const char *source, const char *column,
                     Error *error)
{
    Reader reader = {
        .list = list, .source = source, .wanted = column, .error = error, .column = NO_COLUMN};
    if (column != NULL && column[strspn(column, DIGITS)] == '\0') {
        reader.column = strtoul(column, NULL, 10) - 1;
    }
    narrow_digits(text);
    list->has_letters = prefers_letters(&reader, text);
    while (text != NULL) {
        reader.line_number++;
        if (!read_line(&reader, strsep(&text, "\n"))) {
            return false;
        }
    }
    list->references.distinct = list->pages.count;
    return check_whole(&reader);
}

void page_list_release(PageList *list)
{
    free(list->references.pages);
    numbering_release(&list->pages);
    texts_release(&list->remarks);
    *list = (PageList){0};
}

void page_list_name(const PageList *list, uint32_t page, char name[PAGE_NAME_SIZE])
{
    if (list->has_letters) {
        snprintf(name, PAGE_NAME_SIZE, "%c", (char)list->pages.keys[page]);
    } else {
        snprintf(name, PAGE_NAME_SIZE, "%" PRIu64, list->pages.keys[page]);
    }
}
