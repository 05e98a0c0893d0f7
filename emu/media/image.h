/*
 * The bytes of a disk, a tape or a floppy, kept in a host file. An image knows nothing of what
 * they mean. It hides compression and footers, keeps overlays, and remembers earlier contents so
 * that the machine can go back in time while the file stays in the present.
 */
#ifndef EMU_MEDIA_IMAGE_H
#define EMU_MEDIA_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

typedef struct Image Image;

typedef enum ImageMode {
    IMAGE_WRITABLE,  /* each write goes to the file before the guest hears that it is done */
    IMAGE_OVERLAY,   /* writes are kept apart from the file, and dropped at the end */
    IMAGE_READ_ONLY, /* the drive is write-locked */
} ImageMode;

/*
 * The memory that some images share for their overlays and their past. What they keep beyond
 * IMAGE_BUDGET_BYTES goes to temporary files. All zeros is an unused budget.
 */
typedef struct ImageBudget {
    size_t used;
} ImageBudget;

enum { IMAGE_BUDGET_BYTES = 16 * 1024 * 1024 };

/*
 * Opens and locks a file with flock(): alone if it is to be written, else shared. IMAGE_WRITABLE
 * becomes IMAGE_OVERLAY for a compressed file, and IMAGE_READ_ONLY for one that may not be written.
 * A file whose last transaction was interrupted shows what it held before that. NULL on failure.
 */
Image *image_open(const char *path, ImageMode mode, Error *error);

/* Opens a file to be read, as image_open() does, but unpacks only gzip, and that only once. */
Image *image_open_gunzipped(const char *path, Error *error);

/* Drops whatever is not in the file. Accepts NULL. */
void image_close(Image *image);

/* Makes the image draw on `budget`, which must outlast it, in place of one of its own. */
void image_share_budget(Image *image, ImageBudget *budget);

/* The path as it was given. */
const char *image_path(const Image *image);

/* What became of the mode that was asked for. */
ImageMode image_mode(const Image *image);

/* Whether the contents were unpacked from the file. */
bool image_is_compressed(const Image *image);

/* One line on what is wrong with a file that can be used all the same, or NULL. Show it. */
const char *image_warning(const Image *image);

/* In bytes, without any footer. Writing past the end makes an image longer. */
uint64_t image_length(const Image *image);

/* The drive that the file's footer names, in lower case; NULL if there is no footer. */
const char *image_footer_drive(const Image *image);

/* What lies past the end reads as zeros. */
bool image_read(const Image *image, uint64_t offset, void *buffer, size_t size, Error *error);

/*
 * False if the host refused, as when its disk is full. The write is then held in memory, where
 * reads find it, until image_retry() succeeds.
 */
bool image_write(Image *image, uint64_t offset, const void *buffer, size_t size, Error *error);

/* Puts held writes in the file. True, at no cost, if there are none. */
bool image_retry(Image *image, Error *error);

/* The same, and waits until the host's disk has everything. */
bool image_flush(Image *image, Error *error);

/* Transactions */

/* Holds back all later writes to a newly opened image, whose mode must be IMAGE_WRITABLE. */
void image_begin_transaction(Image *image);

/*
 * Puts them in the file: all of them or, after a failure or a kill, none. The file keeps its names,
 * owner, permissions and holes. Only image_close() may follow.
 */
bool image_commit_transaction(Image *image, Error *error);

/* Snapshots */

/* A digest of the file's data, without any overlay. Only the first call reads the file. */
bool image_file_digest(Image *image, uint64_t *digest, Error *error);

/*
 * Describes the contents as the file's digest and the sectors that differ from the file, in a
 * form that does not depend on the host. The caller frees `*saved`.
 */
bool image_save(Image *image, uint8_t **saved, size_t *size, Error *error);

/* Whether `saved` is sound and the file is still what it was then. Changes no contents. */
bool image_can_restore(Image *image, const uint8_t *saved, size_t size, Error *error);

/* Checks that, then makes the saved contents the present and forgets every mark. */
bool image_restore(Image *image, const uint8_t *saved, size_t size, Error *error);

/* The whole file, without any overlay, compressed. The caller frees `*packed`. */
bool image_pack(const Image *image, uint8_t **packed, size_t *size, Error *error);

/* An image of what image_pack made, which no write reaches. `name` stands for its path. */
Image *image_unpack(const char *name, ImageMode mode, const uint8_t *packed, size_t size,
                    Error *error);

/* Going back in time */

/*
 * Remembers the present contents under `mark`, which is greater than any in use. It costs one
 * copy of each sector that changes before the next mark. Not during a visit.
 */
bool image_mark(Image *image, uint64_t mark, Error *error);

/* Frees what only this mark needed. The mark that is being visited is kept. */
void image_forget_mark(Image *image, uint64_t mark);

/* What the marks and the visit take, in memory and in the temporary file together. */
size_t image_history_bytes(const Image *image);

/*
 * Shows the contents as they were at `mark`; false if there is no such mark. During a visit writes
 * are kept apart, and the file keeps the present. Another visit may follow at once.
 */
bool image_visit(Image *image, uint64_t mark);

/* Ends any visit and shows the present again: for when a repeat of the past has caught up. */
void image_return(Image *image);

/*
 * Ends any visit by making what it shows the present, in the file too, and forgets the marks
 * after the visited one: for when the future is discarded. Fails as image_write() does.
 */
bool image_adopt(Image *image, Error *error);

#endif
