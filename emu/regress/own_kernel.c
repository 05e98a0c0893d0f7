#include "emu/regress/own_kernel.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/ffs/command.h"
#include "emu/host/file.h"
#include "emu/host/path.h"
#include "guestos/include/observer.h"
#include "mmu/bytes.h"

enum { A_OUT_HEADER_SIZE = 32, LARGEST_KERNEL = 16 * 1024 * 1024 };

const char *own_kernel_tree(void)
{
    return getenv("STARVAX_GUEST_TREE");
}

/* A test for the bare machine, or Berkeley's kernel, has no table for the observer. */
static bool is_guest_kernel(const uint8_t *bytes, size_t size)
{
    const size_t offset = A_OUT_HEADER_SIZE + OBSERVER_TABLE_ADDRESS;
    return size >= offset + SIZE_LONG && load_little(bytes + offset, SIZE_LONG) == OBSERVER_MAGIC;
}

bool boots_stale_kernel(Session *session)
{
    char path[PATH_MAX];
    if (own_kernel_tree() == NULL || !session_find_bundled("vmunix", path)) {
        return false;
    }
    size_t size, own_size;
    const uint8_t *kernel = session_kernel(session, &size);
    uint8_t *own = read_whole_file(path, LARGEST_KERNEL, &own_size, &(Error){{0}});
    const bool is_stale = kernel != NULL && is_guest_kernel(kernel, size) &&
                          (own == NULL || own_size != size || memcmp(own, kernel, size) != 0);
    free(own);
    return is_stale;
}

/* Each image has a folder of its own, so that two of one name can run at once. */
static bool choose_copy(const char *image, char copy[PATH_MAX])
{
    char folder[PATH_MAX];
    FileInfo info;
    if (!session_find_bundled("images", folder) || !host_path_info(image, &info) ||
        snprintf(copy, PATH_MAX, "%s/%" PRIx64 "-%" PRIx64 "/%s", folder, info.identity.device,
                 info.identity.inode, path_last_name(image)) >= PATH_MAX) {
        return false;
    }
    path_folder(copy, folder);
    return host_make_folders(folder, 0777);
}

/* The debugger looks for the DWARF of an image's programs beside the image. */
static void link_debug_folder(const char *image, const char *copy)
{
    char name[PATH_MAX + sizeof ".debug"];
    char target[PATH_MAX];
    snprintf(name, sizeof name, "%s.debug", image);
    if (host_real_path(name, target)) {
        snprintf(name, sizeof name, "%s.debug", copy);
        host_make_symlink(target, name);
    }
}

static bool write_copy(const char *image, const char *copy, char *kernel, Error *error)
{
    OutputDoor door = {0};
    door_guard(&door, image, "the image");
    Output *output = output_open(&door, copy, NULL, error);
    const int from = host_file_open(image, OPEN_READ);
    bool made = output != NULL;
    if (made && (from < 0 || !host_file_copy(from, output_descriptor(output)))) {
        made = fail(error, "%s", strerror(errno));
        output_discard(output);
    }
    made = made && output_commit(output, error);
    host_file_close(from);
    door_release(&door);
    char *const arguments[] = {(char[]){"put"}, (char *)copy, kernel, (char[]){"/vmunix"}, NULL};
    return made && (disk_command(4, arguments) == 0 || fail(error, "`starvax disk put` failed"));
}

/* The DISK of the command line, or else the first that is named. */
static Attachment *boot_disk(Options *options)
{
    for (size_t i = 0; i < options->attachment_count; i++) {
        if (options->attachments[i].unit[0] == '\0') {
            return &options->attachments[i];
        }
    }
    return &options->attachments[0];
}

bool use_own_kernel(Options *options, Error *error)
{
    if (own_kernel_tree() == NULL || options->attachment_count == 0) {
        return true;
    }
    Session *session = session_create(options, NULL, error);
    const bool is_stale = session != NULL && boots_stale_kernel(session);
    session_destroy(session);
    if (!is_stale) {
        return session != NULL;
    }
    char *image = boot_disk(options)->path;
    char copy[PATH_MAX];
    char kernel[PATH_MAX];
    Error cause = {"its build folder cannot be written"};
    if (!session_find_bundled("vmunix", kernel) || !choose_copy(image, copy) ||
        !write_copy(image, copy, kernel, &cause)) {
        return fail(error, "%s holds another kernel, and a copy with that of %s was not made: %s",
                    image, own_kernel_tree(), cause.message);
    }
    link_debug_folder(image, copy);
    memcpy(image, copy, PATH_MAX);
    return true;
}
