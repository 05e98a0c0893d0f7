/*
 * The bundled guest is stopped while it pages and swaps. The input damages its kernel's structures,
 * and then everything that reads them looks: the model, the invariants, the stories and the
 * monitor's commands. Sometimes the guest runs on, so that the probes fire on the wreck; and
 * sometimes the damage is to the table by which the kernel's file describes those structures.
 */
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/monitor.h"
#include "emu/observe/invariants.h"
#include "emu/observe/present.h"
#include "tests/fuzz/copies.h"
#include "tests/fuzz/small_machine.h"

enum { MOST_ANCHORS = 256, MOST_POKES = 64, ARRAY_SPAN = 2048, U_AREA_SPAN = 1024 };
enum { ADDS = 4, RUN_CYCLES = 20000, PROCESSES_ASKED = 12 };

/* A stretch of S0 that the observer reads. */
typedef struct Anchor {
    uint32_t address;
    uint32_t size;
} Anchor;

static struct {
    Session *session;
    Machine *machine;
    Machine *kept;
    Observer *observer;
    Monitor *monitor;
    Kernel kernel; /* apart from the observer's, like the next */
    Model *model;
    Anchor anchors[MOST_ANCHORS];
    uint32_t anchor_count;
} guest;

static const char *const commands[] = {
    "processes",
    "texts",
    "cmap",
    "freelist",
    "maps",
    "vmstat",
    "check",
    "events",
    "pages s0",
    "tb",
    "in %d cmap",
    "in %d dmap",
    "in %d mappings",
    "in %d pages frames",
    "in %d backtrace",
    "in %d registers",
    "in %d translate 0x1000",
    "json in %d explain sp",
    "in %d disassemble",
};

/* An input's first byte is a command, or one of these; with any other it only looks. */
enum {
    COMMAND_COUNT = sizeof commands / sizeof *commands,
    RUN_ON = 32,
    FALSE_TABLE = 40,
    CHOICES = 48,
};

static void add_anchor(uint32_t address, uint32_t size)
{
    if (address >= SYSTEM_BASE && size != 0 && guest.anchor_count < MOST_ANCHORS) {
        guest.anchors[guest.anchor_count++] = (Anchor){address, size};
    }
}

static void add_process_anchors(const Layout *layout, const Process *process)
{
    add_anchor(process->address, layout->sizes[OBSERVER_STRUCT_PROC]);
    add_anchor(process->maps.address, ARRAY_SPAN / 16);
    if (process->has_table) {
        const uint32_t end = process->map.p0br + process->table_pages * PAGE_SIZE;
        add_anchor(process->map.p0br, (process->text_pages + process->data_pages) * SIZE_LONG);
        add_anchor(end - 2 * U_AREA_PAGES * SIZE_LONG, 2 * U_AREA_PAGES * SIZE_LONG);
    }
}

static void find_anchors(void)
{
    size_t size = 0;
    const uint8_t *file = session_kernel(guest.session, &size);
    Kernel *kernel = &guest.kernel;
    kernel->machine = guest.machine;
    kernel_identify(kernel, file, size);
    const Layout *layout = &kernel->layout;
    for (uint32_t i = 0; i < OBSERVER_VARIABLE_COUNT; i++) {
        add_anchor(layout->variables[i], SIZE_LONG);
        add_anchor(system_long(guest.machine, layout->variables[i]), ARRAY_SPAN / 16);
        add_anchor(system_long(guest.machine, layout->variables[i]), ARRAY_SPAN);
    }
    for (uint32_t i = 0; i < layout->tunable_count; i++) {
        add_anchor(layout->tunables[i].addresses[0], SIZE_LONG);
    }
    add_anchor(system_long(guest.machine, layout->shared_chunks), ARRAY_SPAN / 16);
    const Model *model = observer_model(guest.observer);
    REQUIRE(model->kind == KERNEL_DESCRIBED);
    add_anchor(system_long(guest.machine, layout->variables[OBSERVER_CMAP]),
               (model->end_paged - model->first_paged) * layout->sizes[OBSERVER_STRUCT_CMAP]);
    for (uint32_t i = 0; i < model->process_count; i++) {
        add_process_anchors(layout, model->by_pid[i]);
    }
    for (uint32_t slot = 0; slot < model->object_slots; slot++) {
        const Object *object = &model->objects[slot];
        add_anchor(object->used ? object->address : 0, layout->sizes[OBSERVER_STRUCT_OBJECT]);
    }
    /* The u area of the current process, with its dmaps. */
    add_anchor(guest.machine->cpu->pcbb | SYSTEM_BASE, U_AREA_SPAN);
}

static void prepare(void)
{
    Error error;
    guest.session = session_create(
        fuzz_options((const char *const[]){"--memory=1M", "--timing=fast", "--history=0",
                                           "--date=1986-06-06", "--boot-args=fork=cow", NULL}),
        NULL, &error);
    REQUIRE(guest.session != NULL);
    guest.machine = session_machine(guest.session);
    guest.observer = observer_create(guest.session);
    guest.monitor = monitor_create(guest.session, &(MonitorConfig){.observer = guest.observer});
    REQUIRE(monitor_run_line(guest.monitor,
                             "expect \"# \"; events 1; send \"sleep 999 & mapfile 64 9999 & "
                             "memhog 300 9999 & memhog 300 9999 & memhog 300 9999 &\\r\"; "
                             "continue 30s; check soon"));
    find_anchors();
    guest.model = model_create(guest.machine);
    guest.kept = machine_keep(guest.machine);
}

/* A byte for the anchor, one for the size and the manner, 16 bits of offset, and the value. */
static void poke(Bytes *input)
{
    Machine *machine = guest.machine;
    const Anchor *anchor = &guest.anchors[take_number(input, 1) % guest.anchor_count];
    const uint32_t manner = take_number(input, 1);
    const uint32_t size = 1U << (manner % ADDS + 1) / 2;
    const uint32_t address = anchor->address + (take_number(input, 2) % anchor->size & (0 - size));
    const uint32_t value = take_number(input, SIZE_LONG);
    const Walk walk =
        walk_tables(&machine->memory, &machine->cpu->mmu.map, address, MODE_KERNEL, ACCESS_READ);
    uint8_t bytes[SIZE_LONG];
    if (walk.result == TRANSLATION_OK &&
        memory_read(&machine->memory, walk.physical_address, bytes, size)) {
        store_little(bytes, size, value + (manner & ADDS ? load_little(bytes, size) : 0));
        memory_write(&machine->memory, walk.physical_address, bytes, size);
    }
}

static void look(uint32_t command, uint32_t choice, uint32_t place)
{
    const Model *model = observer_model(guest.observer);
    const uint32_t count = model->process_count;
    const int32_t pid = count != 0 ? model->by_pid[choice % count]->pid : NO_PID;
    const uint32_t address = (place >> 1) * PAGE_SIZE;
    Audit audit;
    Error error;
    observer_check(guest.observer, &audit, &error);
    observer_explain(guest.observer, pid, place % 2 ? SYSTEM_BASE - 1 - address : address, stdout,
                     &error);
    observer_explain_frame(guest.observer, place % (2 * model->cluster_count), stdout, &error);
    if (command < COMMAND_COUNT) {
        char line[64];
        const char *text = commands[command];
        const char *gap = strstr(text, "%d");
        if (gap != NULL) {
            snprintf(line, sizeof line, "%.*s%d%s", (int)(gap - text), text, pid, gap + 2);
        }
        monitor_run_line(guest.monitor, gap != NULL ? line : text);
    }
}

static void look_through(const Executable *file, uint32_t choice, uint32_t place)
{
    Kernel *kernel = &guest.kernel;
    const Model *model = guest.model;
    kernel->layout = (Layout){0};
    if (!described_identify(&kernel->layout, file) || kernel_open(kernel) != NULL) {
        return;
    }
    model_read(guest.model, kernel);
    invariants_check(kernel, model, &(Audit){0});
    const uint32_t count = model->process_count;
    char text[FINDING_SIZE];
    describe_page(model, count != 0 ? model->by_pid[choice % count] : NULL, place * PAGE_SIZE, text,
                  sizeof text);
    describe_cluster(model, place % model->cluster_count, text, sizeof text);
}

/* The pokes have the same form, but change a word of the table each. */
static void falsify_table(Bytes *input, uint32_t choice, uint32_t place)
{
    size_t size = 0;
    const uint8_t *original = session_kernel(guest.session, &size);
    uint8_t *bytes = malloc(size);
    Executable file;
    REQUIRE(bytes != NULL && executable_parse(&file, memcpy(bytes, original, size), size));
    uint8_t *table = bytes + file.text_offset + OBSERVER_TABLE_ADDRESS;
    for (uint32_t i = 0; i < MOST_POKES && input->left != 0; i++) {
        const uint32_t manner = take_number(input, SIZE_WORD) >> 8;
        uint8_t *word = table + (take_number(input, SIZE_WORD) % sizeof(ObserverTable) & ~1U);
        const uint32_t base = manner & ADDS ? load_little(word, SIZE_WORD) : 0;
        store_little(word, SIZE_WORD, base + take_number(input, SIZE_LONG));
    }
    look_through(&file, choice, place);
    free(bytes);
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    const uint32_t command = take_number(&input, 1) % CHOICES;
    const uint32_t choice = take_number(&input, 1);
    const uint32_t place = take_number(&input, SIZE_WORD);
    machine_put_back(guest.machine, guest.kept);
    if (command >= FALSE_TABLE) {
        falsify_table(&input, choice, place);
        return;
    }
    for (uint32_t i = 0; i < MOST_POKES && input.left != 0; i++) {
        poke(&input);
    }
    look(command, choice, place);
    if (command == RUN_ON) {
        machine_run(guest.machine, machine_now(guest.machine) + RUN_CYCLES * (1 + choice % 16));
        look(command, choice, place);
    }
}

static void make_seeds(Seeds *seeds)
{
    for (uint32_t i = 0; i < guest.anchor_count; i++) {
        const uint8_t byte = (uint8_t)i;
        const uint8_t seed[] = {
            byte, byte % PROCESSES_ASKED, byte, 0, byte, 3 | ADDS, 0, 0, 1, 0, 0, 0};
        seeds->take(seeds, seed, sizeof seed);
    }
}

const Target observer_target = {.name = "observer",
                                .prepare = prepare,
                                .run = run,
                                .make_seeds = make_seeds,
                                .is_positional = true};
