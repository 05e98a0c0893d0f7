/* The translation buffer's entries, and how translations have turned out. */
#include "emu/display/panes.h"
#include "emu/display/widgets.h"

enum { SHOWN_PER_HALF = TB_780_SETS * TB_780_WAYS, SET_WIDTH = 20 };

static void draw_entry(Scene *scene, Box box, const Focus *focus, uint32_t slot)
{
    const Model *model = scene->model;
    const Tb *tb = &model->machine->cpu->mmu.tb;
    const uint32_t address = tb->tag[slot] & ~PAGE_OFFSET_MASK;
    const Process *process = address < SYSTEM_BASE ? model->current : NULL;
    const bool chosen = tb->tag[slot] == (focus->address | PAGE_OFFSET_MASK) &&
                        (address >= SYSTEM_BASE || focus->process == process);
    box.w -= 2;
    box.h -= 1 / scene->canvas->scale;
    if (tb->tag[slot] == 0) {
        draw_box(scene->canvas, box, VACANT);
        return;
    }
    const Colour tint = tb->pte[slot] & PTE_MODIFIED ? ORANGE : SKY;
    draw_box(scene->canvas, box, chosen ? STRONG : blend(PANEL, tint, 0.3));
    draw_text(scene->canvas, box, (Pen){FACE_MONO, 10, chosen ? WELL : INK, ALIGN_CENTRE}, "%08x",
              address);
    offer_selection(scene, box,
                    (Selection){SELECTED_PAGE, process != NULL ? process->pid : NO_PID, address});
}

/* The 780's slots in their places; of the wide TB, the first that are in use. */
static void draw_half(Scene *scene, Box box, const Focus *focus, TbHalf half)
{
    const Tb *tb = &scene->model->machine->cpu->mmu.tb;
    const uint32_t first = half * TB_HALF_SLOTS;
    const uint32_t end = first + tb->sets * tb->ways;
    const double width = box.w / TB_780_WAYS;
    const double height = box.h / TB_780_SETS;
    uint32_t shown = 0;
    for (uint32_t slot = first; slot < end && shown < SHOWN_PER_HALF; slot++) {
        if (tb->sets == TB_780_SETS || tb->tag[slot] != 0) {
            const uint32_t row = shown / TB_780_WAYS;
            draw_entry(
                scene,
                (Box){box.x + shown % TB_780_WAYS * width, box.y + row * height, width, height},
                focus, slot);
            shown++;
        }
    }
    if (tb->sets == TB_780_SETS && focus->address >> 31 == half) {
        const uint32_t set = (tb_set_of(tb, focus->address) - first) / TB_780_WAYS;
        draw_outline(scene->canvas, (Box){box.x - 1, box.y + set * height - 1, box.w, height + 1},
                     1, STRONG);
    }
}

static void draw_entries(Scene *scene, Box box, const Focus *focus)
{
    Canvas *canvas = scene->canvas;
    const bool is_real = scene->model->machine->cpu->mmu.tb.sets == TB_780_SETS;
    Panel panel = draw_panel(scene, box, "TB");
    const LegendKey keys[] = {{{blend(PANEL, SKY, 0.3), FILL_SOLID}, "clean", NULL},
                              {{blend(PANEL, ORANGE, 0.3), FILL_SOLID}, "modified", NULL}};
    if (is_real) {
        Box legend = cut_right(&panel.head, 142);
        cut_bottom(&legend, 4);
        draw_legend(scene, &legend, keys, COUNT_OF(keys));
    }
    draw_text(canvas, panel.head, PEN_SMALL, "%s",
              is_real ? "128 entries" : "widened; --timing detailed has the real one");
    Box headings = cut_top(&panel.body, 15);
    const Box sets = cut_left(&panel.body, SET_WIDTH);
    const double half = (panel.body.w - GAP) / 2;
    draw_text(canvas, cut_left(&headings, SET_WIDTH), PEN_SMALL, "%s", is_real ? "set" : "");
    draw_text(canvas, cut_left(&headings, half), aligned(PEN_SMALL, ALIGN_CENTRE), "process pages");
    draw_text(canvas, cut_right(&headings, half), aligned(PEN_SMALL, ALIGN_CENTRE), "system pages");
    for (uint32_t set = 0; set < TB_780_SETS && is_real; set += 4) {
        const double height = sets.h / TB_780_SETS;
        draw_text(canvas, (Box){sets.x, sets.y + set * height, sets.w - 4, height},
                  aligned(PEN_SMALL, ALIGN_RIGHT), "%u", set);
    }
    draw_half(scene, cut_left(&panel.body, half), focus, TB_PROCESS);
    draw_half(scene, cut_right(&panel.body, half), focus, TB_SYSTEM);
}

static double recent_rate(const Scene *scene, Measure measure)
{
    const uint64_t number = timeline_after(scene->timeline, scene->model->cycle) - 1;
    return timeline_rate(scene->timeline, number, SAMPLES_PER_SECOND, measure);
}

static void draw_outcome(const Scene *scene, Box row, const char *name, uint64_t total, double rate)
{
    const Pen figure = aligned(PEN_FIGURE, ALIGN_RIGHT);
    draw_text(scene->canvas, cut_right(&row, 50), figure, "%s", briefly(rate).text);
    draw_text(scene->canvas, cut_right(&row, 116), figure, "%s", with_commas(total).text);
    draw_text(scene->canvas, row, PEN_NOTE, "%s", name);
}

void draw_tb_outcomes(Scene *scene, Box box)
{
    const Cpu *cpu = scene->model->machine->cpu;
    const MmuCounters *counters = &cpu->mmu.counters;
    const uint64_t translations = cpu->stalls.counters.translations;
    Panel panel = draw_panel(scene, box, "Outcomes");
    uint64_t page_faults = 0;
    double fault_rate = 0;
    for (uint32_t kind = 0; kind < PTE_KIND_COUNT; kind++) {
        page_faults += counters->page_faults[kind];
    }
    for (Measure measure = MEASURE_ZERO_FILLS; measure <= MEASURE_ABSENT; measure++) {
        fault_rate += recent_rate(scene, measure);
    }
    draw_text(scene->canvas, cut_right(&panel.head, 50), aligned(PEN_SMALL, ALIGN_RIGHT), "per s");
    draw_text(scene->canvas, panel.head, aligned(PEN_SMALL, ALIGN_RIGHT), "in all");
    const double misses = recent_rate(scene, MEASURE_TB_MISSES);
    const Box first = cut_top(&panel.body, ROW);
    if (cpu->timing == TIMING_DETAILED) {
        draw_outcome(scene, first, "TB hit",
                     translations > counters->tb_misses ? translations - counters->tb_misses : 0,
                     greater(0, recent_rate(scene, MEASURE_TRANSLATIONS) - misses));
    } else {
        draw_text(scene->canvas, first, PEN_NOTE, "TB hit");
        draw_text(scene->canvas, first, aligned(PEN_SMALL, ALIGN_RIGHT),
                  "counted by --timing detailed");
    }
    draw_outcome(scene, cut_top(&panel.body, ROW), "TB miss", counters->tb_misses, misses);
    draw_outcome(scene, cut_top(&panel.body, ROW), "Fault on the page table",
                 counters->table_faults, recent_rate(scene, MEASURE_TABLE_FAULTS));
    draw_outcome(scene, cut_top(&panel.body, ROW), "Fault on the page", page_faults, fault_rate);
}

void draw_tb(Scene *scene, Box box)
{
    const Focus focus = page_in_view(scene);
    draw_entries(scene, box, &focus);
}
