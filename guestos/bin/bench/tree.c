/* A binary search tree in the heap: following pointers, malloc and free. */
#include <benchmark.h>
#include <err.h>
#include <stdlib.h>

#define COUNT 1000

struct node {
    uint32_t key;
    struct node *smaller, *larger;
};

static struct node **place_of(struct node **link, uint32_t key)
{
    while (*link != NULL && (*link)->key != key) {
        link = key < (*link)->key ? &(*link)->smaller : &(*link)->larger;
    }
    return link;
}

static uint32_t fell(struct node *node, uint32_t checksum)
{
    if (node == NULL) {
        return checksum;
    }
    checksum = fell(node->larger, mix(fell(node->smaller, checksum), node->key));
    free(node);
    return checksum;
}

static uint32_t grow_and_fell(uint32_t round)
{
    struct node *root = NULL;
    for (int i = 0; i < 4 * COUNT; i++) {
        const uint32_t key = next_random(&round) % COUNT;
        struct node **link = place_of(&root, key);
        if (*link == NULL) {
            *link = must_realloc(NULL, sizeof **link);
            **link = (struct node){.key = key};
        }
    }
    return fell(root, 0);
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, grow_and_fell);
}
