/* What an image remembers of the tape in it. All zeros is SIMH's format. */
#ifndef EMU_MEDIA_TAPE_LAYOUT_H
#define EMU_MEDIA_TAPE_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

typedef enum TapeFormat {
    TAPE_SIMH, /* a 32-bit length before and after each record, which is padded to even size */
    TAPE_E11,  /* the same without the padding */
    TAPE_TPC,  /* a 16-bit length before each record, which is padded, and none after it */
} TapeFormat;

typedef struct TapeLayout {
    TapeFormat format;
    /* TPC can only be read forward. These are some of its objects' positions, to start from. */
    uint64_t *landmarks;
    size_t landmark_count;
} TapeLayout;

#endif
