/* Streams and their files: opening, closing, seeking, and moving blocks. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/libc/stream.h"

static int open_by_mode(const char *path, const char *mode)
{
    if (*mode != 'r' && *mode != 'w' && *mode != 'a') {
        errno = EINVAL;
        return -1;
    }
    const int direction = strchr(mode, '+') != NULL ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    const int creation = *mode == 'r' ? 0 : O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC);
    const int fd = open(path, direction | creation, 0666);
    if (fd >= 0 && *mode == 'a' && direction == O_WRONLY) {
        lseek(fd, 0, SEEK_END);
    }
    return fd;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the stream writes to the buffer. */
static FILE *start_stream(FILE *stream, int fd, const char *mode, char *buffer, int size)
{
    *stream = (FILE){.fd = fd,
                     .buffer = buffer,
                     .capacity = size,
                     .size = size,
                     .buffering = BUFFERING_UNDECIDED,
                     .may_write = *mode != 'r' || strchr(mode, '+') != NULL};
    return stream;
}

FILE *fdopen(int fd, const char *mode)
{
    FILE *stream = fd >= 0 ? malloc(sizeof *stream + BUFSIZ) : NULL;
    return stream != NULL ? start_stream(stream, fd, mode, (char *)(stream + 1), BUFSIZ) : NULL;
}

/* The memory comes first, so that a lack of it truncates no file. */
FILE *fopen(const char *path, const char *mode)
{
    FILE *stream = fdopen(0, mode);
    if (stream != NULL && (stream->fd = open_by_mode(path, mode)) < 0) {
        free(stream);
        return NULL;
    }
    return stream;
}

/* The stream keeps its descriptor's number, so that a child inherits a new stdout. */
FILE *freopen(const char *path, const char *mode, FILE *stream)
{
    __stream_settle(stream);
    close(stream->fd);
    int fd = open_by_mode(path, mode);
    if (fd >= 0 && fd != stream->fd && dup2(fd, stream->fd) >= 0) {
        close(fd);
        fd = stream->fd;
    }
    start_stream(stream, fd, mode, stream->buffer, stream->capacity);
    return fd >= 0 ? stream : NULL;
}

int fclose(FILE *stream)
{
    /* Input is not given back, since a forked child may share the file's offset. */
    stream->filled = 0;
    const int result = __stream_settle(stream) | close(stream->fd);
    stream->fd = -1;
    if (stream != stdin && stream != stdout && stream != stderr) {
        free(stream);
    }
    return result;
}

int fileno(FILE *stream)
{
    return stream->fd;
}

int setvbuf(FILE *stream, char *buffer, int buffering, size_t size)
{
    if (buffering < _IOFBF || buffering > _IONBF || __stream_settle(stream) != 0) {
        return EOF;
    }
    stream->buffering = (char)buffering;
    if (buffering != _IONBF && buffer != NULL && (int)size > 0) {
        stream->buffer = buffer;
        stream->capacity = (int)size;
    }
    stream->size = buffering == _IONBF ? 1 : stream->capacity;
    return 0;
}

void setbuf(FILE *stream, char *buffer)
{
    setvbuf(stream, buffer, buffer != NULL ? _IOFBF : _IONBF, BUFSIZ);
}

long ftell(FILE *stream)
{
    if (fflush(stream) != 0) {
        return -1;
    }
    const off_t offset = lseek(stream->fd, 0, SEEK_CUR);
    return offset < 0 ? -1 : offset - (stream->filled - stream->position);
}

/* 4.3BSD lets an offset go below zero, so that is checked here. */
int fseek(FILE *stream, long offset, int whence)
{
    const long before = ftell(stream);
    if (before < 0 && lseek(stream->fd, 0, SEEK_CUR) < 0) {
        return -1;
    }
    __stream_settle(stream);
    if (lseek(stream->fd, offset, whence) < 0) {
        lseek(stream->fd, before, SEEK_SET);
        errno = EINVAL;
        return -1;
    }
    stream->ended = false;
    return 0;
}

void rewind(FILE *stream)
{
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

int fgetpos(FILE *stream, fpos_t *position)
{
    *position = ftell(stream);
    return *position < 0 ? -1 : 0;
}

int fsetpos(FILE *stream, const fpos_t *position)
{
    return fseek(stream, *position, SEEK_SET);
}

size_t fread(void *items, size_t size, size_t count, FILE *stream)
{
    const size_t wanted = size * count;
    size_t done = 0;
    while (done < wanted && __stream_fill(stream)) {
        const size_t held = stream->filled - stream->position;
        const size_t piece = held < wanted - done ? held : wanted - done;
        memcpy((char *)items + done, stream->buffer + stream->position, piece);
        stream->position += piece;
        done += piece;
    }
    return done != 0 ? done / size : 0;
}

/* putc takes each byte that could start the output or send it on its way. */
size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
    const char *bytes = items;
    const size_t wanted = size * count;
    size_t done = 0;
    while (done < wanted && putc(bytes[done], stream) != EOF) {
        done++;
        if (stream->buffering == _IOFBF) {
            const size_t room = stream->size - stream->position - 1;
            const size_t piece = room < wanted - done ? room : wanted - done;
            memcpy(stream->buffer + stream->position, bytes + done, piece);
            stream->position += piece;
            done += piece;
        }
    }
    return done != 0 ? done / size : 0;
}

int remove(const char *path)
{
    struct stat status;
    const bool is_directory = lstat(path, &status) == 0 && (status.st_mode & S_IFMT) == S_IFDIR;
    return is_directory ? rmdir(path) : unlink(path);
}

char *tmpnam(char *name)
{
    static char own_name[L_tmpnam];
    static unsigned serial;
    const int saved_errno = errno;
    name = name != NULL ? name : own_name;
    do {
        snprintf(name, L_tmpnam, "/tmp/t%d.%u", getpid(), serial++);
    } while (access(name, F_OK) == 0);
    errno = saved_errno;
    return name;
}

FILE *tmpfile(void)
{
    char name[L_tmpnam];
    const int fd = open(tmpnam(name), O_RDWR | O_CREAT | O_EXCL, 0600);
    if (fd < 0) {
        return NULL;
    }
    unlink(name);
    FILE *stream = fdopen(fd, "w+");
    if (stream == NULL) {
        close(fd);
    }
    return stream;
}
