/*
 * The text of source files. A name that is not absolute is looked for where the compiler ran, in
 * the ELF file's folder and those above it, in the bundled guest's tree, and in the current folder.
 */
#ifndef EMU_DEBUG_SOURCE_TEXT_H
#define EMU_DEBUG_SOURCE_TEXT_H

#include "emu/debug/debug_info.h"
#include "emu/debug/subject.h"

typedef struct SourceText {
    const SourceFile *file;
    char *bytes; /* NULL if the file was not found */
    const char **lines;
    uint32_t line_count;
    struct SourceText *next;
} SourceText;

/* The absolute path of a source file. False if it is not found. */
bool source_find_path(const Debugger *debugger, const SourceFile *file, char path[PATH_MAX]);

/* Reads a file once, and keeps it. NULL, with an error, if it cannot be found. */
const SourceText *source_text(Debugger *debugger, const SourceFile *file);

/* One line, without its end; NULL if it cannot be had. It leaves the debugger's error alone. */
const char *source_line_text(Debugger *debugger, SourceLine line);

/* Frees a list of them. */
void source_texts_release(SourceText *texts);

#endif
