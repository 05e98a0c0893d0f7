/*
 * Tape images: a row of records and tape marks. SIMH's .tap format is read and written; E11's and
 * TPC are read. A position is an offset in the image, and is the drive's to keep.
 */
#ifndef EMU_MEDIA_TAPE_H
#define EMU_MEDIA_TAPE_H

#include "emu/media/image.h"

enum { TAPE_RECORD_LIMIT = 65536 }; /* the most that a drive moves at once */

/* A marker is a record's length, 0 for a tape mark, or one of a few other values. */
enum { TAPE_MARKER_SIZE = 4, TAPE_ENCODED_LIMIT = TAPE_RECORD_LIMIT + 2 * TAPE_MARKER_SIZE };
#define TAPE_MARKER_END 0xFFFFFFFFU

typedef enum TapeDirection { TAPE_FORWARD, TAPE_REVERSE } TapeDirection;

typedef enum TapeObjectKind {
    TAPE_RECORD,
    TAPE_MARK,
    TAPE_BEGINNING, /* nothing lies behind */
    TAPE_BLANK,     /* nothing lies ahead */
    TAPE_DAMAGED,
    TAPE_HOST_ERROR,
} TapeObjectKind;

/* What a moving tape meets next. */
typedef struct TapeObject {
    TapeObjectKind kind;
    bool is_bad;     /* the record had an error when the image was made */
    uint32_t length; /* of a record; only a bad one can have none */
    uint64_t data;   /* where a record's bytes are */
    uint64_t beyond; /* the position once it has passed */
} TapeObject;

/* Passes gaps and private objects. `error` describes TAPE_DAMAGED and TAPE_HOST_ERROR. */
TapeObject tape_next(const Image *image, uint64_t position, TapeDirection direction, Error *error);

/* Puts a record's stored form in `bytes`, and returns its size. With no data it is a tape mark. */
size_t tape_encode(uint8_t bytes[TAPE_ENCODED_LIMIT], const uint8_t *data, uint32_t length);

/*
 * These advance `*position`, and end the tape's data there. They fail as image_write() does.
 * `length` is from 1 to TAPE_RECORD_LIMIT.
 */
bool tape_write_record(Image *image, uint64_t *position, const uint8_t *data, uint32_t length,
                       Error *error);
bool tape_write_mark(Image *image, uint64_t *position, Error *error);
bool tape_erase(Image *image, uint64_t position, Error *error);

/*
 * Walks a newly opened image to find its format, and refuses what is no tape. An empty file is a
 * blank tape. Damage after the first record only sets image_warning(). A tape in a format that
 * cannot be written becomes IMAGE_READ_ONLY.
 */
bool tape_check(Image *image, Error *error);

/* Whether the image starts with records that are well formed. */
bool tape_is_likely(const Image *image);

#endif
