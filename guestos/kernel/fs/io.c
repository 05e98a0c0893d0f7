#include "fs/io.h"

#include <string.h>

#include "kern/systm.h"

static int copy(const Io *io, char *kernel, uint32_t count, bool deliver)
{
    char *other = io->segment.base;
    if (io->space == SPACE_USER) {
        return deliver ? copyout(kernel, other, count) : copyin(other, kernel, count);
    }
    memcpy(deliver ? other : kernel, deliver ? kernel : other, count);
    return 0;
}

static int move(Io *io, char *kernel, uint32_t count, bool deliver)
{
    while (count > 0) {
        while (io->segment.length == 0) {
            io->segment = *io->rest++;
        }
        uint32_t piece = MIN(count, io->segment.length);
        int error = copy(io, kernel, piece, deliver);
        if (error != 0) {
            return error;
        }
        io->segment.base += piece;
        io->segment.length -= piece;
        io->remaining -= piece;
        io->offset += piece;
        kernel += piece;
        count -= piece;
    }
    return 0;
}

int io_deliver(Io *io, const void *source, uint32_t count)
{
    return move(io, (char *)source, count, true);
}

int io_collect(Io *io, void *destination, uint32_t count)
{
    return move(io, destination, count, false);
}
