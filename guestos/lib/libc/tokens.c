/* The string functions that the kernel does without. */
#include <string.h>

char *strcat(char *to, const char *from)
{
    strcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t limit)
{
    const size_t length = strnlen(from, limit);
    char *end = memcpy(to + strlen(to), from, length);
    end[length] = '\0';
    return to;
}

size_t strspn(const char *text, const char *accepted)
{
    size_t length = 0;
    while (text[length] != '\0' && strchr(accepted, text[length]) != NULL) {
        length++;
    }
    return length;
}

size_t strcspn(const char *text, const char *rejected)
{
    size_t length = 0;
    while (strchr(rejected, text[length]) == NULL) {
        length++;
    }
    return length;
}

char *strpbrk(const char *text, const char *wanted)
{
    text += strcspn(text, wanted);
    return *text != '\0' ? (char *)text : NULL;
}

char *strtok(char *text, const char *separators)
{
    static char *rest;
    text = text != NULL ? text : rest;
    if (text == NULL) {
        return NULL;
    }
    text += strspn(text, separators);
    rest = strpbrk(text, separators);
    if (rest != NULL) {
        *rest++ = '\0';
    }
    return *text != '\0' ? text : NULL;
}
