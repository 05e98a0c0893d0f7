#include "emu/display/panes.h"
#include "emu/display/widgets.h"

enum { TOTAL_ROW = 17 };

/* The kernel's own counters, under the names that vmstat -s gives them. */
void draw_totals(Scene *scene, Box box)
{
    static const char *const names[] = {"pgin", "pgout", "pgrec", "swpin", "swpout"};
    Panel panel = draw_panel(scene, box, "Since boot");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const Figure *counter = model_find_counter(scene->model, names[i]);
        Box row = cut_top(&panel.body, TOTAL_ROW);
        if (counter != NULL) {
            draw_text(scene->canvas, cut_right(&row, 100), aligned(PEN_FIGURE, ALIGN_RIGHT), "%s",
                      with_commas(counter->value).text);
            draw_text(scene->canvas, row, PEN_NOTE, "%s", counter->meaning);
        }
    }
}
