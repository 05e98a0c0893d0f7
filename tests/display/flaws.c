#include "tests/display/flaws.h"

#include <string.h>

/* A line's box includes the space above its capitals and below its descenders. */
static Pixels inked_part(const Mark *mark)
{
    const int margin = (mark->bounds.bottom - mark->bounds.top) / 6;
    return (Pixels){mark->bounds.left, mark->bounds.top + margin, mark->bounds.right,
                    mark->bounds.bottom - margin};
}

static bool overlap(Pixels a, Pixels b)
{
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

int count_flaws(const Canvas *canvas, size_t first, const char *where)
{
    int flaws = 0;
    for (size_t i = first; i < canvas->mark_count; i++) {
        const Mark *mark = &canvas->marks[i];
        if (mark->kind != MARK_TEXT) {
            continue;
        }
        const char *text = canvas->text + mark->detail;
        const Pixels ink = inked_part(mark);
        if (mark->elided || ink.left < 0 || ink.top < 0 || ink.right > canvas->width ||
            ink.bottom > canvas->height) {
            fprintf(stderr, "%s: '%s' is cut off\n", where, text);
            flaws++;
        }
        for (size_t j = first; j < i; j++) {
            const Mark *other = &canvas->marks[j];
            if (other->kind == MARK_TEXT && overlap(ink, inked_part(other))) {
                fprintf(stderr, "%s: '%s' lies on '%s'\n", where, text,
                        canvas->text + other->detail);
                flaws++;
            }
        }
    }
    return flaws;
}

const Mark *find_text(const Canvas *canvas, const char *start)
{
    for (size_t i = canvas->mark_count; i-- > 0;) {
        const Mark *mark = &canvas->marks[i];
        if (mark->kind == MARK_TEXT &&
            strncmp(canvas->text + mark->detail, start, strlen(start)) == 0) {
            return mark;
        }
    }
    return NULL;
}
