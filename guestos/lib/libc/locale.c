/* The "C" locale, in which a character is a byte and text is ordered by its bytes. */
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

static char nothing[] = "";

char *setlocale(int category, const char *name)
{
    static char only[] = "C";
    const int is_known =
        name == NULL || *name == '\0' || strcmp(name, only) == 0 || strcmp(name, "POSIX") == 0;
    return is_known && category >= LC_ALL && category <= LC_TIME ? only : NULL;
}

struct lconv *localeconv(void)
{
    static char point[] = ".";
    static struct lconv conventions = {point,    nothing,  nothing,  nothing,  nothing,  nothing,
                                       nothing,  nothing,  nothing,  nothing,  CHAR_MAX, CHAR_MAX,
                                       CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX};
    return &conventions;
}

int strcoll(const char *left, const char *right)
{
    return strcmp(left, right);
}

size_t strxfrm(char *to, const char *from, size_t size)
{
    return strlcpy(to, from, size);
}

int mbtowc(wchar_t *wide, const char *text, size_t length)
{
    if (text == NULL || length == 0) {
        return text == NULL ? 0 : -1;
    }
    if (wide != NULL) {
        *wide = (uint8_t)*text;
    }
    return *text != '\0';
}

int mblen(const char *text, size_t length)
{
    return mbtowc(NULL, text, length);
}

int wctomb(char *text, wchar_t wide)
{
    if (text == NULL || wide < 0 || wide > UCHAR_MAX) {
        return text == NULL ? 0 : -1;
    }
    *text = (char)wide;
    return 1;
}

size_t mbstowcs(wchar_t *wide, const char *text, size_t room)
{
    size_t count = 0;
    while (count < room && mbtowc(&wide[count], &text[count], 1) != 0) {
        count++;
    }
    return count;
}

size_t wcstombs(char *text, const wchar_t *wide, size_t room)
{
    for (size_t count = 0; count < room; count++) {
        if (wctomb(&text[count], wide[count]) < 0) {
            return (size_t)-1;
        }
        if (wide[count] == 0) {
            return count;
        }
    }
    return room;
}
