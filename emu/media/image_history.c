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
    Mark *marks = reallocarray(image->marks, image->mark_count + 1, sizeof *marks);
    if (marks == NULL) {
        return image_out_of_memory(image, error);
    }
    image->marks = marks;
    marks[image->mark_count++] = (Mark){.name = mark, .then.length = image->held.length};
    return true;
}

void image_forget_mark(Image *image, uint64_t mark)
{
    size_t index = 0;
    if (!find_mark(image, mark, &index) || (image->visiting && index == image->visited)) {
        return;
    }
    Mark *forgotten = &image->marks[index];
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
        bytes += sizeof(Mark) + sector_map_bytes(&image->marks[i].then.sectors);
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

/* Copies the sectors that `to` lacks. */
static bool copy_missing(SectorMap *to, const SectorMap *from)
{
    size_t cursor = 0;
    for (const Sector *sector; (sector = sector_map_next(from, &cursor));) {
        if (sector_map_find(to, sector->number) == NULL &&
            !sector_map_put(to, sector->number, sector->bytes)) {
            return false;
        }
    }
    return true;
}

bool image_collect_changes(const Image *image, SectorMap *changes)
{
    bool copied = copy_missing(changes, &image->scratch.sectors);
    for (size_t i = image->visited; copied && image->visiting && i < image->mark_count; i++) {
        copied = copy_missing(changes, &image->marks[i].then.sectors);
    }
    return copied && copy_missing(changes, &image->held.sectors);
}

/* Makes the visited mark remember what the visit has written over. */
static bool remember_under_scratch(Image *image, Error *error)
{
    const SectorMap scratch = image->scratch.sectors;
    SectorMap *then = &image->marks[image->visited].then.sectors;
    image->scratch.sectors = (SectorMap){0};
    bool remembered = true;
    size_t cursor = 0;
    for (const Sector *sector; remembered && (sector = sector_map_next(&scratch, &cursor));) {
        uint8_t bytes[SECTOR_SIZE];
        remembered =
            image_read(image, sector->number * SECTOR_SIZE, bytes, sizeof bytes, error) &&
            (sector_map_put(then, sector->number, bytes) || image_out_of_memory(image, error));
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
    Layer shown = {.length = image->scratch.length};
    if (!image_collect_changes(image, &shown.sectors)) {
        sector_map_clear(&shown.sectors);
        return image_out_of_memory(image, error);
    }
    image_trim_marks(image, image->visited + 1);
    image_return(image);
    return image_replace_held(image, &shown, error);
}
