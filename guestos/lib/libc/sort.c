/* Searching, and qsort as a heap sort: no recursion, no extra memory and no slow case. */
#include <stdlib.h>

struct heap {
    char *items;
    size_t size;
    int (*compare)(const void *, const void *);
};

static char *item(const struct heap *heap, size_t index)
{
    return heap->items + index * heap->size;
}

static void exchange(const struct heap *heap, size_t left, size_t right)
{
    char *first = item(heap, left), *second = item(heap, right);
    for (size_t i = 0; i < heap->size; i++) {
        const char kept = first[i];
        first[i] = second[i];
        second[i] = kept;
    }
}

static void sift_down(const struct heap *heap, size_t parent, size_t count)
{
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && heap->compare(item(heap, child), item(heap, child + 1)) < 0) {
            child++;
        }
        if (heap->compare(item(heap, parent), item(heap, child)) >= 0) {
            return;
        }
        exchange(heap, parent, child);
    }
}

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    const struct heap heap = {items, size, compare};
    for (size_t parent = count / 2; parent-- > 0;) {
        sift_down(&heap, parent, count);
    }
    while (count-- > 1) {
        exchange(&heap, 0, count);
        sift_down(&heap, 0, count);
    }
}

void *bsearch(const void *key, const void *items, size_t count, size_t size,
              int (*compare)(const void *, const void *))
{
    while (count > 0) {
        char *middle = (char *)items + count / 2 * size;
        const int order = compare(key, middle);
        if (order == 0) {
            return middle;
        }
        if (order > 0) {
            items = middle + size;
            count--;
        }
        count /= 2;
    }
    return NULL;
}
