/* What happens to a typed character: signals, flow control, line editing and the echo. */
#include "dev/terminal.h"
#include "kern/user.h"

#define DELETE 0x7F
#define SWITCHED_OFF 0xFF
#define ECHO_ROOM 16

static bool is(int character, char special)
{
    return character == (special & 0xFF) && character != SWITCHED_OFF;
}

/* The old line discipline knows none of the local characters. */
static bool is_local(const Terminal *terminal, int character, char special)
{
    return terminal->discipline == NTTYDISC && is(character, special);
}

static bool has(const Terminal *terminal, int local_mode)
{
    return (terminal->local_modes & local_mode) != 0;
}

static bool echoes(const Terminal *terminal)
{
    return (terminal->modes.sg_flags & ECHO) != 0;
}

static bool is_control(int character)
{
    return (character < ' ' && character != '\t' && character != '\n') || character == DELETE;
}

static void put_text(Terminal *terminal, const char *text)
{
    for (; echoes(terminal) && *text != '\0'; text++) {
        terminal_put(terminal, *text);
    }
}

static void show(Terminal *terminal, int character)
{
    if (!echoes(terminal)) {
        return;
    }
    if (is_control(character) && has(terminal, LCTLECH) && (terminal->modes.sg_flags & RAW) == 0) {
        terminal_put(terminal, '^');
        character ^= 0x40;
    }
    terminal_put(terminal, character);
}

static void echo(Terminal *terminal, int character)
{
    if (terminal->erasing) {
        terminal->erasing = false;
        put_text(terminal, "/");
    }
    show(terminal, character);
}

static int typed_at(const Terminal *terminal, uint32_t position)
{
    return terminal->input[position % INPUT_SIZE] & INPUT_CHARACTER;
}

static bool line_is_empty(const Terminal *terminal)
{
    return terminal->input_tail == terminal->line_start;
}

static int echo_width(const Terminal *terminal, int character, int column)
{
    if (character == '\t') {
        return TAB_WIDTH - column % TAB_WIDTH;
    }
    return !is_control(character) ? 1 : has(terminal, LCTLECH) ? 2 : 0;
}

/* The columns taken by the character that was just removed. A tab's depend on all before it. */
static int removed_width(const Terminal *terminal)
{
    int character = typed_at(terminal, terminal->input_tail);
    int column = terminal->line_column;
    for (uint32_t i = terminal->line_start; character == '\t' && i != terminal->input_tail; i++) {
        column += echo_width(terminal, typed_at(terminal, i), column);
    }
    return echo_width(terminal, character, column);
}

static void erase_character(Terminal *terminal)
{
    terminal->input_tail--;
    if (has(terminal, LCRTBS)) {
        for (int width = removed_width(terminal); width > 0; width--) {
            put_text(terminal, has(terminal, LCRTERA) ? "\b \b" : "\b");
        }
    } else if (has(terminal, LPRTERA)) {
        put_text(terminal, terminal->erasing ? "" : "\\");
        terminal->erasing = true;
        show(terminal, typed_at(terminal, terminal->input_tail));
    } else {
        echo(terminal, terminal->modes.sg_erase & 0xFF);
    }
}

static bool last_is_blank(const Terminal *terminal)
{
    int last = typed_at(terminal, terminal->input_tail - 1);
    return last == ' ' || last == '\t';
}

static void erase_word(Terminal *terminal)
{
    while (!line_is_empty(terminal) && last_is_blank(terminal)) {
        erase_character(terminal);
    }
    while (!line_is_empty(terminal) && !last_is_blank(terminal)) {
        erase_character(terminal);
    }
}

static void erase_line(Terminal *terminal, int character)
{
    if (!has(terminal, LCRTKIL)) {
        terminal->input_tail = terminal->line_start;
        echo(terminal, character);
        put_text(terminal, "\n");
    }
    while (!line_is_empty(terminal)) {
        erase_character(terminal);
    }
}

static void reprint_line(Terminal *terminal, int character)
{
    echo(terminal, character);
    put_text(terminal, "\n");
    terminal->line_column = terminal->column;
    for (uint32_t i = terminal->line_start; i != terminal->input_tail; i++) {
        show(terminal, typed_at(terminal, i));
    }
}

/* Returns whether the character was one that edits the line. */
static bool edit(Terminal *terminal, int character)
{
    if (is(character, terminal->modes.sg_erase)) {
        if (!line_is_empty(terminal)) {
            erase_character(terminal);
        }
    } else if (is(character, terminal->modes.sg_kill)) {
        erase_line(terminal, character);
    } else if (is_local(terminal, character, terminal->local_characters.t_werasc)) {
        erase_word(terminal);
    } else if (is_local(terminal, character, terminal->local_characters.t_rprntc)) {
        reprint_line(terminal, character);
    } else {
        return false;
    }
    return true;
}

static void interrupt(Terminal *terminal, int character, int signal)
{
    if (!has(terminal, LNOFLSH)) {
        terminal_flush(terminal, true, signal != SIGTSTP);
    }
    echo(terminal, character);
    terminal_signal(terminal, signal);
}

/* Returns whether the character was one that acts at once, whether lines are edited or not. */
static bool control(Terminal *terminal, int character)
{
    const struct tchars *basic = &terminal->characters;
    const struct ltchars *local = &terminal->local_characters;
    if (is_local(terminal, character, local->t_lnextc)) {
        terminal->quoting = true;
    } else if (is(character, basic->t_intrc)) {
        interrupt(terminal, character, SIGINT);
    } else if (is(character, basic->t_quitc)) {
        interrupt(terminal, character, SIGQUIT);
    } else if (is_local(terminal, character, local->t_suspc)) {
        interrupt(terminal, character, SIGTSTP);
    } else if (is(character, basic->t_stopc) && !terminal->stopped) {
        terminal->stopped = true;
    } else if (is(character, basic->t_startc)) {
        terminal->stopped = false;
    } else {
        return is(character, basic->t_stopc);
    }
    return true;
}

/* Returns whether the character was the one that discards output until the next is typed. */
static bool toggle_discarding(Terminal *terminal, int character)
{
    bool was_discarding = has(terminal, LFLUSHO);
    terminal->local_modes &= ~LFLUSHO;
    if (!is_local(terminal, character, terminal->local_characters.t_flushc)) {
        return false;
    }
    if (!was_discarding) {
        terminal_flush(terminal, false, true);
        echo(terminal, character);
        terminal->local_modes |= LFLUSHO;
    }
    return true;
}

/* The queue's entry for a character that is not quoted, outside raw mode. */
static int entry_for(const Terminal *terminal, int character)
{
    if (character == '\r' && (terminal->modes.sg_flags & CRMOD) != 0) {
        character = '\n';
    }
    if (is_local(terminal, character, terminal->local_characters.t_dsuspc)) {
        return character | INPUT_UNSEEN | INPUT_SUSPENDS;
    }
    if (terminal_edits_lines(terminal) && is(character, terminal->characters.t_eofc)) {
        return character | INPUT_UNSEEN | INPUT_ENDS_LINE;
    }
    bool ends_line = character == '\n' || is(character, terminal->characters.t_brkc);
    return ends_line ? character | INPUT_ENDS_LINE : character;
}

/* A line that fills the whole queue goes to the reader unfinished, so that none of it is lost. */
static void store(Terminal *terminal, int entry)
{
    terminal->input[terminal->input_tail++ % INPUT_SIZE] = entry;
    if ((entry & INPUT_ENDS_LINE) != 0 || !terminal_edits_lines(terminal) ||
        terminal->input_tail - terminal->line_start == INPUT_SIZE) {
        terminal->line_start = terminal->input_tail;
        terminal_notify(terminal, READY_TO_READ);
    }
}

/* While output is stopped, the character that starts it again has to get through. */
bool terminal_can_receive(const Terminal *terminal)
{
    return terminal->open && terminal->input_tail - terminal->input_head < INPUT_SIZE &&
           (terminal_output_count(terminal) + ECHO_ROOM <= OUTPUT_SIZE || terminal->stopped);
}

void terminal_receive(Terminal *terminal, int character)
{
    bool raw = (terminal->modes.sg_flags & RAW) != 0;
    character &= raw || has(terminal, LPASS8) ? 0xFF : 0x7F;
    int entry = character;
    if (!raw && !terminal->quoting) {
        if (toggle_discarding(terminal, character) || control(terminal, character) ||
            (terminal_edits_lines(terminal) && edit(terminal, character))) {
            return;
        }
        entry = entry_for(terminal, character);
    }
    terminal->quoting = false;
    if (!has(terminal, LDECCTQ)) {
        terminal->stopped = false;
    }
    if (line_is_empty(terminal)) {
        terminal->line_column = terminal->column;
    }
    if ((entry & ~INPUT_CHARACTER) != (INPUT_UNSEEN | INPUT_ENDS_LINE)) {
        echo(terminal, entry & INPUT_CHARACTER);
    }
    store(terminal, entry);
}

void terminal_requeue(Terminal *terminal)
{
    uint32_t end = terminal->input_tail;
    terminal->input_tail = terminal->input_head;
    terminal->line_start = terminal->input_head;
    while (terminal->input_tail != end) {
        int character = typed_at(terminal, terminal->input_tail);
        bool raw = (terminal->modes.sg_flags & RAW) != 0;
        store(terminal, raw ? character : entry_for(terminal, character));
    }
}
