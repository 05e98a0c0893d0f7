/* The page brings its own fonts, which emu/web/assemble.py packs. */
#include "emu/display/font_files.h"

#include <stdio.h>

bool find_font_files(char paths[FACE_COUNT][FONT_PATH_SIZE])
{
    static const char *const names[FACE_COUNT] = {
        [FACE_PLAIN] = "DejaVuSans",
        [FACE_BOLD] = "DejaVuSans-Bold",
        [FACE_MONO] = "DejaVuSansMono",
    };
    for (Face face = 0; face < FACE_COUNT; face++) {
        snprintf(paths[face], FONT_PATH_SIZE, "/fonts/%s.ttf", names[face]);
    }
    return true;
}
