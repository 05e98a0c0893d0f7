/*
 * Colours and type. The hues are Okabe and Ito's, which stay apart under the common kinds of colour
 * blindness; where a hue is used twice, brightness or shape differs too.
 */
#ifndef EMU_DISPLAY_THEME_H
#define EMU_DISPLAY_THEME_H

#include "emu/display/canvas.h"
#include "emu/observe/model.h"

enum {
    BACKDROP = 0x0E1116,
    PANEL = 0x181D25,
    WELL = 0x0B0D11, /* behind maps and plots */
    RAISED = 0x2A3240,
    RULE = 0x39424F,
    VACANT = 0x20262F,
    SLATE = 0x566174,
    FAINT = 0x8793A4,
    MUTED = 0xAEB8C6,
    INK = 0xE8ECF2,
    WHITE = 0xFFFFFF,

    ORANGE = 0xE69F00,
    SKY = 0x56B4E9,
    GREEN = 0x009E73,
    YELLOW = 0xF0E442,
    BLUE = 0x0072B2,
    VERMILION = 0xD55E00,
    PURPLE = 0xCC79A7,
};

enum { GAP = 8, ROW = 19 };

#define PEN_TITLE ((Pen){FACE_BOLD, 13, INK, ALIGN_LEFT})
#define PEN_BODY ((Pen){FACE_PLAIN, 13, INK, ALIGN_LEFT})
#define PEN_NOTE ((Pen){FACE_PLAIN, 12, MUTED, ALIGN_LEFT})
#define PEN_SMALL ((Pen){FACE_PLAIN, 11, FAINT, ALIGN_LEFT})
#define PEN_FIGURE ((Pen){FACE_MONO, 12, INK, ALIGN_LEFT})

static inline Pen tinted(Pen pen, Colour colour)
{
    pen.colour = colour;
    return pen;
}

static inline Pen aligned(Pen pen, Align align)
{
    pen.align = align;
    return pen;
}

/* How a cell of a map, or a swatch of a legend, is filled. */
typedef enum Fill { FILL_SOLID, FILL_DOTTED, FILL_HOLLOW, FILL_HATCHED } Fill;

typedef struct Look {
    Colour colour;
    Fill fill;
} Look;

Colour use_colour(Use use);
Colour pid_colour(int32_t pid);
Look page_look(PageState state, bool dirty);
Look process_look(ProcessState state);

void draw_look(Canvas *canvas, Box box, Look look);

/* One colour that stands for the look, where a cell is too small to show more. */
Colour plain_colour(Look look);

#endif
