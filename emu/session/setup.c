#include "emu/session/setup.h"
#include "emu/base/printable.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emu/base/text_file.h"
#include "emu/session/object.h"
#include "roms/image.h"

/* What the bootstrap takes; roms/boot.h describes it. */
enum {
    ARGUMENTS_ADDRESS = 0x10000,
    ARGUMENTS_MAGIC = 0x53475241,
    DEVICE_HP = 0,
    DEVICE_RA = 9,
    UNIT_SHIFT = 16,
    ADAPTER_SHIFT = 24,
    FIRST_MASSBUS_NEXUS = 8,
};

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

static bool holds_disk(const Session *session, uint32_t unit)
{
    return unit != NO_UNIT && unit_image(session->machine, unit) != NULL &&
           hardware_unit(session->machine->hardware, unit).type != NULL;
}

uint32_t setup_boot_disk(const Session *session)
{
    uint32_t unit;
    Error ignored;
    if (hardware_find_unit(session->machine->hardware, (const char *)session->state.boot_disk,
                           &unit, &ignored) &&
        holds_disk(session, unit)) {
        return unit;
    }
    unit = 0;
    while (unit != NO_UNIT && !holds_disk(session, unit)) {
        unit++;
    }
    return unit;
}

static void set_boot_disk(Session *session, uint32_t unit)
{
    const UnitInfo info = hardware_unit(session->machine->hardware, unit);
    memcpy(session->state.boot_disk, info.name, UNIT_NAME_SIZE);
}

static void load_bootstrap(Session *session, uint32_t unit)
{
    Machine *machine = session->machine;
    const UnitInfo info = hardware_unit(machine->hardware, unit);
    const uint32_t controller = info.kind == UNIT_MSCP_DISK
                                    ? DEVICE_RA
                                    : DEVICE_HP | (info.nexus - FIRST_MASSBUS_NEXUS)
                                                      << ADAPTER_SHIFT;
    machine_reset(machine);
    memory_write(&machine->memory, 0, session->bootstrap.bytes, (uint32_t)session->bootstrap.size);
    memory_write(&machine->memory, ARGUMENTS_ADDRESS, session->state.boot_arguments,
                 MAX_BOOT_ARGUMENTS);
    memory_write(&machine->memory, ARGUMENTS_ADDRESS + MAX_BOOT_ARGUMENTS, "", 1);
    Cpu *cpu = machine->cpu;
    cpu->r[8] = ARGUMENTS_ADDRESS;
    cpu->r[9] = ARGUMENTS_MAGIC;
    cpu->r[10] = controller | info.number << UNIT_SHIFT;
    cpu->r[11] = 0;
    cpu->r[PC] = 0;
    machine_state_changed(machine);
    set_boot_disk(session, unit);
    session->kernel_is_known = false;
    session->pace.has_come_up = false;
    if (!history_repeats(&session->history)) {
        feeder_note_boot(&session->feeder, machine_now(machine));
    }
}

static void set_boot_arguments(Session *session, const char *text)
{
    memset(session->state.boot_arguments, 0, MAX_BOOT_ARGUMENTS);
    memcpy(session->state.boot_arguments, text, strnlen(text, MAX_BOOT_ARGUMENTS));
}

static bool choose_boot_disk(Session *session, const char *name, uint32_t *unit)
{
    *unit = setup_boot_disk(session);
    if (name != NULL &&
        !hardware_find_unit(session->machine->hardware, name, unit, &session->error)) {
        return false;
    }
    if (name != NULL && !holds_disk(session, *unit)) {
        return fail(&session->error,
                    "there is no disk in %s to boot; attach one with --disk %s=FILE", name, name);
    }
    return *unit != NO_UNIT || fail(&session->error, "there is no disk to boot; attach one first");
}

bool session_boot(Session *session, const char *name, const char *arguments)
{
    uint32_t unit;
    if (!choose_boot_disk(session, name, &unit)) {
        return false;
    }
    if (arguments != NULL && strlen(arguments) > MAX_BOOT_ARGUMENTS) {
        return fail(&session->error, "the boot arguments are too long: at most %d bytes fit",
                    MAX_BOOT_ARGUMENTS);
    }
    session_note_change(session);
    if (arguments != NULL) {
        set_boot_arguments(session, arguments);
    }
    load_bootstrap(session, unit);
    return true;
}

/* A reboot is the automatic kind, as on the real console: it asks nothing and goes multi-user. */
static void drop_manual_arguments(Session *session)
{
    char old[MAX_BOOT_ARGUMENTS + 1] = {0};
    char kept[MAX_BOOT_ARGUMENTS + 2] = {0};
    memcpy(old, session->state.boot_arguments, MAX_BOOT_ARGUMENTS);
    size_t length = 0;
    char *rest;
    for (const char *word = strtok_r(old, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest)) {
        if (strcmp(word, "single") != 0 && strcmp(word, "askname") != 0) {
            length += (size_t)snprintf(kept + length, sizeof kept - length, "%s%s",
                                       length != 0 ? " " : "", word);
        }
    }
    set_boot_arguments(session, kept);
}

bool session_boot_failed(const Session *session)
{
    const Machine *machine = session->machine;
    const Buffer *bootstrap = &session->bootstrap;
    const uint32_t start = machine->memory.size - BOOTSTRAP_ROOM;
    return machine->cpu->halt != HALT_NONE && !machine->cpu->mmu.map.enabled &&
           machine->cpu->r[PC] - start < bootstrap->size &&
           memcmp(machine->memory.bytes + start, bootstrap->bytes, bootstrap->size) == 0;
}

bool setup_reboot(Session *session)
{
    const uint32_t unit = setup_boot_disk(session);
    if (unit == NO_UNIT) {
        return false;
    }
    hardware_settle(session->machine->hardware);
    drop_manual_arguments(session);
    load_bootstrap(session, unit);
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
    return options->load_count == 0 && !options->has_start;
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
        if (holds_disk(session, unit) && (!with_unit || session->state.boot_disk[0] == '\0')) {
            set_boot_disk(session, unit);
        }
    }
    return true;
}

bool setup_machine(Session *session)
{
    const Options *options = &session->options;
    buffer_add(&session->bootstrap, bootstrap_image, bootstrap_image_size);
    if (session->bootstrap.failed) {
        return fail(&session->error, "out of memory");
    }
    if (!attach_given(session, true) || !attach_given(session, false) ||
        (setup_uses_bundled_guest(options) && !attach_bundled_guest(session))) {
        return false;
    }
    set_boot_arguments(session, options->boot_arguments != NULL ? options->boot_arguments : "");
    if (options->boot_unit != NULL || (options->load_count == 0 && !options->has_start)) {
        uint32_t unit;
        if (!choose_boot_disk(session, options->boot_unit, &unit)) {
            return false;
        }
        load_bootstrap(session, unit);
    }
    set_time_of_day(session);
    return load_and_set(session);
}

bool setup_attach_additions(Session *session)
{
    for (size_t i = 0; i < session->options.attachment_count; i++) {
        const Attachment *attachment = &session->options.attachments[i];
        uint32_t unit = setup_boot_disk(session);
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
