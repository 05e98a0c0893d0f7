/* Streams: their buffers, and reading and writing characters and lines. */
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/libc/internal.h"
#include "lib/libc/stream.h"

static char standard_buffers[3][BUFSIZ];
#define STANDARD_STREAM(number)                                                                    \
    {                                                                                              \
        .fd = (number), .buffer = standard_buffers[number], .capacity = BUFSIZ, .size = BUFSIZ,    \
        .buffering = BUFFERING_UNDECIDED, .may_write = (number) != STDIN_FILENO                    \
    }
static FILE standard[3] = {STANDARD_STREAM(0), STANDARD_STREAM(1), STANDARD_STREAM(2)};
FILE *const stdin = &standard[0];
FILE *const stdout = &standard[1];
FILE *const stderr = &standard[2];

/* The streams whose buffers hold output. */
static FILE *writers;

int isatty(int fd)
{
    struct sgttyb modes;
    const int saved_errno = errno;
    const bool answered = ioctl(fd, TIOCGETP, &modes) == 0;
    errno = saved_errno;
    return answered;
}

static int drain(FILE *stream)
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
    for (FILE *writer = writers; writer != NULL; writer = writer->next_writer) {
        if (stream == NULL || stream == writer) {
            result |= drain(writer);
        }
    }
    return result;
}

static void give_input_back(FILE *stream)
{
    if (stream->position < stream->filled) {
        lseek(stream->fd, stream->position - stream->filled, SEEK_CUR);
    }
    stream->position = stream->filled = 0;
}

int __stream_settle(FILE *stream)
{
    if (!stream->is_writing) {
        give_input_back(stream);
        return 0;
    }
    FILE **link = &writers;
    while (*link != stream) {
        link = &(*link)->next_writer;
    }
    *link = stream->next_writer;
    stream->is_writing = false;
    return drain(stream);
}

int ferror(FILE *stream)
{
    return stream->failed;
}

int feof(FILE *stream)
{
    return stream->ended;
}

void clearerr(FILE *stream)
{
    stream->failed = stream->ended = false;
}

bool __stream_fill(FILE *stream)
{
    if (stream->position < stream->filled) {
        return true;
    }
    __stream_settle(stream);
    for (FILE *writer = writers; writer != NULL; writer = writer->next_writer) {
        if (writer->buffering == _IOLBF && (writer == stdout || writer == stderr)) {
            drain(writer);
        }
    }
    const int count = read(stream->fd, stream->buffer, stream->size);
    stream->failed |= count < 0;
    stream->ended |= count == 0;
    stream->filled = count > 0 ? count : 0;
    return count > 0;
}

int getc(FILE *stream)
{
    if (stream->position >= stream->filled && !__stream_fill(stream)) {
        return EOF;
    }
    return (uint8_t)stream->buffer[stream->position++];
}

int fgetc(FILE *stream) __attribute__((alias("getc")));

int getchar(void)
{
    return getc(stdin);
}

/* The character takes the place of the last one that was read from the buffer. */
int ungetc(int character, FILE *stream)
{
    if (character == EOF || stream->is_writing || (stream->position == 0 && stream->filled != 0)) {
        return EOF;
    }
    if (stream->filled == 0) {
        stream->position = stream->filled = 1;
    }
    stream->ended = false;
    stream->buffer[--stream->position] = (char)character;
    return (uint8_t)character;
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
    if (length == 0 && size != 1) {
        return NULL;
    }
    line[length] = '\0';
    return line;
}

char *gets(char *line)
{
    char *end = line;
    int character;
    while ((character = getchar()) != '\n' && character != EOF) {
        *end++ = (char)character;
    }
    if (character == EOF && end == line) {
        return NULL;
    }
    *end = '\0';
    return line;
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

static bool start_writing(FILE *stream)
{
    if (!stream->may_write) {
        errno = EBADF;
        stream->failed = true;
        return false;
    }
    if (stream->buffering == BUFFERING_UNDECIDED) {
        stream->buffering = stream == stderr || isatty(stream->fd) ? _IOLBF : _IOFBF;
    }
    give_input_back(stream);
    stream->is_writing = true;
    stream->next_writer = writers;
    writers = stream;
    flush_at_exit = flush_all;
    return true;
}

int putc(int character, FILE *stream)
{
    if (!stream->is_writing && !start_writing(stream)) {
        return EOF;
    }
    stream->buffer[stream->position++] = (char)character;
    if (stream->position == stream->size || (character == '\n' && stream->buffering == _IOLBF)) {
        drain(stream);
    }
    return stream->failed ? EOF : (uint8_t)character;
}

int fputc(int character, FILE *stream) __attribute__((alias("putc")));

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
    const int length = format_to(put_in_stream, stream, format, arguments);
    return stream->failed ? EOF : length;
}

int vprintf(const char *format, va_list arguments)
{
    return vfprintf(stdout, format, arguments);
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
