/* What `valgrind --tool=lackey --trace-mem=yes` prints: lines such as " S 1fff0004a8,8", with a
 * kind of access, an address and a size, among valgrind's own messages. */
#include <string.h>

#include "emu/lab/list_forms.h"

/* "==1234== ..." or "--1234-- ...". */
static bool is_message(ListWord line)
{
    if (line.length < 5 || (*line.start != '=' && *line.start != '-')) {
        return false;
    }
    const char fence[] = {*line.start, *line.start, '\0'};
    const size_t digits = strspn(line.start + 2, DIGITS);
    return line.start[1] == *fence && digits != 0 &&
           strncmp(line.start + 2 + digits, fence, 2) == 0;
}

static bool read_access(ListWord line, ListWord *address, AccessMark *mark)
{
    ListWord kind;
    ListWord size;
    ListWord more;
    if (!take_word(&line, &kind) || !take_word(&line, address) || !take_word(&line, &size) ||
        take_word(&line, &more)) {
        return false;
    }
    *mark = mark_of(kind);
    return kind.length == 1 && word_consists_of(kind, "ILSM") && kind.start[1] != ',' &&
           is_numeral(*address) && address->start[address->length] == ',' &&
           word_consists_of(size, DIGITS);
}

static bool is_blank(ListWord line)
{
    ListWord word;
    return !take_word(&line, &word);
}

/* Judged by the first lines, of which the traced program may have printed some. */
static bool is_lackey(const ListScan *scan)
{
    enum { LINES_TRIED = 20 };
    ListWord address;
    AccessMark mark;
    for (uint32_t line = 0; line < scan->line_count && line < LINES_TRIED; line++) {
        if (is_message(scan->lines[line]) ||
            (read_access(without_remark(scan->lines[line]), &address, &mark) &&
             !is_letter(address))) {
            return true;
        }
    }
    return false;
}

ScanResult scan_lackey(ListScan *scan)
{
    if (!is_lackey(scan)) {
        return SCAN_OTHER_FORM;
    }
    if (scan->format->column != NULL) {
        fail(scan->error, "%s: it is valgrind's trace, which needs no --column", scan->source);
        return SCAN_REFUSED;
    }
    scan->has_addresses = scan->is_hexadecimal = true;
    size_t messages = 0;
    for (uint32_t line = 0; line < scan->line_count; line++) {
        const ListWord text = without_remark(scan->lines[line]);
        ListWord address;
        AccessMark mark;
        if (read_access(text, &address, &mark)) {
            add_entry(scan, address, line, mark);
        } else if (is_message(text)) {
            messages++;
        } else if (!is_blank(text)) {
            return refuse_line(scan, line,
                               "\"%.*s\" is not a line of valgrind's trace; keep the program's own "
                               "output apart with --log-file, or put # before the line",
                               SHOW_WORD(text));
        }
    }
    if (messages != 0) {
        add_text(scan->remarks, "Valgrind's own messages are passed over: %zu line%s.", messages,
                 messages != 1 ? "s" : "");
    }
    return SCAN_DONE;
}
