#include "emu/host/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/host/file.h"
#include "emu/host/output_guard.h"
#include "emu/host/path.h"

enum { MOST_DRAFT_NAMES = 1000 };

struct Output {
    OutputDoor *door;
    GuardedFile *guard;
    OutputOptions options;
    FILE *stream;
    int descriptor;
    int failure;   /* the errno of the first write that failed, or 0 */
    bool is_draft; /* it has yet to take the target's place */
    bool can_seek;
    bool replaces;
    char role[128];
    char path[PATH_MAX];   /* as the user gave it */
    char target[PATH_MAX]; /* where its links lead */
    char draft[PATH_MAX];  /* empty while the draft has no name */
};

static bool cannot_write(const char *path, int cause, Error *error)
{
    const bool is_full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    return fail(error, "%s: cannot write: %s; %s", path, strerror(cause),
                is_full ? "make room, or choose another place" : "choose another name or folder");
}

/* Drafts */

static bool create_draft(Output *output)
{
    output->descriptor = open(output->draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                              (mode_t)output->options.permissions);
    return output->descriptor >= 0;
}

/* Tries names beside the target until `claim` gets one. They are short, since its may be long. */
static bool name_draft(Output *output, bool (*claim)(Output *output))
{
    const int folder_length = (int)(path_last_name(output->target) - output->target);
    for (int attempt = 0; attempt < MOST_DRAFT_NAMES; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(output->draft, PATH_MAX, "%.*s.starvax-%ld-%d.new", folder_length,
                     output->target, (long)getpid(), attempt) < PATH_MAX &&
            claim(output)) {
            return true;
        }
        if (errno != EEXIST) {
            break;
        }
    }
    output->draft[0] = '\0';
    return false;
}

/* Linux can name a file that was made without one, so that a kill leaves nothing behind. */
static bool open_nameless_draft(Output *output)
{
#ifndef HOST_POSIX
    if (!output->options.names_draft && host_path_exists("/proc/self/fd")) {
        char folder[PATH_MAX];
        path_folder(output->target, folder);
        output->descriptor =
            open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, (mode_t)output->options.permissions);
    }
#endif
    return output->descriptor >= 0;
}

static bool link_nameless_draft(const Output *output, const char *path)
{
    char handle[32];
    snprintf(handle, sizeof handle, "/proc/self/fd/%d", output->descriptor);
    return linkat(AT_FDCWD, handle, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static bool link_draft(Output *output)
{
    return link_nameless_draft(output, output->draft);
}

/* An owner or a mode that cannot be passed on is no reason to lose the contents. */
static void inherit(int descriptor, const struct stat *old)
{
    const bool has_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                           fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    fchmod(descriptor, old->st_mode & (has_group ? 0777 : 0707));
}

/* `old` is what the draft will replace, or NULL. */
static bool open_draft(Output *output, const struct stat *old)
{
    if (!open_nameless_draft(output) && !name_draft(output, create_draft)) {
        return false;
    }
    if (old != NULL && S_ISREG(old->st_mode)) {
        inherit(output->descriptor, old);
    }
    output->is_draft = true;
    output->can_seek = true;
    output->replaces = old != NULL;
    return true;
}

/* A link fails if the name is taken. Where there are no links, a look must do. */
static bool publish_as_new(const Output *output)
{
    if (output->draft[0] == '\0') {
        return link_nameless_draft(output, output->target);
    }
    if (link(output->draft, output->target) == 0) {
        unlink(output->draft);
        return true;
    }
    FileInfo info;
    if (host_link_info(output->target, &info)) {
        errno = EEXIST;
        return false;
    }
    return rename(output->draft, output->target) == 0;
}

static bool publish_over_old(Output *output)
{
    if (output->draft[0] == '\0' && link_nameless_draft(output, output->target)) {
        return true;
    }
    return (output->draft[0] != '\0' || name_draft(output, link_draft)) &&
           rename(output->draft, output->target) == 0;
}

/* The old contents go only when the new ones would survive a loss of power. */
static bool publish(Output *output)
{
    if ((output->replaces && !host_file_sync(output->descriptor)) ||
        !(output->options.must_be_new ? publish_as_new(output) : publish_over_old(output))) {
        return false;
    }
    output->is_draft = false;
    output->draft[0] = '\0';
    return true;
}

/* Opening */

/*
 * The descriptor of this process that a path stands for, or -1. To replace the file behind it
 * would lose what the shell or this program has written there.
 */
static int descriptor_behind(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        const size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) == 0) {
            char *end;
            const long number = strtol(path + length, &end, 10);
            if (end != path + length && *end == '\0' && number >= 0 && number <= INT_MAX) {
                return (int)number;
            }
        }
    }
    FileInfo target;
    FileInfo info;
    if (!host_path_info(path, &target) || host_same_file(path, "/dev/null")) {
        return -1;
    }
    for (int descriptor = HOST_STDOUT; descriptor <= HOST_STDERR; descriptor++) {
        if (host_file_info(descriptor, &info) && same_identity(info.identity, target.identity)) {
            return descriptor;
        }
    }
    return -1;
}

static bool open_directly(Output *output, int flags)
{
    output->descriptor = open(output->path, O_WRONLY | O_CLOEXEC | O_NOCTTY | flags,
                              (mode_t)output->options.permissions);
    return output->descriptor >= 0;
}

static bool find_target(Output *output)
{
    if (output->options.must_be_new || output->options.replaces_link) {
        memcpy(output->target, output->path, sizeof output->target);
        return true;
    }
    return host_follow_links(output->path, output->target);
}

static bool open_descriptor(Output *output)
{
    const OutputOptions *options = &output->options;
    const bool follows = !options->must_be_new && !options->replaces_link;
    const int behind = follows ? descriptor_behind(output->path) : -1;
    if (behind >= 0) {
        fflush(stdout);
        output->descriptor = fcntl(behind, F_DUPFD_CLOEXEC, HOST_STDERR + 1);
        return output->descriptor >= 0;
    }
    if (options->appends) {
        return open_directly(output, O_CREAT | O_APPEND);
    }
    struct stat old;
    if ((follows ? stat(output->path, &old) : lstat(output->path, &old)) != 0) {
        return errno == ENOENT && output->path[0] != '\0' && find_target(output) &&
               open_draft(output, NULL);
    }
    if (options->must_be_new) {
        errno = EEXIST;
        return false;
    }
    if (S_ISLNK(old.st_mode)) {
        return find_target(output) && open_draft(output, &old);
    }
    if (!S_ISREG(old.st_mode)) {
        return open_directly(output, 0);
    }
    if (options->replaces_read_only &&
        ((old.st_mode & 0222) == 0 || !host_path_is_writable(output->path))) {
        return find_target(output) && open_draft(output, NULL);
    }
    /* A rename would get round the file's protection, which even the superuser should keep. */
    errno = EACCES;
    return (old.st_mode & 0222) != 0 && host_path_is_writable(output->path) &&
           find_target(output) && open_draft(output, &old);
}

static bool is_shared_with_others(const char *path)
{
    FileInfo info;
    return descriptor_behind(path) >= 0 ||
           (host_path_info(path, &info) && info.kind == FILE_SPECIAL);
}

Output *output_open(OutputDoor *door, const char *path, const OutputOptions *options, Error *error)
{
    if (!door_allows(door, path, options != NULL ? options->role : NULL, error)) {
        return NULL;
    }
    Output *output = calloc(1, sizeof *output);
    if (output == NULL) {
        cannot_write(path, ENOMEM, error);
        return NULL;
    }
    output->door = door;
    output->descriptor = -1;
    output->options = options != NULL ? *options : (OutputOptions){0};
    if (output->options.permissions == 0) {
        output->options.permissions = 0666;
    }
    snprintf(output->role, sizeof output->role, "%s",
             output->options.role != NULL ? output->options.role : "");
    errno = ENAMETOOLONG;
    if (snprintf(output->path, PATH_MAX, "%s", path) < PATH_MAX && open_descriptor(output)) {
        output->stream = fdopen(output->descriptor, output->can_seek ? "w+b" : "wb");
    }
    if (output->stream == NULL) {
        cannot_write(path, errno, error);
        output_discard(output);
        return NULL;
    }
    if (!is_shared_with_others(path)) {
        output->guard = door_guard_open_output(door, path);
    }
    return output;
}

bool door_reserve(OutputDoor *door, const char *path, const char *role, Error *error)
{
    if (!door_allows(door, path, NULL, error)) {
        return false;
    }
    /* To open a named pipe and close it again would send its reader away. */
    if (is_shared_with_others(path)) {
        return descriptor_behind(path) >= 0 || host_path_is_writable(path) ||
               cannot_write(path, errno, error);
    }
    Output *trial = output_open(door, path, NULL, error);
    if (trial == NULL) {
        return false;
    }
    output_discard(trial);
    door_guard(door, path, role);
    return true;
}

/* Writing and ending */

FILE *output_stream(const Output *output)
{
    return output->stream;
}

bool output_can_seek(const Output *output)
{
    return output->can_seek;
}

int output_descriptor(const Output *output)
{
    return output->descriptor;
}

const char *output_draft_path(const Output *output)
{
    return output->draft[0] != '\0' ? output->draft : output->path;
}

/* Returns 0, or why something written to the stream was lost. */
static int flush_stream(FILE *stream)
{
    /* If the write that failed was the last call to fail, errno still has its cause. */
    const int earlier = errno;
    if (fflush(stream) != 0) {
        return errno;
    }
    if (!ferror(stream)) {
        return 0;
    }
    const bool is_of_a_write = earlier == ENOSPC || earlier == EDQUOT || earlier == EFBIG ||
                               earlier == EPIPE || earlier == EBADF;
    return is_of_a_write ? earlier : EIO;
}

bool output_is_allowed(Output *output, Error *error)
{
    door_unguard(output->door, output->guard);
    const bool is_allowed = door_allows(output->door, output->path, output->role, error);
    output->guard = door_guard_open_output(output->door, output->path);
    return is_allowed;
}

static bool hand_over(Output *output, bool publishes, Error *error)
{
    if (output->failure == 0) {
        output->failure = flush_stream(output->stream);
    }
    if (output->failure == 0 && publishes && output->is_draft) {
        if (!output_is_allowed(output, error)) {
            output->door->has_failed = true;
            return false;
        }
        output->failure = publish(output) ? 0 : errno;
    }
    output->door->has_failed |= output->failure != 0;
    return output->failure == 0 || cannot_write(output->path, output->failure, error);
}

bool output_flush(Output *output, Error *error)
{
    return hand_over(output, output->options.is_streamed, error);
}

bool output_commit(Output *output, Error *error)
{
    bool is_whole = hand_over(output, true, error);
    const bool closed = fclose(output->stream) == 0;
    if (is_whole && !closed) {
        is_whole = cannot_write(output->path, errno, error);
        output->door->has_failed = true;
    }
    output->stream = NULL;
    output->descriptor = -1;
    output_discard(output);
    return is_whole;
}

void output_discard(Output *output)
{
    if (output == NULL) {
        return;
    }
    if (output->stream != NULL) {
        fclose(output->stream);
    } else {
        host_file_close(output->descriptor);
    }
    if (output->draft[0] != '\0') {
        unlink(output->draft);
    }
    door_unguard(output->door, output->guard);
    free(output);
}

bool output_write_file(OutputDoor *door, const char *path, const OutputOptions *options,
                       const void *bytes, size_t size, Error *error)
{
    Output *output = output_open(door, path, options, error);
    if (output == NULL) {
        return false;
    }
    if (size != 0) {
        fwrite(bytes, 1, size, output->stream);
    }
    return output_commit(output, error);
}

bool output_flush_standard(Error *error)
{
    const int cause = flush_stream(stdout);
    if (cause == 0) {
        return true;
    }
    /* The cause of a failure long past is lost, but a device will give it again. */
    const char *text = write(STDOUT_FILENO, "", 0) < 0 ? strerror(errno)
                       : cause == EIO                  ? "a write failed, as on a full disk"
                                                       : strerror(cause);
    return fail(error, "standard output: %s; the output is incomplete", text);
}
