/* One address, translated step by step as the processor would do it now. */
#include <stdarg.h>

#include "emu/display/controls.h"
#include "emu/display/panes.h"

enum { NUMBER_WIDTH = 30, FIELDS_HEIGHT = 40, STEP_COUNT = 8, DIAGRAMS = 3 };

typedef enum StepResult { STEP_PASSED, STEP_FAILED, STEP_SKIPPED } StepResult;

/* The steps drawn so far, and the room for the rest. */
typedef struct Steps {
    Scene *scene;
    Box box;
    double spacing;
    int count;
    const Focus *focus;
    MapRegisters map;
    Mode mode;
    Access access;
    Walk walk;
} Steps;

typedef struct BitField {
    const char *name;
    int high;
    int low;
    double share; /* of the width */
    Colour colour;
    const char *meaning; /* NULL to show the number */
} BitField;

__attribute__((format(printf, 4, 5))) static void
draw_step(Steps *steps, StepResult outcome, const char *title, const char *format, ...)
{
    static const Colour badges[] = {
        [STEP_PASSED] = SKY, [STEP_FAILED] = VERMILION, [STEP_SKIPPED] = RULE};
    Canvas *canvas = steps->scene->canvas;
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    cut_top(&steps->box, steps->count == 0 ? 2 : steps->spacing);
    Box row = cut_top(&steps->box, 36);
    const Box badge = {row.x, row.y + 1, 20, 20};
    const bool skipped = outcome == STEP_SKIPPED;
    draw_round(canvas, badge, 10, badges[outcome]);
    draw_text(canvas, badge,
              (Pen){FACE_BOLD, 12, outcome == STEP_PASSED ? WELL : INK, ALIGN_CENTRE}, "%d",
              ++steps->count);
    cut_left(&row, NUMBER_WIDTH);
    draw_text(canvas, cut_top(&row, 19), tinted(PEN_TITLE, skipped ? FAINT : INK), "%s", title);
    draw_text(canvas, row, tinted(PEN_NOTE, skipped ? FAINT : MUTED), "%s", text);
}

static void draw_fields(Steps *steps, uint32_t value, const BitField *fields, size_t count)
{
    Canvas *canvas = steps->scene->canvas;
    Box row = cut_top(&steps->box, FIELDS_HEIGHT);
    cut_left(&row, NUMBER_WIDTH);
    cut_top(&row, 3);
    const double width = row.w;
    for (size_t i = 0; i < count; i++) {
        const BitField *field = &fields[i];
        const uint32_t bits = value >> field->low & ((2U << (field->high - field->low)) - 1);
        const Pen figure = aligned(tinted(PEN_FIGURE, STRONG), ALIGN_CENTRE);
        Box box = cut_left(&row, width * field->share);
        box.w -= 2;
        hint(steps->scene, box, "Bits %d to %d: 0x%x", field->high, field->low, bits);
        draw_round(canvas, box, 3, blend(PANEL, field->colour, 0.3));
        box = inset(box, 0, 2);
        draw_text(canvas, cut_top(&box, 15), aligned(tinted(PEN_SMALL, INK), ALIGN_CENTRE), "%s",
                  field->name);
        if (field->meaning != NULL) {
            draw_text(canvas, box, figure, "%s", field->meaning);
        } else {
            draw_text(canvas, box, figure, "%u", bits);
        }
    }
}

/* Only a known kernel's invalid entries are taken to be in 4.3BSD's formats. */
static void draw_pte(Steps *steps, uint32_t pte)
{
    const bool names_file = steps->scene->model->has_file_ptes;
    const PteKind kind = pte_kind(standard_pte(names_file, pte));
    const bool on_demand = steps->scene->model->kind != KERNEL_UNKNOWN && kind != PTE_KIND_VALID &&
                           (pte & PTE_FILL_ON_DEMAND);
    BitField fields[] = {
        {"valid", 31, 31, 0.1, pte & PTE_VALID ? SKY : VERMILION, NULL},
        {"protection", 30, 27, 0.16, PURPLE, protection_name(pte_protection(pte))},
        {"modified", 26, 26, 0.13, ORANGE, NULL},
        {"fill on demand", 25, 25, 0.18, on_demand ? YELLOW : SLATE, NULL},
        {"software", 24, 21, 0.13, SLATE, NULL},
        {"page frame number", 20, 0, 0.3, GREEN, NULL},
    };
    if (on_demand) {
        fields[4] = (BitField){"source", 24,     names_file ? 20 : 24,
                               0.13,     YELLOW, kind == PTE_KIND_TEXT_FILL ? "file" : "zeros"};
        fields[5] = (BitField){"file system block", names_file ? 19 : 23, 0, 0.3, YELLOW, NULL};
        if (pte_swap_block(pte) != 0) {
            fields[4] = (BitField){"source", 24, 24, 0.13, YELLOW, "swap"};
            fields[5] = (BitField){"shared swap block", 23, 0, 0.3, YELLOW, NULL};
        }
    }
    draw_fields(steps, pte, fields, COUNT_OF(fields));
}

static void split_address(Steps *steps)
{
    static const char *const regions[] = {
        [REGION_P0] = "P0 holds a process's text and data.",
        [REGION_P1] = "P1 holds a process's stack, and grows down.",
        [REGION_S0] = "S0 is the system's, and the same for every process.",
        [REGION_S1] = "S1 is reserved."};
    const Region region = steps->walk.region;
    const BitField fields[] = {
        {"region", 31, 30, 0.16, PURPLE, region_name(region)},
        {"virtual page number", 29, 9, 0.54, SKY, NULL},
        {"byte in the page", 8, 0, 0.3, ORANGE, NULL},
    };
    draw_step(steps, STEP_PASSED, "Split the address", "%s", regions[region]);
    draw_fields(steps, steps->focus->address, fields, COUNT_OF(fields));
}

static void look_in_tb(Steps *steps)
{
    const Model *model = steps->scene->model;
    const Tb *tb = &model->machine->cpu->mmu.tb;
    const Focus *focus = steps->focus;
    const uint32_t set = tb_set_of(tb, focus->address) % TB_HALF_SLOTS / tb->ways;
    if (focus->process != NULL && focus->process != model->current &&
        focus->address < SYSTEM_BASE) {
        draw_step(steps, STEP_PASSED, "Look in the TB: a miss",
                  "Another process is loaded, and each switch empties the process half.");
    } else if (tb_lookup(tb, focus->address) != 0) {
        draw_step(steps, STEP_PASSED, "Look in the TB: a hit",
                  "Set %u has the PTE, so the processor would go straight to step 7.", set);
    } else {
        draw_step(steps, STEP_PASSED, "Look in the TB: a miss",
                  "Set %u does not have this page, so the tables must be walked.", set);
    }
}

static void check_length(Steps *steps)
{
    static const char *const registers[] = {"P0LR", "P1LR", "SLR"};
    const Walk *walk = &steps->walk;
    const bool fits = walk->result != TRANSLATION_LENGTH_VIOLATION;
    if (walk->region == REGION_S1) {
        draw_step(steps, STEP_FAILED, "Check the length", "S1 has no pages: a length violation.");
        return;
    }
    draw_step(steps, fits ? STEP_PASSED : STEP_FAILED, "Check the length",
              "%s %u is %s %s, %u: %s.",
              walk->region == REGION_P1 ? "P1 is upside down. Page" : "Page", walk->page,
              walk->page < walk->length ? "below" : "not below", registers[walk->region],
              walk->length, fits ? "it has an entry" : "a length violation");
}

static void find_pte(Steps *steps)
{
    const Walk *walk = &steps->walk;
    const char *title = "Find the page table entry (PTE)";
    if (walk->result == TRANSLATION_LENGTH_VIOLATION) {
        draw_step(steps, STEP_SKIPPED, title, "Not reached.");
    } else if (walk->region == REGION_S0) {
        draw_step(steps, STEP_PASSED, title, "SBR 0x%x + 4 × %u = 0x%x, a physical address.",
                  walk->base, walk->page, walk->pte_address);
    } else {
        draw_step(steps, STEP_PASSED, title, "%sBR 0x%x + 4 × %u = 0x%x, itself virtual, in S0.",
                  region_name(walk->region), walk->base, walk->page, walk->pte_virtual_address);
    }
}

static void translate_pte_address(Steps *steps)
{
    const Walk *walk = &steps->walk;
    const char *title = "Translate the PTE's own address";
    if (walk->region == REGION_S0 || walk->result == TRANSLATION_LENGTH_VIOLATION) {
        draw_step(steps, STEP_SKIPPED, title, "%s",
                  walk->region == REGION_S0
                      ? "Not needed: the system's table is in physical memory."
                      : "Not reached.");
        return;
    }
    if (walk->has_pte) {
        draw_step(steps, STEP_PASSED, title, "The system PTE at 0x%x puts it at physical 0x%x.",
                  walk->system_pte_address, walk->pte_address);
    } else {
        draw_step(steps, STEP_FAILED, title, "It fails: %s.", translation_name(walk->result));
    }
    if (walk->has_system_pte) {
        draw_pte(steps, walk->system_pte);
    }
}

static void read_pte(Steps *steps)
{
    static const char *const meanings[PTE_KIND_COUNT] = {
        [PTE_KIND_VALID] = "valid",
        [PTE_KIND_ZERO_FILL] = "invalid, with a note to the kernel to fill it with zeros",
        [PTE_KIND_TEXT_FILL] = "invalid, with a note to the kernel of its block in the file",
        [PTE_KIND_RECLAIMABLE] = "invalid, though it still names a frame",
        [PTE_KIND_ABSENT] = "invalid, and it names no frame",
    };
    const Walk *walk = &steps->walk;
    const PteKind kind = pte_kind(standard_pte(steps->scene->model->has_file_ptes, walk->pte));
    const bool plain = steps->scene->model->kind == KERNEL_UNKNOWN && kind != PTE_KIND_VALID;
    if (!walk->has_pte) {
        draw_step(steps, STEP_SKIPPED, "Read the PTE", "Not reached.");
        return;
    }
    const char *meaning = plain ? "invalid" : meanings[kind];
    if (!plain && pte_swap_block(walk->pte) != 0) {
        meaning = "invalid, with a note to the kernel of a swap block that a fork has shared";
    }
    draw_step(steps, STEP_PASSED, "Read the PTE", "It is 0x%08x: %s.", walk->pte, meaning);
    draw_pte(steps, walk->pte);
}

static const char *modes_that_may(Protection protection, Access access)
{
    static const char *const phrases[] = {"no mode", "only kernel", "executive and kernel",
                                          "all but user", "every mode"};
    size_t count = 0;
    while (count < MODE_COUNT && protection_allows(protection, (Mode)count, access)) {
        count++;
    }
    return phrases[count];
}

static void check_protection(Steps *steps)
{
    const Walk *walk = &steps->walk;
    const bool allowed = walk->result != TRANSLATION_ACCESS_VIOLATION;
    if (!walk->has_pte) {
        draw_step(steps, STEP_SKIPPED, "Check the protection", "Not reached.");
        return;
    }
    const Protection protection = pte_protection(walk->pte);
    draw_step(steps, allowed ? STEP_PASSED : STEP_FAILED, "Check the protection",
              "%s: %s may read, %s may write. %s in %s mode %s.", protection_name(protection),
              modes_that_may(protection, ACCESS_READ), modes_that_may(protection, ACCESS_WRITE),
              steps->access == ACCESS_WRITE ? "A write" : "A read", mode_name(steps->mode),
              allowed ? "passes" : "fails");
}

static void conclude(Steps *steps)
{
    const Walk *walk = &steps->walk;
    if (walk->result == TRANSLATION_OK) {
        draw_step(steps, STEP_PASSED, "Use the frame",
                  "Frame %u × 512 + %u = physical address 0x%x.", walk->pte & PTE_FRAME_MASK,
                  steps->focus->address & PAGE_OFFSET_MASK, walk->physical_address);
    } else if (walk->result == TRANSLATION_NOT_VALID) {
        draw_step(steps, STEP_FAILED, "Page fault",
                  "The kernel must make the page valid; then the instruction starts again.");
    } else {
        draw_step(steps, STEP_FAILED, "Fault", "The kernel is told: %s.",
                  translation_name(walk->result));
    }
}

static void draw_steps(Scene *scene, Box box, const Focus *focus)
{
    const Machine *machine = scene->model->machine;
    const Process *process = focus->address < SYSTEM_BASE ? focus->process : NULL;
    Steps steps = {
        .scene = scene,
        .box = box,
        .spacing = between(
            2, (box.h - STEP_COUNT * 36 - DIAGRAMS * FIELDS_HEIGHT - 4) / (STEP_COUNT - 1), 30),
        .focus = focus,
        .map = process != NULL ? process->map : machine->cpu->mmu.map,
        .mode = focus->address < (process != NULL ? process->u_area : U_AREA_BASE) ? MODE_USER
                                                                                   : MODE_KERNEL,
        .access = scene->ui->writes ? ACCESS_WRITE : ACCESS_READ};
    if (!machine->cpu->mmu.map.enabled) {
        draw_reason(scene, box, "Mapping is off: every address is a physical address.");
        return;
    }
    if (process != NULL && !process->has_table) {
        draw_reason(scene, box,
                    "This process has no page table in memory. It cannot run, and none of its "
                    "addresses can be translated, until the swapper brings it back.");
        return;
    }
    if (scene->model->kind == KERNEL_UNKNOWN) {
        steps.mode = cpu_mode(machine->cpu);
    }
    steps.walk =
        walk_tables(&machine->memory, &steps.map, focus->address, steps.mode, steps.access);
    split_address(&steps);
    look_in_tb(&steps);
    check_length(&steps);
    find_pte(&steps);
    translate_pte_address(&steps);
    read_pte(&steps);
    check_protection(&steps);
    conclude(&steps);
}

void draw_translation(Scene *scene, Box box)
{
    Ui *ui = scene->ui;
    const Focus focus = page_in_view(scene);
    char title[3 * NAME_SIZE];

    if (focus.process != NULL) {
        snprintf(title, sizeof title, "0x%08x in %s (%d)", focus.address, focus.process->name,
                 focus.process->pid);
    } else {
        snprintf(title, sizeof title, "0x%08x", focus.address);
    }
    Panel panel = draw_panel(scene, box, title);
    ui->writes |= button_right(scene, &panel.head, "Write", ui->writes, "Translate for a write");
    ui->writes &= !button_right(scene, &panel.head, "Read", !ui->writes, "Translate for a read");
    cut_right(&panel.head, GAP);
    if (button_right(scene, &panel.head, "Address…", false, "Type another address (Alt+G)")) {
        toggle_overlay(ui, OVERLAY_ADDRESS);
    }
    if (!scene->focus.has_page) {
        draw_text(scene->canvas, panel.head, PEN_SMALL, "%s", ui->stand_in);
    }
    draw_steps(scene, panel.body, &focus);
}
