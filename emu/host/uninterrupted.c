#include "emu/host/uninterrupted.h"

#include <signal.h>
#include <stddef.h>

#include "emu/base/count.h"

bool host_run_uninterrupted(bool (*work)(void *context), void *context)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXFSZ, SIGALRM};
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        sigaddset(&held, endings[i]);
    }
    sigprocmask(SIG_BLOCK, &held, &before);
    const bool result = work(context);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return result;
}
