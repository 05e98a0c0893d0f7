/* Finding the objects in a tape image, in a given format. */
#ifndef EMU_MEDIA_TAPE_SCAN_H
#define EMU_MEDIA_TAPE_SCAN_H

#include "emu/media/sector.h"
#include "emu/media/tape.h"
#include "emu/media/tape_layout.h"

/* Start it with the first three members set. The image must not change while it is in use. */
typedef struct TapeScanner {
    const Image *image;
    TapeFormat format;
    Error *error; /* describes TAPE_HOST_ERROR */

    const char *fault;  /* describes TAPE_DAMAGED */
    bool passed_extras; /* private or descriptive objects, which a drive never sees */
    /* The bytes that were read last, so that a long row of markers costs few reads. */
    uint64_t window_start;
    size_t window_size;
    uint8_t window[SECTOR_SIZE];
} TapeScanner;

/* As tape_next(), but a TPC tape can only be scanned forward. */
TapeObject tape_scan(TapeScanner *scanner, uint64_t position, TapeDirection direction);

#endif
