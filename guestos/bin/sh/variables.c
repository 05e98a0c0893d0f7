/* The shell's variables and functions. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "bin/sh/sh.h"

struct variable {
    char *name;
    char *value;
    bool exported;
    struct variable *next;
};

struct function {
    char *name;
    const struct node *body;
    struct function *next;
};

static struct variable *variables;
static struct function *functions; /* the newest first */

int name_length(const char *text)
{
    int length = 0;
    while (isalpha(text[length]) || text[length] == '_' || (length > 0 && isdigit(text[length]))) {
        length++;
    }
    return length;
}

/* Returns the link to a variable, or the one at the end of the list. */
static struct variable **find(const char *name)
{
    struct variable **link = &variables;
    while (*link != NULL && strcmp((*link)->name, name) != 0) {
        link = &(*link)->next;
    }
    return link;
}

static struct variable *find_or_add(const char *name)
{
    struct variable **link = find(name);
    if (*link == NULL) {
        *link = must_realloc(NULL, sizeof **link);
        **link = (struct variable){.name = copy_string(name), .value = copy_string("")};
    }
    return *link;
}

const char *get_variable(const char *name)
{
    const struct variable *variable = *find(name);
    return variable != NULL ? variable->value : NULL;
}

void set_variable(const char *name, const char *value)
{
    struct variable *variable = find_or_add(name);
    char *copy = copy_string(value);
    free(variable->value);
    variable->value = copy;
}

void unset_variable(const char *name)
{
    struct variable **link = find(name), *variable = *link;
    if (variable != NULL) {
        *link = variable->next;
        free(variable->name);
        free(variable->value);
        free(variable);
    }
}

void assign(const char *assignment, bool export)
{
    char *name = copy_string(assignment);
    char *value = strchr(name, '=');
    if (value != NULL) {
        *value++ = '\0';
        set_variable(name, value);
    }
    find_or_add(name)->exported |= export;
    free(name);
}

void list_variables(struct list *list, bool exported_only)
{
    for (const struct variable *variable = variables; variable != NULL; variable = variable->next) {
        if (variable->exported || !exported_only) {
            const size_t size = strlen(variable->name) + strlen(variable->value) + 2;
            char *entry = must_realloc(NULL, size);
            snprintf(entry, size, "%s=%s", variable->name, variable->value);
            list_add(list, entry);
        }
    }
}

void set_function(const char *name, const struct node *body)
{
    struct function *function = must_realloc(NULL, sizeof *function);
    *function = (struct function){copy_string(name), body, functions};
    functions = function;
}

const struct node *get_function(const char *name)
{
    const struct function *function = functions;
    while (function != NULL && strcmp(function->name, name) != 0) {
        function = function->next;
    }
    return function != NULL ? function->body : NULL;
}
