/* The story of a page or a frame, for a user who asks. */
#include "emu/observe/observer_state.h"
#include "emu/observe/story.h"

bool observer_explain(Observer *observer, int32_t pid, uint32_t address, FILE *out, Error *error)
{
    observer_start(observer);
    const Model *model = observer_model(observer);
    const Process *process = pid == NO_PID ? model->current : model_find_process(model, pid);
    if (pid != NO_PID && process == NULL) {
        return fail(error, "there is no process %d. %s", pid,
                    model->absence != NULL ? model->absence : "See ps for those that exist.");
    }
    Story story;
    story_of_page(&story, model, observer->log, process, address);
    story_print(&story, observer->log, out);
    return true;
}

bool observer_explain_frame(Observer *observer, uint32_t frame, FILE *out, Error *error)
{
    const uint32_t frames = observer->machine->memory.size / PAGE_SIZE;
    if (frame >= frames) {
        return fail(error, "there is no frame %u: the last is %u", frame, frames - 1);
    }
    observer_start(observer);
    Story story;
    story_of_frame(&story, observer_model(observer), observer->log, frame);
    story_print(&story, observer->log, out);
    return true;
}
