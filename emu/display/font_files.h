/* Where the host keeps the display's fonts. A build with no fontconfig supplies its own function.
 */
#ifndef EMU_DISPLAY_FONT_FILES_H
#define EMU_DISPLAY_FONT_FILES_H

#include "emu/display/fonts.h"

enum { FONT_PATH_SIZE = 4096 };

/* Names a file for each face. False if the host has none for one of them. */
bool find_font_files(char paths[FACE_COUNT][FONT_PATH_SIZE]);

#endif
