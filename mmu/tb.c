#include "mmu/tb.h"

enum { WORD_BITS = 64, SUMMARIES_PER_HALF = TB_HALF_SLOTS / WORD_BITS / WORD_BITS };

static uint64_t bit_in_word(uint32_t number)
{
    return UINT64_C(1) << (number % WORD_BITS);
}

/* The number of the lowest bit that is set in one word of a bitmap. */
static uint32_t lowest_bit(const uint64_t bitmap[], uint32_t word)
{
    return word * WORD_BITS + (uint32_t)__builtin_ctzll(bitmap[word]);
}

static void mark_used(Tb *tb, uint32_t slot)
{
    const uint32_t word = slot / WORD_BITS;
    tb->used[word] |= bit_in_word(slot);
    tb->summary[word / WORD_BITS] |= bit_in_word(word);
}

static void empty_slot(Tb *tb, uint32_t slot)
{
    if (tb->tag[slot] == 0) {
        return;
    }
    host_pages_forget(tb->host_pages, tb->tag[slot]);
    tb->tag[slot] = 0;
    tb->pte[slot] = 0;
    tb->used[slot / WORD_BITS] &= ~bit_in_word(slot);
}

void tb_init(Tb *tb, TbShape shape, HostPages *host_pages)
{
    memset(tb, 0, sizeof *tb);
    tb->sets = shape == TB_SHAPE_780 ? TB_780_SETS : TB_HALF_SLOTS;
    tb->ways = shape == TB_SHAPE_780 ? TB_780_WAYS : 1;
    tb->host_pages = host_pages;
}

void tb_insert(Tb *tb, uint32_t address, uint32_t pte)
{
    tb_invalidate(tb, address);
    const uint32_t slot = tb_choose_slot(tb, address, &tb->victim);
    empty_slot(tb, slot);
    tb->tag[slot] = address | PAGE_OFFSET_MASK;
    tb->pte[slot] = pte;
    mark_used(tb, slot);
}

void tb_invalidate(Tb *tb, uint32_t address)
{
    const uint32_t first = tb_set_of(tb, address);
    for (uint32_t slot = first; slot < first + tb->ways; slot++) {
        if (tb->tag[slot] == (address | PAGE_OFFSET_MASK)) {
            empty_slot(tb, slot);
        }
    }
}

void tb_flush(Tb *tb, TbHalf half)
{
    const uint32_t first = half * SUMMARIES_PER_HALF;
    for (uint32_t i = first; i < first + SUMMARIES_PER_HALF; i++) {
        for (; tb->summary[i] != 0; tb->summary[i] &= tb->summary[i] - 1) {
            const uint32_t word = lowest_bit(tb->summary, i);
            while (tb->used[word] != 0) {
                empty_slot(tb, lowest_bit(tb->used, word));
            }
        }
    }
}

void tb_state_changed(Tb *tb)
{
    memset(tb->used, 0, sizeof tb->used);
    for (uint32_t slot = 0; slot < TB_HALVES * TB_HALF_SLOTS; slot++) {
        if (tb->tag[slot] != 0) {
            mark_used(tb, slot);
        }
    }
}
