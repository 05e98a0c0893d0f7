/*
 * The steps of a change, and what a kill after each leaves:
 *
 *     1. write the trailer, as the new last sector    a log with entries missing, and no change
 *     2. write the entries before it, and sync        a whole log, and no change
 *     3. write the changes, and sync                  a whole log, and any part of the change
 *     4. cut the log off, and sync                    the new file
 */
#include "emu/media/undo_log.h"

#include <errno.h>

#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/media/crc.h"

static const char magic[16] = "starvax undo log";

enum { TRAILER_VERSION = 16, TRAILER_OLD_SIZE = 24, TRAILER_START = 32, TRAILER_COUNT = 40 };
enum { ENTRY_NUMBER = 0, ENTRY_OLD_BYTES = 8, ENTRY_NEW_CRC = 520, ENTRY_SIZE = 528 };

typedef enum LogState { LOG_WHOLE, LOG_UNFINISHED, LOG_STALE } LogState;

/* The trailer and each entry end in a CRC-32 of their other bytes. */
static void seal(uint8_t *bytes, size_t size)
{
    store_little(bytes + size - SIZE_LONG, SIZE_LONG, crc_of(bytes, size - SIZE_LONG));
}

static bool is_sealed(const uint8_t *bytes, size_t size)
{
    return load_little(bytes + size - SIZE_LONG, SIZE_LONG) == crc_of(bytes, size - SIZE_LONG);
}

static uint64_t trailer_offset(const UndoLog *log)
{
    return log->start + sectors_spanned(log->count * ENTRY_SIZE) * SECTOR_SIZE;
}

/* What lies past the end reads as zeros. */
static bool read_padded(int descriptor, uint64_t offset, uint8_t *bytes, size_t size)
{
    size_t got = 0;
    memset(bytes, 0, size);
    return host_file_read_at(descriptor, offset, bytes, size, &got);
}

bool undo_log_find(int descriptor, uint64_t size, UndoLog *log)
{
    uint8_t trailer[SECTOR_SIZE];
    if (size < SECTOR_SIZE || !read_padded(descriptor, size - SECTOR_SIZE, trailer, SECTOR_SIZE) ||
        memcmp(trailer, magic, sizeof magic) != 0 || !is_sealed(trailer, SECTOR_SIZE)) {
        return false;
    }
    *log = (UndoLog){.version = load_le64(trailer + TRAILER_VERSION)};
    if (log->version != UNDO_LOG_VERSION) {
        return true;
    }
    log->old_size = load_le64(trailer + TRAILER_OLD_SIZE);
    log->start = load_le64(trailer + TRAILER_START);
    log->count = load_le64(trailer + TRAILER_COUNT);
    return log->old_size <= log->start && log->start < size && log->count <= size / ENTRY_SIZE &&
           trailer_offset(log) == size - SECTOR_SIZE;
}

/* Rolling back */

/* One entry, and what its sector holds now. */
typedef struct LoggedSector {
    uint8_t entry[ENTRY_SIZE];
    uint8_t now[SECTOR_SIZE];
    uint64_t offset;
    bool is_valid;
    bool has_changed;
} LoggedSector;

static bool read_logged(int descriptor, const UndoLog *log, uint64_t index, LoggedSector *sector)
{
    if (!read_padded(descriptor, log->start + index * ENTRY_SIZE, sector->entry, ENTRY_SIZE)) {
        return false;
    }
    const uint64_t number = load_le64(sector->entry + ENTRY_NUMBER);
    sector->is_valid = is_sealed(sector->entry, ENTRY_SIZE) && number < log->start / SECTOR_SIZE;
    sector->offset = sector->is_valid ? number * SECTOR_SIZE : 0;
    if (!read_padded(descriptor, sector->offset, sector->now, SECTOR_SIZE)) {
        return false;
    }
    sector->has_changed = memcmp(sector->now, sector->entry + ENTRY_OLD_BYTES, SECTOR_SIZE) != 0;
    return true;
}

static bool examine(int descriptor, const UndoLog *log, LogState *state)
{
    *state = LOG_WHOLE;
    for (uint64_t i = 0; i < log->count && *state == LOG_WHOLE; i++) {
        LoggedSector sector;
        if (!read_logged(descriptor, log, i, &sector)) {
            return false;
        }
        if (!sector.is_valid) {
            *state = LOG_UNFINISHED;
        } else if (sector.has_changed && crc_of(sector.now, SECTOR_SIZE) !=
                                             load_little(sector.entry + ENTRY_NEW_CRC, SIZE_LONG)) {
            *state = LOG_STALE;
        }
    }
    return true;
}

/* Writes only where the change did, so that on most file systems it needs no room. */
static bool restore_sectors(int descriptor, const UndoLog *log)
{
    for (uint64_t i = 0; i < log->count; i++) {
        LoggedSector sector;
        if (!read_logged(descriptor, log, i, &sector) ||
            (sector.is_valid && sector.has_changed &&
             !host_file_write_at(descriptor, sector.offset, sector.entry + ENTRY_OLD_BYTES,
                                 SECTOR_SIZE))) {
            return false;
        }
    }
    return host_file_sync(descriptor);
}

bool undo_log_roll_back(int descriptor, const UndoLog *log, bool *was_stale)
{
    LogState state = LOG_WHOLE;
    if (!examine(descriptor, log, &state)) {
        return false;
    }
    *was_stale = state == LOG_STALE;
    /* The other program may have written past the old end, too. */
    const bool keeps_growth =
        *was_stale && log->start > sectors_spanned(log->old_size) * SECTOR_SIZE;
    return (state != LOG_WHOLE || restore_sectors(descriptor, log)) &&
           host_file_resize(descriptor, keeps_growth ? log->start : log->old_size);
}

/* Changing */

static bool write_trailer(int descriptor, const UndoLog *log)
{
    uint8_t trailer[SECTOR_SIZE] = {0};
    memcpy(trailer, magic, sizeof magic);
    store_le64(trailer + TRAILER_VERSION, log->version);
    store_le64(trailer + TRAILER_OLD_SIZE, log->old_size);
    store_le64(trailer + TRAILER_START, log->start);
    store_le64(trailer + TRAILER_COUNT, log->count);
    seal(trailer, sizeof trailer);
    return host_file_write_at(descriptor, trailer_offset(log), trailer, sizeof trailer);
}

static bool write_entries(int descriptor, const UndoLog *log, const SectorMap *changes)
{
    uint64_t end = log->start;
    for (SectorRun run = {0}; sector_map_next(changes, &run);) {
        uint8_t entries[EXTENT_SECTORS][ENTRY_SIZE];
        for (size_t i = 0; i < run.count; i++) {
            uint8_t changed[SECTOR_SIZE];
            const uint64_t offset = (run.first + i) * SECTOR_SIZE;
            if (!read_padded(descriptor, offset, entries[i] + ENTRY_OLD_BYTES, SECTOR_SIZE) ||
                !sector_map_read(changes, offset, changed, SECTOR_SIZE)) {
                return false;
            }
            store_le64(entries[i] + ENTRY_NUMBER, run.first + i);
            store_little(entries[i] + ENTRY_NEW_CRC, SIZE_LONG, crc_of(changed, SECTOR_SIZE));
            seal(entries[i], ENTRY_SIZE);
        }
        if (!host_file_write_at(descriptor, end, entries, run.count * ENTRY_SIZE)) {
            return false;
        }
        end += run.count * ENTRY_SIZE;
    }
    return true;
}

bool undo_log_change_file(int descriptor, const SectorMap *changes, uint64_t size)
{
    FileInfo info;
    if (!host_file_info(descriptor, &info)) {
        return false;
    }
    const UndoLog log = {.version = UNDO_LOG_VERSION,
                         .old_size = info.size,
                         .start = sectors_spanned(size) * SECTOR_SIZE,
                         .count = changes->count};
    const bool is_logged = write_trailer(descriptor, &log) &&
                           write_entries(descriptor, &log, changes) && host_file_sync(descriptor);
    if (is_logged && sector_map_write_file(changes, descriptor) && host_file_sync(descriptor) &&
        host_file_resize(descriptor, size)) {
        /* The change stands now. If this fails, a loss of power may still undo it, whole. */
        (void)host_file_sync(descriptor);
        return true;
    }
    const int cause = errno;
    if (!is_logged || restore_sectors(descriptor, &log)) {
        (void)host_file_resize(descriptor, log.old_size);
    }
    errno = cause;
    return false;
}
