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
    } else if (character == '$' && take_if(input, '{')) {
        text_add(word, '{');
        copy_through(input, word, '}');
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
    } else if (reads && take_if(lexer->input, '<')) {
        redirection->kind = REDIRECT_DOCUMENT;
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

void await_document(struct lexer *lexer, struct redirection *redirection)
{
    if (lexer->document_count == MOST_DOCUMENTS) {
        shell_error("too many here-documents on one line");
    }
    lexer->documents[lexer->document_count++] = redirection;
}

static char *read_line(struct input *input)
{
    struct text line = {0};
    while (input_peek(input) != EOF && !take_if(input, '\n')) {
        text_add(&line, input_take(input));
    }
    return text_take(&line);
}

/* If the closing word has quotes, the lines get backslashes that keep them as they are. */
static void read_document(struct input *input, struct redirection *redirection)
{
    char *closer = expand_string(redirection->target);
    const bool literal = strcmp(closer, redirection->target) != 0;
    struct text lines = {0};
    for (bool ended = false; !ended && input_peek(input) != EOF;) {
        char *line = read_line(input);
        ended = strcmp(line, closer) == 0;
        for (size_t i = 0; !ended && (i == 0 || line[i - 1] != '\0'); i++) {
            if (literal && line[i] != '\0' && strchr("$`\\", line[i]) != NULL) {
                text_add(&lines, '\\');
            }
            text_add(&lines, line[i] != '\0' ? line[i] : '\n');
        }
        free(line);
    }
    free(closer);
    free(redirection->target);
    redirection->target = text_take(&lines);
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
        return take_if(input, ';') ? TOKEN_END_OF_CASE : TOKEN_SEMICOLON;
    case '(':
        return TOKEN_OPEN;
    case ')':
        return TOKEN_CLOSE;
    default:
        for (size_t i = 0; i < lexer->document_count; i++) {
            read_document(input, lexer->documents[i]);
        }
        lexer->document_count = 0;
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
