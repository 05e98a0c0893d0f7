/* Runs images in parallel. Each has its own process, which leaves its findings in nameless files,
 * so that what it printed survives even if it is killed. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/clock.h"
#include "emu/host/file.h"
#include "emu/host/workers.h"
#include "emu/regress/image.h"

/* Each ImageText has a file, and so has the Ending. */
enum { ENDING = IMAGE_TEXT_COUNT, FILE_COUNT };

typedef struct PoolRun {
    FILE *files[FILE_COUNT];
    double start_time;
    bool has_ended;
} PoolRun;

typedef struct Pool {
    TestImage *images;
    PoolRun *runs;
    size_t count;
    size_t reported;
    const RunSettings *settings;
    void (*finished)(void *context, const TestImage *image);
    void *context;
} Pool;

static void close_files(PoolRun *run)
{
    for (int i = 0; i < FILE_COUNT; i++) {
        if (run->files[i] != NULL) {
            fclose(run->files[i]);
            run->files[i] = NULL;
        }
    }
}

static bool prepare(void *context, size_t index, Error *error)
{
    const Pool *pool = context;
    PoolRun *run = &pool->runs[index];
    for (int i = 0; i < FILE_COUNT; i++) {
        run->files[i] = host_temporary_stream();
        if (run->files[i] == NULL) {
            return fail(error, "cannot make a temporary file: %s", strerror(errno));
        }
    }
    run->start_time = host_seconds();
    return true;
}

static int work(void *context, size_t index)
{
    const Pool *pool = context;
    FILE *const *files = pool->runs[index].files;
    setvbuf(files[TEXT_CONSOLE], NULL, _IOLBF, 0);
    const Ending ending = image_run(&pool->images[index], pool->settings, files);
    fwrite(&ending, sizeof ending, 1, files[ENDING]);
    return fflush(NULL) != 0 || ferror(files[TEXT_CONSOLE]);
}

static char *read_all(FILE *file)
{
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = size >= 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)size + 1) : NULL;
    if (text != NULL) {
        text[fread(text, 1, (size_t)size, file)] = '\0';
    }
    return text;
}

static bool read_findings(PoolRun *run, TestImage *image, WorkerEnd end, Error *error)
{
    image->host_seconds = host_seconds() - run->start_time;
    if (end.signal != NULL) {
        fail(&image->ending.problem, "the emulator was ended by a signal: %s", end.signal);
    } else if (end.status != 0 || fseek(run->files[ENDING], 0, SEEK_SET) != 0 ||
               fread(&image->ending, sizeof image->ending, 1, run->files[ENDING]) != 1) {
        fail(&image->ending.problem, "the emulator ended with status %d and no result; is %s full?",
             end.status, host_temporary_folder());
    }
    bool has_all = true;
    for (ImageText text = 0; text < IMAGE_TEXT_COUNT; text++) {
        image->texts[text] = read_all(run->files[text]);
        has_all &= image->texts[text] != NULL;
    }
    close_files(run);
    if (!has_all) {
        return fail(error, "cannot read what %s printed: %s", image->name, strerror(errno));
    }
    tap_parse(&image->tap, image->texts[TEXT_CONSOLE]);
    return true;
}

static bool collect(void *context, size_t index, WorkerEnd end, Error *error)
{
    Pool *pool = context;
    if (!read_findings(&pool->runs[index], &pool->images[index], end, error)) {
        return false;
    }
    pool->runs[index].has_ended = true;
    while (pool->reported < pool->count && pool->runs[pool->reported].has_ended) {
        pool->finished(pool->context, &pool->images[pool->reported++]);
    }
    return true;
}

bool run_images(TestImage *images, size_t count, const RunSettings *settings, size_t jobs,
                void (*finished)(void *context, const TestImage *image), void *context,
                Error *error)
{
    Pool pool = {.images = images,
                 .runs = calloc(count, sizeof(PoolRun)),
                 .count = count,
                 .settings = settings,
                 .finished = finished,
                 .context = context};
    if (pool.runs == NULL) {
        return fail(error, "the host has no memory for %zu runs", count);
    }
    const Batch batch = {.count = count,
                         .workers = jobs,
                         .context = &pool,
                         .prepare = prepare,
                         .work = work,
                         .collect = collect};
    const bool ran = run_batch(&batch, error);
    for (size_t i = 0; i < count; i++) {
        close_files(&pool.runs[i]);
    }
    free(pool.runs);
    return ran;
}
