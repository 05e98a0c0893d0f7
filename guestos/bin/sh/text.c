/* Text and lists that grow. */
#include <stdlib.h>
#include <string.h>

#include "bin/sh/sh.h"

void text_add(struct text *text, char character)
{
    if (text->length == text->room) {
        text->room = 2 * text->room + 24;
        text->characters = must_realloc(text->characters, text->room);
    }
    text->characters[text->length++] = character;
}

char *text_take(struct text *text)
{
    text_add(text, '\0');
    char *string = text->characters;
    *text = (struct text){0};
    return string;
}

char *copy_string(const char *string)
{
    return strcpy(must_realloc(NULL, strlen(string) + 1), string);
}

void list_add(struct list *list, char *item)
{
    list->items = must_realloc(list->items, (list->count + 2) * sizeof *list->items);
    list->items[list->count++] = item;
    list->items[list->count] = NULL;
}

void list_free(struct list *list)
{
    for (int i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (struct list){0};
}
