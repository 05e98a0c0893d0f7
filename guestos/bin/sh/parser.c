/* Builds the tree of a command by recursive descent.
 *
 *   list      condition, each followed by ; or & or a newline
 *   condition pipeline, joined by && and ||
 *   pipeline  [!] command, joined by |
 *   command   words and redirections; or ( ), { }, if, case, while, until or for, then
 * redirections; or NAME() command */
#include <stdlib.h>
#include <string.h>

#include "bin/sh/sh.h"

static struct node *parse_body(struct lexer *lexer);
static struct node *parse_command(struct lexer *lexer);

static struct node *new_node(enum node_kind kind, struct node *first, struct node *second)
{
    struct node *node = must_realloc(NULL, sizeof *node);
    *node = (struct node){.kind = kind, .first = first, .second = second};
    return node;
}

void free_tree(struct node *tree)
{
    if (tree == NULL) {
        return;
    }
    free_tree(tree->first);
    free_tree(tree->second);
    free_tree(tree->kind == NODE_FUNCTION ? NULL : tree->third);
    list_free(&tree->words);
    while (tree->redirections != NULL) {
        struct redirection *redirection = tree->redirections;
        tree->redirections = redirection->next;
        free(redirection->target);
        free(redirection);
    }
    free(tree);
}

static _Noreturn void unexpected(struct lexer *lexer, const char *wanted)
{
    static const char *const spellings[] = {
        [TOKEN_END] = "the end",
        [TOKEN_NEWLINE] = "a newline",
        [TOKEN_REDIRECTION] = "< or >",
        [TOKEN_SEMICOLON] = ";",
        [TOKEN_END_OF_CASE] = ";;",
        [TOKEN_AMPERSAND] = "&",
        [TOKEN_AND] = "&&",
        [TOKEN_BAR] = "|",
        [TOKEN_OR] = "||",
        [TOKEN_OPEN] = "(",
        [TOKEN_CLOSE] = ")",
    };
    const enum token token = peek_token(lexer);
    shell_error("syntax error: expected %s, found %s", wanted,
                token == TOKEN_WORD ? lexer->word : spellings[token]);
}

static bool accept(struct lexer *lexer, enum token token)
{
    if (peek_token(lexer) != token) {
        return false;
    }
    lexer->token = TOKEN_NONE;
    return true;
}

static bool at_keyword(struct lexer *lexer, const char *keyword)
{
    return peek_token(lexer) == TOKEN_WORD && strcmp(lexer->word, keyword) == 0;
}

static bool accept_keyword(struct lexer *lexer, const char *keyword)
{
    if (!at_keyword(lexer, keyword)) {
        return false;
    }
    free(lexer->word);
    return accept(lexer, TOKEN_WORD);
}

static void expect_keyword(struct lexer *lexer, const char *keyword)
{
    if (!accept_keyword(lexer, keyword)) {
        unexpected(lexer, keyword);
    }
}

static char *expect_word(struct lexer *lexer, const char *wanted)
{
    if (!accept(lexer, TOKEN_WORD)) {
        unexpected(lexer, wanted);
    }
    return lexer->word;
}

static void expect_close(struct lexer *lexer)
{
    if (!accept(lexer, TOKEN_CLOSE)) {
        unexpected(lexer, ")");
    }
}

static void skip_newlines(struct lexer *lexer)
{
    while (accept(lexer, TOKEN_NEWLINE)) {
    }
}

static bool at_command(struct lexer *lexer)
{
    static const char *const closers[] = {"then", "elif", "else", "fi", "do", "done", "esac", "}"};
    for (size_t i = 0; i < sizeof closers / sizeof *closers; i++) {
        if (at_keyword(lexer, closers[i])) {
            return false;
        }
    }
    const enum token token = peek_token(lexer);
    return token == TOKEN_WORD || token == TOKEN_REDIRECTION || token == TOKEN_OPEN;
}

static void parse_words(struct lexer *lexer, struct node *node)
{
    while (accept(lexer, TOKEN_WORD)) {
        list_add(&node->words, lexer->word);
    }
}

static void parse_redirections(struct lexer *lexer, struct node *node)
{
    struct redirection **last = &node->redirections;
    while (accept(lexer, TOKEN_REDIRECTION)) {
        while (*last != NULL) {
            last = &(*last)->next;
        }
        *last = must_realloc(NULL, sizeof **last);
        **last = lexer->redirection;
        (*last)->target = expect_word(lexer, "a file name");
        if ((*last)->kind == REDIRECT_DOCUMENT) {
            await_document(lexer, *last);
        }
    }
}

static struct node *parse_simple(struct lexer *lexer)
{
    struct node *node = new_node(NODE_SIMPLE, NULL, NULL);
    while (peek_token(lexer) == TOKEN_WORD || peek_token(lexer) == TOKEN_REDIRECTION) {
        parse_words(lexer, node);
        parse_redirections(lexer, node);
    }
    if (node->words.count == 1 && accept(lexer, TOKEN_OPEN)) {
        expect_close(lexer);
        skip_newlines(lexer);
        node->kind = NODE_FUNCTION;
        node->third = parse_command(lexer);
    }
    return node;
}

static struct node *parse_if(struct lexer *lexer)
{
    struct node *node = new_node(NODE_IF, parse_body(lexer), NULL);
    expect_keyword(lexer, "then");
    node->second = parse_body(lexer);
    if (accept_keyword(lexer, "elif")) {
        node->third = parse_if(lexer);
        return node;
    }
    if (accept_keyword(lexer, "else")) {
        node->third = parse_body(lexer);
    }
    expect_keyword(lexer, "fi");
    return node;
}

static struct node *parse_loop_body(struct lexer *lexer, struct node *loop)
{
    expect_keyword(lexer, "do");
    loop->second = parse_body(lexer);
    expect_keyword(lexer, "done");
    return loop;
}

static struct node *parse_for(struct lexer *lexer)
{
    if (peek_token(lexer) != TOKEN_WORD || lexer->word[name_length(lexer->word)] != '\0') {
        unexpected(lexer, "the name of a variable");
    }
    struct node *node = new_node(NODE_FOR, NULL, NULL);
    list_add(&node->words, lexer->word);
    accept(lexer, TOKEN_WORD);
    if (accept_keyword(lexer, "in")) {
        parse_words(lexer, node);
    } else {
        list_add(&node->words, copy_string("\"$@\""));
    }
    accept(lexer, TOKEN_SEMICOLON);
    skip_newlines(lexer);
    return parse_loop_body(lexer, node);
}

static struct node *parse_choices(struct lexer *lexer)
{
    skip_newlines(lexer);
    if (accept_keyword(lexer, "esac")) {
        return NULL;
    }
    struct node *node = new_node(NODE_CHOICE, NULL, NULL);
    accept(lexer, TOKEN_OPEN);
    do {
        list_add(&node->words, expect_word(lexer, "a pattern or esac"));
    } while (accept(lexer, TOKEN_BAR));
    expect_close(lexer);
    skip_newlines(lexer);
    node->first = at_command(lexer) ? parse_body(lexer) : NULL;
    if (!accept(lexer, TOKEN_END_OF_CASE) && !at_keyword(lexer, "esac")) {
        unexpected(lexer, ";; or esac");
    }
    node->second = parse_choices(lexer);
    return node;
}

static struct node *parse_case(struct lexer *lexer)
{
    struct node *node = new_node(NODE_CASE, NULL, NULL);
    list_add(&node->words, expect_word(lexer, "a word"));
    skip_newlines(lexer);
    expect_keyword(lexer, "in");
    node->first = parse_choices(lexer);
    return node;
}

static struct node *parse_command(struct lexer *lexer)
{
    if (!at_command(lexer)) {
        unexpected(lexer, "a command");
    }
    struct node *node;
    if (accept(lexer, TOKEN_OPEN)) {
        node = new_node(NODE_SUBSHELL, parse_body(lexer), NULL);
        expect_close(lexer);
    } else if (accept_keyword(lexer, "{")) {
        node = new_node(NODE_GROUP, parse_body(lexer), NULL);
        expect_keyword(lexer, "}");
    } else if (accept_keyword(lexer, "if")) {
        node = parse_if(lexer);
    } else if (accept_keyword(lexer, "while")) {
        node = parse_loop_body(lexer, new_node(NODE_WHILE, parse_body(lexer), NULL));
    } else if (accept_keyword(lexer, "until")) {
        struct node *condition = new_node(NODE_NOT, parse_body(lexer), NULL);
        node = parse_loop_body(lexer, new_node(NODE_WHILE, condition, NULL));
    } else if (accept_keyword(lexer, "case")) {
        node = parse_case(lexer);
    } else if (accept_keyword(lexer, "for")) {
        node = parse_for(lexer);
    } else {
        node = parse_simple(lexer);
    }
    parse_redirections(lexer, node);
    return node;
}

static struct node *parse_pipeline(struct lexer *lexer)
{
    if (accept_keyword(lexer, "!")) {
        return new_node(NODE_NOT, parse_pipeline(lexer), NULL);
    }
    struct node *command = parse_command(lexer);
    if (!accept(lexer, TOKEN_BAR)) {
        return command;
    }
    skip_newlines(lexer);
    return new_node(NODE_PIPE, command, parse_pipeline(lexer));
}

static struct node *parse_condition(struct lexer *lexer)
{
    struct node *node = parse_pipeline(lexer);
    for (;;) {
        const bool both = accept(lexer, TOKEN_AND);
        if (!both && !accept(lexer, TOKEN_OR)) {
            return node;
        }
        skip_newlines(lexer);
        node = new_node(both ? NODE_AND : NODE_OR, node, parse_pipeline(lexer));
    }
}

static struct node *parse_list(struct lexer *lexer, bool spans_lines)
{
    struct node *node = parse_condition(lexer);
    if (accept(lexer, TOKEN_AMPERSAND)) {
        node = new_node(NODE_BACKGROUND, node, NULL);
    } else if (!accept(lexer, TOKEN_SEMICOLON) && peek_token(lexer) != TOKEN_NEWLINE) {
        return node;
    }
    if (spans_lines) {
        skip_newlines(lexer);
    }
    return at_command(lexer) ? new_node(NODE_SEQUENCE, node, parse_list(lexer, spans_lines)) : node;
}

static struct node *parse_body(struct lexer *lexer)
{
    skip_newlines(lexer);
    return parse_list(lexer, true);
}

bool parse_line(struct input *input, struct node **tree)
{
    struct lexer lexer = {.input = input};
    if (accept(&lexer, TOKEN_END)) {
        return false;
    }
    *tree = at_command(&lexer) ? parse_list(&lexer, false) : NULL;
    if (!accept(&lexer, TOKEN_NEWLINE) && !accept(&lexer, TOKEN_END)) {
        unexpected(&lexer, *tree == NULL ? "a command" : "the end of the line");
    }
    return true;
}
