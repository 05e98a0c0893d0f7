#include <string.h>

#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/state.h"

static const char *const region_words[] = {"p0", "p1", "s0", NULL};

/* Pages that follow each other and are alike. */
typedef struct PageRange {
    uint32_t first;
    uint32_t count;
    const char *state;
    const char *use;
    const char *protection;
    bool modified;
    bool has_frame;
    uint32_t frame; /* the first page's */
    bool is_contiguous;
} PageRange;

static void report_entry(Monitor *monitor, const char *step, uint32_t address, uint32_t pte)
{
    const PteKind kind = pte_kind(pte);
    char meaning[WORD_SIZE] = "";
    if (kind == PTE_KIND_VALID || kind == PTE_KIND_RECLAIMABLE) {
        snprintf(meaning, sizeof meaning, ", frame 0x%x", pte & PTE_FRAME_MASK);
    } else if (kind == PTE_KIND_TEXT_FILL) {
        snprintf(meaning, sizeof meaning, ", block %u", pte & PTE_BLOCK_MASK);
    } else if (pte_swap_block(pte) != 0) {
        snprintf(meaning, sizeof meaning, ", swap block %u", pte_swap_block(pte));
    }
    const char *protection = protection_name(pte_protection(pte));
    report_line(&monitor->report,
                CELLS(text_cell("step", step), hex_cell("physical", address), hex_cell("pte", pte),
                      text_cell("kind", pte_kind_name(kind)), text_cell("protection", protection)),
                "%-12sat physical 0x%08x is 0x%08x: %s, %s%s%s", step, address, pte,
                pte_kind_name(kind), protection, pte & PTE_MODIFIED ? ", modified" : "", meaning);
}

static void report_walk(Monitor *monitor, uint32_t address, const Walk *walk)
{
    static const char *const registers[] = {"P0", "P1", "S", ""};
    Report *report = &monitor->report;
    const char *prefix = registers[walk->region];
    char place[WORD_SIZE];
    report_line(report,
                CELLS(text_cell("step", "address"), hex_cell("address", address),
                      text_cell("region", region_name(walk->region)), hex_cell("page", walk->page)),
                "address     %s is byte 0x%x of page 0x%x of %s",
                describe_address(monitor->debugger, address, place), address & PAGE_OFFSET_MASK,
                walk->page, region_name(walk->region));
    if (walk->region == REGION_S1) {
        return;
    }
    report_line(report, CELLS(text_cell("step", "length"), hex_cell("length", walk->length)),
                "length      %sLR is 0x%x, and the page must be %s that", prefix, walk->length,
                walk->region == REGION_P1 ? "at or above" : "below");
    if (walk->result == TRANSLATION_LENGTH_VIOLATION) {
        return;
    }
    const uint32_t entry = walk->base + SIZE_LONG * walk->page;
    report_line(
        report,
        CELLS(text_cell("step", "table"), hex_cell("base", walk->base), hex_cell("entry", entry)),
        "table       %sBR 0x%08x + 4 * 0x%x puts the entry at %s 0x%08x", prefix, walk->base,
        walk->page, walk->region == REGION_S0 ? "physical" : "virtual", entry);
    if (walk->has_system_pte) {
        report_entry(monitor, "system PTE", walk->system_pte_address, walk->system_pte);
    }
    if (walk->has_pte) {
        report_entry(monitor, "PTE", walk->pte_address, walk->pte);
    }
}

static void report_cached(Monitor *monitor, uint32_t address, const Walk *walk)
{
    const uint32_t cached = tb_lookup(&monitor->cpu->mmu.tb, address);
    const Cell *cells =
        CELLS(text_cell("step", "TB"), cell_if(cached != 0, hex_cell("pte", cached)));
    const uint32_t compared = PTE_VALID | PTE_PROTECTION_MASK | PTE_FRAME_MASK;
    if (cached == 0) {
        report_line(&monitor->report, cells, "TB          has no entry for the page");
    } else {
        report_line(&monitor->report, cells, "TB          holds 0x%08x%s", cached,
                    (cached ^ walk->pte) & compared ? ", which is stale: the processor will use it"
                                                    : "");
    }
}

static bool parse_access(Line *line, Mode *mode, Access *access)
{
    static const char *const words[] = {"kernel", "executive", "supervisor", "user",
                                        "read",   "write",     NULL};
    while (!line_at_end(line)) {
        size_t index = 0;
        if (!line_choice(line, words, &index)) {
            return false;
        }
        if (index < MODE_COUNT) {
            *mode = (Mode)index;
        } else {
            *access = (Access)(index - MODE_COUNT);
        }
    }
    return true;
}

static bool translate_command(Monitor *monitor, Line *line)
{
    uint32_t address = 0;
    Mode mode = cpu_mode(monitor->cpu);
    Access access = ACCESS_READ;
    MapRegisters map;
    if (!parse_address(monitor, line, &address) || !parse_access(line, &mode, &access) ||
        !subject_map(monitor->debugger, &map)) {
        return false;
    }
    const Walk walk = walk_tables(&monitor->machine->memory, &map, address, mode, access);
    if (map.enabled) {
        report_walk(monitor, address, &walk);
        if (address >= SYSTEM_BASE ||
            subject_is_running(monitor->debugger, &monitor->debugger->subject)) {
            report_cached(monitor, address, &walk);
        }
    } else {
        report_line(&monitor->report, CELLS(text_cell("step", "mapping")), "mapping     is off");
    }
    const bool is_allowed = walk.result == TRANSLATION_OK;
    char outcome[WORD_SIZE];
    snprintf(outcome, sizeof outcome, "reaches physical 0x%08x", walk.physical_address);
    report_line(&monitor->report,
                CELLS(text_cell("step", "result"),
                      text_cell("result", translation_name(walk.result)),
                      cell_if(is_allowed, hex_cell("physical", walk.physical_address))),
                "result      a %s in %s mode %s%s", access == ACCESS_READ ? "read" : "write",
                mode_name(mode),
                is_allowed ? "" : "faults: ", is_allowed ? outcome : translation_name(walk.result));
    return true;
}

static PageRange describe_page(const Monitor *monitor, const Model *model, const Process *process,
                               const MapRegisters *map, uint32_t address)
{
    const Walk walk =
        walk_tables(&monitor->machine->memory, map, address, MODE_KERNEL, ACCESS_READ);
    PageRange range = {.first = address, .count = 1, .is_contiguous = true};
    if (!walk.has_pte) {
        range.state = "page table absent";
        return range;
    }
    const PteKind kind = pte_kind(walk.pte);
    range.state = pte_kind_name(kind);
    range.protection = protection_name(pte_protection(walk.pte));
    range.modified = (walk.pte & PTE_MODIFIED) != 0;
    range.has_frame = kind == PTE_KIND_VALID || kind == PTE_KIND_RECLAIMABLE;
    range.frame = walk.pte & PTE_FRAME_MASK;
    if (process != NULL && address < SYSTEM_BASE) {
        const Page page = model_page(model, process, address);
        range.state = page_state_name(page.state);
        range.use = page.use == USE_NONE ? NULL : use_name(page.use);
        range.modified = page.dirty;
    }
    return range;
}

static void report_range(Monitor *monitor, const PageRange *range)
{
    if (range->count == 0) {
        return;
    }
    report_row(&monitor->report,
               CELLS(hex_cell("first", range->first),
                     hex_cell("last", range->first + range->count * PAGE_SIZE - 1),
                     number_cell("pages", range->count), text_cell("use", range->use),
                     text_cell("state", range->state), text_cell("protection", range->protection),
                     text_cell("modified", range->modified ? "yes" : "no"),
                     cell_if(range->has_frame && range->is_contiguous,
                             sized_cell("frame", range->frame, SIZE_WORD))));
}

static bool are_alike(const PageRange *range, const PageRange *page)
{
    return range->count > 0 && range->state == page->state && range->use == page->use &&
           range->protection == page->protection && range->modified == page->modified;
}

static void list_region(Monitor *monitor, const MapRegisters *map, Region region, bool by_frame)
{
    const Model *model = observer_model(monitor->observer);
    const Process *process = subject_process(monitor->debugger, model);
    const uint32_t lengths[] = {map->p0lr, map->p1lr, map->slr};
    const uint32_t length = lengths[region] < REGION_PAGES ? lengths[region] : REGION_PAGES;
    const uint32_t end = region == REGION_P1 ? REGION_PAGES : length;
    PageRange range = {0};
    for (uint32_t number = region == REGION_P1 ? length : 0; number < end; number++) {
        const uint32_t address = (uint32_t)region << REGION_SHIFT | number << PAGE_SHIFT;
        const PageRange page = describe_page(monitor, model, process, map, address);
        const bool follows = !page.has_frame || page.frame == range.frame + range.count;
        if (are_alike(&range, &page) && (follows || !by_frame)) {
            range.is_contiguous &= follows;
            range.count++;
        } else {
            report_range(monitor, &range);
            range = page;
        }
    }
    report_range(monitor, &range);
}

static bool pages_command(Monitor *monitor, Line *line)
{
    size_t first = REGION_P0;
    size_t last = REGION_P1;
    bool by_frame = line_accept_word(line, "frames");
    if (!line_at_end(line)) {
        if (!line_choice(line, region_words, &first)) {
            return false;
        }
        last = first;
    }
    by_frame |= line_accept_word(line, "frames");
    MapRegisters map;
    if (!line_end(line) || !subject_map(monitor->debugger, &map)) {
        return false;
    }
    if (!map.enabled) {
        return fail(line->error, "mapping is off, so there are no page tables");
    }
    for (size_t region = first; region <= last; region++) {
        list_region(monitor, &map, (Region)region, by_frame);
    }
    return true;
}

static void complete_pages(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer_list(completions, region_words);
    offer(completions, "frames");
}

static bool tb_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    const Mmu *mmu = &monitor->cpu->mmu;
    const Tb *tb = &mmu->tb;
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < TB_HALVES * TB_HALF_SLOTS; slot++) {
        const uint32_t pte = tb->pte[slot];
        if (tb->tag[slot] == 0) {
            continue;
        }
        count++;
        report_row(&monitor->report,
                   CELLS(text_cell("half", slot < TB_HALF_SLOTS ? "process" : "system"),
                         number_cell("set", slot % TB_HALF_SLOTS / tb->ways),
                         number_cell("way", slot % tb->ways),
                         hex_cell("page", tb->tag[slot] & ~PAGE_OFFSET_MASK), hex_cell("pte", pte),
                         sized_cell("frame", pte & PTE_FRAME_MASK, SIZE_WORD),
                         text_cell("protection", protection_name(pte_protection(pte))),
                         text_cell("modified", pte & PTE_MODIFIED ? "yes" : "no")));
    }
    const uint32_t size = TB_HALVES * tb->sets * tb->ways;
    report_line(&monitor->report,
                CELLS(number_cell("used", count), number_cell("entries", size),
                      number_cell("misses", mmu->counters.tb_misses)),
                "%u of %u entries are in use, after %llu misses.", count, size,
                (unsigned long long)mmu->counters.tb_misses);
    return true;
}

const Command mapping_commands[] = {
    {.name = "translate",
     .syntax = "ADDRESS [read|write] [kernel|executive|supervisor|user]",
     .summary = "show each step of the walk from a virtual address to a physical one",
     .help =
         "It is for a read in the present mode, unless told otherwise. It fills no TB entry and "
         "sets no modify bit.",
     .example = "translate sp write user",
     .run = translate_command,
     .complete = complete_expression},
    {.name = "pages",
     .syntax = "[p0|p1|s0] [frames]",
     .summary = "show a page table as ranges, absent pages included",
     .help = "With no region it shows P0 and P1. A range has a frame if its pages lie in order in "
             "physical memory; `frames` splits ranges until they all do.",
     .example = "in sh pages",
     .run = pages_command,
     .complete = complete_pages},
    {.name = "tb",
     .syntax = "",
     .summary = "show the translation buffer",
     .help = "With --timing detailed it has the 11/780's 128 entries.",
     .example = "tb",
     .run = tb_command},
    {0},
};
