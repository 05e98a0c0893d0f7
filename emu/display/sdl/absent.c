/* The window of a build without SDL. */
#include "emu/display/sdl/window.h"

SdlWindow *window_open(Display *display, Session *session, Error *error)
{
    (void)display;
    (void)session;
    fail(error, "this build has no window: configure it with SDL");
    return NULL;
}

void window_close(SdlWindow *window)
{
    (void)window;
}
