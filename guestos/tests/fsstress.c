/*
 * fsstress [SEED [STEPS]]: several processes change files at random and compare them with copies
 * in memory, while they fight over the names of one shared tree. It leaves everything on the disk.
 */
#include "tests/fs.h"

#define WORKERS 3
#define FILES 5
#define SMALL_FILE (20 * 1024)
#define LARGE_FILE (130 * 1024) /* needs an indirect block */
#define SPARSE_FILE (40 * 1024 * 1024)
#define MAX_WRITE (12 * 1024)
#define PATH_BYTES 256

typedef struct Model {
    char path[32];
    char *bytes;
    int32_t size;
    int32_t capacity;
} Model;

static uint32_t state = 1;
static int steps = 150;
static int worker;
static char noise[2 * MAX_WRITE];

static int32_t below(int32_t limit)
{
    return (int32_t)(next_random(&state) >> 1) % limit;
}

static bool write_some(Model *model, int file)
{
    int32_t offset = below(2) == 0 ? model->size : below(model->capacity);
    int32_t count = below(below(3) == 0 ? MAX_WRITE : 1500);
    const char *source = noise + below(MAX_WRITE);
    if (count == 0 || offset + count > model->capacity) {
        return true;
    }
    memcpy(model->bytes + offset, source, count);
    model->size = offset + count > model->size ? offset + count : model->size;
    return lseek(file, offset, L_SET) == offset && write(file, source, count) == count;
}

static bool shorten(Model *model, int file)
{
    int32_t size = below(3) == 0 ? 0 : below(model->size + 1);
    memset(model->bytes + size, 0, model->size - size);
    model->size = size;
    return ftruncate(file, size) == 0;
}

static bool agrees(const Model *model, int file)
{
    static char found[5000];
    int32_t offset = 0;
    for (int32_t count; (count = read(file, found, sizeof found)) > 0; offset += count) {
        if (offset + count > model->size || memcmp(found, model->bytes + offset, count) != 0) {
            return false;
        }
    }
    return offset == model->size;
}

static bool change_file(Model *model, int choice)
{
    int file = open(model->path, O_RDWR | O_CREAT, 0666);
    bool good = choice < 10   ? write_some(model, file)
                : choice < 12 ? shorten(model, file)
                : choice < 13 ? fsync(file) == 0
                              : agrees(model, file);
    if (!good) {
        note("%s: action %d failed with errno %d", model->path, choice, errno);
        fflush(stdout);
    }
    return close(file) == 0 && good;
}

/*
 * There are few names, so that they collide. Some are long, so that directories grow, but never a
 * directory's own: fsck gives up on a path of more than 1024 bytes.
 */
static const char *shared_path(char *path, bool long_name)
{
    strcpy(path, "shared");
    for (int depth = below(3); depth > 0; depth--) {
        strlcat(path, below(2) == 0 ? "/0" : "/1", PATH_BYTES);
    }
    snprintf(path + strlen(path), PATH_BYTES - strlen(path), long_name ? "/%0200d" : "/%d",
             below(3));
    return path;
}

static int scribble(const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT, 0666);
    if (file < 0) {
        return -1;
    }
    lseek(file, below(4) == 0 ? below(SPARSE_FILE) : 0, L_SET);
    int count =
        below(4) == 0 ? ftruncate(file, below(SPARSE_FILE)) : write(file, noise, below(3000));
    close(file);
    return count;
}

/* Any of these may lose a race or find the wrong kind of file, but none may find damage. */
static bool change_names(void)
{
    char first[PATH_BYTES];
    char second[PATH_BYTES];
    int choice = below(12);
    bool long_name = choice >= 6 && below(2) == 0;
    const char *path = shared_path(first, long_name);
    int result = choice < 3    ? mkdir(path, 0777)
                 : choice < 4  ? rmdir(path)
                 : choice < 7  ? rename(path, shared_path(second, long_name))
                 : choice < 8  ? link(path, shared_path(second, long_name))
                 : choice < 9  ? unlink(path)
                 : choice < 10 ? symlink("0", path)
                               : scribble(path);
    return result >= 0 || (errno != EIO && errno != ENFILE && errno != ENOSPC);
}

static bool work(void)
{
    Model models[FILES];
    state += worker * 1000003;
    for (size_t i = 0; i < sizeof noise; i += sizeof(uint32_t)) {
        memcpy(noise + i, &(uint32_t){next_random(&state)}, sizeof(uint32_t));
    }
    for (int i = 0; i < FILES; i++) {
        models[i] = (Model){.capacity = i == 0 ? LARGE_FILE : SMALL_FILE};
        models[i].bytes = calloc(models[i].capacity, 1);
        snprintf(models[i].path, sizeof models[i].path, "file%d.%d", worker, i);
        unlink(models[i].path);
    }
    bool good = true;
    for (int step = 0; good && step < steps; step++) {
        good = change_file(&models[below(FILES)], below(15)) && change_names();
    }
    for (int i = 0; good && i < FILES; i++) {
        good = change_file(&models[i], 14);
    }
    return good;
}

int main(int argc, char **argv)
{
    state = argc > 1 ? strtol(argv[1], NULL, 0) : 1;
    steps = argc > 2 ? strtol(argv[2], NULL, 0) : steps;
    mkdir("shared", 0777);
    for (worker = 0; worker < WORKERS; worker++) {
        spawn(work);
    }
    for (int i = 0; i < WORKERS; i++) {
        check_equal(next_status(), 0, "a worker's files are what it wrote");
    }
    return finish();
}
