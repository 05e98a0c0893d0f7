/* Cuts the input into words and operators. Quotes stay in the words, for expand.c. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "bin/sh/sh.h"

static bool take_if(struct input *input, int wanted)
{
    return input_peek(input) == wanted && input_take(input) == wanted;
}

static void copy_piece(struct input *input, struct text *word, char closer);

/* Copies up to and including `closer`, which ends a quotation or a substitution. */
static void copy_through(struct input *input, struct text *word, char closer)
{
    while (!take_if(input, closer)) {
        if (input_peek(input) == EOF) {
            shell_error("a closing %c is missing", closer);
        }
        if (closer == '\'') {
            text_add(word, input_take(input));
        } else {
            copy_piece(input, word, closer);
        }
    }
    text_add(word, closer);
}

/* Copies one character, and all that it opens. */
static void copy_piece(struct input *input, struct text *word, char closer)
{
    const char character = input_take(input);
    if (character == '\\' && (take_if(input, '\n') || input_peek(input) == EOF)) {
        return;
    }
    text_add(word, character);
    if (character == '\\') {
        text_add(word, input_take(input));
    } else if (character == '$' && take_if(input, '(')) {
        text_add(word, '(');
        copy_through(input, word, ')');
    } else if (character == '(' && closer == ')') {
        copy_through(input, word, ')');
    } else if (character == '"' || character == '`' || (character == '\'' && closer != '"')) {
        copy_through(input, word, character);
    }
}

static enum token read_redirection(struct lexer *lexer, int fd)
{
    struct redirection *redirection = &lexer->redirection;
    const bool reads = input_take(lexer->input) == '<';
    *redirection = (struct redirection){
        .kind = reads ? REDIRECT_READ : REDIRECT_WRITE,
        .fd = fd >= 0 ? fd : !reads,
    };
    if (take_if(lexer->input, '&')) {
        redirection->kind = REDIRECT_COPY;
    } else if (!reads && take_if(lexer->input, '>')) {
        redirection->kind = REDIRECT_APPEND;
    }
    return TOKEN_REDIRECTION;
}

static bool starts_redirection(int character)
{
    return character == '<' || character == '>';
}

static enum token read_word(struct lexer *lexer)
{
    struct input *input = lexer->input;
    struct text word = {0};
    while (input_peek(input) != EOF && strchr(" \t\n;&|()<>", input_peek(input)) == NULL) {
        copy_piece(input, &word, '\0');
    }
    if (word.length == 0) {
        return TOKEN_NONE; /* only a continued line */
    }
    if (word.length == 1 && isdigit(*word.characters) && starts_redirection(input_peek(input))) {
        const int fd = *word.characters - '0';
        free(word.characters);
        return read_redirection(lexer, fd);
    }
    lexer->word = text_take(&word);
    return TOKEN_WORD;
}

static enum token read_token(struct lexer *lexer)
{
    struct input *input = lexer->input;
    if (take_if(input, ' ') || take_if(input, '\t')) {
        return TOKEN_NONE;
    }
    if (take_if(input, '#')) {
        while (input_peek(input) != '\n' && input_take(input) != EOF) {
        }
    }
    if (input_peek(input) == EOF) {
        return TOKEN_END;
    }
    if (starts_redirection(input_peek(input))) {
        return read_redirection(lexer, -1);
    }
    if (strchr("\n;&|()", input_peek(input)) == NULL) {
        return read_word(lexer);
    }
    switch (input_take(input)) {
    case '&':
        return take_if(input, '&') ? TOKEN_AND : TOKEN_AMPERSAND;
    case '|':
        return take_if(input, '|') ? TOKEN_OR : TOKEN_BAR;
    case ';':
        return TOKEN_SEMICOLON;
    case '(':
        return TOKEN_OPEN;
    case ')':
        return TOKEN_CLOSE;
    default:
        return TOKEN_NEWLINE;
    }
}

enum token peek_token(struct lexer *lexer)
{
    while (lexer->token == TOKEN_NONE) {
        lexer->token = read_token(lexer);
    }
    return lexer->token;
}
