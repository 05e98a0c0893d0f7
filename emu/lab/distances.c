/*
 * Under LRU and under the optimal policy, what n frames hold is also held by n + 1. So each
 * reference has a distance, the fewest frames with which it hits, and a count of the distances
 * gives the whole curve.
 *
 * LRU's distance is the page's depth in the order of last use.
 *
 * The optimal distance needs no look ahead. To hit, a page must have had a frame to itself ever
 * since its last use. One frame serves the reference of the moment; call the others spare, and
 * number them from 1. Granting each reference, in order, the spare frame that fell idle last before
 * the page's previous use gives the most hits possible. To do that for all sizes at once, each page
 * but the latest carries the number of a spare frame that has been idle since that page's last use.
 * A reference can have any that its own page or an older one carries, and the lowest, plus one, is
 * its distance. On the way to the lowest, the number in hand is traded for each lower one that is
 * met, which leaves every larger memory having given up the frame that fell idle last.
 *
 * Pages lie in slots by the time of their last use. A tree over the slots has the count of pages
 * and the lowest number below each node, so a reference costs a logarithm plus its trades.
 */
#include "emu/lab/distances.h"

#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"

#define NONE UINT32_MAX

typedef struct Node {
    uint32_t pages;
    uint32_t lowest; /* spare frame, or NONE */
} Node;

typedef struct Stack {
    Node *nodes; /* node n has children 2n and 2n + 1; slot s is node slot_count + s */
    uint32_t slot_count;
    uint32_t next_slot;
    uint32_t *page_in;  /* by slot */
    uint32_t *place_of; /* by page: its node, or 0 before it has had one */
} Stack;

static const Node empty = {.lowest = NONE};

static uint32_t lower(uint32_t left, uint32_t right)
{
    return left < right ? left : right;
}

static Node join(Node left, Node right)
{
    return (Node){left.pages + right.pages, lower(left.lowest, right.lowest)};
}

/* Moves the pages to the first slots, in the same order. */
static void compact(Stack *stack)
{
    Node *slots = stack->nodes + stack->slot_count;
    uint32_t kept = 0;
    for (uint32_t slot = 0; slot < stack->next_slot; slot++) {
        if (slots[slot].pages != 0) {
            slots[kept] = slots[slot];
            stack->page_in[kept] = stack->page_in[slot];
            stack->place_of[stack->page_in[kept]] = stack->slot_count + kept;
            kept++;
        }
    }
    stack->next_slot = kept;
    for (uint32_t slot = kept; slot < stack->slot_count; slot++) {
        slots[slot] = empty;
    }
    for (uint32_t node = stack->slot_count - 1; node > 0; node--) {
        stack->nodes[node] = join(stack->nodes[2 * node], stack->nodes[2 * node + 1]);
    }
}

static void push(Stack *stack, uint32_t page, uint32_t spare)
{
    if (stack->next_slot == stack->slot_count) {
        compact(stack);
    }
    stack->page_in[stack->next_slot] = page;
    stack->place_of[page] = stack->slot_count + stack->next_slot++;
    for (uint32_t node = stack->place_of[page]; node > 0; node /= 2) {
        stack->nodes[node] = join(stack->nodes[node], (Node){1, spare});
    }
}

/* Trades down through the slots below a node that has a lower number, newest first. */
static void trade(Stack *stack, uint32_t node, uint32_t in_hand)
{
    Node *nodes = stack->nodes;
    if (node >= stack->slot_count) {
        nodes[node].lowest = in_hand;
        return;
    }
    const uint32_t older = 2 * node;
    const uint32_t newer = older + 1;
    const uint32_t after_newer = lower(in_hand, nodes[newer].lowest);
    if (after_newer < in_hand) {
        trade(stack, newer, in_hand);
    }
    if (nodes[older].lowest < after_newer) {
        trade(stack, older, after_newer);
    }
    nodes[node].lowest = lower(nodes[older].lowest, nodes[newer].lowest);
}

/* Takes a page out. Returns how many in the slots are newer, and the spare frame that it gets. */
static Node take(Stack *stack, uint32_t page)
{
    Node *nodes = stack->nodes;
    uint32_t node = stack->place_of[page];
    Node found = {.lowest = nodes[node].lowest};
    nodes[node] = empty;
    for (; node > 1; node /= 2) {
        const Node sibling = nodes[node ^ 1];
        const uint32_t sibling_is_older = node & 1;
        found.pages += sibling_is_older ? 0 : sibling.pages;
        if ((sibling_is_older ? sibling.lowest : NONE) < found.lowest) {
            trade(stack, node ^ 1, found.lowest);
            found.lowest = sibling.lowest;
        }
        nodes[node / 2] = join(nodes[node], nodes[node ^ 1]);
    }
    return found;
}

/* Turns the hits at each distance into the faults at each size. */
static void accumulate(const References *references, uint64_t *counts)
{
    uint64_t faults = references->count;
    for (size_t frames = 0; frames <= references->distinct; frames++) {
        faults -= counts[frames];
        counts[frames] = faults;
    }
}

void count_stack_faults(const References *references, uint64_t *lru, uint64_t *optimal)
{
    Stack stack = {.slot_count = 2};
    while (stack.slot_count < 2 * references->distinct) {
        stack.slot_count *= 2;
    }
    stack.nodes = allocate(2 * (size_t)stack.slot_count, sizeof *stack.nodes);
    stack.page_in = allocate(stack.slot_count, sizeof *stack.page_in);
    stack.place_of = allocate(references->distinct, sizeof *stack.place_of);
    compact(&stack);
    memset(lru, 0, (references->distinct + 1) * sizeof *lru);
    memset(optimal, 0, (references->distinct + 1) * sizeof *optimal);

    uint32_t spares = 0;
    for (size_t i = 1; i < references->count; i++) {
        const uint32_t page = references->pages[i];
        const uint32_t latest = references->pages[i - 1];
        if (page == latest) {
            lru[1]++;
            optimal[1]++;
        } else if (stack.place_of[page] == 0) {
            push(&stack, latest, ++spares);
        } else {
            const Node found = take(&stack, page);
            lru[found.pages + 2]++;
            optimal[found.lowest + 1]++;
            push(&stack, latest, found.lowest);
        }
    }
    accumulate(references, lru);
    accumulate(references, optimal);
    free(stack.nodes);
    free(stack.page_in);
    free(stack.place_of);
}
