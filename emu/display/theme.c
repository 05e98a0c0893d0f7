#include "emu/display/theme.h"

Colour use_colour(Use use)
{
    static const Colour colours[USE_COUNT] = {
        [USE_NONE] = VACANT,      [USE_TEXT] = SKY,          [USE_DATA] = ORANGE,
        [USE_STACK] = GREEN,      [USE_PAGE_TABLE] = PURPLE, [USE_U_AREA] = YELLOW,
        [USE_SYSTEM] = FAINT,     [USE_KERNEL] = SLATE,      [USE_MESSAGES] = SLATE,
        [USE_MAPPED] = VERMILION,
    };
    return colours[use];
}

Colour pid_colour(int32_t pid)
{
    static const Colour colours[] = {ORANGE, SKY, GREEN, YELLOW, BLUE, VERMILION, PURPLE};
    /* The swapper, init and the pagedaemon are always there, and seldom the point. */
    return pid <= 2 ? MUTED : colours[(uint32_t)pid % (sizeof colours / sizeof *colours)];
}

Look page_look(PageState state, bool dirty)
{
    static const Look looks[PAGE_STATE_COUNT] = {
        [PAGE_UNMAPPED] = {VACANT, FILL_SOLID},         [PAGE_RESIDENT] = {SKY, FILL_SOLID},
        [PAGE_RECLAIMABLE] = {BLUE, FILL_SOLID},        [PAGE_ON_FREE_LIST] = {SKY, FILL_HOLLOW},
        [PAGE_IN_TRANSIT] = {STRONG, FILL_SOLID},       [PAGE_ZERO_FILL] = {SLATE, FILL_SOLID},
        [PAGE_TEXT_FILL] = {YELLOW, FILL_SOLID},        [PAGE_ON_SWAP] = {VERMILION, FILL_SOLID},
        [PAGE_SWAPPED_OUT] = {VERMILION, FILL_HATCHED}, [PAGE_INVALID] = {SLATE, FILL_SOLID},
        [PAGE_IN_FILE] = {YELLOW, FILL_SOLID},
    };
    Look look = looks[state];
    if (dirty && (state == PAGE_RESIDENT || state == PAGE_RECLAIMABLE)) {
        look.fill = FILL_DOTTED;
    }
    return look;
}

Look process_look(ProcessState state)
{
    static const Look looks[PROCESS_STATE_COUNT] = {
        [PROCESS_UNUSED] = {WELL, FILL_SOLID},   [PROCESS_RUNNING] = {SKY, FILL_SOLID},
        [PROCESS_RUNNABLE] = {BLUE, FILL_SOLID}, [PROCESS_PAGE_WAIT] = {YELLOW, FILL_SOLID},
        [PROCESS_ASLEEP] = {RULE, FILL_SOLID},   [PROCESS_SWAPPED] = {VERMILION, FILL_HATCHED},
        [PROCESS_STOPPED] = {RULE, FILL_SOLID},  [PROCESS_NEW] = {BLUE, FILL_SOLID},
        [PROCESS_ZOMBIE] = {VACANT, FILL_SOLID},
    };
    return looks[state];
}

Colour plain_colour(Look look)
{
    const bool faint = look.fill == FILL_HOLLOW || look.fill == FILL_HATCHED;
    return faint ? blend(WELL, look.colour, 0.3) : look.colour;
}

void draw_look(Canvas *canvas, Box box, Look look)
{
    const double pixel = 1 / canvas->scale;
    const double side = lesser(box.w, box.h);
    if (look.fill == FILL_HATCHED) {
        draw_box(canvas, box, blend(WELL, look.colour, 0.18));
        draw_hatch(canvas, box, blend(WELL, look.colour, 0.85));
    } else if (look.fill == FILL_SOLID || side < 3.5 * pixel) {
        draw_box(canvas, box, plain_colour(look));
    } else if (look.fill == FILL_HOLLOW) {
        const double edge = greater(pixel, snap(canvas, side / 9));
        draw_box(canvas, box, blend(WELL, look.colour, 0.7));
        draw_box(canvas, inset(box, edge, edge), WELL);
    } else {
        /* In a small cell, more than a pixel would make it look hollow. */
        const double dot = side < 5.5 * pixel ? pixel : side - 2 * snap(canvas, side * 0.36);
        draw_box(canvas, box, look.colour);
        draw_box(canvas, centred(box, greater(dot, pixel), greater(dot, pixel)),
                 blend(WELL, look.colour, 0.25));
    }
}
