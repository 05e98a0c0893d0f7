#include "emu/display/sdl/painter.h"

/* The span of changed tiles in one row of them; it has no width if there are none. */
static SDL_Rect changed_span(const Painter *painter, int row)
{
    const Canvas *canvas = painter->canvas;
    const Tile *tiles = canvas->tiles + row * canvas->tile_columns;
    int first = 0;
    int end = canvas->tile_columns;
    while (!painter->sends_all && first < end && !tiles[first].changed) {
        first++;
    }
    while (!painter->sends_all && first < end && !tiles[end - 1].changed) {
        end--;
    }
    const int left = first * TILE_SIZE;
    const int top = row * TILE_SIZE;
    return (SDL_Rect){left, top, first == end ? 0 : SDL_min(end * TILE_SIZE, canvas->width) - left,
                      SDL_min(TILE_SIZE, canvas->height - top)};
}

static void paint_and_send(const Painter *painter)
{
    enum { MOST_SPANS = 512 };
    const Canvas *canvas = painter->canvas;
    const SDL_Surface *surface = SDL_GetWindowSurface(painter->window);
    SDL_Rect spans[MOST_SPANS];
    int count = 0;
    canvas_paint(painter->canvas);
    for (int row = 0; row < canvas->tile_rows && count < MOST_SPANS; row++) {
        const SDL_Rect span = changed_span(painter, row);
        if (span.w > 0) {
            uint8_t *target = (uint8_t *)surface->pixels + span.y * surface->pitch +
                              span.x * surface->format->BytesPerPixel;
            SDL_ConvertPixels(span.w, span.h, SDL_PIXELFORMAT_RGB888,
                              canvas->pixels + span.y * canvas->width + span.x,
                              canvas->width * (int)sizeof *canvas->pixels, surface->format->format,
                              target, surface->pitch);
            spans[count++] = span;
        }
    }
    if (count > 0) {
        SDL_UpdateWindowSurfaceRects(painter->window, spans, count);
    }
}

static int work(void *context)
{
    Painter *painter = context;
    while (SDL_SemWait(painter->started) == 0 && !painter->closing) {
        paint_and_send(painter);
        SDL_SemPost(painter->finished);
    }
    return 0;
}

void painter_open(Painter *painter, SDL_Window *window)
{
    *painter = (Painter){.window = window,

                         .started = SDL_CreateSemaphore(0),
                         .finished = SDL_CreateSemaphore(0)};
    /* The other drivers send pixels through OpenGL, which belongs to the thread that set it up. */
    if (painter->started != NULL && painter->finished != NULL &&
        strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0) {
        painter->thread = SDL_CreateThread(work, "painter", painter);
    }
}

void painter_close(Painter *painter)
{
    painter_wait(painter);
    if (painter->thread != NULL) {
        painter->closing = true;
        SDL_SemPost(painter->started);
        SDL_WaitThread(painter->thread, NULL);
    }
    SDL_DestroySemaphore(painter->started);
    SDL_DestroySemaphore(painter->finished);
}

void painter_start(Painter *painter, Canvas *canvas, bool sends_all)
{
    painter->canvas = canvas;
    painter->sends_all = sends_all;
    painter->busy = painter->thread != NULL;
    if (painter->busy) {
        SDL_SemPost(painter->started);
    } else {
        paint_and_send(painter);
    }
}

void painter_wait(Painter *painter)
{
    if (painter->busy) {
        SDL_SemWait(painter->finished);
        painter->busy = false;
    }
}
