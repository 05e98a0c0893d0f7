/* The heap: a list of free blocks in address order, first fit, with neighbours joined. */
#include <err.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Every block starts with this. Sizes include it and are multiples of it. */
struct block {
    size_t size;
    struct block *next_free;
};

#define GROWTH 4096

static struct block *free_blocks;

static struct block *after(struct block *block)
{
    return (struct block *)((char *)block + block->size);
}

static void join_with_next(struct block *block)
{
    if (after(block) == block->next_free) {
        block->size += block->next_free->size;
        block->next_free = block->next_free->next_free;
    }
}

static void release(struct block *block)
{
    struct block *before = NULL;
    struct block **link = &free_blocks;
    for (; *link != NULL && *link < block; link = &before->next_free) {
        before = *link;
    }
    block->next_free = *link;
    *link = block;
    join_with_next(block);
    if (before != NULL) {
        join_with_next(before);
    }
}

static void *take_free_block(size_t size)
{
    for (struct block **link = &free_blocks; *link != NULL; link = &(*link)->next_free) {
        struct block *block = *link;
        if (block->size < size) {
            continue;
        }
        *link = block->next_free;
        if (block->size > size) {
            struct block *rest = (struct block *)((char *)block + size);
            *rest = (struct block){block->size - size, block->next_free};
            *link = rest;
            block->size = size;
        }
        return block + 1;
    }
    return NULL;
}

void *malloc(size_t size)
{
    if (size > INT_MAX / 2) {
        errno = ENOMEM;
        return NULL;
    }
    size = (size + 2 * sizeof(struct block) - 1) & -sizeof(struct block);
    void *found = take_free_block(size);
    if (found != NULL) {
        return found;
    }
    const size_t growth = (size + GROWTH - 1) & -GROWTH;
    struct block *fresh = sbrk((int)growth);
    if (fresh == SBRK_FAILED) {
        return NULL;
    }
    fresh->size = growth;
    release(fresh);
    return take_free_block(size);
}

void free(void *block)
{
    if (block != NULL) {
        release((struct block *)block - 1);
    }
}

void *calloc(size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / size) {
        errno = ENOMEM;
        return NULL;
    }
    void *block = malloc(count * size);
    return block == NULL ? NULL : memset(block, 0, count * size);
}

void *realloc(void *block, size_t size)
{
    if (block == NULL) {
        return malloc(size);
    }
    const size_t room = ((struct block *)block - 1)->size - sizeof(struct block);
    if (size <= room) {
        return block;
    }
    void *larger = malloc(size);
    if (larger != NULL) {
        memcpy(larger, block, room);
        free(block);
    }
    return larger;
}

void *must_realloc(void *block, size_t size)
{
    void *result = realloc(block, size);
    if (result == NULL) {
        errx(1, "out of memory");
    }
    return result;
}

char *strdup(const char *text)
{
    char *copy = malloc(strlen(text) + 1);
    return copy == NULL ? NULL : strcpy(copy, text);
}
