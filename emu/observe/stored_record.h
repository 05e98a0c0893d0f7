/* The observer's record as a section of a snapshot. doc/formats.md has the layout. */
#ifndef EMU_OBSERVE_STORED_RECORD_H
#define EMU_OBSERVE_STORED_RECORD_H

#include "emu/base/buffer.h"
#include "emu/observe/process_log.h"
#include "emu/observe/timeline.h"

typedef struct RecordParts {
    EventLog *log;
    Timeline *timeline;
    ProcessLog *processes;
    SavedUArea *u_areas; /* PROCESS_LIMIT of them, by slot */
} RecordParts;

/* Appends all that is on record up to the cycle `now`. */
void store_record(RecordParts parts, uint64_t now, Buffer *section);

/* Adds it to an empty record. False if the section is of a later version, or is damaged; the record
 * may then hold a part of it. */
bool load_record(RecordParts parts, uint64_t now, ByteReader section);

#endif
