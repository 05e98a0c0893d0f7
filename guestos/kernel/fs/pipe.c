/* Pipes: a ring of bytes whose clusters are taken from the memory system as they are first used. */
#include <fcntl.h>
#include <sys/ioctl.h>

#include "fs/file.h"
#include "fs/syscalls.h"
#include "kern/user.h"
#include "vax/machine.h"
#include "vm/vm.h"

#define PIPE_CLUSTERS (PIPE_BYTES / CLBYTES)

typedef struct PipeEnd {
    bool open;
    bool asleep;
    bool async;
    int16_t owner; /* who gets SIGIO: a process, or a process group if negative */
} PipeEnd;

typedef struct Pipe {
    char *clusters[PIPE_CLUSTERS];
    uint16_t head;
    uint16_t count;
    PipeEnd reader;
    PipeEnd writer;
    Lock lock; /* held while copying, which may fault */
} Pipe;

static Pipe *pipes;
static Pipe *pipes_end;

void pipe_init(int count)
{
    pipes = nonpaged_allocate(count * sizeof(Pipe));
    pipes_end = pipes + count;
}

static PipeEnd *end_of(const File *file)
{
    return file->readable ? &file->pipe->reader : &file->pipe->writer;
}

static void notify(PipeEnd *end)
{
    if (end->asleep) {
        end->asleep = false;
        wakeup(end);
    }
    select_wakeup();
    if (end->async && end->owner < 0) {
        gsignal(-end->owner, SIGIO);
    } else if (end->async && end->owner > 0 && pfind(end->owner) != NULL) {
        psignal(pfind(end->owner), SIGIO);
    }
}

/* Waits, without the lock, for the other end to do something. */
static int await(Pipe *pipe, PipeEnd *end, const Io *io)
{
    if ((io->flags & FNDELAY) != 0) {
        return EWOULDBLOCK;
    }
    end->asleep = true;
    lock_release(&pipe->lock);
    int error = sleep_interruptibly(end, PPIPE);
    lock_acquire(&pipe->lock);
    return error;
}

/* Pipes that nobody reads must not take all of a small machine's memory. */
static uint32_t capacity(void)
{
    return wired_is_scarce() ? CLBYTES : PIPE_BYTES;
}

static void free_clusters(Pipe *pipe)
{
    for (int i = 0; i < PIPE_CLUSTERS; i++) {
        if (pipe->clusters[i] != NULL) {
            wired_free(pipe->clusters[i]);
            pipe->clusters[i] = NULL;
        }
    }
}

static int take_bytes(Pipe *pipe, Io *io)
{
    while (pipe->count > 0 && io->remaining > 0) {
        uint32_t within = pipe->head % CLBYTES;
        uint32_t count = MIN(MIN(io->remaining, pipe->count), CLBYTES - within);
        int error = io_deliver(io, pipe->clusters[pipe->head / CLBYTES] + within, count);
        if (error != 0) {
            return error;
        }
        pipe->count -= count;
        pipe->head = pipe->count == 0 ? 0 : (pipe->head + count) % PIPE_BYTES;
    }
    if (pipe->count == 0 && wired_is_scarce()) {
        free_clusters(pipe);
    }
    return 0;
}

static int put_bytes(Pipe *pipe, Io *io, uint32_t limit)
{
    while (pipe->count < limit && io->remaining > 0) {
        uint32_t tail = (pipe->head + pipe->count) % (uint32_t)PIPE_BYTES;
        uint32_t within = tail % CLBYTES;
        uint32_t count = MIN(MIN(io->remaining, limit - pipe->count), CLBYTES - within);
        char **cluster = &pipe->clusters[tail / CLBYTES];
        if (*cluster == NULL) {
            *cluster = wired_allocate();
        }
        int error = io_collect(io, *cluster + within, count);
        if (error != 0) {
            return error;
        }
        pipe->count += count;
    }
    return 0;
}

static int pipe_read(File *file, Io *io)
{
    Pipe *pipe = file->pipe;
    int error = 0;
    lock_acquire(&pipe->lock);
    while (error == 0 && pipe->count == 0 && pipe->writer.open && io->remaining > 0) {
        error = await(pipe, &pipe->reader, io);
    }
    if (error == 0) {
        error = take_bytes(pipe, io);
        notify(&pipe->writer);
    }
    lock_release(&pipe->lock);
    return error;
}

/* A write that the pipe could hold goes in whole, so it never mixes with another writer's. */
static int pipe_write(File *file, Io *io)
{
    Pipe *pipe = file->pipe;
    uint32_t size = io->remaining;
    int error = 0;
    lock_acquire(&pipe->lock);
    while (error == 0 && io->remaining > 0) {
        uint32_t limit = capacity();
        uint32_t least_room = size <= limit ? io->remaining : 1;
        if (!pipe->reader.open) {
            psignal(curproc, SIGPIPE);
            error = EPIPE;
        } else if (pipe->count + least_room > limit) {
            error = await(pipe, &pipe->writer, io);
        } else {
            error = put_bytes(pipe, io, limit);
            notify(&pipe->reader);
        }
    }
    lock_release(&pipe->lock);
    return error;
}

static int pipe_ioctl(File *file, uint32_t command, void *data)
{
    int *value = data;
    switch (command) {
    case FIONREAD:
        *value = file->readable ? file->pipe->count : 0;
        return 0;
    case FIOASYNC:
        end_of(file)->async = *value != 0;
        return 0;
    case FIOSETOWN:
        end_of(file)->owner = *value;
        return 0;
    case FIOGETOWN:
        *value = end_of(file)->owner;
        return 0;
    default:
        return ENOTTY;
    }
}

static bool pipe_ready(File *file, Readiness wanted)
{
    const Pipe *pipe = file->pipe;
    if (file->readable) {
        return wanted == READY_TO_READ && (pipe->count > 0 || !pipe->writer.open);
    }
    return wanted == READY_TO_WRITE && (pipe->count < capacity() || !pipe->reader.open);
}

static void pipe_close(File *file)
{
    Pipe *pipe = file->pipe;
    *end_of(file) = (PipeEnd){0};
    notify(file->readable ? &pipe->writer : &pipe->reader);
    if (!pipe->reader.open && !pipe->writer.open) {
        free_clusters(pipe);
    }
}

static const FileKind pipe_kind = {.read = pipe_read,
                                   .write = pipe_write,
                                   .ioctl = pipe_ioctl,
                                   .ready = pipe_ready,
                                   .close = pipe_close};

/* The descriptors come back in R0, to read, and R1, to write. */
FILE_CALL(pipe)
{
    Pipe *pipe = pipes;
    while (pipe->reader.open || pipe->writer.open) {
        if (++pipe == pipes_end) {
            return ENFILE;
        }
    }
    int error = descriptor_open(&result[0]);
    if (error != 0) {
        return error;
    }
    error = descriptor_open(&result[1]);
    if (error != 0) {
        descriptor_close(result[0]);
        return error;
    }
    *pipe = (Pipe){.reader.open = true, .writer.open = true};
    for (int i = 0; i < 2; i++) {
        *file_of(result[i]) = (File){.kind = &pipe_kind,
                                     .pipe = pipe,
                                     .references = 1,
                                     .readable = i == 0,
                                     .writable = i == 1};
    }
    return 0;
}
