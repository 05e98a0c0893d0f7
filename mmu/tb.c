#include "mmu/tb.h"

enum { SLOTS_PER_WORD = 64, WORDS_PER_HALF = TB_HALF_SLOTS / SLOTS_PER_WORD };

static uint64_t slot_bit(uint32_t slot)
{
    return UINT64_C(1) << (slot % SLOTS_PER_WORD);
}

static void empty_slot(Tb *tb, uint32_t slot)
{
    if (tb->tag[slot] == 0) {
        return;
    }
    host_pages_forget(tb->host_pages, tb->tag[slot]);
    tb->tag[slot] = 0;
    tb->pte[slot] = 0;
    tb->used[slot / SLOTS_PER_WORD] &= ~slot_bit(slot);
}

void tb_init(Tb *tb, TbShape shape, HostPages *host_pages)
{
    memset(tb, 0, sizeof *tb);
    tb->sets = shape == TB_SHAPE_780 ? TB_780_SETS : TB_HALF_SLOTS;
    tb->ways = shape == TB_SHAPE_780 ? TB_780_WAYS : 1;
    tb->host_pages = host_pages;
}

static uint32_t choose_slot(Tb *tb, uint32_t address)
{
    const uint32_t first = tb_set_of(tb, address);
    for (uint32_t slot = first; slot < first + tb->ways; slot++) {
        if (tb->tag[slot] == 0) {
            return slot;
        }
    }
    tb->victim = !tb->victim;
    return first + tb->victim % tb->ways;
}

void tb_insert(Tb *tb, uint32_t address, uint32_t pte)
{
    tb_invalidate(tb, address);
    const uint32_t slot = choose_slot(tb, address);
    empty_slot(tb, slot);
    tb->tag[slot] = address | PAGE_OFFSET_MASK;
    tb->pte[slot] = pte;
    tb->used[slot / SLOTS_PER_WORD] |= slot_bit(slot);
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
    const uint32_t first = half * WORDS_PER_HALF;
    for (uint32_t word = first; word < first + WORDS_PER_HALF; word++) {
        while (tb->used[word] != 0) {
            empty_slot(tb, word * SLOTS_PER_WORD + (uint32_t)__builtin_ctzll(tb->used[word]));
        }
    }
}

void tb_state_changed(Tb *tb)
{
    memset(tb->used, 0, sizeof tb->used);
    for (uint32_t slot = 0; slot < TB_HALVES * TB_HALF_SLOTS; slot++) {
        if (tb->tag[slot] != 0) {
            tb->used[slot / SLOTS_PER_WORD] |= slot_bit(slot);
        }
    }
}
