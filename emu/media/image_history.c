/* Marks and visits: how an image goes back in time. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "emu/media/image_layers.h"

static bool find_mark(const Image *image, uint64_t name, size_t *index)
{
    for (*index = 0; *index < image->mark_count; ++*index) {
        if (image->marks[*index].name == name) {
            return true;
        }
    }
    return false;
}

bool image_mark(Image *image, uint64_t mark, Error *error)
{
    assert(!image->visiting);
    ImageMark *marks = realloc(image->marks, (image->mark_count + 1) * sizeof *marks);
    if (marks == NULL) {
        return image_cannot_keep(image, error);
    }
    image->marks = marks;
    marks[image->mark_count++] = (ImageMark){
        .name = mark, .then = {.sectors.pool = &image->pool, .length = image->held.length}};
    return true;
}

void image_forget_mark(Image *image, uint64_t mark)
{
    size_t index = 0;
    if (!find_mark(image, mark, &index) || (image->visiting && index == image->visited)) {
        return;
    }
    ImageMark *forgotten = &image->marks[index];
    /* A sector that first changed after this mark held the same at the one before. */
    if (index > 0 && !sector_map_absorb(&forgotten[-1].then.sectors, &forgotten->then.sectors)) {
        return;
    }
    sector_map_clear(&forgotten->then.sectors);
    image->mark_count--;
    memmove(forgotten, forgotten + 1, (image->mark_count - index) * sizeof *forgotten);
    if (image->visiting && index < image->visited) {
        image->visited--;
    }
}

void image_trim_marks(Image *image, size_t count)
{
    while (image->mark_count > count) {
        sector_map_clear(&image->marks[--image->mark_count].then.sectors);
    }
}

size_t image_history_bytes(const Image *image)
{
    size_t bytes = sector_map_bytes(&image->scratch.sectors);
    for (size_t i = 0; i < image->mark_count; i++) {
        bytes += sizeof(ImageMark) + sector_map_bytes(&image->marks[i].then.sectors);
    }
    return bytes;
}

bool image_visit(Image *image, uint64_t mark)
{
    size_t index = 0;
    if (!find_mark(image, mark, &index)) {
        return false;
    }
    image_return(image);
    image->visiting = true;
    image->visited = index;
    image->scratch.length = image->marks[index].then.length;
    return true;
}

void image_return(Image *image)
{
    sector_map_clear(&image->scratch.sectors);
    image->visiting = false;
}

bool image_collect_visit(const Image *image, SectorMap *changes)
{
    bool copied = sector_map_copy(changes, &image->scratch.sectors);
    for (size_t i = image->visited; copied && image->visiting && i < image->mark_count; i++) {
        copied = sector_map_copy(changes, &image->marks[i].then.sectors);
    }
    return copied;
}

/* Makes the visited mark remember what the visit has written over. */
static bool remember_under_scratch(Image *image, Error *error)
{
    const SectorMap scratch = image->scratch.sectors;
    SectorMap *then = &image->marks[image->visited].then.sectors;
    image->scratch.sectors = (SectorMap){.pool = &image->pool};
    bool remembered = true;
    for (SectorRun run = {0}; remembered && sector_map_next(&scratch, &run);) {
        remembered = image_copy_shown(image, then, run, error);
    }
    image->scratch.sectors = scratch;
    return remembered;
}

bool image_adopt(Image *image, Error *error)
{
    if (!image->visiting) {
        return true;
    }
    if (!remember_under_scratch(image, error)) {
        return false;
    }
    ImageLayer shown = {.sectors.pool = &image->pool, .length = image->scratch.length};
    if (!image_collect_visit(image, &shown.sectors) ||
        !sector_map_absorb(&shown.sectors, &image->held.sectors)) {
        image_cannot_keep(image, error);
        sector_map_clear(&shown.sectors);
        return false;
    }
    image_trim_marks(image, image->visited + 1);
    image_return(image);
    return image_replace_held(image, &shown, error);
}
