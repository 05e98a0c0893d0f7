/*
 * A state as it lies in a snapshot or a recording: a list of named sections. Every pointer here
 * points into the file's bytes. doc/formats.md gives the layout.
 */
#ifndef EMU_STORE_SAVED_STATE_H
#define EMU_STORE_SAVED_STATE_H

#include "emu/dev/hardware.h"
#include "emu/store/archive.h"

/* The sections that every state has. */
#define SECTION_MACHINE "machine"
#define SECTION_UNITS "units"
#define SECTION_FIELDS "fields"
#define SECTION_MEMORY "memory"
#define SECTION_CONSOLE_INPUT "console.input"
#define SECTION_CONSOLE_TEXT "console.text"
#define SECTION_BOOTSTRAP "bootstrap"

enum { SECTION_LIMIT = 64 };

typedef struct SavedSection {
    const char *name;
    ByteReader bytes;
} SavedSection;

/* A unit that holds an image. */
typedef struct SavedUnit {
    const char *name;
    const char *path; /* empty if the file is carried */
    const char *drive;
    ImageMode mode;
    ByteReader contents;    /* as image_save made them; empty if they stay as they are */
    ByteReader carried;     /* the file itself, as image_pack made it; or empty */
    ByteReader alternative; /* the same contents, told against another state of the file */
} SavedUnit;

typedef struct SavedState {
    uint32_t version;     /* of the archive */
    const char *source;   /* the file that it was read from; NULL for a change within a recording */
    MachineConfig config; /* but for the engine, which is no part of a state */
    SavedUnit units[UNIT_COUNT];
    size_t unit_count;
    SavedSection sections[SECTION_LIMIT];
    size_t section_count;
} SavedState;

/* Takes a state chunk of any version apart. False if it is damaged, or of an unknown machine. */
bool saved_state_decode(SavedState *saved, ByteReader chunk, uint32_t version, Error *error);

/* Decodes the state with which an archive starts, and moves past it. `path` names it in errors. */
bool saved_state_take(SavedState *saved, Archive *archive, const char *path, Error *error);

/* Empty if the state has no section of that name. */
ByteReader saved_state_section(const SavedState *saved, const char *name);

/* The index among `units` of the one with that name, or `unit_count`. */
size_t saved_state_find_unit(const SavedState *saved, const char *name);

#endif
