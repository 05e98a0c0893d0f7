/* A table with a reference in each row, as spreadsheets, pandas, R and Markdown write one. A list
 * is a table if --column says so, or if a heading names one of several columns as the pages. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/list_forms.h"

#define NONE UINT32_MAX
#define MARK_HEADINGS "mode|op|operation|access|type|kind|rw|r/w"
#define WRITE_HEADINGS "write|writes|is_write|written|dirty|modified"

enum { MOST_COLUMNS = 256, MOST_TITLE_LINES = 100 };

typedef struct TableRow {
    ListWord cells[MOST_COLUMNS];
    uint32_t count;
    uint32_t filled; /* the cells up to the last that is not empty */
    uint32_t last_line;
    bool is_unclosed; /* a quoted cell runs to the end of the text */
} TableRow;

typedef struct ListTable {
    ListScan *scan;
    char delimiter;        /* a blank stands for any run of blanks */
    uint32_t heading_line; /* or NONE */
    TableRow heading;
    uint32_t first_line; /* of the rows */
    uint32_t width;
    uint32_t shift; /* 1 if each row starts with an index that has no heading */
    uint32_t column;
} ListTable;

static char delimiter_of(ListWord line)
{
    for (const char *candidate = "\t;,|"; *candidate != '\0'; candidate++) {
        bool quoted = false;
        for (uint32_t i = 0; i < line.length; i++) {
            quoted ^= line.start[i] == '"';
            if (!quoted && line.start[i] == *candidate) {
                return *candidate;
            }
        }
    }
    return ' ';
}

static ListWord trimmed(ListWord text, const char *margin)
{
    while (text.length != 0 && strchr(margin, *text.start) != NULL) {
        text.start++;
        text.length--;
    }
    while (text.length != 0 && strchr(margin, text.start[text.length - 1]) != NULL) {
        text.length--;
    }
    return text;
}

/* The cells have no quotes, margins or Markdown emphasis. Those past MOST_COLUMNS are dropped. */
static void split(ListWord text, char delimiter, TableRow *row)
{
    text = trimmed(text, delimiter == '\t' ? " " : " \t");
    if (delimiter == '|' && text.length != 0 && *text.start == '|') {
        text = (ListWord){text.start + 1, text.length - 1};
    }
    row->count = row->filled = 0;
    for (uint32_t at = 0; at <= text.length && row->count < MOST_COLUMNS; at++) {
        const uint32_t start = at;
        for (bool quoted = false; at < text.length && (quoted || text.start[at] != delimiter);) {
            quoted ^= text.start[at++] == '"';
        }
        if (delimiter != ' ' || at != start) {
            const ListWord cell = trimmed((ListWord){text.start + start, at - start}, " \t\"'*`");
            row->cells[row->count++] = cell;
            row->filled = cell.length != 0 ? row->count : row->filled;
        }
    }
}

static bool has_open_quote(ListWord text)
{
    bool quoted = false;
    for (uint32_t i = 0; i < text.length; i++) {
        quoted ^= text.start[i] == '"';
    }
    return quoted;
}

/* A row goes on over the end of its line while a quoted cell does. */
static void read_row(const ListTable *table, uint32_t line, TableRow *row)
{
    const ListScan *scan = table->scan;
    ListWord text = scan->lines[line];
    row->last_line = line;
    const char *quote = memchr(text.start, '"', text.length);
    const bool has_quoted_cell =
        quote != NULL && (quote == text.start || quote[-1] == table->delimiter);
    row->is_unclosed = has_quoted_cell && has_open_quote(text);
    while (row->is_unclosed && row->last_line + 1 < scan->line_count) {
        const ListWord next = scan->lines[++row->last_line];
        text.length += 1 + next.length;
        row->is_unclosed ^= has_open_quote(next);
    }
    split(text, table->delimiter, row);
    if (row->count != table->width) {
        split(without_remark(text), table->delimiter, row);
    }
}

/* An empty row, a remark, or a rule such as Markdown's |---|--:|. */
static bool is_filler(ListWord line)
{
    line = without_remark(line);
    ListWord word;
    const bool is_rule = word_consists_of(line, "-=+:| \t") && line.length >= 3;
    return is_rule || !take_word(&line, &word);
}

static uint32_t next_row(const ListScan *scan, uint32_t line)
{
    while (line < scan->line_count && is_filler(scan->lines[line])) {
        line++;
    }
    return line;
}

/* The first cell that is among `names`, or NONE. */
static uint32_t find_cell(const TableRow *row, const char *names)
{
    for (uint32_t i = 0; i < row->count; i++) {
        if (row->cells[i].length != 0 && word_among(row->cells[i], names)) {
            return i;
        }
    }
    return NONE;
}

static uint32_t find_named_column(const ListTable *table)
{
    const ListFormat *format = table->scan->format;
    if (format->column != NULL) {
        return find_cell(&table->heading, format->column);
    }
    const char *const choices[] = {format->page_size != 0 ? ADDRESS_HEADINGS : PAGE_HEADINGS,
                                   PAGE_HEADINGS, ADDRESS_HEADINGS, REFERENCE_HEADINGS};
    uint32_t column = NONE;
    for (size_t i = 0; i < COUNT_OF(choices) && column == NONE; i++) {
        column = find_cell(&table->heading, choices[i]);
    }
    return column;
}

/* Whether the first two rows are numbered 0 and 1, or 1 and 2. */
static bool rows_are_numbered(const ListTable *table)
{
    uint64_t numbers[2];
    uint32_t line = table->first_line;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        TableRow row;
        if (line >= table->scan->line_count) {
            return false;
        }
        read_row(table, line, &row);
        if (row.filled != table->width || !read_list_number(row.cells[0], 10, &numbers[i])) {
            return false;
        }
        line = next_row(table->scan, row.last_line + 1);
    }
    return numbers[0] <= 1 && numbers[1] == numbers[0] + 1;
}

/* Sets the table up with `line` as its heading, and returns whether a row comes after it. */
static bool try_heading(ListTable *table, uint32_t line)
{
    const ListScan *scan = table->scan;
    table->heading_line = line;
    table->first_line = next_row(scan, line + 1);
    if (table->first_line >= scan->line_count) {
        return false;
    }
    table->delimiter = delimiter_of(scan->lines[line]);
    if (table->delimiter == ' ') {
        table->delimiter = delimiter_of(without_remark(scan->lines[table->first_line]));
    }
    split(scan->lines[line], table->delimiter, &table->heading);
    /* pandas and R print each row's index with no heading above it. */
    table->width = table->heading.count + 1;
    table->shift = rows_are_numbered(table);
    table->width = table->heading.count + table->shift;
    return true;
}

/* A sentence such as "The reference string" has a column's name in it, and so does "page,7,0". */
static bool heading_is_convincing(const ListTable *table)
{
    const TableRow *heading = &table->heading;
    if (heading->filled > 1 && is_numeral(heading->cells[heading->filled - 1]) &&
        isdigit((unsigned char)*heading->cells[heading->filled - 1].start)) {
        return false;
    }
    if (table->scan->format->column != NULL || table->shift != 0) {
        return true;
    }
    TableRow first;
    read_row(table, table->first_line, &first);
    if (table->delimiter == ' ') {
        return first.filled == table->width && table->width > 1 &&
               find_cell(heading, "time|step|index|pid|" MARK_HEADINGS "|" WRITE_HEADINGS) != NONE;
    }
    /* A title in a spreadsheet has empty cells after it. */
    return heading->filled > 1 || (heading->count > 1 && first.filled == 1) ||
           (table->delimiter == '|' && first.filled == 1);
}

static bool starts_remark(ListWord line)
{
    const bool heads_numbers = line.length > 1 && strchr(",;\t", line.start[1]) != NULL;
    return is_filler(line) && !(*line.start == '#' && heads_numbers);
}

static bool find_by_heading(ListTable *table)
{
    const ListScan *scan = table->scan;
    for (uint32_t line = 0; line < scan->line_count && line < MOST_TITLE_LINES; line++) {
        if (starts_remark(scan->lines[line]) || !try_heading(table, line)) {
            continue;
        }
        const uint32_t column = find_named_column(table);
        if (column != NONE && heading_is_convincing(table)) {
            table->column = column + table->shift;
            return true;
        }
    }
    return false;
}

/* With no names of its own, pandas heads the columns ",0,1". */
static bool is_numbered_heading(const TableRow *row)
{
    uint64_t number;
    for (uint32_t i = 1; i < row->count; i++) {
        if (!read_list_number(row->cells[i], 10, &number) || number != i - 1) {
            return false;
        }
    }
    return row->count > 1 && row->cells[0].length == 0;
}

/* The rows start with the first line that has anything like a page in the column. */
static void find_by_number(ListTable *table)
{
    const ListScan *scan = table->scan;
    TableRow row = {0};
    uint32_t line = next_row(scan, 0);
    table->heading_line = NONE;
    for (; line < scan->line_count; line = next_row(scan, line + 1)) {
        table->delimiter = delimiter_of(without_remark(scan->lines[line]));
        split(without_remark(scan->lines[line]), table->delimiter, &row);
        ListWord cell = table->column < row.count ? row.cells[table->column] : word_of("");
        take_attached_mark(&cell);
        const bool is_data = is_numeral(cell) || is_letter(cell) ||
                             (cell.length != 0 && strchr(DIGITS "+-.", *cell.start) != NULL);
        if (is_data && !is_numbered_heading(&row)) {
            break;
        }
        table->heading_line = line;
    }
    table->first_line = line;
    table->width = row.count;
    table->heading.count = table->heading.filled = table->shift = 0;
    if (table->heading_line != NONE) {
        split(scan->lines[table->heading_line], table->delimiter, &table->heading);
        table->shift = table->heading.count + 1 == table->width;
    }
}

static ListWord heading_of(const ListTable *table, uint32_t column)
{
    const uint32_t index = column - table->shift;
    return index < table->heading.count ? table->heading.cells[index] : word_of("");
}

static AccessMark mark_in(const ListTable *table, const TableRow *row, uint32_t column)
{
    const ListWord cell = column < row->count ? row->cells[column] : word_of("");
    if (!word_among(heading_of(table, column), WRITE_HEADINGS)) {
        return mark_of(cell);
    }
    if (word_among(cell, "1|1.0|true|yes|y|x")) {
        return MARK_WRITE;
    }
    return word_among(cell, "|0|0.0|false|no|n") ? MARK_READ : mark_of(cell);
}

/* The column that seems, by its heading or its first row, to tell writes from reads; or NONE. */
static uint32_t find_marks(const ListTable *table, const TableRow *first)
{
    for (uint32_t column = 0; column < table->width; column++) {
        if (column != table->column && mark_in(table, first, column) != MARK_NONE) {
            return column;
        }
    }
    return NONE;
}

static ScanResult add_row(const ListTable *table, const TableRow *row, uint32_t line,
                          AccessMark mark)
{
    ListScan *scan = table->scan;
    if (row->filled > table->width || (table->delimiter == ' ' && row->filled != table->width)) {
        return refuse_line(scan, line,
                           "this row has %u cells, and the table %u; mend it, or put # before it",
                           row->filled, table->width);
    }
    if (row->is_unclosed) {
        return refuse_line(scan, line, "the closing quote is missing");
    }
    if (find_cell(row, "total|total:|totals|grand total|sum|mean|average") != NONE) {
        return refuse_line(scan, line, "this row sums up the others; put # before it");
    }
    const ListWord cell = table->column < row->count ? row->cells[table->column] : word_of("");
    ListWord rest = without_remark(cell);
    ListWord word;
    ListWord more;
    if (!take_word(&rest, &word) || take_word(&rest, &more)) {
        return refuse_line(scan, line, "column %u must hold one page, not \"%.*s\"",
                           table->column + 1, SHOW_WORD(cell));
    }
    const AccessMark attached = take_attached_mark(&word);
    add_entry(scan, word, line, attached != MARK_NONE ? attached : mark);
    return SCAN_DONE;
}

/* A heading comes again where two files were joined, and pandas ends with the frame's size. */
static bool is_heading_or_footer(const ListTable *table, ListWord line)
{
    static const char footer[] = " columns]";
    const uint32_t length = (uint32_t)strlen(footer);
    if (line.length > length && *line.start == '[' &&
        memcmp(line.start + line.length - length, footer, length) == 0) {
        return true;
    }
    return table->heading_line != NONE &&
           line.length == table->scan->lines[table->heading_line].length &&
           memcmp(line.start, table->scan->lines[table->heading_line].start, line.length) == 0;
}

static ScanResult read_rows(const ListTable *table)
{
    ListScan *scan = table->scan;
    uint32_t marks = NONE;
    TableRow row;
    for (uint32_t line = table->first_line; line < scan->line_count;
         line = next_row(scan, row.last_line + 1)) {
        read_row(table, line, &row);
        if (is_heading_or_footer(table, scan->lines[line])) {
            pass_over(scan, line);
            continue;
        }
        marks = line == table->first_line ? find_marks(table, &row) : marks;
        const AccessMark mark = marks != NONE ? mark_in(table, &row, marks) : MARK_NONE;
        if (marks != NONE && mark == MARK_NONE) {
            add_text(scan->remarks, "Writes are not counted: line %u has no R or W in column %u.",
                     line + 1, marks + 1);
            marks = NONE;
            for (size_t i = 0; i < scan->entry_count; i++) {
                scan->entries[i].mark = MARK_NONE;
            }
        }
        if (add_row(table, &row, line, mark) == SCAN_REFUSED) {
            return SCAN_REFUSED;
        }
    }
    return SCAN_DONE;
}

static bool has_twin_column(const ListTable *table)
{
    char *name = format_text("%.*s", SHOW_WORD(heading_of(table, table->column)));
    uint32_t count = 0;
    for (uint32_t i = 0; i < table->heading.count; i++) {
        count += word_among(table->heading.cells[i], name);
    }
    free(name);
    return count > 1;
}

static bool has_mostly_letters(const ListScan *scan)
{
    size_t letters = 0;
    for (size_t i = 0; i < scan->entry_count; i++) {
        letters += is_letter(scan->entries[i].word);
    }
    return letters > scan->entry_count / 2;
}

ScanResult scan_table(ListScan *scan)
{
    const char *wanted = scan->format->column;
    ListTable table = {.scan = scan};
    if (wanted != NULL && word_consists_of(word_of(wanted), DIGITS)) {
        const unsigned long number = strtoul(wanted, NULL, 10);
        table.column = number <= MOST_COLUMNS ? (uint32_t)number - 1 : MOST_COLUMNS;
        find_by_number(&table);
    } else if (!find_by_heading(&table)) {
        if (wanted == NULL) {
            return SCAN_OTHER_FORM;
        }
        fail(scan->error, "%s: no column is headed \"%s\"; give its number, from 1", scan->source,
             wanted);
        return SCAN_REFUSED;
    } else if (has_twin_column(&table)) {
        return refuse_line(scan, table.heading_line,
                           "two columns have the same heading; give --column a number");
    }
    for (uint32_t line = 0; line < table.first_line; line++) {
        if (line == table.heading_line || !is_filler(scan->lines[line])) {
            pass_over(scan, line);
        }
    }
    const ListWord heading = heading_of(&table, table.column);
    if (wanted == NULL) {
        add_text(scan->remarks, "The column headed \"%.*s\" is read.", SHOW_WORD(heading));
    }
    const ScanResult result = read_rows(&table);
    scan->has_addresses = wanted == NULL && word_among(heading, ADDRESS_HEADINGS);
    scan->has_letters = has_mostly_letters(scan);
    return result;
}
