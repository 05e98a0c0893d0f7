/* The story of a page, a frame or a process, for a user who asks. */
#include "emu/observe/observer_state.h"
#include "emu/observe/process_story.h"
#include "emu/observe/swap_walk.h"

/* Starts the observer and reads the model. With NO_PID the process is the current one, or NULL. */
static bool find_process(Observer *observer, int32_t pid, const Process **process, Error *error)
{
    observer_start(observer);
    const Model *model = observer_model(observer);
    *process = pid == NO_PID ? model->current : model_find_process(model, pid);
    return pid == NO_PID || *process != NULL ||
           fail(error, "there is no process %d. %s", pid,
                model->absence != NULL ? model->absence : "See ps for those that exist.");
}

bool observer_explain(Observer *observer, int32_t pid, uint32_t address, FILE *out, Error *error)
{
    const Process *process = NULL;
    if (!find_process(observer, pid, &process, error)) {
        return false;
    }
    Story story;
    story_of_page(&story, observer->model, observer->log, process, address);
    story_print(&story, observer->model, observer->log, out);
    return true;
}

bool observer_explain_process(Observer *observer, int32_t pid, FILE *out, Error *error)
{
    const Process *process = NULL;
    if (!find_process(observer, pid, &process, error)) {
        return false;
    }
    if (process == NULL) {
        return fail(error, "no process is running. %s",
                    observer->model->absence != NULL ? observer->model->absence : "Name one.");
    }
    ProcessStory story;
    story_of_process(&story, observer->model, observer->log, observer->processes, process);
    process_story_print(&story, observer->model, observer->log, out);
    return true;
}

bool observer_explain_swap(Observer *observer, int32_t pid, uint32_t address, FILE *out,
                           Error *error)
{
    const Process *process = NULL;
    if (!find_process(observer, pid, &process, error)) {
        return false;
    }
    SwapWalk walk;
    walk_to_swap(&walk, observer->model, process, address);
    for (uint32_t i = 0; i < walk.count; i++) {
        fprintf(out, "%u. %s. %s\n", i + 1, walk.steps[i].title, walk.steps[i].text);
    }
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
    story_print(&story, observer->model, observer->log, out);
    return true;
}
