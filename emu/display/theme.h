/*
 * Colours and type. The hues are Okabe and Ito's, which stay apart under the common kinds of colour
 * blindness; where a hue is used twice, brightness or shape differs too.
 */
#ifndef EMU_DISPLAY_THEME_H
#define EMU_DISPLAY_THEME_H

#include "emu/display/canvas.h"
#include "emu/observe/model.h"

#define BACKDROP THEMED(0x0E1116, 0xD9DEE6)
#define PANEL THEMED(0x181D25, 0xF4F6F9)
#define WELL THEMED(0x0B0D11, 0xFFFFFF) /* behind maps and plots */
#define RAISED THEMED(0x2A3240, 0xDCE2EB)
#define RULE THEMED(0x39424F, 0xC0C8D4)
#define VACANT THEMED(0x20262F, 0xE6EAF0)
#define SLATE THEMED(0x566174, 0x9AA4B4)
#define FAINT THEMED(0x8793A4, 0x596475)
#define MUTED THEMED(0xAEB8C6, 0x414B5A)
#define INK THEMED(0xE8ECF2, 0x1A202A)
#define STRONG THEMED(0xFFFFFF, 0x000000) /* the most that can stand out */
#define ON_HUE THEMED(0x0B0D11, 0x0B0D11) /* for text on a bright hue */

#define ORANGE THEMED(0xE69F00, 0xE69F00)
#define SKY THEMED(0x56B4E9, 0x1B7FC4)
#define GREEN THEMED(0x009E73, 0x009E73)
#define YELLOW THEMED(0xF0E442, 0xD9CB1A)
#define BLUE THEMED(0x0072B2, 0x9CCDF0)
#define VERMILION THEMED(0xD55E00, 0xD55E00)
#define PURPLE THEMED(0xCC79A7, 0xCC79A7)
#define NOTICE THEMED(0xF0E442, 0x7A5C00)  /* yellow that can be read as text */
#define POINTER THEMED(0xFF4F6E, 0xD6153C) /* the back hand, and what a lesson points at */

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
