/* A kernel that describes itself in an observer's table, as the bundled guest does. */
#include "emu/observe/scribe.h"

#include "emu/observe/mappings.h"
#include "mmu/bytes.h"

#define LONG_OF(bytes, type, member) load_little((bytes) + offsetof(type, member), SIZE_LONG)

/* Structures */

/* A mapped page has other uses for the fields of the text hash. */
static void reinterpret_as_mapped(Cluster *cluster, uint16_t page)
{
    enum { DIRTY = 0x80 };
    cluster->address = ((uint32_t)(cluster->device & ~DIRTY) << 16 | page) * CLUSTER_BYTES;
    cluster->dirty = cluster->device & DIRTY;
    cluster->sector = cluster->block;
    cluster->block = 0;
    cluster->device = 0;
}

static void finish_cluster(const Kernel *kernel, const Record *record, Cluster *cluster)
{
    static const Use uses[] = {
        [OBSERVER_CLUSTER_SYSTEM] = USE_SYSTEM,
        [OBSERVER_CLUSTER_TEXT] = USE_TEXT,
        [OBSERVER_CLUSTER_DATA] = USE_DATA,
        [OBSERVER_CLUSTER_STACK] = USE_STACK,
        [OBSERVER_CLUSTER_PAGE_TABLE] = USE_PAGE_TABLE,
        [OBSERVER_CLUSTER_U_AREA] = USE_U_AREA,
        [OBSERVER_CLUSTER_MAPPED] = USE_MAPPED,
    };
    const uint32_t type = kernel_field(kernel, record, OBSERVER_C_TYPE);
    const uint32_t index = kernel_field(kernel, record, OBSERVER_C_NDX);
    const uint32_t page = (uint32_t)kernel_signed_field(kernel, record, OBSERVER_C_PAGE);
    cluster->use = (uint8_t)(type < sizeof uses / sizeof *uses ? uses[type] : USE_SYSTEM);
    cluster->flags = (uint8_t)kernel_field(kernel, record, OBSERVER_C_FLAGS);
    cluster->block = kernel_field(kernel, record, OBSERVER_C_BLKNO);
    cluster->device = (uint8_t)kernel_field(kernel, record, OBSERVER_C_MDEV);
    cluster->address = page * CLUSTER_BYTES & ~SYSTEM_BASE;
    if (cluster->use == USE_DATA || cluster->use == USE_STACK) {
        cluster->sharers = cluster->hash_link;
    } else if (cluster->use == USE_MAPPED) {
        reinterpret_as_mapped(cluster, (uint16_t)page);
    }
    if (cluster->use == USE_TEXT || cluster->use == USE_U_AREA || cluster->use == USE_MAPPED) {
        cluster->owner = index;
    } else if (cluster->use != USE_SYSTEM && !(cluster->flags & OBSERVER_CLUSTER_GONE)) {
        cluster->owner =
            kernel_process_slot(kernel, kernel_process_field(kernel, index, OBSERVER_P_HOLDER));
    }
}

static void copy_name_field(const Kernel *kernel, const Record *record, ObserverFieldName name,
                            char text[NAME_SIZE])
{
    const ObserverField field = kernel->layout.fields[name];
    copy_name(text, NAME_SIZE, record->bytes + field.offset, field.size);
}

static void finish_process(Kernel *kernel, const Record *record, Process *process)
{
    copy_name_field(kernel, record, OBSERVER_P_COMM, process->name);
    process->u_area_swap_sectors = process->u_area_swap ? U_AREA_PAGES + process->table_pages : 0;
}

static void finish_text(Kernel *kernel, const Record *record, Text *text)
{
    copy_name_field(kernel, record, OBSERVER_X_NAME, text->name);
}

static void read_shared_chunks(const Kernel *kernel, Model *model)
{
    const Machine *machine = kernel->machine;
    const uint32_t list = kernel->layout.shared_chunks;
    const uint32_t start = system_long(machine, list + offsetof(ObserverList, start));
    const uint32_t end = system_long(machine, list + offsetof(ObserverList, end));
    const uint32_t count = (end - start) / sizeof(ObserverSharedChunk);
    for (uint32_t i = 0; i < count && i < SHARED_CHUNK_LIMIT; i++) {
        uint8_t bytes[sizeof(ObserverSharedChunk)];
        system_read(machine, start + i * (uint32_t)sizeof bytes, bytes, sizeof bytes);
        const SharedChunk chunk = {
            .run = {LONG_OF(bytes, ObserverSharedChunk, address),
                    LONG_OF(bytes, ObserverSharedChunk, sectors)},
            .references = LONG_OF(bytes, ObserverSharedChunk, references),
        };
        if (chunk.references != 0) {
            model->shared_chunks[model->shared_chunk_count++] = chunk;
            model_add_chunk(model, (Chunk){.run = chunk.run, .use = USE_SYSTEM, .owner = NO_INDEX});
        }
    }
}

static void finish_model(Kernel *kernel, Model *model)
{
    read_shared_chunks(kernel, model);
    model_read_mappings(model, kernel);
    model->front_hand = kernel_cluster_number(kernel, kernel_variable(kernel, OBSERVER_FRONT_HAND));
    model->back_hand = kernel_cluster_number(kernel, kernel_variable(kernel, OBSERVER_BACK_HAND));
}

static bool is_settled(const Kernel *kernel, const Model *model)
{
    (void)model;
    return kernel_variable(kernel, OBSERVER_RESHAPING) == 0;
}

static const Dialect dialect = {
    .kind = KERNEL_DESCRIBED,
    .finish_cluster = finish_cluster,
    .finish_process = finish_process,
    .finish_text = finish_text,
    .finish_model = finish_model,
    .is_settled = is_settled,
};

/* Probes */

static uint8_t as_detail(uint32_t value)
{
    return value < NO_DETAIL ? (uint8_t)value : NO_DETAIL;
}

static uint32_t as_frame(uint32_t value)
{
    return value != 0 ? value : NO_INDEX;
}

/* The events whose first argument is an address, of the current process unless they name one. */
static KernelEvent page_event(Scribe *scribe, ObserverEvent kind, const uint32_t *arguments)
{
    const Kernel *kernel = scribe->kernel;
    const bool names_process = kind == OBSERVER_EVENT_COPY || kind == OBSERVER_EVENT_UNSHARE;
    const uint32_t slot =
        names_process ? kernel_process_slot(kernel, arguments[3]) : kernel_current_slot(kernel);
    KernelEvent event = scribe_page_event(scribe, kind, slot, arguments[0]);
    switch (kind) {
    case OBSERVER_EVENT_PATH:
        event.detail = as_detail(arguments[1]);
        event.frame = as_frame(arguments[2]);
        event.block = arguments[3];
        break;
    case OBSERVER_EVENT_PREPAGE:
        event.frame = as_frame(arguments[1]);
        event.block = arguments[2];
        event.detail = as_detail(arguments[3]);
        break;
    case OBSERVER_EVENT_UNSHARE:
        event.frame = as_frame(arguments[1]);
        event.detail = as_detail(arguments[2]);
        break;
    case OBSERVER_EVENT_BAD_ACCESS:
        event.value = arguments[1];
        event.detail = as_detail(arguments[2]);
        event.use = event.use == USE_MAPPED ? USE_NONE : event.use; /* it may be a hole */
        break;
    case OBSERVER_EVENT_STACK_GROWTH:
        event.value = arguments[1];
        break;
    case OBSERVER_EVENT_COPY:
        event.frame = as_frame(arguments[2]);
        event.value = kernel_process_field(kernel, kernel_current_slot(kernel), OBSERVER_P_PID);
        break;
    default:
        event.frame = as_frame(arguments[1]);
        break;
    }
    return event;
}

/* From version 2 a steal gives the address of its reason, which has a name. */
static uint8_t steal_detail(const Machine *machine, uint32_t reason)
{
    if (reason < SYSTEM_BASE) {
        return as_detail(reason);
    }
    char name[NAME_SIZE] = "";
    system_read(machine, system_long(machine, reason), name, sizeof name - 1);
    KernelEvent known = {.kind = OBSERVER_EVENT_STEAL};
    while (known.detail < OBSERVER_STEAL_COUNT && strcmp(event_detail_name(&known), name) != 0) {
        known.detail++;
    }
    return known.detail < OBSERVER_STEAL_COUNT ? known.detail : NO_DETAIL;
}

/* Those whose first argument is a frame. */
static KernelEvent frame_event(Scribe *scribe, ObserverEvent kind, const uint32_t *arguments)
{
    KernelEvent event = scribe_frame_event(scribe, kind, arguments[0]);
    if (kind == OBSERVER_EVENT_FREE) {
        event.detail = arguments[1] != 0;
    } else if (kind == OBSERVER_EVENT_PAGE_OUT) {
        event.block = arguments[1];
    } else if (kind == OBSERVER_EVENT_STEAL) {
        event.detail = steal_detail(scribe->kernel->machine, arguments[1]);
    } else if (kind == OBSERVER_EVENT_INVALIDATE) {
        event.detail = as_detail(arguments[1]);
    } else if (kind == OBSERVER_EVENT_OBJECT_FILL) {
        const Kernel *kernel = scribe->kernel;
        event.detail = as_detail(arguments[1]);
        event.block = arguments[2];
        event.value = arguments[3] != 0 ? kernel_process_field(kernel, kernel_current_slot(kernel),
                                                               OBSERVER_P_PID)
                                        : 0;
    }
    return event;
}

/* Those that concern a whole process. */
static KernelEvent process_event(Scribe *scribe, ObserverEvent kind, const uint32_t *arguments)
{
    Kernel *kernel = scribe->kernel;
    const bool of_text = kind == OBSERVER_EVENT_TEXT_ATTACH || kind == OBSERVER_EVENT_TEXT_DETACH;
    const uint32_t first = kernel_process_slot(kernel, arguments[0]);
    const uint32_t slot =
        of_text || kind == OBSERVER_EVENT_FORK ? kernel_process_slot(kernel, arguments[1]) : first;
    KernelEvent event = scribe_process_event(scribe, kind, slot);
    Text text;
    if (of_text) {
        kernel_read_text(kernel, kernel_text_slot(kernel, arguments[0]), &text);
        event.file = log_intern(scribe->log, text.name);
    } else if (kind == OBSERVER_EVENT_FORK) {
        event.value = kernel_process_field(kernel, first, OBSERVER_P_PID);
        event.detail = as_detail(arguments[2]);
    } else if (kind == OBSERVER_EVENT_TABLE_GROWTH) {
        event.value = arguments[1];
        event.detail = as_detail(arguments[2]);
    } else if (kind == OBSERVER_EVENT_SWAP_OUT) {
        event.detail = as_detail(arguments[1]);
        scribe_remember(scribe, slot);
    } else if (kind == OBSERVER_EVENT_EXIT) {
        event.value = arguments[1];
    } else if (kind == OBSERVER_EVENT_MAP || kind == OBSERVER_EVENT_UNMAP) {
        event.start = arguments[1];
        event.value = arguments[2];
    }
    return event;
}

static KernelEvent swap_event(const Scribe *scribe, ObserverEvent kind, const uint32_t *arguments)
{
    KernelEvent event = scribe_event(scribe, kind);
    event.block = arguments[0];
    event.value = arguments[1];
    event.detail = kind == OBSERVER_EVENT_SWAP_IO ? arguments[2] != 0 : NO_DETAIL;
    return event;
}

static KernelEvent decode(Scribe *scribe, ObserverEvent kind, const uint32_t *arguments)
{
    switch (kind) {
    case OBSERVER_EVENT_FAULT:
        return scribe_fault(scribe, arguments[0], arguments[1]);
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_FAULT_DONE:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_BAD_ACCESS:
    case OBSERVER_EVENT_STACK_GROWTH:
    case OBSERVER_EVENT_COPY:
    case OBSERVER_EVENT_UNSHARE:
        return page_event(scribe, kind, arguments);
    case OBSERVER_EVENT_ALLOCATE:
    case OBSERVER_EVENT_FREE:
    case OBSERVER_EVENT_EVICT:
    case OBSERVER_EVENT_INVALIDATE:
    case OBSERVER_EVENT_STEAL:
    case OBSERVER_EVENT_PAGE_OUT:
    case OBSERVER_EVENT_CLEANED:
    case OBSERVER_EVENT_OBJECT_FILL:
        return frame_event(scribe, kind, arguments);
    case OBSERVER_EVENT_SWAP_IO:
    case OBSERVER_EVENT_SWAP_ALLOCATE:
    case OBSERVER_EVENT_SWAP_FREE:
    case OBSERVER_EVENT_SWAP_ON:
        return swap_event(scribe, kind, arguments);
    case OBSERVER_EVENT_IDLE:
    case OBSERVER_EVENT_PANIC:
        return scribe_event(scribe, kind);
    default:
        return process_event(scribe, kind, arguments);
    }
}

void described_fire(Scribe *scribe, const Probe *probe)
{
    const Cpu *cpu = scribe->kernel->machine->cpu;
    uint32_t arguments[OBSERVER_PROBE_ARGUMENTS];
    for (uint32_t i = 0; i < OBSERVER_PROBE_ARGUMENTS; i++) {
        arguments[i] = probe->registers[i] < REGISTER_COUNT ? cpu->r[probe->registers[i]] : 0;
    }
    scribe_emit(scribe, decode(scribe, (ObserverEvent)probe->event, arguments));
}

/* The table */

/* The elements of one of the table's lists, at most `limit` of them. */
static const uint8_t *find_list(const Executable *file, const uint8_t *list, uint32_t size,
                                uint32_t limit, uint32_t *count)
{
    const uint32_t start = LONG_OF(list, ObserverList, start);
    const uint32_t listed = (LONG_OF(list, ObserverList, end) - start) / size;
    *count = listed < limit ? listed : limit;
    const uint8_t *elements = executable_at(file, start, *count * size);
    *count = elements != NULL ? *count : 0;
    return elements;
}

static void read_string(const Executable *file, uint32_t address, char *text, uint32_t size)
{
    uint32_t length = 0;
    while (length < size && executable_at(file, address, length + 1) != NULL) {
        length++;
    }
    copy_name(text, size, executable_at(file, address, length), length);
}

/* A tunable starts as a counter does. */
static uint32_t read_figures(const Executable *file, const uint8_t *list, uint32_t size,
                             FigureSource *sources)
{
    uint32_t count = 0;
    const uint8_t *elements = find_list(file, list, size, FIGURE_LIMIT, &count);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *element = elements + i * size;
        FigureSource *source = &sources[i];
        read_string(file, LONG_OF(element, ObserverCounter, name), source->name, NAME_SIZE);
        read_string(file, LONG_OF(element, ObserverCounter, meaning), source->meaning,
                    MEANING_SIZE);
        source->addresses[0] = LONG_OF(element, ObserverCounter, address);
    }
    return count;
}

static void read_probes(Layout *layout, const Executable *file, const uint8_t *list)
{
    uint32_t count = 0;
    const uint8_t *elements = find_list(file, list, sizeof(ObserverProbe), PROBE_LIMIT, &count);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *element = elements + i * sizeof(ObserverProbe);
        Probe probe = {.pc = LONG_OF(element, ObserverProbe, pc),
                       .event = LONG_OF(element, ObserverProbe, event)};
        memcpy(probe.registers, element + offsetof(ObserverProbe, registers),
               sizeof probe.registers);
        if (probe.event < OBSERVER_EVENT_COUNT) {
            layout->probes[layout->probe_count++] = probe;
        }
    }
}

static ObserverStructure structure_of(uint32_t field)
{
    static const uint32_t first_fields[OBSERVER_STRUCTURE_COUNT] = {
        [OBSERVER_STRUCT_CMAP] = OBSERVER_C_NEXT,
        [OBSERVER_STRUCT_PROC] = OBSERVER_P_STAT,
        [OBSERVER_STRUCT_TEXT] = OBSERVER_X_COUNT,
        [OBSERVER_STRUCT_MAPENT] = OBSERVER_M_ADDR,
        [OBSERVER_STRUCT_SWDEVT] = OBSERVER_SW_DEV,
        [OBSERVER_STRUCT_USER] = OBSERVER_U_DMAP,
        [OBSERVER_STRUCT_MAP_SPACE] = OBSERVER_S_TOP,
        [OBSERVER_STRUCT_MAPPING] = OBSERVER_MAPPING_START,
        [OBSERVER_STRUCT_OBJECT] = OBSERVER_O_COUNT,
    };
    uint32_t structure = OBSERVER_STRUCTURE_COUNT - 1;
    while (first_fields[structure] > field) {
        structure--;
    }
    return (ObserverStructure)structure;
}

/* False unless every field lies within its structure, and every structure within a Record. */
static bool read_shapes(Layout *layout, const uint8_t *table)
{
    for (uint32_t i = 0; i < OBSERVER_STRUCTURE_COUNT; i++) {
        const uint32_t size = LONG_OF(table + i * SIZE_LONG, ObserverTable, structure_sizes);
        if (size == 0 || (size > RECORD_LIMIT && i != OBSERVER_STRUCT_USER)) {
            return false;
        }
        layout->sizes[i] = size;
    }
    for (uint32_t i = 0; i < OBSERVER_FIELD_COUNT; i++) {
        const uint32_t both = LONG_OF(table + i * sizeof(ObserverField), ObserverTable, fields);
        const ObserverField field = {.offset = (uint16_t)both, .size = (uint16_t)(both >> 16)};
        if ((uint32_t)field.offset + field.size > layout->sizes[structure_of(i)]) {
            return false;
        }
        layout->fields[i] = field;
    }
    return true;
}

bool described_identify(Layout *layout, const Executable *file)
{
    const uint32_t address = SYSTEM_BASE + OBSERVER_TABLE_ADDRESS;
    const uint8_t *table = executable_at(file, address, sizeof(ObserverTable));
    if (table == NULL || LONG_OF(table, ObserverTable, magic) != OBSERVER_MAGIC) {
        return false;
    }
    const uint32_t version = LONG_OF(table, ObserverTable, version);
    const size_t size = version == 1 ? OBSERVER_VERSION_1_SIZE : sizeof(ObserverTable);
    if (version == 0 || version > OBSERVER_VERSION || LONG_OF(table, ObserverTable, size) != size) {
        layout->absence = "This kernel's observer's table is of another version: rebuild it.";
        return true;
    }
    if (!read_shapes(layout, table)) {
        layout->absence = "This kernel's observer's table is damaged.";
        return true;
    }
    for (uint32_t i = 0; i < OBSERVER_VARIABLE_COUNT; i++) {
        layout->variables[i] = LONG_OF(table + i * SIZE_LONG, ObserverTable, variables);
    }
    layout->counter_count = read_figures(file, table + offsetof(ObserverTable, counters),
                                         sizeof(ObserverCounter), layout->counters);
    layout->tunable_count = read_figures(file, table + offsetof(ObserverTable, tunables),
                                         sizeof(ObserverTunable), layout->tunables);
    read_probes(layout, file, table + offsetof(ObserverTable, probes));
    layout->shared_chunks = LONG_OF(table, ObserverTable, shared_chunks);
    layout->first_kernel_map_address = 1;
    layout->fingerprint_address = address;
    memcpy(layout->fingerprint, table, FINGERPRINT_SIZE);
    layout->dialect = &dialect;
    return true;
}
