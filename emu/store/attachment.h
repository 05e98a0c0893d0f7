/* A disk, tape or floppy as a user asks for it: UNIT=FILE[,type=T][,ro][,overlay]. */
#ifndef EMU_STORE_ATTACHMENT_H
#define EMU_STORE_ATTACHMENT_H

#include <stdbool.h>

enum { ATTACHMENT_PATH_SIZE = 4096 };

typedef struct Attachment {
    char unit[8];  /* "hp0"; empty if the image is to decide between hp0 and ra0 */
    char type[16]; /* "rp06"; empty if the image is to decide */
    char path[ATTACHMENT_PATH_SIZE];
    bool read_only;
    bool overlay; /* writes stay in memory */
} Attachment;

#endif
