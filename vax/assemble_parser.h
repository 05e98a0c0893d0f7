/* The assembler's reader of names, registers and values. A function that fails has left the reason
 * in the result. */
#ifndef VAX_ASSEMBLE_PARSER_H
#define VAX_ASSEMBLE_PARSER_H

#include "vax/assemble.h"
#include "vax/floating/real.h"
#include "vax/psl.h"

enum { NAME_SIZE = 256, NO_REGISTER = REGISTER_COUNT };

typedef struct Parser {
    const char *next;
    uint32_t address;
    const SymbolFinder *finder;
    Assembly *result;
} Parser;

/* Keeps the first complaint, and returns false. */
bool parser_reject(Parser *parser, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Skips blanks, and returns the character that follows without taking it. */
char parser_peek(Parser *parser);
bool parser_at_end(Parser *parser);

/* Takes `text`, in either case, if it comes next. */
bool parser_accept(Parser *parser, const char *text);
bool parser_reject_unexpected(Parser *parser, const char *wanted);
bool parser_expect(Parser *parser, const char *text);

/* Reads a name, which may be empty. */
void parser_read_name(Parser *parser, char name[NAME_SIZE]);

/* Returns NO_REGISTER, having read nothing, if none comes next. */
uint32_t parser_accept_register(Parser *parser);
bool parser_expect_register(Parser *parser, const char *closing, uint32_t *number);
bool parser_read_long(Parser *parser, uint32_t *value);

/* A number of that type: an integer must fit as a signed or an unsigned one. */
bool parser_read_datum(Parser *parser, DataType type, Datum *datum);

#endif
