#include "emu/observe/swap_decision.h"

#include <ctype.h>
#include <stdio.h>

#include "emu/observe/present.h"
#include "emu/observe/table_lists.h"

enum { CANDIDATES_TOLD = 5, OBJECTIONS_TOLD = 4 };

typedef struct GuestString {
    char text[PHRASE_SIZE];
} GuestString;

static GuestString string_at(const Kernel *kernel, uint32_t address)
{
    uint8_t bytes[PHRASE_SIZE];
    uint32_t length = 0;
    while (length < sizeof bytes &&
           system_read(kernel->machine, address + length, bytes + length, 1) &&
           bytes[length] != 0) {
        length++;
    }
    GuestString string;
    copy_name(string.text, sizeof string.text, bytes, length);
    return string;
}

const Reason *swap_decision_reason(const Kernel *kernel)
{
    const uint32_t place = kernel->layout.decision + offsetof(ObserverDecision, test);
    return kernel->layout.decision == 0
               ? NULL
               : vocabulary_reason(&kernel->layout.vocabulary, system_long(kernel->machine, place));
}

static void tell_figure(const Kernel *kernel, const uint8_t *figure, char *text)
{
    static const char *const relations[] = {[OBSERVER_BELOW] = "below",
                                            [OBSERVER_AT_MOST] = "at most",
                                            [OBSERVER_AT_LEAST] = "at least",
                                            [OBSERVER_ABOVE] = "above"};
    const uint32_t unit = LONG_OF(figure, ObserverFigure, unit);
    const uint32_t relation = LONG_OF(figure, ObserverFigure, relation);
    const GuestString name = string_at(kernel, LONG_OF(figure, ObserverFigure, threshold_name));
    append_text(text, DECISION_TEXT_SIZE, "%s %s, %s %s",
                string_at(kernel, LONG_OF(figure, ObserverFigure, name)).text,
                quantity_in_unit((int32_t)LONG_OF(figure, ObserverFigure, value), unit).text,
                relation <= OBSERVER_ABOVE ? relations[relation] : "against",
                quantity_in_unit((int32_t)LONG_OF(figure, ObserverFigure, threshold), unit).text);
    /* A constant's name says nothing that its value does not. */
    if (islower((unsigned char)name.text[0])) {
        append_text(text, DECISION_TEXT_SIZE, " (%s)", name.text);
    }
}

static void tell_test(Kernel *kernel, const uint8_t *bytes, char *text)
{
    const Reason *reason = swap_decision_reason(kernel);
    const uint32_t count = LONG_OF(bytes, ObserverDecision, figure_count);
    Process helped;
    append_text(text, DECISION_TEXT_SIZE, "The test that fired: %s.",
                reason != NULL && reason->phrase != NULL ? reason->phrase : "unknown");
    for (uint32_t i = 0; i < count && i < OBSERVER_MOST_FIGURES; i++) {
        append_text(text, DECISION_TEXT_SIZE, i == 0 ? " Its figures: " : "; ");
        tell_figure(kernel,
                    bytes + offsetof(ObserverDecision, figures) + i * sizeof(ObserverFigure), text);
    }
    append_text(text, DECISION_TEXT_SIZE, "%s", count != 0 ? "." : "");
    const uint32_t slot =
        kernel_process_slot(kernel, LONG_OF(bytes, ObserverDecision, beneficiary));
    if (kernel_read_process(kernel, slot, &helped)) {
        append_text(text, DECISION_TEXT_SIZE, " The room is for %s (%d).", helped.name, helped.pid);
    }
}

static uint32_t field_of(const Kernel *kernel, const Process *process, ObserverField field)
{
    uint8_t bytes[SIZE_LONG] = {0};
    const uint32_t size = field.size < SIZE_LONG ? field.size : SIZE_LONG;
    system_read(kernel->machine, process->address + field.offset, bytes, size);
    return size == 0 ? 0 : (uint32_t)signed_value(load_little(bytes, size), size);
}

static NumberText score_of(const Kernel *kernel, const Process *process, const uint8_t *bytes)
{
    return quantity_in_unit((int32_t)field_of(kernel, process, kernel->layout.score),
                            LONG_OF(bytes, ObserverDecision, score_unit));
}

/* Tells of the loaded processes that were candidates, or else of those that were not. */
static void tell_others(Kernel *kernel, int32_t pid, const uint8_t *bytes, bool candidates,
                        char *text)
{
    const uint32_t most = candidates ? CANDIDATES_TOLD : OBJECTIONS_TOLD;
    uint32_t told = 0;
    for (uint32_t slot = 0; slot < kernel->tables.process_slots; slot++) {
        Process other;
        if (!kernel_read_process(kernel, slot, &other) || other.pid == pid || !other.has_table ||
            (other.flags & OBSERVER_PROCESS_SYSTEM)) {
            continue;
        }
        const uint32_t objection = field_of(kernel, &other, kernel->layout.objection);
        if ((objection == 0) != candidates || told++ >= most) {
            continue;
        }
        const char *opening = candidates ? " Other candidates: " : " Passed over: ";
        append_text(text, DECISION_TEXT_SIZE, "%s%s (%d), %s", told == 1 ? opening : "; ",
                    other.name, other.pid,
                    candidates ? score_of(kernel, &other, bytes).text
                               : string_at(kernel, objection).text);
    }

    if (told > most) {
        append_text(text, DECISION_TEXT_SIZE, "; and %u more", told - most);
    }
    append_text(text, DECISION_TEXT_SIZE, "%s",
                told != 0    ? "."
                : candidates ? " It was the only candidate."
                             : "");
}

static void tell_choice(Kernel *kernel, int32_t pid, const uint8_t *bytes, char *text)
{
    const GuestString rule = string_at(kernel, LONG_OF(bytes, ObserverDecision, rule));
    const GuestString score = string_at(kernel, LONG_OF(bytes, ObserverDecision, score_name));
    if (rule.text[0] == '\0') {
        return;
    }
    append_text(text, DECISION_TEXT_SIZE, "Who goes: %s.", rule.text);
    for (uint32_t slot = 0; slot < kernel->tables.process_slots && score.text[0] != '\0'; slot++) {
        Process process;
        if (kernel_read_process(kernel, slot, &process) && process.pid == pid) {
            append_text(text, DECISION_TEXT_SIZE, " Its score (%s) was %s.", score.text,
                        score_of(kernel, &process, bytes).text);
            tell_others(kernel, pid, bytes, true, text);
            tell_others(kernel, pid, bytes, false, text);
        }
    }
}

void read_swap_decision(Kernel *kernel, int32_t pid, SwapDecision *decision)
{
    uint8_t bytes[sizeof(ObserverDecision)];
    *decision = (SwapDecision){.cycle = machine_now(kernel->machine)};
    if (system_read(kernel->machine, kernel->layout.decision, bytes, sizeof bytes)) {
        tell_test(kernel, bytes, decision->test);
        tell_choice(kernel, pid, bytes, decision->choice);
        return;
    }
    append_text(decision->test, DECISION_TEXT_SIZE,
                "This kernel does not say which test fired, or why it took this process. Free "
                "memory was %u KB, and its mean over 5 seconds %u KB.",
                kernel_variable(kernel, OBSERVER_FREEMEM) / CLUSTER_PAGES,
                kernel_variable(kernel, OBSERVER_AVEFREE) / CLUSTER_PAGES);
}
