/* Classes of ASCII characters. */
#ifndef GUEST_CTYPE_H
#define GUEST_CTYPE_H

/* Calls are expanded in line. lib/common/ctype.c compiles the copies that have an address. */
#ifndef CTYPE_FUNCTION
#define CTYPE_FUNCTION extern __inline__ __attribute__((gnu_inline, always_inline))
#endif

CTYPE_FUNCTION int isdigit(int character)
{
    return character >= '0' && character <= '9';
}

CTYPE_FUNCTION int isupper(int character)
{
    return character >= 'A' && character <= 'Z';
}

CTYPE_FUNCTION int islower(int character)
{
    return character >= 'a' && character <= 'z';
}

CTYPE_FUNCTION int tolower(int character)
{
    return isupper(character) ? character - 'A' + 'a' : character;
}

CTYPE_FUNCTION int toupper(int character)
{
    return islower(character) ? character - 'a' + 'A' : character;
}

CTYPE_FUNCTION int isalpha(int character)
{
    return islower(tolower(character));
}

CTYPE_FUNCTION int isalnum(int character)
{
    return isalpha(character) || isdigit(character);
}

CTYPE_FUNCTION int isxdigit(int character)
{
    return isdigit(character) || (tolower(character) >= 'a' && tolower(character) <= 'f');
}

CTYPE_FUNCTION int isspace(int character)
{
    return character == ' ' || (character >= '\t' && character <= '\r');
}

CTYPE_FUNCTION int isprint(int character)
{
    return character >= ' ' && character <= '~';
}

CTYPE_FUNCTION int isgraph(int character)
{
    return character > ' ' && character <= '~';
}

CTYPE_FUNCTION int ispunct(int character)
{
    return isgraph(character) && !isalnum(character);
}

CTYPE_FUNCTION int iscntrl(int character)
{
    return (character >= 0 && character < ' ') || character == 0x7f;
}

#endif
