#include "emu/session/setup.h"
#include "emu/base/printable.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emu/base/text_file.h"
#include "emu/session/object.h"

/* Systems keep hundredths of a second since the new year above this; a lower value means unset. */
#define TIME_OF_DAY_BASE 0x10000000U

static void describe_unit(const Session *session, uint32_t unit, ImageMode wanted)
{
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    const char *remark = "";
    if (image_mode(info.image) == IMAGE_OVERLAY) {
        remark = wanted == IMAGE_OVERLAY ? "; writes stay in memory"
                                         : "; it is compressed, so writes stay in memory";
    } else if (image_mode(info.image) == IMAGE_READ_ONLY) {
        remark = wanted == IMAGE_READ_ONLY || image_warning(info.image) != NULL
                     ? "; write-locked"
                     : "; the file is read-only, so the drive is write-locked";
    }
    session_notice(session, "%s is %s: %s%s%s%s", info.name, image_path(info.image), info.drive,
                   info.reason[0] != '\0' ? ", " : "", info.reason, remark);
    if (image_warning(info.image) != NULL) {
        print_error("starvax", image_warning(info.image));
    }
}

static bool attach_image(Session *session, const Attachment *attachment, uint32_t *unit)
{
    return drives_attach(&session->store.drives, attachment, unit, &session->error);
}

static void note_new_media(Session *session, uint32_t unit)
{
    history_note_media(&session->history, 1U << unit);
    session->kernel_is_known = false;
}

bool session_attach(Session *session, const Attachment *attachment)
{
    uint32_t unit;
    if (!attach_image(session, attachment, &unit)) {
        return false;
    }
    note_new_media(session, unit);
    describe_unit(session, unit, attachment_mode(attachment));
    return true;
}

bool session_detach(Session *session, const char *name)
{
    Hardware *hardware = session->machine->hardware;
    uint32_t unit;
    if (!hardware_find_unit(hardware, name, &unit, &session->error) ||
        !hardware_detach(hardware, name, &session->error)) {
        return false;
    }
    note_new_media(session, unit);
    return true;
}

static void set_time_of_day(Session *session)
{
    struct timespec now = {.tv_sec = (time_t)session->options.date};
    if (!session->options.has_date) {
        now = host_date();
    }
    /* A kernel drops the fraction of the second as it boots, which would leave it behind the wall.
     */
    const int64_t rounding = session->options.host_clock ? 50 : 0;
    struct tm fields;
    gmtime_r(&now.tv_sec, &fields);
    const int64_t seconds =
        now.tv_sec - timegm(&(struct tm){.tm_year = fields.tm_year, .tm_mday = 1});
    machine_input(session->machine, INPUT_TIME_OF_DAY, 0,
                  TIME_OF_DAY_BASE + (uint32_t)(seconds * 100 + now.tv_nsec / 10000000 + rounding));
}

static bool load_file(Session *session, const Load *load)
{
    Memory *memory = &session->machine->memory;
    size_t size;
    Error cause;
    uint8_t *bytes = read_whole_file(load->path, MEMORY_MAXIMUM, &size, &cause);
    if (bytes == NULL) {
        return fail(&session->error, "--load %s", cause.message);
    }
    const bool fits = memory_write(memory, load->address, bytes, (uint32_t)size);
    free(bytes);
    if (size == 0) {
        return fail(&session->error,
                    "--load %s: the file is empty; give one that holds the program", load->path);
    }
    return fits || fail(&session->error,
                        "--load %s: %zu bytes at 0x%x do not fit in %uK of memory; lower the "
                        "address, or raise --memory",
                        load->path, size, load->address, memory->size / 1024);
}

static bool load_and_set(Session *session)
{
    const Options *options = &session->options;
    Cpu *cpu = session->machine->cpu;
    for (size_t i = 0; i < options->load_count; i++) {
        if (!load_file(session, &options->loads[i])) {
            return false;
        }
    }
    for (size_t i = 0; i < SETTABLE_REGISTERS; i++) {
        if ((options->registers_set >> i & 1) != 0) {
            cpu->r[i] = options->registers[i];
        }
    }
    if (options->has_start) {
        cpu->r[PC] = options->start;
    } else if (options->load_count != 0 && options->boot_unit == NULL) {
        cpu->r[PC] = options->loads[0].address;
    }
    machine_state_changed(session->machine);
    return true;
}

bool setup_uses_bundled_guest(const Options *options)
{
    for (size_t i = 0; i < options->attachment_count; i++) {
        if (options->attachments[i].unit[0] == '\0' ||
            options_unit_is_disk(options->attachments[i].unit)) {
            return false;
        }
    }
    return options->load_count == 0 && !options->has_start && options->simh_path == NULL &&
           (options->boot_unit == NULL || !options_unit_is_tape(options->boot_unit));
}

static bool attach_bundled_guest(Session *session)
{
    Attachment attachment = {.unit = "hp0", .overlay = true};
    uint32_t unit;
    if (!session_find_bundled("system.dsk", attachment.path)) {
        return fail(&session->error, "the bundled guest, guest/system.dsk, is missing; run make, "
                                     "or name its folder in STARVAX_DATADIR, or give a DISK");
    }
    return attach_image(session, &attachment, &unit);
}

/* Attaches either the images that have a unit, or the DISK, which takes one that is left. */
static bool attach_given(Session *session, bool with_unit)
{
    for (size_t i = 0; i < session->options.attachment_count; i++) {
        const Attachment *attachment = &session->options.attachments[i];
        uint32_t unit;
        if ((attachment->unit[0] != '\0') != with_unit) {
            continue;
        }
        if (!attach_image(session, attachment, &unit)) {
            return false;
        }
        describe_unit(session, unit, attachment_mode(attachment));
        if (!with_unit || session->state.boot_disk[0] == '\0') {
            boot_prefer(session, unit);
        }
    }
    return true;
}

bool setup_machine(Session *session)
{
    const Options *options = &session->options;
    if (!attach_given(session, true) || !attach_given(session, false) ||
        (setup_uses_bundled_guest(options) && !attach_bundled_guest(session)) ||
        !boot_from_options(session)) {
        return false;
    }
    set_time_of_day(session);
    return load_and_set(session);
}

bool setup_attach_additions(Session *session)
{
    for (size_t i = 0; i < session->options.attachment_count; i++) {
        const Attachment *attachment = &session->options.attachments[i];
        uint32_t unit = boot_disk(session);
        if (attachment->unit[0] != '\0' &&
            !hardware_find_unit(session->machine->hardware, attachment->unit, &unit,
                                &session->error)) {
            return false;
        }
        if (unit != NO_UNIT && unit_image(session->machine, unit) != NULL) {
            continue;
        }
        if (session->options.replay_path != NULL) {
            return fail(&session->error,
                        "%s was not attached when the recording began; leave it out",
                        attachment->path);
        }
        if (!session_attach(session, attachment)) {
            return false;
        }
    }
    return true;
}
