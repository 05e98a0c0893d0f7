#include "emu/session/boot.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/dev/boot.h"
#include "emu/session/object.h"
#include "roms/image.h"

enum { BOOTSTRAP_ROOM = 0x8000 }; /* at the top of memory, to which the bootstrap moves itself */
enum { FLAG_ASKNAME = 1, FLAG_SINGLE = 2 };

/* The boot arguments */

typedef struct BootWords {
    char text[MAX_BOOT_ARGUMENTS + 1];
} BootWords;

static BootWords stored_words(const Session *session)
{
    BootWords words = {{0}};
    memcpy(words.text, session->state.boot_arguments, MAX_BOOT_ARGUMENTS);
    return words;
}

static void store_words(Session *session, const char *text)
{
    memset(session->state.boot_arguments, 0, MAX_BOOT_ARGUMENTS);
    memcpy(session->state.boot_arguments, text, strnlen(text, MAX_BOOT_ARGUMENTS));
}

/* A name that ends in "=" matches the start of a word, and any other the whole. */
static bool word_matches(const char *word, const char *name)
{
    const size_t length = strlen(name);
    return strncmp(word, name, length) == 0 &&
           (name[length - 1] == '=' || length == strcspn(word, " \t"));
}

static const char *word_after(const char *word)
{
    word += strcspn(word, " \t");
    return word + strspn(word, " \t");
}

/* What follows `name` in the last word that it matches, or NULL. */
static const char *find_word(const char *text, const char *name)
{
    const char *found = NULL;
    for (const char *word = text; *word != '\0'; word = word_after(word)) {
        found = word_matches(word, name) ? word + strlen(name) : found;
    }
    return found;
}

/* The other words, with one blank between them. */
static BootWords without_word(const char *text, const char *name)
{
    BootWords kept = {{0}};
    size_t length = 0;
    for (const char *word = text + strspn(text, " \t"); *word != '\0'; word = word_after(word)) {
        if (!word_matches(word, name)) {
            length += (size_t)snprintf(kept.text + length, sizeof kept.text - length, "%s%.*s",
                                       length != 0 ? " " : "", (int)strcspn(word, " \t"), word);
        }
    }
    return kept;
}

/* The number after `name`, or 0 if there is no such word. False if it is no number. */
static bool find_number(const char *text, const char *name, int radix, uint32_t *number)
{
    const char *digits = find_word(text, name);
    *number = 0;
    if (digits == NULL) {
        return true;
    }
    char *end;
    const unsigned long long value = strtoull(digits, &end, radix);
    *number = (uint32_t)value;
    return isxdigit((unsigned char)*digits) && end == digits + strcspn(digits, " \t") &&
           value <= UINT32_MAX;
}

static bool check_words(Session *session, const char *text)
{
    uint32_t number;
    if (strlen(text) > MAX_BOOT_ARGUMENTS) {
        return fail(&session->error, "the boot arguments are too long: at most %d bytes fit",
                    MAX_BOOT_ARGUMENTS);
    }
    return find_number(text, "r5=", 16, &number) ||
           fail(&session->error, "the boot argument r5= takes a longword in hex, as in r5=10");
}

/* The units */

static bool holds_disk(const Session *session, uint32_t unit)
{
    return unit != NO_UNIT && unit_image(session->machine, unit) != NULL &&
           hardware_unit(session->machine->hardware, unit).type != NULL;
}

uint32_t boot_disk(const Session *session)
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

void boot_prefer(Session *session, uint32_t unit)
{
    if (holds_disk(session, unit)) {
        const UnitInfo info = hardware_unit(session->machine->hardware, unit);
        memcpy(session->state.boot_disk, info.name, UNIT_NAME_SIZE);
    }
}

static bool choose_unit(Session *session, const char *name, uint32_t *unit)
{
    *unit = boot_disk(session);
    if (name == NULL) {
        return *unit != NO_UNIT ||
               fail(&session->error, "there is no disk to boot; attach one first");
    }
    if (!hardware_find_unit(session->machine->hardware, name, unit, &session->error)) {
        return false;
    }
    if (options_unit_is_tape(name)) {
        return unit_image(session->machine, *unit) != NULL ||
               fail(&session->error,
                    "there is no tape in %s to boot; attach one with --tape %s=FILE", name, name);
    }
    return holds_disk(session, *unit) ||
           fail(&session->error, "there is no disk in %s to boot; attach one with --disk %s=FILE",
                name, name);
}

/* Booting */

static void note_boot(Session *session)
{
    session->kernel_is_known = false;
    session->pace.has_come_up = false;
    if (!history_repeats(&session->history)) {
        feeder_note_boot(&session->feeder, session_cycle(session));
    }
}

static void start_disk(Session *session, uint32_t unit)
{
    BootWords words = stored_words(session);
    const BootProgram program = {session->bootstrap.bytes, (uint32_t)session->bootstrap.size};
    uint32_t flags;
    find_number(words.text, "r5=", 16, &flags);
    if (session->state.boots_vmb) {
        flags |= find_word(words.text, "single") != NULL ? FLAG_SINGLE : 0U;
        flags |= find_word(words.text, "askname") != NULL ? FLAG_ASKNAME : 0U;
        boot_with_vmb(session->machine, unit, program, flags);
    } else {
        words = find_word(words.text, "r5=") != NULL ? without_word(words.text, "r5=") : words;
        boot_with_bootstrap(session->machine, unit, program, flags, words.text, sizeof words.text);
    }
    boot_prefer(session, unit);
    note_boot(session);
}

static bool start_tape(Session *session, uint32_t unit, const char *arguments)
{
    uint32_t record;
    if (!find_number(arguments, "record=", 10, &record)) {
        return fail(&session->error, "the boot argument record= takes a number, as in record=1");
    }
    if (!boot_from_tape(session->machine, unit, record, &session->error)) {
        return false;
    }
    note_boot(session);
    return true;
}

/* A tape's arguments are not kept, since a reboot is of a disk. */
static bool start_unit(Session *session, uint32_t unit, const char *arguments)
{
    if (!holds_disk(session, unit)) {
        return start_tape(session, unit, arguments != NULL ? arguments : "");
    }
    if (arguments != NULL) {
        store_words(session, arguments);
    }
    start_disk(session, unit);
    return true;
}

bool session_boot(Session *session, const char *name, const char *arguments)
{
    uint32_t unit;
    if (!choose_unit(session, name, &unit) ||
        (arguments != NULL && !check_words(session, arguments))) {
        return false;
    }
    session_note_change(session);
    return start_unit(session, unit, arguments);
}

/* A reboot is the automatic kind, as on the real console: it asks nothing and goes multi-user. */
bool boot_again(Session *session)
{
    const uint32_t unit = boot_disk(session);
    if (unit == NO_UNIT) {
        return false;
    }
    hardware_settle(session->machine->hardware);
    BootWords words = without_word(stored_words(session).text, "single");
    words = without_word(words.text, "askname");
    store_words(session, (session->state.boots_vmb ? words : without_word(words.text, "r5=")).text);
    start_disk(session, unit);
    return true;
}

bool session_boot_failed(const Session *session)
{
    const Machine *machine = session->machine;
    const Buffer *bootstrap = &session->bootstrap;
    const uint32_t start = machine->memory.size - BOOTSTRAP_ROOM;
    return machine->cpu->halt != HALT_NONE && !machine->cpu->mmu.map.enabled &&
           !session->state.boots_vmb && bootstrap->size <= BOOTSTRAP_ROOM &&
           machine->cpu->r[PC] - start < bootstrap->size &&
           memcmp(machine->memory.bytes + start, bootstrap->bytes, bootstrap->size) == 0;
}

/* The bootstrap */

static bool read_vmb(const char *path, Buffer *program, Error *error)
{
    size_t size;
    uint8_t *bytes = read_whole_file(path, BOOTSTRAP_LIMIT, &size, error);
    if (bytes == NULL) {
        return false;
    }
    buffer_add(program, bytes, size);
    free(bytes);
    return size != 0 || fail(error, "%s: the file is empty; give a copy of VMB.EXE", path);
}

static bool choose_bootstrap(Session *session, const char *vmb_path)
{
    Buffer program = {0};
    if (vmb_path == NULL) {
        buffer_add(&program, bootstrap_image, bootstrap_image_size);
    }
    if ((vmb_path != NULL && !read_vmb(vmb_path, &program, &session->error)) ||
        (program.failed && !fail(&session->error, "out of memory"))) {
        buffer_release(&program);
        return false;
    }
    buffer_release(&session->bootstrap);
    session->bootstrap = program;
    session->state.boots_vmb = vmb_path != NULL;
    return true;
}

bool session_use_vmb(Session *session, const char *path)
{
    if (path != NULL) {
        door_guard(&session->door, path, "the VMB that this run boots");
    }
    if (!choose_bootstrap(session, path)) {
        return false;
    }
    /* A checkpoint holds no bootstrap. */
    history_note_media(&session->history, 0);
    return true;
}

bool boot_from_options(Session *session)
{
    const Options *options = &session->options;
    const char *arguments = options->boot_arguments != NULL ? options->boot_arguments : "";
    if (!choose_bootstrap(session, options->vmb_path) || !check_words(session, arguments)) {
        return false;
    }
    if (options->boot_unit == NULL &&
        (options->load_count != 0 || options->has_start || options->simh_path != NULL)) {
        store_words(session, arguments);
        return true;
    }
    uint32_t unit;
    return choose_unit(session, options->boot_unit, &unit) && start_unit(session, unit, arguments);
}
