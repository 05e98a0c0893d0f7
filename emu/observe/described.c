/* A kernel that describes itself in an observer's table, as the bundled guest does. */
#include "emu/observe/event_source.h"

#include "emu/observe/mappings.h"
#include "emu/observe/swap_decision.h"
#include "emu/observe/table_lists.h"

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
static KernelEvent page_event(EventSource *source, ObserverEvent kind, const uint32_t *arguments)
{
    const Kernel *kernel = source->kernel;
    const bool names_process = kind == OBSERVER_EVENT_COPY || kind == OBSERVER_EVENT_UNSHARE;
    const uint32_t slot =
        names_process ? kernel_process_slot(kernel, arguments[3]) : kernel_current_slot(kernel);
    KernelEvent event = new_page_event(source, kind, slot, arguments[0]);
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

/* Those whose first argument is a frame. */
static KernelEvent frame_event(EventSource *source, ObserverEvent kind, const uint32_t *arguments)
{
    const Vocabulary *vocabulary = &source->kernel->layout.vocabulary;
    KernelEvent event = new_frame_event(source, kind, arguments[0]);
    if (kind == OBSERVER_EVENT_FREE) {
        event.detail = arguments[1] != 0;
    } else if (kind == OBSERVER_EVENT_PAGE_OUT) {
        event.block = arguments[1];
    } else if (kind == OBSERVER_EVENT_INVALIDATE) {
        event.phrase =
            log_intern_text(source->log, vocabulary_policy(vocabulary, arguments[1])->invalidated);
    } else if (kind == OBSERVER_EVENT_STEAL) {
        give_reason(source, &event, vocabulary_reason(vocabulary, arguments[1]));
    } else if (kind == OBSERVER_EVENT_OBJECT_FILL) {
        const Kernel *kernel = source->kernel;
        event.detail = as_detail(arguments[1]);
        event.block = arguments[2];
        event.value = arguments[3] != 0 ? kernel_process_field(kernel, kernel_current_slot(kernel),
                                                               OBSERVER_P_PID)
                                        : 0;
    }
    return event;
}

/* Those that concern a whole process. */
static KernelEvent process_event(EventSource *source, ObserverEvent kind, const uint32_t *arguments)
{
    Kernel *kernel = source->kernel;
    const bool of_text = kind == OBSERVER_EVENT_TEXT_ATTACH || kind == OBSERVER_EVENT_TEXT_DETACH;
    const uint32_t first = kernel_process_slot(kernel, arguments[0]);
    const uint32_t slot =
        of_text || kind == OBSERVER_EVENT_FORK ? kernel_process_slot(kernel, arguments[1]) : first;
    KernelEvent event = new_process_event(source, kind, slot);
    Text text;
    if (of_text) {
        kernel_read_text(kernel, kernel_text_slot(kernel, arguments[0]), &text);
        event.file = log_intern(source->log, text.name);
    } else if (kind == OBSERVER_EVENT_FORK) {
        event.value = kernel_process_field(kernel, first, OBSERVER_P_PID);
        event.detail = as_detail(arguments[2]);
    } else if (kind == OBSERVER_EVENT_TABLE_GROWTH) {
        event.value = arguments[1];
        event.detail = as_detail(arguments[2]);
    } else if (kind == OBSERVER_EVENT_SWAP_OUT) {
        event.detail = as_detail(arguments[1]);
        give_reason(source, &event, swap_decision_reason(kernel));
        remember_u_area(source, slot);
    } else if (kind == OBSERVER_EVENT_EXIT) {
        event.value = arguments[1];
    } else if (kind == OBSERVER_EVENT_MAP || kind == OBSERVER_EVENT_UNMAP) {
        event.start = arguments[1];
        event.value = arguments[2];
    }
    return event;
}

static KernelEvent swap_event(const EventSource *source, ObserverEvent kind,
                              const uint32_t *arguments)
{
    KernelEvent event = new_event(source, kind);
    event.block = arguments[0];
    event.value = arguments[1];
    event.detail = kind == OBSERVER_EVENT_SWAP_IO ? arguments[2] != 0 : NO_DETAIL;
    return event;
}

static KernelEvent decode(EventSource *source, ObserverEvent kind, const uint32_t *arguments)
{
    switch (kind) {
    case OBSERVER_EVENT_FAULT:
        return new_fault_event(source, arguments[0], arguments[1]);
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_FAULT_DONE:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_BAD_ACCESS:
    case OBSERVER_EVENT_STACK_GROWTH:
    case OBSERVER_EVENT_COPY:
    case OBSERVER_EVENT_UNSHARE:
        return page_event(source, kind, arguments);
    case OBSERVER_EVENT_ALLOCATE:
    case OBSERVER_EVENT_FREE:
    case OBSERVER_EVENT_EVICT:
    case OBSERVER_EVENT_INVALIDATE:
    case OBSERVER_EVENT_STEAL:
    case OBSERVER_EVENT_PAGE_OUT:
    case OBSERVER_EVENT_CLEANED:
    case OBSERVER_EVENT_OBJECT_FILL:
        return frame_event(source, kind, arguments);
    case OBSERVER_EVENT_SWAP_IO:
    case OBSERVER_EVENT_SWAP_ALLOCATE:
    case OBSERVER_EVENT_SWAP_FREE:
    case OBSERVER_EVENT_SWAP_ON:
        return swap_event(source, kind, arguments);
    case OBSERVER_EVENT_IDLE:
    case OBSERVER_EVENT_PANIC:
        return new_event(source, kind);
    default:
        return process_event(source, kind, arguments);
    }
}

void described_fire(EventSource *source, const Probe *probe)
{
    const Cpu *cpu = source->kernel->machine->cpu;
    uint32_t arguments[OBSERVER_PROBE_ARGUMENTS];
    for (uint32_t i = 0; i < OBSERVER_PROBE_ARGUMENTS; i++) {
        arguments[i] = probe->registers[i] < REGISTER_COUNT ? cpu->r[probe->registers[i]] : 0;
    }
    emit_event(source, decode(source, (ObserverEvent)probe->event, arguments));
}

/* The table */

/* A tunable starts as a counter does. */
static uint32_t read_figures(const Executable *file, const uint8_t *list, uint32_t size,
                             FigureSource *sources)
{
    uint32_t count = 0;
    const uint8_t *elements = table_list(file, list, size, FIGURE_LIMIT, &count);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *element = elements + i * size;
        FigureSource *source = &sources[i];
        table_string(file, LONG_OF(element, ObserverCounter, name), source->name, NAME_SIZE);
        table_string(file, LONG_OF(element, ObserverCounter, meaning), source->meaning,
                     MEANING_SIZE);
        source->addresses[0] = LONG_OF(element, ObserverCounter, address);
    }
    return count;
}

static void read_probes(Layout *layout, const Executable *file, const uint8_t *table)
{
    uint32_t count = 0;
    uint32_t source_count = 0;
    const uint8_t *elements = table_list(file, table + offsetof(ObserverTable, probes),
                                         sizeof(ObserverProbe), PROBE_LIMIT, &count);
    const uint8_t *sources = table_list(file, table + offsetof(ObserverTable, probe_sources),
                                        sizeof(ObserverSource), PROBE_LIMIT, &source_count);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *element = elements + i * sizeof(ObserverProbe);
        Probe probe = {.pc = LONG_OF(element, ObserverProbe, pc),
                       .event = LONG_OF(element, ObserverProbe, event)};
        memcpy(probe.registers, element + offsetof(ObserverProbe, registers),
               sizeof probe.registers);
        if (i < source_count) {
            probe.source = vocabulary_add_source(&layout->vocabulary, file,
                                                 sources + i * sizeof(ObserverSource));
        }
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
        const ObserverField field =
            table_field(table + offsetof(ObserverTable, fields) + i * sizeof(ObserverField));
        if ((uint32_t)field.offset + field.size > layout->sizes[structure_of(i)]) {
            return false;
        }
        layout->fields[i] = field;
    }
    return true;
}

/* What the table has from version 2 on. */
static void read_words(Layout *layout, const Executable *file, const uint8_t *table)
{
    if (LONG_OF(table, ObserverTable, version) == 1) {
        vocabulary_of_version_1(&layout->vocabulary);
        return;
    }
    vocabulary_read(&layout->vocabulary, file, table);
    layout->page_notes = LONG_OF(table, ObserverTable, page_notes);
    layout->decision = LONG_OF(table, ObserverTable, decision);
    layout->objection = table_field(table + offsetof(ObserverTable, p_objection));
    layout->score = table_field(table + offsetof(ObserverTable, p_score));
}

/* Versions only add to the end, so what a short table lacks is zeros and what a long one has more
 * is passed over. False if it stops before the fields that every kernel needs. */
static bool copy_table(uint8_t table[sizeof(ObserverTable)], const Executable *file,
                       uint32_t address, uint32_t size)
{
    const size_t least = offsetof(ObserverTable, fields) + OBSERVER_S_TOP * sizeof(ObserverField);
    size = size < sizeof(ObserverTable) ? size : (uint32_t)sizeof(ObserverTable);
    const uint8_t *bytes = executable_at(file, address, size);
    if (bytes == NULL || size < least) {
        return false;
    }
    memcpy(table, bytes, size);
    return true;
}

bool described_identify(Layout *layout, const Executable *file)
{
    const uint32_t address = SYSTEM_BASE + OBSERVER_TABLE_ADDRESS;
    const uint8_t *head = executable_at(file, address, offsetof(ObserverTable, probes));
    uint8_t table[sizeof(ObserverTable)] = {0};
    if (head == NULL || LONG_OF(head, ObserverTable, magic) != OBSERVER_MAGIC) {
        return false;
    }
    if (LONG_OF(head, ObserverTable, version) == 0 ||
        !copy_table(table, file, address, LONG_OF(head, ObserverTable, size)) ||
        !read_shapes(layout, table)) {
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
    read_words(layout, file, table);
    read_probes(layout, file, table);
    layout->name = "starvax kernel";
    layout->shared_chunks = LONG_OF(table, ObserverTable, shared_chunks);
    layout->first_kernel_map_address = 1;
    layout->fingerprint_address = address;
    memcpy(layout->fingerprint, table, FINGERPRINT_SIZE);
    layout->dialect = &dialect;
    return true;
}
