/* The log: a ring of events, threaded by page and by frame so that a story needs no search. */
#include "emu/observe/events.h"

#include <stdio.h>
#include <string.h>

#include "emu/host/memory.h"

enum { LOG_SIZE = 1 << 19, BUCKETS = 1 << 16, NAME_LIMIT = 4096 };

struct EventLog {
    KernelEvent events[LOG_SIZE];
    uint64_t start;
    uint64_t end;
    /* The number, plus one, of the latest event in each chain. */
    uint64_t last_of_page[BUCKETS];
    uint64_t last_of_frame[BUCKETS];
    char names[NAME_LIMIT][NAME_SIZE];       /* a hash table; the first is the empty name */
    char texts[LOG_TEXT_SLOTS][PHRASE_SIZE]; /* likewise */
};

EventLog *log_create(void)
{
    return host_reserve(sizeof(EventLog), sizeof(EventLog));
}

void log_destroy(EventLog *log)
{
    host_release(log, sizeof *log);
}

uint64_t log_start(const EventLog *log)
{
    return log->start;
}

uint64_t log_end(const EventLog *log)
{
    return log->end;
}

const KernelEvent *log_get(const EventLog *log, uint64_t number)
{
    return number >= log->start && number < log->end ? &log->events[number % LOG_SIZE] : NULL;
}

uint64_t log_number(const EventLog *log, const KernelEvent *event)
{
    return log->end - 1 - (log->end - 1 - (uint64_t)(event - log->events)) % LOG_SIZE;
}

uint64_t log_after(const EventLog *log, uint64_t cycle)
{
    uint64_t low = log->start;
    uint64_t high = log->end;
    while (low < high) {
        const uint64_t middle = low + (high - low) / 2;
        if (log_get(log, middle)->cycle <= cycle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static uint32_t page_of(uint32_t address)
{
    return address == NO_ADDRESS ? NO_ADDRESS : address / CLUSTER_BYTES;
}

static uint32_t page_bucket(uint32_t owner, uint32_t address)
{
    return (owner * 0x9E3779B1U + page_of(address) * 0x85EBCA6BU) >> 16;
}

static uint32_t frame_bucket(uint32_t frame)
{
    return frame / CLUSTER_PAGES % BUCKETS;
}

/* Switches are too many to be part of a process's story. */
static bool is_in_page_chain(const KernelEvent *event)
{
    return event->owner != NO_OWNER && event->kind != OBSERVER_EVENT_SWITCH;
}

/* Makes the next event the head of a chain, and returns its link. */
static uint32_t join(const EventLog *log, uint64_t *head)
{
    const uint64_t distance = log->end + 1 - *head;
    const bool kept = *head > log->start;
    *head = log->end + 1;
    return kept ? (uint32_t)distance : 0;
}

void log_add(EventLog *log, const KernelEvent *event)
{
    KernelEvent *entry = &log->events[log->end % LOG_SIZE];
    log->start += log->end - log->start == LOG_SIZE;
    *entry = *event;
    entry->page_link = 0;
    entry->frame_link = 0;
    if (is_in_page_chain(event)) {
        entry->page_link = join(log, &log->last_of_page[page_bucket(event->owner, event->address)]);
    }
    if (event->frame != NO_INDEX) {
        entry->frame_link = join(log, &log->last_of_frame[frame_bucket(event->frame)]);
    }
    log->end++;
}

void log_forget_from(EventLog *log, uint64_t cycle)
{
    while (log->end > log->start && log_get(log, log->end - 1)->cycle >= cycle) {
        const KernelEvent *event = log_get(log, log->end - 1);
        if (is_in_page_chain(event)) {
            log->last_of_page[page_bucket(event->owner, event->address)] =
                event->page_link != 0 ? log->end - event->page_link : 0;
        }
        if (event->frame != NO_INDEX) {
            log->last_of_frame[frame_bucket(event->frame)] =
                event->frame_link != 0 ? log->end - event->frame_link : 0;
        }
        log->end--;
    }
}

/* The event `link` before `event`, if that is still kept. */
static const KernelEvent *follow(const EventLog *log, const KernelEvent *event, uint32_t link)
{
    return link == 0 ? NULL : log_get(log, log_number(log, event) - link);
}

static const KernelEvent *first_of_page(const EventLog *log, const KernelEvent *event,
                                        uint32_t owner, uint32_t address)
{
    while (event != NULL &&
           (event->owner != owner || page_of(event->address) != page_of(address))) {
        event = follow(log, event, event->page_link);
    }
    return event;
}

const KernelEvent *log_last_of_page(const EventLog *log, uint32_t owner, uint32_t address)
{
    const uint64_t head = log->last_of_page[page_bucket(owner, address)];
    return first_of_page(log, log_get(log, head - 1), owner, address);
}

const KernelEvent *log_earlier_of_page(const EventLog *log, const KernelEvent *event)
{
    return first_of_page(log, follow(log, event, event->page_link), event->owner, event->address);
}

const KernelEvent *log_last_by(const EventLog *log, uint32_t owner, uint32_t address,
                               uint64_t cycle)
{
    const KernelEvent *event = log_last_of_page(log, owner, address);
    while (event != NULL && event->cycle > cycle) {
        event = log_earlier_of_page(log, event);
    }
    return event;
}

const KernelEvent *log_last_of_frame(const EventLog *log, uint32_t frame)
{
    return log_get(log, log->last_of_frame[frame_bucket(frame)] - 1);
}

const KernelEvent *log_earlier_of_frame(const EventLog *log, const KernelEvent *event)
{
    return follow(log, event, event->frame_link);
}

const char *log_name(const EventLog *log, uint16_t name)
{
    return name % NAME_LIMIT == 0 ? "?" : log->names[name % NAME_LIMIT];
}

const char *log_text(const EventLog *log, uint16_t text)
{
    return text % LOG_TEXT_SLOTS == 0 ? NULL : log->texts[text % LOG_TEXT_SLOTS];
}

/* `table` has `slots` strings of `size` bytes. */
static uint16_t intern(char *table, uint32_t slots, size_t size, const char *string)
{
    enum { TRIES = 64 };
    uint32_t hash = 0;
    for (const char *next = string; next != NULL && *next != '\0'; next++) {
        hash = hash * 31 + (uint8_t)*next;
    }
    for (uint32_t i = 0; i < TRIES && string != NULL && string[0] != '\0'; i++) {
        const uint32_t index = 1 + (hash + i) % (slots - 1);
        char *entry = table + index * size;
        if (entry[0] == '\0') {
            snprintf(entry, size, "%s", string);
        }
        if (strncmp(entry, string, size - 1) == 0) {
            return (uint16_t)index;
        }
    }
    return 0;
}

uint16_t log_intern(EventLog *log, const char *name)
{
    return intern((char *)log->names, NAME_LIMIT, NAME_SIZE, name);
}

uint16_t log_intern_text(EventLog *log, const char *text)
{
    return intern((char *)log->texts, LOG_TEXT_SLOTS, PHRASE_SIZE, text);
}

static uint32_t file_owner(uint32_t device, uint32_t inode)
{
    return OWNER_FILE | ((device * 0x01000193U ^ inode) & (OWNER_OBJECT - 1));
}

uint32_t text_owner(const Text *text)
{
    return file_owner(text->device, text->inode);
}

uint32_t object_owner(const Object *object)
{
    return OWNER_OBJECT | (object->inode != 0 ? file_owner(object->device, object->inode)
                                              : object->serial & (OWNER_OBJECT - 1));
}
