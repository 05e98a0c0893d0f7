/* Classes of ASCII characters. */
#ifndef GUEST_CTYPE_H
#define GUEST_CTYPE_H

#include <stdbool.h>

static inline bool isdigit(int character)
{
    return character >= '0' && character <= '9';
}

static inline int tolower(int character)
{
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

static inline bool isalpha(int character)
{
    return tolower(character) >= 'a' && tolower(character) <= 'z';
}

static inline bool isspace(int character)
{
    return character == ' ' || (character >= '\t' && character <= '\r');
}

static inline bool isprint(int character)
{
    return character >= ' ' && character <= '~';
}

#endif
