#include "emu/observe/vocabulary.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "emu/observe/table_lists.h"

enum { CHOICE_LIMIT = 32, LOAD_SCALE = 256, TICKS_PER_SECOND = 100 };

static const PolicyWords unknown_policy = {
    .name = "unknown",
    .summary = "Physical memory, a cell for each cluster. This kernel does not say how it chooses "
               "the pages to free.",
    .invalidated = "made invalid",
    .reclaimable = "In memory but invalid: a touch gets it back without the disk",
    .working = "the pagedaemon works",
    .resting = "the pagedaemon rests",
};

/* Returns the copy, or NULL if the text is empty or there is no more room. */
static const char *keep(Vocabulary *vocabulary, const char *text)
{
    const size_t size = strlen(text) + 1;
    if (size == 1 || size > VOCABULARY_SIZE - vocabulary->strings_used) {
        return NULL;
    }
    char *copy = memcpy(vocabulary->strings + vocabulary->strings_used, text, size);
    vocabulary->strings_used += size;
    return copy;
}

/* The string whose address is the longword at `member`, or else `usual`. */
static const char *string_or(Vocabulary *vocabulary, const Executable *file, const uint8_t *member,
                             const char *usual)
{
    char text[PHRASE_SIZE];
    table_string(file, load_little(member, SIZE_LONG), text, sizeof text);
    const char *copy = keep(vocabulary, text);
    return copy != NULL ? copy : usual;
}

const char *vocabulary_add_source(Vocabulary *vocabulary, const Executable *file,
                                  const uint8_t *bytes)
{
    static const char folder[] = "guestos/kernel/";
    char path[PHRASE_SIZE / 2];
    char function[PHRASE_SIZE / 4];
    char text[PHRASE_SIZE];
    table_string(file, LONG_OF(bytes, ObserverSource, file), path, sizeof path);
    table_string(file, LONG_OF(bytes, ObserverSource, function), function, sizeof function);
    const char *inside = strstr(path, folder);
    snprintf(text, sizeof text, "%s:%u%s%s", inside != NULL ? inside + strlen(folder) : path,
             LONG_OF(bytes, ObserverSource, line), function[0] != '\0' ? ", in " : "", function);
    return path[0] != '\0' ? keep(vocabulary, text) : NULL;
}

static void read_page_values(Vocabulary *vocabulary, const Executable *file, uint32_t address,
                             PolicyWords *policy)
{
    for (; policy->value_count < PAGE_VALUE_LIMIT; address += sizeof(ObserverPageValue)) {
        const uint8_t *bytes = executable_at(file, address, sizeof(ObserverPageValue));
        if (bytes == NULL || LONG_OF(bytes, ObserverPageValue, name) == 0) {
            return;
        }
        policy->values[policy->value_count++] = (PageValue){
            .name = string_or(vocabulary, file, bytes + offsetof(ObserverPageValue, name), "value"),
            .unit = LONG_OF(bytes, ObserverPageValue, unit),
            .field = table_field(bytes + offsetof(ObserverPageValue, field))};
    }
}

static void read_policy(Vocabulary *vocabulary, const Executable *file, uint32_t address)
{
    const uint8_t *bytes = executable_at(file, address, sizeof(ObserverPolicy));
    PolicyWords *policy = &vocabulary->policies[vocabulary->policy_count++];
    *policy = unknown_policy;
    if (bytes == NULL) {
        return;
    }
    const struct {
        const char **words;
        size_t offset;
    } members[] = {
        {&policy->name, offsetof(ObserverPolicy, name)},
        {&policy->summary, offsetof(ObserverPolicy, summary)},
        {&policy->front_hand, offsetof(ObserverPolicy, front_hand)},
        {&policy->back_hand, offsetof(ObserverPolicy, back_hand)},
        {&policy->invalidated, offsetof(ObserverPolicy, invalidated)},
        {&policy->reclaimable, offsetof(ObserverPolicy, reclaimable)},
        {&policy->working, offsetof(ObserverPolicy, working)},
        {&policy->resting, offsetof(ObserverPolicy, resting)},
    };
    for (size_t i = 0; i < sizeof members / sizeof *members; i++) {
        *members[i].words =
            string_or(vocabulary, file, bytes + members[i].offset, *members[i].words);
    }
    policy->note_size = LONG_OF(bytes, ObserverPolicy, note_size);
    read_page_values(vocabulary, file, LONG_OF(bytes, ObserverPolicy, page_values), policy);
}

static void read_policies(Vocabulary *vocabulary, const Executable *file, const uint8_t *table)
{
    uint32_t choice_count = 0;
    const uint8_t *choices = table_list(file, table + offsetof(ObserverTable, choices),
                                        sizeof(ObserverChoice), CHOICE_LIMIT, &choice_count);
    for (uint32_t i = 0; i < choice_count && vocabulary->policy_count == 0; i++) {
        const uint8_t *choice = choices + i * sizeof(ObserverChoice);
        char name[sizeof "replace" + 1];
        table_string(file, LONG_OF(choice, ObserverChoice, name), name, sizeof name);
        uint32_t count = 0;
        const uint8_t *addresses = table_list(file, choice + offsetof(ObserverChoice, policies),
                                              SIZE_LONG, POLICY_LIMIT, &count);
        for (uint32_t j = 0; j < count && strcmp(name, "replace") == 0; j++) {
            read_policy(vocabulary, file, load_little(addresses + j * SIZE_LONG, SIZE_LONG));
        }
    }
}

void vocabulary_read(Vocabulary *vocabulary, const Executable *file, const uint8_t *table)
{
    const uint8_t *list = table + offsetof(ObserverTable, reasons);
    const uint8_t *reasons =
        table_list(file, list, sizeof(ObserverReason), REASON_LIMIT, &vocabulary->reason_count);
    for (uint32_t i = 0; i < vocabulary->reason_count; i++) {
        const uint32_t offset = i * (uint32_t)sizeof(ObserverReason);
        const uint8_t *bytes = reasons + offset;
        Reason *reason = &vocabulary->reasons[i];
        reason->key = LONG_OF(list, ObserverList, start) + offset;
        reason->name = string_or(vocabulary, file, bytes + offsetof(ObserverReason, name), NULL);
        reason->phrase =
            string_or(vocabulary, file, bytes + offsetof(ObserverReason, phrase), NULL);
        reason->source =
            vocabulary_add_source(vocabulary, file, bytes + offsetof(ObserverReason, source));
    }
    read_policies(vocabulary, file, table);
}

const PolicyWords *vocabulary_policy(const Vocabulary *vocabulary, uint32_t number)
{
    const bool is_listed = vocabulary != NULL && number < vocabulary->policy_count;
    return is_listed ? &vocabulary->policies[number] : &unknown_policy;
}

const Reason *vocabulary_reason(const Vocabulary *vocabulary, uint32_t key)
{
    for (uint32_t i = 0; i < vocabulary->reason_count; i++) {
        if (vocabulary->reasons[i].key == key) {
            return &vocabulary->reasons[i];
        }
    }
    return NULL;
}

/* In whole bytes, the highest bit first. */
static NumberText in_binary(uint32_t value)
{
    NumberText quantity = {""};
    const uint32_t width = value > UINT16_MAX ? 32 : value > UINT8_MAX ? 16 : 8;
    for (uint32_t i = 0; i < width; i++) {
        quantity.text[i] = value >> (width - 1 - i) & 1 ? '1' : '0';
    }
    return quantity;
}

NumberText quantity_in_unit(int64_t value, uint32_t unit)
{
    NumberText quantity;
    char *text = quantity.text;
    const size_t size = sizeof quantity.text;
    switch (unit) {
    case OBSERVER_UNIT_BITS:
        return in_binary((uint32_t)value);
    case OBSERVER_UNIT_PAGES:
        snprintf(text, size, "%.10g KB", (double)value / 2);
        break;
    case OBSERVER_UNIT_TICKS:
        snprintf(text, size, "%.2f s", (double)value / TICKS_PER_SECOND);
        break;
    case OBSERVER_UNIT_LOAD:
        snprintf(text, size, "%.2f", (double)value / LOAD_SCALE);
        break;
    default:
        snprintf(text, size, "%" PRId64 "%s", value,
                 unit == OBSERVER_UNIT_SECONDS      ? " s"
                 : unit == OBSERVER_UNIT_PER_SECOND ? " a second"
                 : unit == OBSERVER_UNIT_PERCENT    ? "%"
                                                    : "");
        break;
    }
    return quantity;
}
