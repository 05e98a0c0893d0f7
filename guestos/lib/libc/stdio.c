/* Streams. Each is for reading or for writing, never both. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/libc/internal.h"

enum buffering { UNDECIDED, BY_LINE, BY_BLOCK };

struct stream {
    int fd;
    char *buffer;
    int position; /* of the next byte to read or to write */
    int filled;   /* how much was read into the buffer */
    enum buffering buffering;
    bool failed;
    struct stream *next_writer;
};

static char standard_buffers[3][BUFSIZ];
static struct stream standard[3] = {
    {.fd = STDIN_FILENO, .buffer = standard_buffers[0]},
    {.fd = STDOUT_FILENO, .buffer = standard_buffers[1]},
    {.fd = STDERR_FILENO, .buffer = standard_buffers[2]},
};
FILE *const stdin = &standard[0];
FILE *const stdout = &standard[1];
FILE *const stderr = &standard[2];

/* The streams that have been written to. */
static struct stream *writers;

int isatty(int fd)
{
    struct sgttyb modes;
    const int saved_errno = errno;
    const bool answered = ioctl(fd, TIOCGETP, &modes) == 0;
    errno = saved_errno;
    return answered;
}

FILE *fopen(const char *path, const char *mode)
{
    struct stream *stream = malloc(sizeof *stream + BUFSIZ);
    if (stream == NULL) {
        return NULL;
    }
    const int flags =
        *mode == 'r' ? O_RDONLY : O_WRONLY | O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC);
    *stream = (struct stream){.fd = open(path, flags, 0666), .buffer = (char *)(stream + 1)};
    if (stream->fd < 0) {
        free(stream);
        return NULL;
    }
    return stream;
}

static int drain(struct stream *stream)
{
    for (int done = 0; done < stream->position;) {
        const int count = write(stream->fd, stream->buffer + done, stream->position - done);
        if (count < 0 && errno != EINTR) {
            stream->position = 0;
            stream->failed = true;
            return EOF;
        }
        done += count > 0 ? count : 0;
    }
    stream->position = 0;
    return 0;
}

int fflush(FILE *stream)
{
    int result = 0;
    for (struct stream *writer = writers; writer != NULL; writer = writer->next_writer) {
        if (stream == NULL || stream == writer) {
            result |= drain(writer);
        }
    }
    return result;
}

int fclose(FILE *stream)
{
    const int result = fflush(stream);
    for (struct stream **link = &writers; *link != NULL; link = &(*link)->next_writer) {
        if (*link == stream) {
            *link = stream->next_writer;
            break;
        }
    }
    close(stream->fd);
    if (stream != stdin && stream != stdout && stream != stderr) {
        free(stream);
    }
    return result;
}

int ferror(FILE *stream)
{
    return stream->failed;
}

int getc(FILE *stream)
{
    if (stream->position == stream->filled) {
        const int count = read(stream->fd, stream->buffer, BUFSIZ);
        if (count <= 0) {
            stream->failed |= count < 0;
            return EOF;
        }
        stream->position = 0;
        stream->filled = count;
    }
    return (uint8_t)stream->buffer[stream->position++];
}

char *fgets(char *line, int size, FILE *stream)
{
    int length = 0;
    while (length < size - 1 && (length == 0 || line[length - 1] != '\n')) {
        const int character = getc(stream);
        if (character == EOF) {
            break;
        }
        line[length++] = (char)character;
    }
    line[length] = '\0';
    return length > 0 ? line : NULL;
}

int getline(char **line, size_t *size, FILE *stream)
{
    size_t length = 0;
    for (int character = 0; character != '\n' && (character = getc(stream)) != EOF;) {
        if (length + 2 > *size) {
            char *larger = realloc(*line, 2 * *size + 64);
            if (larger == NULL) {
                stream->failed = true;
                return -1;
            }
            *line = larger;
            *size = 2 * *size + 64;
        }
        (*line)[length++] = (char)character;
        (*line)[length] = '\0';
    }
    return length > 0 ? (int)length : -1;
}

static void flush_all(void)
{
    fflush(NULL);
}

static void start_writing(struct stream *stream)
{
    stream->buffering = stream == stderr || isatty(stream->fd) ? BY_LINE : BY_BLOCK;
    stream->next_writer = writers;
    writers = stream;
    flush_at_exit = flush_all;
}

int putc(int character, FILE *stream)
{
    if (stream->buffering == UNDECIDED) {
        start_writing(stream);
    }
    stream->buffer[stream->position++] = (char)character;
    if (stream->position == BUFSIZ || (character == '\n' && stream->buffering == BY_LINE)) {
        drain(stream);
    }
    return stream->failed ? EOF : (uint8_t)character;
}

int putchar(int character)
{
    return putc(character, stdout);
}

int fputs(const char *text, FILE *stream)
{
    while (*text != '\0') {
        putc(*text++, stream);
    }
    return stream->failed ? EOF : 0;
}

int puts(const char *text)
{
    fputs(text, stdout);
    return putchar('\n');
}

static void put_in_stream(char character, void *stream)
{
    putc(character, stream);
}

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    return format_to(put_in_stream, stream, format, arguments);
}

int fprintf(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vfprintf(stream, format, arguments);
    va_end(arguments);
    return length;
}

int printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vfprintf(stdout, format, arguments);
    va_end(arguments);
    return length;
}
