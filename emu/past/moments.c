#include "emu/past/moments.h"

#include <string.h>

#include "emu/host/clock.h"
#include "emu/store/drives.h"

/*
 * A moment is paid for by the running that follows it: the next is due when the host has run the
 * machine for so many times as long as this one took. Their share of the time therefore depends
 * neither on the engine's speed, nor on the size of memory, nor on how much of it the guest
 * changes.
 */
enum { WORK_PER_COST = 64 };
/* Sectors are copied one write at a time, which is too brief to time, so their cost is estimated.
 */
enum { IMAGE_BYTES_PER_NANOSECOND = 2 };
#define LEAST_SPACING UINT64_C(40000000)
#define MOST_SPACING UINT64_C(2000000000)

/* The nanoseconds of running that are to pass after a moment that took `cost` to make. */
static uint64_t moment_spacing(uint64_t cost)
{
    const uint64_t spacing = cost * WORK_PER_COST;
    if (spacing < LEAST_SPACING) {
        return LEAST_SPACING;
    }
    return spacing < MOST_SPACING ? spacing : MOST_SPACING;
}

static const Machine *machine_of(const Moments *moments)
{
    return moments->family.components.machine;
}

static void remove_moment(Moments *moments, size_t index)
{
    const Machine *machine = machine_of(moments);
    Moment *moment = &moments->list[index];
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(machine, unit) != NULL) {
            image_forget_mark(unit_image(machine, unit), moment->mark);
        }
    }
    checkpoint_free(&moments->family, moment->checkpoint);
    moments->count--;
    memmove(moment, moment + 1, (moments->count - index) * sizeof *moment);
}

/* What the images take to remember the sectors that have been written over. */
static size_t image_bytes(const Moments *moments)
{
    const Machine *machine = machine_of(moments);
    size_t bytes = 0;
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        if (unit_image(machine, unit) != NULL) {
            bytes += image_history_bytes(unit_image(machine, unit));
        }
    }
    return bytes;
}

static size_t bytes_in_use(const Moments *moments)
{
    return checkpoints_bytes(&moments->family) + input_log_bytes(moments->log) +
           image_bytes(moments);
}

/* The inner moment that leaves the smallest gap for its age, so that gaps grow into the past. With
 * no inner one, the oldest. */
static size_t least_useful_moment(const Moments *moments)
{
    size_t chosen = 0;
    double smallest = 0;
    for (size_t i = 1; i + 1 < moments->count; i++) {
        const Moment *moment = &moments->list[i];
        const double gap =
            (double)(moment[1].work - moment[-1].work) / (double)(moments->work - moment->work + 1);
        if (chosen == 0 || gap < smallest) {
            chosen = i;
            smallest = gap;
        }
    }
    return chosen;
}

static void thin(Moments *moments)
{
    while (moments->count > 1 &&
           (moments->count == MOMENT_LIMIT || bytes_in_use(moments) > moments->budget)) {
        remove_moment(moments, least_useful_moment(moments));
        input_log_drop_before(moments->log, moments->list[0].position);
    }
}

const Checkpoint *moments_latest_checkpoint(const Moments *moments)
{
    return moments->count != 0 ? moments->list[moments->count - 1].checkpoint : NULL;
}

Moment moments_capture(Moments *moments, const Checkpoint *similar)
{
    return (Moment){
        .checkpoint = checkpoint_take(&moments->family, similar),
        .cycle = machine_now(machine_of(moments)),
        .instructions = machine_of(moments)->cpu->instructions,
        .position = moments->log->position,
        .work = moments->work,
    };
}

static bool mark_images(const Machine *machine, uint64_t mark)
{
    Error ignored;
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        Image *image = unit_image(machine, unit);
        if (image != NULL && !image_mark(image, mark, &ignored)) {
            return false;
        }
    }
    return true;
}

void moments_take(Moments *moments)
{
    const uint64_t start = host_processor_time();
    const size_t remembered = image_bytes(moments);
    const size_t copied = remembered > moments->image_bytes ? remembered - moments->image_bytes : 0;
    Moment moment = moments_capture(moments, moments_latest_checkpoint(moments));
    moment.mark = ++moments->last_mark;
    moments->list[moments->count++] = moment;
    if (moment.checkpoint == NULL || !mark_images(machine_of(moments), moment.mark)) {
        remove_moment(moments, moments->count - 1);
    }
    thin(moments);
    moments->image_bytes = image_bytes(moments);
    const uint64_t end = host_processor_time();
    const uint64_t spacing = moment_spacing(end - start + copied / IMAGE_BYTES_PER_NANOSECOND);
    moments->due_work = moments->work + spacing;
    moments->due_processor_time = end + spacing;
}

/* On a loaded host much of `work` is waiting for a turn. The processor's clock is dear to read, so
 * it only has the last word. */
void moments_add_work(Moments *moments, uint64_t work)
{
    moments->work += work;
    if (moments->budget == 0 || moments->work < moments->due_work) {
        return;
    }
    const uint64_t used = host_processor_time();
    if (used < moments->due_processor_time) {
        moments->due_work += moments->due_processor_time - used;
    } else {
        moments_take(moments);
    }
}

void moments_drop_after(Moments *moments, uint64_t mark)
{
    while (moments->count != 0 && moments->list[moments->count - 1].mark > mark) {
        remove_moment(moments, moments->count - 1);
    }
    moments->due_work = moments->work;
    moments->due_processor_time = 0;
}

bool moment_is_before(const Moment *moment, uint64_t cycle, uint64_t instructions)
{
    return moment->cycle <= cycle && moment->instructions <= instructions;
}

const Moment *moments_find(const Moments *moments, uint64_t cycle, uint64_t instructions)
{
    const Moment *moment = &moments->list[moments->count - 1];
    while (moment != moments->list && !moment_is_before(moment, cycle, instructions)) {
        moment--;
    }
    return moment;
}
