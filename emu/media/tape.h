/*
 * Tapes in the .tap format: a row of records, each a 32-bit length, the data padded to even size,
 * and the length again. A position is an offset in the image, and is the drive's to keep.
 */
#ifndef EMU_MEDIA_TAPE_H
#define EMU_MEDIA_TAPE_H

#include "emu/media/image.h"

enum { TAPE_RECORD_LIMIT = 65536 }; /* the most that a drive moves at once */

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
    uint32_t length; /* of a record */
    uint64_t data;   /* where a record's bytes are */
    uint64_t beyond; /* the position once it has passed */
} TapeObject;

/* `error` describes TAPE_DAMAGED and TAPE_HOST_ERROR. */
TapeObject tape_next(const Image *image, uint64_t position, TapeDirection direction, Error *error);

/*
 * These advance `*position`, and end the tape's data there. They fail as image_write() does.
 * `length` is from 1 to TAPE_RECORD_LIMIT.
 */
bool tape_write_record(Image *image, uint64_t *position, const uint8_t *data, uint32_t length,
                       Error *error);
bool tape_write_mark(Image *image, uint64_t *position, Error *error);
bool tape_erase(Image *image, uint64_t position, Error *error);

/* Walks the whole tape, and refuses a damaged one or a disk. An empty file is a blank tape. */
bool tape_check(const Image *image, Error *error);

/* Whether the image starts with records that are well formed. */
bool tape_is_likely(const Image *image);

#endif
