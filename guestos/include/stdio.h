/* Buffered input and output. */
#ifndef GUEST_STDIO_H
#define GUEST_STDIO_H

#include <stddef.h>

#define EOF (-1)
#define BUFSIZ 1024
#define FOPEN_MAX 20
#define FILENAME_MAX 1024
#define L_tmpnam 24
#define TMP_MAX 10000

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

typedef struct __stream FILE;
typedef long fpos_t;

/* stdout is flushed at each newline if it is a terminal, and stderr always is. Both of those are
 * also flushed before a stream reads from its file, so that a prompt appears. */
extern FILE *const stdin;
extern FILE *const stdout;
extern FILE *const stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

/* The mode is "r", "w" or "a", with + to do both. A b changes nothing. */
FILE *fopen(const char *path, const char *mode);
FILE *freopen(const char *path, const char *mode, FILE *stream);
int fclose(FILE *stream);
/* Flushes every stream when given NULL. */
int fflush(FILE *stream);
int setvbuf(FILE *stream, char *buffer, int buffering, size_t size);
void setbuf(FILE *stream, char *buffer);

int ferror(FILE *stream);
int feof(FILE *stream);
void clearerr(FILE *stream);
void perror(const char *subject);

int fseek(FILE *stream, long offset, int whence);
long ftell(FILE *stream);
void rewind(FILE *stream);
int fgetpos(FILE *stream, fpos_t *position);
int fsetpos(FILE *stream, const fpos_t *position);

int remove(const char *path);
int rename(const char *from, const char *to); /* NOLINT(readability-redundant-declaration) */
/* Both use /tmp. */
FILE *tmpfile(void);
char *tmpnam(char *name);

int getc(FILE *stream);
int fgetc(FILE *stream);
int getchar(void);
int ungetc(int character, FILE *stream);
char *fgets(char *line, int size, FILE *stream);
char *gets(char *line);
size_t fread(void *items, size_t size, size_t count, FILE *stream);

int putc(int character, FILE *stream);
int fputc(int character, FILE *stream);
int putchar(int character);
int fputs(const char *text, FILE *stream);
int puts(const char *text);
size_t fwrite(const void *items, size_t size, size_t count, FILE *stream);

/* These know C99's conversions, flags and sizes, except for wide text. Floating point is exact. */
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
int printf(const char *format, ...) PRINTF_LIKE(1);
int fprintf(FILE *stream, const char *format, ...) PRINTF_LIKE(2);
int sprintf(char *buffer, const char *format, ...) PRINTF_LIKE(2);
int vprintf(const char *format, __builtin_va_list arguments);
int vfprintf(FILE *stream, const char *format, __builtin_va_list arguments);
int vsprintf(char *buffer, const char *format, __builtin_va_list arguments);

int scanf(const char *format, ...) __attribute__((format(scanf, 1, 2)));
int fscanf(FILE *stream, const char *format, ...) __attribute__((format(scanf, 2, 3)));
int sscanf(const char *text, const char *format, ...) __attribute__((format(scanf, 2, 3)));

#if !defined __STRICT_ANSI__ || defined __STDC_VERSION__
int snprintf(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
int vsnprintf(char *buffer, size_t size, const char *format, __builtin_va_list arguments);
#endif

#ifndef __STRICT_ANSI__
#include <stdarg.h>

FILE *fdopen(int fd, const char *mode);
int fileno(FILE *stream);

/* Reads a line of any length, newline included, into memory from malloc that it grows as needed.
 * Returns the length, or -1 at the end of the file. */
int getline(char **line, size_t *size, FILE *stream);
#endif

#endif
