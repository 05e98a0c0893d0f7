#include "fs/staging.h"

#include "mmap/mmap.h"
#include "vm/vm.h"

#define STAGE_CLUSTERS (MAX_BLOCK_SIZE / CLBYTES)

typedef struct Stage {
    IoSegment clusters[STAGE_CLUSTERS];
    int count;
} Stage;

bool io_needs_staging(const Io *io)
{
    if (curproc->p_maps == NULL || io->space != SPACE_USER) {
        return false;
    }
    const IoSegment *segment = &io->segment;
    const IoSegment *next = io->rest;
    for (uint32_t left = io->remaining; left > 0; segment = next++) {
        if (segment->length != 0 && is_mapped((uint32_t)segment->base)) {
            return true;
        }
        left -= MIN(left, segment->length);
    }
    return false;
}

/* One cluster will do, if the kernel has been lent much already. */
static void stage_open(Stage *stage, uint32_t bytes)
{
    stage->count = 0;
    do {
        stage->clusters[stage->count++] = (IoSegment){wired_allocate(), CLBYTES};
    } while (stage->count < STAGE_CLUSTERS && (uint32_t)stage->count * CLBYTES < bytes &&
             memory_available() && !wired_is_scarce());
}

static void stage_close(const Stage *stage)
{
    for (int index = 0; index < stage->count; index++) {
        wired_free(stage->clusters[index].base);
    }
}

/* The next piece of `io`, as it would be with its bytes on the stage. */
static Io next_piece(const Stage *stage, const Io *io)
{
    return (Io){.rest = stage->clusters,
                .remaining = MIN(io->remaining, (uint32_t)stage->count * CLBYTES),
                .offset = io->offset,
                .space = SPACE_KERNEL,
                .flags = io->flags};
}

static int exchange(const Stage *stage, Io *io, uint32_t bytes, bool deliver)
{
    int error = 0;
    for (const IoSegment *cluster = stage->clusters; bytes > 0 && error == 0; cluster++) {
        uint32_t count = MIN(bytes, CLBYTES);
        error =
            deliver ? io_deliver(io, cluster->base, count) : io_collect(io, cluster->base, count);
        bytes -= count;
    }
    return error;
}

int io_staged_read(Io *io, Mover *move, void *source)
{
    Stage stage;
    stage_open(&stage, io->remaining);
    int error = 0;
    for (bool at_end = false; error == 0 && io->remaining > 0 && !at_end;) {
        Io piece = next_piece(&stage, io);
        error = move(source, &piece);
        error = error != 0 ? error : exchange(&stage, io, piece.offset - io->offset, true);
        at_end = piece.remaining != 0;
    }
    stage_close(&stage);
    return error;
}

/* The offset comes from the piece, since an append chooses its own. */
int io_staged_write(Io *io, Mover *move, void *source)
{
    Stage stage;
    stage_open(&stage, io->remaining);
    int error = 0;
    while (error == 0 && io->remaining > 0) {
        Io piece = next_piece(&stage, io);
        error = exchange(&stage, io, piece.remaining, false);
        error = error != 0 ? error : move(source, &piece);
        io->offset = piece.offset;
    }
    stage_close(&stage);
    return error;
}
