/*
 * Changing a file in place, all or nothing. The old contents of the sectors are first added to the
 * end of the file, as an undo log, and cutting that log off is the one step that makes the change
 * count. The log lies in the file itself so that it is found under each of the file's names.
 * doc/disk-tool.md gives its format. A function that fails leaves the cause in errno.
 */
#ifndef EMU_MEDIA_UNDO_LOG_H
#define EMU_MEDIA_UNDO_LOG_H

#include "emu/media/sector_map.h"

enum { UNDO_LOG_VERSION = 1 };

typedef struct UndoLog {
    uint64_t version;
    uint64_t old_size; /* of the file */
    uint64_t start;    /* of the entries */
    uint64_t count;
} UndoLog;

/*
 * Writes `changes` into a file and gives it the size `size`, which is no less than it has. After a
 * failure the file is as it was, or else ends in a log that will make it so.
 */
bool undo_log_change_file(int descriptor, const SectorMap *changes, uint64_t size);

/* Whether a file of `size` bytes ends in a log. Of another version, only `version` is set. */
bool undo_log_find(int descriptor, uint64_t size, UndoLog *log);

/*
 * Puts the old contents back and removes the log. It may be interrupted and run again. If another
 * program has written to one of the sectors since, it only removes the log, and sets `*was_stale`.
 */
bool undo_log_roll_back(int descriptor, const UndoLog *log, bool *was_stale);

#endif
