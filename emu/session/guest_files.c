/* Files on the guest's disks, as the tools read them: above all the kernel. */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/mount.h"
#include "emu/session/object.h"
#include "emu/session/setup.h"

uint8_t *session_read_file(const Session *session, const char *unit, char partition,
                           const char *path, uint32_t inode, size_t *size)
{
    uint32_t index;
    Error ignored;
    if (!hardware_find_unit(session->machine->hardware, unit, &index, &ignored)) {
        return NULL;
    }
    const UnitInfo info = hardware_unit(session->machine->hardware, index);
    return info.image != NULL && info.type != NULL
               ? ffs_extract(info.image, info.type, partition, path, inode, size)
               : NULL;
}

/* The file that the bootstrap loads, which the last kernel=PATH among the arguments may name. */
static void kernel_path(const Session *session, char path[MAX_BOOT_ARGUMENTS + 1])
{
    static const char prefix[] = "kernel=";
    char arguments[MAX_BOOT_ARGUMENTS + 1] = {0};
    memcpy(arguments, session->state.boot_arguments, MAX_BOOT_ARGUMENTS);
    const char *chosen = "vmunix";
    char *rest;
    for (const char *word = strtok_r(arguments, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest)) {
        chosen = strncmp(word, prefix, strlen(prefix)) == 0 ? word + strlen(prefix) : chosen;
    }
    snprintf(path, MAX_BOOT_ARGUMENTS + 1, "%s", chosen);
}

static void read_kernel(Session *session)
{
    char path[MAX_BOOT_ARGUMENTS + 1];
    kernel_path(session, path);
    const uint32_t unit = boot_disk(session);
    size_t size = 0;
    uint8_t *kernel = NULL;
    if (unit != NO_UNIT) {
        const UnitInfo info = hardware_unit(session->machine->hardware, unit);
        kernel = session_read_file(session, info.name, 'a', path, 0, &size);
    }
    /* The same kernel keeps its address, so that its users can tell. */
    if (kernel != NULL && session->kernel != NULL && size == session->kernel_size &&
        memcmp(kernel, session->kernel, size) == 0) {
        free(kernel);
        return;
    }
    free(session->kernel);
    session->kernel = kernel;
    session->kernel_size = kernel != NULL ? size : 0;
}

const uint8_t *session_kernel(Session *session, size_t *size)
{
    if (!session->kernel_is_known) {
        read_kernel(session);
        session->kernel_is_known = true;
    }
    *size = session->kernel_size;
    return session->kernel;
}
