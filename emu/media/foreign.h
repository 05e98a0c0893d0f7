/* Recognises what an image holds, so that a file in the wrong drive gets the right message. */
#ifndef EMU_MEDIA_FOREIGN_H
#define EMU_MEDIA_FOREIGN_H

#include "emu/media/image.h"

/* Refuses other emulators' containers and archives, with the way to convert each. */
bool foreign_check(const Image *image, Error *error);

/* Whether the image starts with a 4.3BSD file system, and for which geometry that was made. */
bool foreign_file_system(const Image *image, uint32_t *heads, uint32_t *sectors);

#endif
