/* What a kernel's memory system does, one event at a time, and a log of the latest. */
#ifndef EMU_OBSERVE_EVENTS_H
#define EMU_OBSERVE_EVENTS_H

#include <stddef.h>

#include "emu/observe/model.h"

/*
 * A data or stack page belongs to a pid. A text page belongs to its file, and outlives processes.
 * A mapped page has two records: the touches, under the pid and the virtual address; and what
 * becomes of its frame, under its object and the offset there.
 */
#define OWNER_FILE 0x80000000U
#define OWNER_OBJECT 0x40000000U /* with OWNER_FILE if it is a mapped file */
#define NO_OWNER UINT32_MAX
#define NO_ADDRESS UINT32_MAX
#define NO_DETAIL UINT8_MAX

/* A member that does not apply to the kind is 0, or the NO_ value of its sort. */
typedef struct KernelEvent {
    uint64_t cycle;
    uint8_t kind; /* an ObserverEvent */
    /*
     * An ObserverPath, ObserverSwapReason, ObserverGrowth or ObserverFork; a fault's PteKind;
     * a signal; 1 for a write and for the free list's tail.
     */
    uint8_t detail;
    uint8_t use;   /* of the page: a Use */
    uint16_t name; /* of the process, and of a text's file or an object: see log_name() */
    uint16_t file;
    /* The kernel's own words, if it has any: see log_text(). */
    uint16_t reason; /* one word, for a steal */
    uint16_t phrase; /* for a steal or an invalidation */
    uint16_t source; /* the place in its source that did this */
    int32_t pid;
    uint32_t owner;
    uint32_t address; /* virtual; or an offset, if is_of_object() */
    uint32_t frame;
    union {
        uint32_t block; /* a sector of the file system, or a swap address */
        uint32_t start; /* the address of what is mapped or unmapped */
    };
    /* A fault's PC; sectors; pages; bytes; an exit status; the pid that forked, or wanted a page.
     */
    uint32_t value;
    /* How many events back the log's chains by page and by frame go on, or 0. */
    uint32_t page_link;
    uint32_t frame_link;
} KernelEvent;

static inline bool is_of_object(const KernelEvent *event)
{
    return event->owner != NO_OWNER && (event->owner & OWNER_OBJECT) != 0;
}

typedef struct EventLog EventLog;

enum { LOG_TEXT_SLOTS = 2048 };

/* Events are numbered from 0; those from log_start() to just before log_end() are kept. */
uint64_t log_start(const EventLog *log);
uint64_t log_end(const EventLog *log);
const KernelEvent *log_get(const EventLog *log, uint64_t number);

/* The number of an event that the log holds. */
uint64_t log_number(const EventLog *log, const KernelEvent *event);

/* The number of the first kept event later than `cycle`, or log_end(). */
uint64_t log_after(const EventLog *log, uint64_t cycle);

/* The latest event of a page, and the one before `event`; NULL if there is none. With NO_ADDRESS,
 * those that concern the process `owner` as a whole. */
const KernelEvent *log_last_of_page(const EventLog *log, uint32_t owner, uint32_t address);
const KernelEvent *log_earlier_of_page(const EventLog *log, const KernelEvent *event);

/* The latest event of a page at or before `cycle`. */
const KernelEvent *log_last_by(const EventLog *log, uint32_t owner, uint32_t address,
                               uint64_t cycle);

/* The same for a cluster of physical memory. */
const KernelEvent *log_last_of_frame(const EventLog *log, uint32_t frame);
const KernelEvent *log_earlier_of_frame(const EventLog *log, const KernelEvent *event);

/* What an event's name or file stands for; "?" if it has none. */
const char *log_name(const EventLog *log, uint16_t name);

/* What its reason, phrase or source stands for; NULL if it has none. */
const char *log_text(const EventLog *log, uint16_t text);

/* For the observer. */
EventLog *log_create(void);
void log_destroy(EventLog *log);
void log_add(EventLog *log, const KernelEvent *event);
void log_forget_from(EventLog *log, uint64_t cycle);

/* These return the number for a string, which stays good; 0 for NULL, or if there is no room. */
uint16_t log_intern(EventLog *log, const char *name);
uint16_t log_intern_text(EventLog *log, const char *text);

/* The owner of a text's pages, and of an object's. */
uint32_t text_owner(const Text *text);
uint32_t object_owner(const Object *object);

/* Names that scripts can rely on: "page-out", "zero-fill". The second is NULL if it has none. */
const char *event_kind_name(ObserverEvent kind);
const char *event_detail_name(const EventLog *log, const KernelEvent *event);

/* False if no kind has that name. */
bool find_event_kind(const char *name, ObserverEvent *kind);

/* What happened, as a clause whose subject is the page or the process: "written to swap block 96".
 */
void event_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size);

/* Its subject: "memhog (7), data 0x4c00"; empty if it has none. */
void event_subject(const EventLog *log, const KernelEvent *event, char *text, size_t size);

/* Both together: "memhog (7), data 0x4c00: written to swap block 96". */
void event_sentence(const EventLog *log, const KernelEvent *event, char *text, size_t size);

#endif
