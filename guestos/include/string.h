/* Strings and blocks of memory. The kernel, the bootstrap and programs share these. */
#ifndef GUEST_STRING_H
#define GUEST_STRING_H

#include <stddef.h>

void *memcpy(void *to, const void *from, size_t length);
void *memmove(void *to, const void *from, size_t length);
void *memset(void *to, int byte, size_t length);
int memcmp(const void *left, const void *right, size_t length);
void *memchr(const void *block, int byte, size_t length);

size_t strlen(const char *text);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, size_t limit);
char *strchr(const char *text, int character);
char *strrchr(const char *text, int character);
char *strstr(const char *text, const char *wanted);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t size);

/* For programs only. */
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t limit);
size_t strspn(const char *text, const char *accepted);
size_t strcspn(const char *text, const char *rejected);
char *strpbrk(const char *text, const char *wanted);
char *strtok(char *text, const char *separators);
int strcoll(const char *left, const char *right);
size_t strxfrm(char *to, const char *from, size_t size);
char *strerror(int error);

#ifndef __STRICT_ANSI__
size_t strnlen(const char *text, size_t limit);

/* These two write at most `size` bytes, the closing NUL included, and return the length that the
 * whole result would have had. */
size_t strlcpy(char *to, const char *from, size_t size);
size_t strlcat(char *to, const char *from, size_t size);

/* For programs only. */
char *strdup(const char *text);
const char *strsignal(int number);
#endif

#endif
