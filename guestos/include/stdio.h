/* Buffered input and output. */
#ifndef GUEST_STDIO_H
#define GUEST_STDIO_H

#include <stdarg.h>
#include <stddef.h>

#define EOF (-1)
#define BUFSIZ 1024

typedef struct stream FILE;

/* stdout is flushed at each newline if it is a terminal, and stderr always is. */
extern FILE *const stdin;
extern FILE *const stdout;
extern FILE *const stderr;

/* The mode is "r", "w" or "a". */
FILE *fopen(const char *path, const char *mode);
int fclose(FILE *stream);
/* Flushes every stream when given NULL. */
int fflush(FILE *stream);
int ferror(FILE *stream);

int getc(FILE *stream);
char *fgets(char *line, int size, FILE *stream);
/* Reads a line of any length, newline included, into memory from malloc that it grows as needed.
 * Returns the length, or -1 at the end of the file. */
int getline(char **line, size_t *size, FILE *stream);

int putc(int character, FILE *stream);
int putchar(int character);
int fputs(const char *text, FILE *stream);
int puts(const char *text);

/* These know C's conversions, flags and sizes, except for floating point, wide text and %n. */
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
int printf(const char *format, ...) PRINTF_LIKE(1);
int fprintf(FILE *stream, const char *format, ...) PRINTF_LIKE(2);
int snprintf(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
int vfprintf(FILE *stream, const char *format, va_list arguments);
int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments);

#endif
