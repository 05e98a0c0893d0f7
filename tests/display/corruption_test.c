/*
 * The observer and every view on a guest whose structures are overwritten at random, under a
 * pointer that clicks at random. Most of its worth is in a build with sanitizers.
 * CORRUPTION_ROUNDS in the environment makes it longer.
 */
#include <stdlib.h>
#include <string.h>

#include "emu/display/display_state.h"
#include "emu/observe/event_source.h"
#include "emu/observe/invariants.h"
#include "mmu/bytes.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

enum { ROUNDS = 60, MOST_MARKS = 400000 };

static Guest guest;
static Kernel *kernel;
static Display *display;
static uint32_t mapper_slot;

static void set_up(void)
{
    Error error;
    guest = guest_create("1M", "fast");
    display = display_create(guest.observer);
    ck_assert_msg(display_prepare(display, &error), "%s", error.message);
    guest_await_prompt(&guest);
    guest_type(&guest, MAPPER SIX_HOGS);
    guest_run(&guest, 40);
    kernel = guest_open_kernel(&guest);
    while (kernel_process_field(kernel, mapper_slot, OBSERVER_P_MAPS) == 0) {
        ck_assert_uint_lt(++mapper_slot, PROCESS_LIMIT);
    }
}

static void tear_down(void)
{
    display_destroy(display);
    guest_destroy(&guest);
}

static int rounds(void)
{
    const char *wanted = getenv("CORRUPTION_ROUNDS");
    return wanted != NULL ? (int)strtol(wanted, NULL, 10) : ROUNDS;
}

static uint32_t awkward_value(uint64_t *seed, uint32_t old)
{
    const uint32_t random = next_random(seed);
    const uint32_t values[] = {0,
                               UINT32_MAX,
                               INT32_MAX,
                               SYSTEM_BASE,
                               random,
                               old + 1U,
                               random % 0x1000,
                               old * 512U,
                               old ^ 1U << random % 32,
                               SYSTEM_BASE + random % guest.machine->memory.size};
    return values[next_random(seed) % (sizeof values / sizeof *values)];
}

/* A physical address within something that the observer reads. */
static uint32_t sore_spot(uint64_t *seed, const Tables *tables)
{
    const uint32_t *sizes = kernel->layout.sizes;
    const uint32_t random = next_random(seed);
    const uint32_t places[] = {
        kernel->layout.variables[random % OBSERVER_VARIABLE_COUNT],
        kernel->layout.tunables[random % kernel->layout.tunable_count].addresses[0],
        tables->cmap +
            random % ((tables->end_paged - tables->first_paged) * sizes[OBSERVER_STRUCT_CMAP]),
        tables->proc + random % (12 * sizes[OBSERVER_STRUCT_PROC]),
        tables->proc + random % (12 * sizes[OBSERVER_STRUCT_PROC]),
        tables->text + random % (4 * sizes[OBSERVER_STRUCT_TEXT]),
        kernel_variable(kernel, OBSERVER_SWAPMAP) + random % 64,
        kernel_variable(kernel, OBSERVER_KERNELMAP) + random % 32,
        kernel_variable(kernel, OBSERVER_SWDEVT) + random % 32,
        kernel_variable(kernel, OBSERVER_USERPTMAP) + random % 256,
        tables->objects + random % 32,
        system_long(guest.machine, tables->objects + random % 3 * SIZE_LONG) + random % 255,
        kernel_process_field(kernel, mapper_slot, OBSERVER_P_MAPS) + random % 80,
        tables->usrpt + random % (48 * PAGE_SIZE),
        U_AREA_BASE + kernel->layout.fields[OBSERVER_U_DMAP].offset + random % 64,
    };
    const Machine *machine = guest.machine;
    const uint32_t place = places[next_random(seed) % (sizeof places / sizeof *places)] & ~3U;
    return walk_tables(&machine->memory, &machine->cpu->mmu.map, place, MODE_KERNEL, ACCESS_READ)
               .physical_address %
           machine->memory.size;
}

static void damage(uint64_t *seed, const Tables *tables, bool registers_too)
{
    Cpu *cpu = guest.machine->cpu;
    for (uint32_t count = 1U << next_random(seed) % 9; count > 0; count--) {
        uint8_t *bytes = guest.machine->memory.bytes + sore_spot(seed, tables);
        store_little(bytes, SIZE_LONG, awkward_value(seed, load_little(bytes, SIZE_LONG)));
    }
    for (uint32_t i = 0; i < AP; i++) {
        cpu->r[i] = awkward_value(seed, cpu->r[i]);
    }
    if (registers_too) {
        cpu->mmu.map.p0lr = awkward_value(seed, cpu->mmu.map.p0lr);
        cpu->mmu.map.p1lr = awkward_value(seed, cpu->mmu.map.p1lr);
        cpu->mmu.map.slr = awkward_value(seed, cpu->mmu.map.slr);
    }
}

static void draw_every_view(Canvas *canvas, uint64_t *seed)
{
    Ui *ui = &display->ui;
    for (View view = 0; view < VIEW_COUNT; view++) {
        /* Between the bars, whose buttons would run the machine. */
        Pointer pointer = {.x = next_random(seed) % LEAST_WIDTH};
        pointer.y = 100 + next_random(seed) % (LEAST_HEIGHT - 140);
        pointer.clicked = next_random(seed) % 2;
        pointer.wheel = (int)(next_random(seed) % 5) - 2;
        ui->view = view;
        ui->overlay = OVERLAY_NONE;
        ui->colouring = (Colouring)(next_random(seed) % COLOURING_COUNT);
        ui->zoom_steps = (int)(next_random(seed) % 5) - 2;
        canvas->fonts = display->fonts;
        fonts_tidy(display->fonts);
        ck_assert(canvas_begin(canvas, LEAST_WIDTH, LEAST_HEIGHT, 1));
        scene_draw(canvas, ui, pointer);
        canvas_paint(canvas);
        ck_assert_uint_lt(canvas->mark_count, MOST_MARKS);
    }
}

static void put_into_words(void *context, const KernelEvent *event)
{
    char text[256];
    log_add(context, event);
    event_sentence(context, event, text, sizeof text);
    event_detail_name(observer_log(guest.observer), event);
}

/* Reads, checks and probes the guest as `subject` describes it, with whatever the registers hold.
 */
static void observe_directly(Kernel *subject, Model *model, EventLog *log)
{
    EventSource source = {subject, log, put_into_words, log, 0};
    Audit audit = {0};
    model_read(model, subject);
    ck_assert(model->kind != KERNEL_UNKNOWN || model->absence != NULL);
    if (model->kind == KERNEL_UNKNOWN) {
        return;
    }
    ck_assert_uint_le(model->free_count, model->cluster_count);
    subject->layout.dialect->is_settled(subject, model);
    invariants_check(subject, model, &audit);
    for (uint32_t i = 0; i < subject->layout.probe_count; i++) {
        described_fire(&source, &subject->layout.probes[i]);
    }
}

START_TEST(corrupt_structures_are_survived)
{
    Memory *memory = &guest.machine->memory;
    const MapRegisters map = guest.machine->cpu->mmu.map;
    const Tables tables = kernel->tables;
    uint8_t *sound = malloc(memory->size);
    Model *model = model_create(guest.machine);
    EventLog *log = log_create();
    Canvas canvas = {0};
    uint64_t seed = (uint64_t)_i;
    int still_known = 0;
    memcpy(sound, memory->bytes, memory->size);
    for (int round = 0; round < rounds(); round++) {
        memcpy(memory->bytes, sound, memory->size);
        guest.machine->cpu->mmu.map = map;
        damage(&seed, &tables, round % 8 == 7);
        observe_directly(kernel, model, log);
        still_known += model->kind != KERNEL_UNKNOWN;
        draw_every_view(&canvas, &seed);
    }
    ck_assert_int_gt(still_known, rounds() / 3);
    canvas_release(&canvas);
    log_destroy(log);
    model_destroy(model);
    free(sound);
}
END_TEST

/* The table in the kernel's file is as untrusted as its memory. */
START_TEST(a_corrupt_table_is_survived)
{
    size_t size = 0;
    const uint8_t *sound = session_kernel(guest.session, &size);
    uint8_t *file = malloc(size);
    Kernel *subject = calloc(1, sizeof *subject);
    Model *model = model_create(guest.machine);
    EventLog *log = log_create();
    Executable image;
    uint64_t seed = 5;
    int still_known = 0;
    ck_assert(executable_parse(&image, sound, size));
    subject->machine = guest.machine;
    for (int round = 0; round < 10 * rounds(); round++) {
        uint8_t *table = file + image.text_offset + OBSERVER_TABLE_ADDRESS;
        memcpy(file, sound, size);
        for (int i = 0; i < 2; i++) {
            uint8_t *bytes = table + next_random(&seed) % (sizeof(ObserverTable) - SIZE_LONG);
            const uint32_t value = awkward_value(&seed, load_little(bytes, SIZE_LONG));
            store_little(bytes, 1U << next_random(&seed) % 3, value);
        }
        kernel_identify(subject, file, size);
        memcpy(subject->layout.fingerprint, kernel->layout.fingerprint, FINGERPRINT_SIZE);
        observe_directly(subject, model, log);
        still_known += model->kind != KERNEL_UNKNOWN;
    }
    ck_assert_int_gt(still_known, rounds());
    symbols_destroy(subject->symbols);
    free(subject);
    log_destroy(log);
    model_destroy(model);
    free(file);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, corrupt_structures_are_survived, 0, 2);
    tcase_add_test(tests, a_corrupt_table_is_survived);
}
