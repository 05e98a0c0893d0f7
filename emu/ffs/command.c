#include "emu/ffs/command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/ffs/check.h"
#include "emu/ffs/drive_choice.h"
#include "emu/ffs/listing.h"
#include "emu/ffs/manifest.h"
#include "emu/ffs/mount.h"
#include "emu/ffs/transfer.h"
#include "emu/host/file.h"
#include "emu/host/path.h"

enum { MAX_OPERANDS = 3, MAX_FOLDERS = 16, STATUS_FAULTS = 1, STATUS_ERROR = 2 };

typedef struct DiskJob {
    const char *operands[MAX_OPERANDS]; /* the image is the first */
    size_t operand_count;
    const char *type;
    char partition;
    const char *manifest;
    const char *folders[MAX_FOLDERS];
    size_t folder_count;
    bool force;
    bool recursive;

    OutputDoor door;
    Image *image;
    int new_image; /* the descriptor of one that is being made */
    Ffs fs;        /* its error is the job's */
    bool found_faults;
} DiskJob;

typedef struct DiskVerb {
    const char *name;
    const char *operands;
    size_t fewest;
    size_t most;
    const char *options; /* besides --type and --partition; a blank follows each */
    bool (*run)(DiskJob *job);
} DiskVerb;

static const char help[] =
    "usage: starvax disk create IMAGE             make an image with a 4.3BSD file system\n"
    "       starvax disk ls IMAGE [PATH]          list a directory\n"
    "       starvax disk get IMAGE PATH HOSTFILE  copy a file or a tree out; - is standard output\n"
    "       starvax disk put IMAGE HOSTFILE PATH  copy a file or a tree in; - is standard input\n"
    "       starvax disk check IMAGE              look for damage, and change nothing\n"
    "\n"
    "  --type T          the drive: rp06 for a new image, else what the image shows\n"
    "  --partition P     a to h; a by default\n"
    "  --manifest FILE   create: the directories, files, devices and links to make\n"
    "  --from DIR        create: a folder in which to seek the manifest's files\n"
    "  --force           create: replace an image that exists\n"
    "  -R, --recursive   ls: list the whole tree\n";

/* Puts the image's name before an error that lacks it. */
static bool name_image(DiskJob *job)
{
    const Error cause = job->fs.error;
    if (strstr(cause.message, job->operands[0]) == NULL) {
        fail(&job->fs.error, "%s: %s", job->operands[0], cause.message);
    }
    return false;
}

static bool open_image(DiskJob *job, ImageMode mode)
{
    DriveChoice choice;
    job->image = image_open(job->operands[0], mode, &job->fs.error);
    if (job->image == NULL ||
        !disk_choose_drive(job->image, DISK_BUS_ANY, job->type, &choice, &job->fs.error)) {
        return false;
    }
    if (image_warning(job->image) != NULL) {
        print_error("starvax", image_warning(job->image));
    }
    if (mode == IMAGE_WRITABLE && image_mode(job->image) != mode) {
        return fail(&job->fs.error, image_is_compressed(job->image)
                                        ? "compressed, so it cannot be changed; unpack it first"
                                        : "read-only; copy it, or allow writing with chmod");
    }
    return ffs_mount(&job->fs, job->image, choice.type, job->partition);
}

static bool may_replace(DiskJob *job)
{
    FileInfo info;
    if (!host_path_info(job->operands[0], &info)) {
        return true;
    }
    if (info.kind != FILE_REGULAR) {
        return fail(&job->fs.error, "not a regular file; choose another name");
    }
    if (info.size != 0 && !job->force) {
        return fail(&job->fs.error,
                    "exists already; choose another name, or replace it with --force");
    }
    return true;
}

/* A machine that runs on an old image of that name keeps it. */
static bool write_new_image(DiskJob *job, const DriveType *type)
{
    Error *error = &job->fs.error;
    const OutputOptions options = {.replaces_read_only = true};
    Output *output = output_open(&job->door, job->operands[0], &options, error);
    if (output == NULL) {
        return false;
    }
    job->new_image = output_descriptor(output);
    if ((host_file_resize(job->new_image, drive_type_bytes(type)) ||
         fail(error, "cannot write: %s; choose another place", strerror(errno))) &&
        ffs_commit(&job->fs)) {
        return output_commit(output, error);
    }
    output_discard(output);
    return false;
}

static bool create(DiskJob *job)
{
    Error *error = &job->fs.error;
    const DriveType *type = drive_type_find(job->type != NULL ? job->type : "rp06");
    if (type == NULL) {
        char types[256];
        drive_type_list(DISK_BUS_ANY, types, sizeof types);
        return fail(error, "--type %s is no drive; choose from %s", job->type, types);
    }
    return may_replace(job) && ffs_mount_new(&job->fs, &job->new_image, type, job->partition) &&
           (job->manifest == NULL || ffs_apply_manifest(&job->fs, &job->door, job->manifest,
                                                        job->folders, job->folder_count)) &&
           write_new_image(job, type);
}

static bool list(DiskJob *job)
{
    return open_image(job, IMAGE_READ_ONLY) &&
           ffs_print_listing(&job->fs, job->operand_count > 1 ? job->operands[1] : "/",
                             job->recursive, stdout);
}

static bool get(DiskJob *job)
{
    if (host_same_file(job->operands[0], job->operands[2])) {
        return fail(&job->fs.error, "the copy would overwrite the image; choose another HOSTFILE");
    }
    door_guard(&job->door, job->operands[0], "the image");
    return open_image(job, IMAGE_READ_ONLY) &&
           ffs_get(&job->fs, &job->door, job->operands[1], job->operands[2], stderr);
}

static bool put(DiskJob *job)
{
    Ffs *fs = &job->fs;
    FfsReport report;
    FileInfo input;
    /* The image would otherwise take the free descriptor, and be read as the input. */
    if (strcmp(job->operands[1], "-") == 0 && !host_file_info(HOST_STDIN, &input)) {
        return fail(&fs->error, "standard input is closed; give a file, or a pipe");
    }
    if (!open_image(job, IMAGE_WRITABLE) || !ffs_check(fs, NULL, &report)) {
        return false;
    }
    if (report.dangers != 0) {
        return fail(&fs->error,
                    "the file system is damaged, and writing could make that worse; `starvax disk "
                    "check` shows the faults, and fsck in the guest repairs them");
    }
    image_begin_transaction(job->image);
    return ffs_put(fs, job->operands[1], job->operands[2]) && ffs_commit(fs) &&
           image_commit_transaction(job->image, &fs->error);
}

static bool check(DiskJob *job)
{
    FfsReport report;
    if (!open_image(job, IMAGE_READ_ONLY) || !ffs_check(&job->fs, stdout, &report)) {
        return false;
    }
    const unsigned faults = report.dangers + report.blemishes;
    printf("%u files, %u used, %u free (fragments of %u bytes): ", report.files,
           report.used_fragments, report.free_fragments, job->fs.super.fragment_size);
    if (faults == 0) {
        puts("clean");
    } else {
        printf("%u %s, for fsck in the guest to repair\n", faults,
               faults == 1 ? "fault" : "faults");
    }
    job->found_faults = faults != 0;
    return true;
}

static const DiskVerb verbs[] = {
    {"create", "IMAGE", 1, 1, "--manifest --from --force ", create},
    {"ls", "IMAGE [PATH]", 1, 2, "-R --recursive -l ", list},
    {"get", "IMAGE PATH HOSTFILE", 3, 3, "", get},
    {"put", "IMAGE HOSTFILE PATH", 3, 3, "", put},
    {"check", "IMAGE", 1, 1, "", check},
};

static bool apply_value(DiskJob *job, const char *name, const char *value, Error *error)
{
    if (value == NULL || value[0] == '\0') {
        return fail(error, "%s needs a value", name);
    }
    if (strcmp(name, "--type") == 0) {
        job->type = value;
    } else if (strcmp(name, "--manifest") == 0) {
        job->manifest = value;
    } else if (strcmp(name, "--partition") == 0) {
        job->partition = value[0];
        return (value[0] >= 'a' && value[0] <= 'h' && value[1] == '\0') ||
               fail(error, "--partition %s: give a letter from a to h", value);
    } else if (job->folder_count < MAX_FOLDERS) {
        job->folders[job->folder_count++] = value;
    } else {
        return fail(error, "--from can be given at most %d times", MAX_FOLDERS);
    }
    return true;
}

static bool is_listed(const char *list, const char *name)
{
    const char *found = strstr(list, name);
    return found != NULL && (found == list || found[-1] == ' ') && found[strlen(name)] == ' ';
}

/* Applies the option at `*index`, and moves that to the last argument that it takes. */
static bool apply_option(DiskJob *job, const DiskVerb *verb, int count, char *const *arguments,
                         int *index)
{
    const char *argument = arguments[*index];
    const char *equals = strchr(argument, '=');
    char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
    if (is_listed(verb->options, name) || is_listed("--type --partition ", name)) {
        if (is_listed("--type --partition --manifest --from ", name)) {
            const char *next = equals == NULL && *index + 1 < count ? arguments[++*index] : NULL;
            return apply_value(job, name, equals != NULL ? equals + 1 : next, &job->fs.error);
        }
        job->force |= is_listed("--force ", name);
        job->recursive |= is_listed("-R --recursive ", name);
        return equals == NULL || fail(&job->fs.error, "%s takes no value", name);
    }
    return fail(&job->fs.error, "disk %s has no option %s; `starvax disk --help` lists them",
                verb->name, argument);
}

static bool parse(DiskJob *job, const DiskVerb *verb, int count, char *const *arguments)
{
    bool only_operands = false;
    bool fits = true;
    for (int i = 0; i < count && fits; i++) {
        if (!only_operands && strcmp(arguments[i], "--") == 0) {
            only_operands = true;
        } else if (!only_operands && arguments[i][0] == '-' && arguments[i][1] != '\0') {
            if (!apply_option(job, verb, count, arguments, &i)) {
                return false;
            }
        } else if (job->operand_count < verb->most && arguments[i][0] != '\0') {
            job->operands[job->operand_count++] = arguments[i];
        } else {
            fits = false;
        }
    }
    return (fits && job->operand_count >= verb->fewest) ||
           fail(&job->fs.error, "usage: starvax disk %s %s", verb->name, verb->operands);
}

static bool run(DiskJob *job, int count, char *const *arguments)
{
    for (size_t i = 0; count > 0 && i < sizeof verbs / sizeof *verbs; i++) {
        if (strcmp(arguments[0], verbs[i].name) == 0) {
            return parse(job, &verbs[i], count - 1, arguments + 1) &&
                   (verbs[i].run(job) || name_image(job));
        }
    }
    return fail(
        &job->fs.error,
        "disk%s%s: choose create, ls, get, put or check; `starvax disk --help` describes them",
        count > 0 ? " " : "", count > 0 ? arguments[0] : "");
}

int disk_command(int count, char *const *arguments)
{
    for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++) {
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0) {
            fputs(help, stdout);
            return EXIT_SUCCESS;
        }
    }
    DiskJob job = {.partition = 'a'};
    const bool ok = run(&job, count, arguments);
    if (!ok) {
        print_error("starvax", job.fs.error.message);
    }
    ffs_close(&job.fs);
    image_close(job.image);
    door_release(&job.door);
    if (!ok) {
        return STATUS_ERROR;
    }
    return job.found_faults ? STATUS_FAULTS : EXIT_SUCCESS;
}
