/*
 * From the guest's code to its source. The guest's own files have no DWARF; it is in an ELF file on
 * the host, NAME.elf, which is found by having the same text as the code that runs. The places
 * searched are IMAGE.debug, and the folders of the images, of --kernel and of the bundled guest.
 */
#ifndef EMU_DEBUG_SOURCE_H
#define EMU_DEBUG_SOURCE_H

#include "emu/debug/debug_info.h"
#include "emu/debug/subject.h"

enum { SOURCE_INFO_LIMIT = 3, SOURCE_PLACE_SIZE = 160 };

/* The search for one executable's ELF file, and what came of it. */
typedef struct DebugFile {
    uint64_t text_hash;
    DebugInfo *info; /* NULL if there is none that can be read */
    Error damage;    /* empty unless that is because it is damaged */
    struct DebugFile *next;
} DebugFile;

typedef struct Sources {
    DebugFile *files; /* kept for as long as the debugger is */
    const DebugFile *kernel;
    bool kernel_is_known;
    bool confined; /* only the bundled guest's source may be read: the images are a stranger's */
    struct SourceText *texts;
} Sources;

/* What covers an address in the subject's space, or NULL. Allowed in a hook. */
const DebugInfo *source_info_at(Debugger *debugger, uint32_t address);

/* All that is in force for the subject, in the order in which names are looked for. */
size_t source_infos(Debugger *debugger, const DebugInfo *infos[SOURCE_INFO_LIMIT]);

/* The line of the instruction at an address. False if it has none. Allowed in a hook. */
bool source_line_at(Debugger *debugger, uint32_t address, SourceLine *line);

/* Writes "vm/pagein.c:120", with the last two parts of the file's name; NULL for no line. */
const char *source_place(SourceLine line, char text[SOURCE_PLACE_SIZE]);

/* Fails with the reason why the code at an address has no source. */
bool source_fail_absent(Debugger *debugger, uint32_t address);

/* For programs.c: finds the ELF file of an a.out, looking first beside `path`, unless NULL. */
const DebugFile *source_find_file(Debugger *debugger, const uint8_t *bytes, size_t size,
                                  const char *name, const char *path);

/* The same for a file that the user has named, which may be the ELF file itself. */
const DebugFile *source_load_file(Debugger *debugger, const char *path);

void sources_release(Sources *sources);

#endif
