/*
 * The inside of an image. What it shows is the topmost of these that has the sector:
 *
 *     scratch     during a visit: what has been written since the visit began
 *     marks       during a visit: the visited one first, then each later one
 *     held        the overlay, or writes that the host has refused so far
 *     file
 */
#ifndef EMU_MEDIA_IMAGE_LAYERS_H
#define EMU_MEDIA_IMAGE_LAYERS_H

#include "emu/media/image_file.h"
#include "emu/media/sector_map.h"

typedef struct Layer {
    SectorMap sectors;
    uint64_t length; /* of the image */
} Layer;

typedef struct Mark {
    uint64_t name;
    Layer then; /* what each sector held at the mark, if it changed before the next */
} Mark;

struct Image {
    ImageFile file;
    ImageMode mode;
    Layer held;
    bool file_is_behind; /* it has yet to take `held` */

    Mark *marks;
    size_t mark_count;
    bool visiting;
    size_t visited;
    Layer scratch;
};

bool image_out_of_memory(const Image *image, Error *error);

/* Copies into `changes` each sector that the layers above the file show. */
bool image_collect_changes(const Image *image, SectorMap *changes);

/* Makes `layer`, which it takes over, all that lies above the file. Fails as image_write(). */
bool image_replace_held(Image *image, const Layer *layer, Error *error);

/* Keeps the first `count` marks. */
void image_trim_marks(Image *image, size_t count);

#endif
