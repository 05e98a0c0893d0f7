#include "vax/jit/pages.h"

#include <stdlib.h>

enum {
    PAGES_SIZE = CODE_PAGE_LIMIT * sizeof(CodePage),
    /* Every program has its own version of the lowest pages. Only the latest are compared. */
    VERSION_LIMIT = 48,
    /* A frame that is written this often may hold no code any more, and writes to it are slow. */
    DATA_WRITE_LIMIT = 256,
};

static uint32_t frame_count(const CodePages *pages)
{
    return pages->cpu->mmu.memory->size / PAGE_SIZE;
}

bool pages_init(CodePages *pages, Cpu *cpu)
{
    pages->cpu = cpu;
    pages->count = 1;
    pages->pages = cpu->regions->reserve(PAGES_SIZE, PAGES_SIZE);
    pages->bound = calloc(frame_count(pages), sizeof(CodePage *));
    return pages->pages != NULL && pages->bound != NULL;
}

void pages_release(CodePages *pages)
{
    if (pages->pages != NULL && pages->bound != NULL) {
        pages_forget_all(pages);
    }
    pages->cpu->regions->release(pages->pages, PAGES_SIZE);
    free(pages->bound);
}

static void unbind(CodePages *pages, const CodePage *page)
{
    if (page != NULL && pages->bound[page->frame] == page) {
        Mmu *mmu = &pages->cpu->mmu;
        pages->bound[page->frame] = NULL;
        mmu->memory->holds_code[page->frame] &= (uint8_t)~HOLDS_TRANSLATED;
        host_pages_clear_key(&mmu->host_pages, page->address);
    }
}

static void bind(CodePages *pages, CodePage *page, uint32_t frame)
{
    unbind(pages, page);
    unbind(pages, pages->bound[frame]);
    pages->bound[frame] = page;
    page->frame = frame;
    page->data_writes = 0;
    tables_of(pages->cpu)->first_blocks[page->key] = frame << (PAGE_SHIFT - CACHE_BLOCK_SHIFT);
    mmu_watch_code(&pages->cpu->mmu, frame, HOLDS_TRANSLATED);
}

void pages_forget_all(CodePages *pages)
{
    for (; pages->count > 1; pages->count--) {
        unbind(pages, &pages->pages[pages->count - 1]);
    }
    memset(pages->buckets, 0, sizeof pages->buckets);
}

static CodePage **bucket_of(CodePages *pages, uint32_t address)
{
    return &pages->buckets[(address >> PAGE_SHIFT ^ address >> 20) % PAGE_BUCKETS];
}

static bool matches(const CodePage *page, const uint8_t *bytes)
{
    for (uint32_t word = 0; word < BYTE_SET_WORDS; word++) {
        const uint32_t start = word * BYTE_SET_WORD_BITS;
        uint64_t used = page->used.words[word];
        if (used == 0 || memcmp(page->bytes + start, bytes + start, BYTE_SET_WORD_BITS) == 0) {
            continue;
        }
        for (; used != 0; used &= used - 1) {
            const uint32_t offset = start + (uint32_t)__builtin_ctzll(used);
            if (page->bytes[offset] != bytes[offset]) {
                return false;
            }
        }
    }
    return true;
}

/* Of the versions that fit the frame, takes the one that has most translated. */
static CodePage *recognise(CodePages *pages, uint32_t address, uint32_t frame)
{
    const uint8_t *bytes = pages->cpu->mmu.memory->bytes + frame * PAGE_SIZE;
    CodePage **head = bucket_of(pages, address);
    CodePage **best = NULL;
    uint32_t tried = 0;
    for (CodePage **link = head; *link != NULL && tried++ < VERSION_LIMIT; link = &(*link)->next) {
        const CodePage *page = *link;
        if (page->address == address && (page->used_count != 0 || page->frame == frame) &&
            (best == NULL || page->used_count > (*best)->used_count) && matches(page, bytes)) {
            best = link;
        }
    }
    if (best == NULL) {
        return NULL;
    }
    CodePage *page = *best;
    *best = page->next;
    page->next = *head;
    *head = page;
    bind(pages, page, frame);
    return page;
}

CodePage *pages_find(CodePages *pages, uint32_t address, uint32_t physical)
{
    const uint32_t start = address & ~PAGE_OFFSET_MASK;
    CodePage *page = pages->bound[physical >> PAGE_SHIFT];
    if (page == NULL || page->address != start) {
        page = recognise(pages, start, physical >> PAGE_SHIFT);
    }
    if (page != NULL) {
        host_pages_set_key(&pages->cpu->mmu.host_pages, cpu_mode(pages->cpu), address, page->key);
    }
    return page;
}

/* NULL if there is no room. */
static CodePage *add_page(CodePages *pages, uint32_t address, uint32_t frame)
{
    if (pages->count == CODE_PAGE_LIMIT) {
        return NULL;
    }
    CodePage **head = bucket_of(pages, address);
    CodePage *page = &pages->pages[pages->count];
    *page = (CodePage){.address = address, .key = pages->count++, .next = *head};
    memcpy(page->bytes, pages->cpu->mmu.memory->bytes + frame * PAGE_SIZE, PAGE_SIZE);
    *head = page;
    bind(pages, page, frame);
    return page;
}

CodePage *pages_claim(CodePages *pages, uint32_t address, uint32_t physical, uint32_t length)
{
    CodePage *page = pages_find(pages, address, physical);
    if (page == NULL) {
        page = add_page(pages, address & ~PAGE_OFFSET_MASK, physical >> PAGE_SHIFT);
    }
    if (page == NULL || byte_set_meets(&page->unstable, address, length)) {
        return NULL;
    }
    if (!byte_set_meets(&page->used, address, length)) {
        page->used_count += length;
    }
    byte_set_add(&page->used, address, length);
    memcpy(page->bytes + address % PAGE_SIZE, pages->cpu->mmu.memory->bytes + physical, length);
    return page;
}

/* A program patches itself. The page's next version remembers where, in case it goes on. */
static void follow_patch(CodePages *pages, const CodePage *old, uint32_t physical, uint32_t length)
{
    CodePage *page = add_page(pages, old->address, old->frame);
    if (page != NULL) {
        page->patched = old->patched;
        page->unstable = old->unstable;
        const bool is_again = byte_set_meets(&old->patched, physical, length);
        byte_set_add(is_again ? &page->unstable : &page->patched, physical, length);
    }
}

void pages_written(CodePages *pages, uint32_t physical, uint32_t length)
{
    CodePage *page = pages->bound[physical >> PAGE_SHIFT];
    const bool is_code = byte_set_meets(&page->used, physical, length);
    if (!is_code && ++page->data_writes < DATA_WRITE_LIMIT) {
        return;
    }
    unbind(pages, page);
    cpu_attend(pages->cpu);
    if (is_code && length <= SIZE_LONG) {
        follow_patch(pages, page, physical, length);
    }
}
