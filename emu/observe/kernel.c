#include "emu/observe/kernel.h"

#include <stdio.h>

#include "mmu/bytes.h"

enum { LARGEST_CHUNK = 1 << 20 };

void kernel_identify(Kernel *kernel, const uint8_t *bytes, size_t size)
{
    Layout *layout = &kernel->layout;
    Error ignored;
    Executable file;
    symbols_destroy(kernel->symbols);
    kernel->symbols = NULL;
    memset(layout, 0, sizeof *layout);
    layout->u_area = U_AREA_BASE;
    kernel->is_verified = false;
    if (!executable_parse(&file, bytes, size)) {
        layout->absence = "The boot disk has no /vmunix, so this guest's kernel is not known.";
        return;
    }
    kernel->symbols = symbols_parse(bytes, size, "/vmunix", &ignored);
    if (!described_identify(layout, &file) && !berkeley_identify(layout, &file, kernel->symbols)) {
        layout->absence = "This kernel has neither an observer's table nor BSD's symbols.";
    }
    if (layout->dialect == NULL) {
        layout->probe_count = 0;
        layout->counter_count = 0;
    }
}

/* The host's copy of a byte of S0, good to the end of its page; or NULL. */
ALWAYS_INLINE const uint8_t *system_bytes(const Machine *machine, uint32_t address)
{
    const Memory *memory = &machine->memory;
    const MapRegisters *map = &machine->cpu->mmu.map;
    const uint32_t page = page_in_region(address);
    const uint32_t entry = (map->sbr + page * SIZE_LONG) & PHYSICAL_ADDRESS_MASK;
    if (region_of(address) != REGION_S0 || page >= map->slr ||
        !memory_contains(memory, entry, SIZE_LONG)) {
        return NULL;
    }
    const uint32_t pte = load_little(memory->bytes + entry, SIZE_LONG);
    const uint32_t physical = pte_resolve(pte, address);
    return (pte & PTE_VALID) && physical < memory->size ? memory->bytes + physical : NULL;
}

bool system_read(const Machine *machine, uint32_t address, void *buffer, uint32_t length)
{
    for (uint32_t done = 0; done < length;) {
        const uint32_t room = PAGE_SIZE - ((address + done) & PAGE_OFFSET_MASK);
        const uint32_t part = length - done < room ? length - done : room;
        const uint8_t *bytes = system_bytes(machine, address + done);
        if (bytes == NULL) {
            memset(buffer, 0, length);
            return false;
        }
        /* Told that the part is short, the compiler would copy it by a slow string instruction. */
        memmove((uint8_t *)buffer + done, bytes, part);
        done += part;
    }
    return true;
}

/* `size` is 1 to 4. */
static uint32_t system_number(const Machine *machine, uint32_t address, uint32_t size)
{
    uint8_t copy[SIZE_LONG];
    const uint8_t *bytes = system_bytes(machine, address);
    if (bytes == NULL || (address & PAGE_OFFSET_MASK) > PAGE_SIZE - size) {
        system_read(machine, address, copy, size);
        bytes = copy;
    }
    return load_little(bytes, size);
}

uint32_t system_long(const Machine *machine, uint32_t address)
{
    return system_number(machine, address, SIZE_LONG);
}

void copy_name(char *name, size_t size, const uint8_t *bytes, size_t limit)
{
    size_t length = 0;
    for (; length < limit && length + 1 < size && bytes[length] != 0; length++) {
        name[length] = (char)(bytes[length] >= ' ' && bytes[length] <= '~' ? bytes[length] : '?');
    }
    name[length] = '\0';
}

uint32_t kernel_variable(const Kernel *kernel, ObserverVariable variable)
{
    const uint32_t address = kernel->layout.variables[variable];
    return kernel->layout.in_place[variable] ? address : system_long(kernel->machine, address);
}

uint32_t kernel_figure(const Kernel *kernel, const FigureSource *source)
{
    const uint32_t first = system_long(kernel->machine, source->addresses[0]);
    return first + (source->addresses[1] ? system_long(kernel->machine, source->addresses[1]) : 0);
}

static bool is_in_memory(const Kernel *kernel)
{
    const Layout *layout = &kernel->layout;
    const Memory *memory = &kernel->machine->memory;
    const uint32_t address = layout->fingerprint_address - SYSTEM_BASE;
    return memory_contains(memory, address, FINGERPRINT_SIZE) &&
           memcmp(memory->bytes + address, layout->fingerprint, FINGERPRINT_SIZE) == 0;
}

static bool is_within(uint32_t value, uint32_t limit)
{
    return value >= 1 && value <= limit;
}

static bool make_sense(const Tables *tables, const Machine *machine)
{
    return tables->first_paged < tables->end_paged &&
           tables->end_paged <= machine->memory.size / CLUSTER_BYTES &&
           is_within(tables->process_slots, PROCESS_LIMIT) &&
           is_within(tables->text_slots, TEXT_LIMIT) && tables->object_slots <= OBJECT_LIMIT &&
           is_within(tables->usrpt_pages, USRPT_LIMIT) && region_of(tables->usrpt) == REGION_S0 &&
           is_within(tables->dmmax, LARGEST_CHUNK) && is_within(tables->dmmin, tables->dmmax) &&
           is_within(tables->dmtext, LARGEST_CHUNK);
}

const char *kernel_open(Kernel *kernel)
{
    if (kernel->layout.dialect == NULL) {
        return kernel->layout.absence;
    }
    if (!is_in_memory(kernel)) {
        return "The boot disk's /vmunix is not the kernel in memory, or has not been loaded.";
    }
    if (!kernel->machine->cpu->mmu.map.enabled || kernel_variable(kernel, OBSERVER_READY) == 0) {
        return "The kernel has not set up its memory system.";
    }
    kernel->tables = (Tables){
        .cmap = kernel_variable(kernel, OBSERVER_CMAP),
        .first_paged = kernel_variable(kernel, OBSERVER_FIRSTFREE) / CLUSTER_PAGES,
        .end_paged = kernel_variable(kernel, OBSERVER_MAXFREE) / CLUSTER_PAGES,
        .proc = kernel_variable(kernel, OBSERVER_PROC),
        .process_slots = kernel_variable(kernel, OBSERVER_NPROC),
        .text = kernel_variable(kernel, OBSERVER_TEXT),
        .text_slots = kernel_variable(kernel, OBSERVER_NTEXT),
        .objects = kernel_variable(kernel, OBSERVER_OBJECTS),
        .object_slots = kernel_variable(kernel, OBSERVER_NOBJECT),
        .usrpt = kernel_variable(kernel, OBSERVER_USRPT),
        .usrpt_pages = kernel_variable(kernel, OBSERVER_USRPTSIZE),
        .dmmin = kernel_variable(kernel, OBSERVER_DMMIN),
        .dmmax = kernel_variable(kernel, OBSERVER_DMMAX),
        .dmtext = kernel_variable(kernel, OBSERVER_DMTEXT),
        .stacks_rise = stack_rises_on_swap(kernel->layout.dialect->kind),
    };
    if (!make_sense(&kernel->tables, kernel->machine)) {
        return "The sizes of the kernel's tables make no sense: its memory may be corrupt.";
    }
    const Dialect *dialect = kernel->layout.dialect;
    kernel->is_verified =
        kernel->is_verified || dialect->is_verified == NULL || dialect->is_verified(kernel);
    return kernel->is_verified
               ? NULL
               : "This kernel has BSD's symbols, but the layout of its structures is unknown.";
}

void kernel_read_record(const Kernel *kernel, ObserverStructure structure, uint32_t array,
                        uint32_t index, Record *record)
{
    const uint32_t size = kernel->layout.sizes[structure];
    system_read(kernel->machine, array + index * size, record->bytes, size);
    if (structure == OBSERVER_STRUCT_CMAP && kernel->layout.dialect->unpack_cluster != NULL) {
        kernel->layout.dialect->unpack_cluster(record);
    }
}

static uint32_t number_size(ObserverField field)
{
    return field.size < SIZE_LONG ? field.size : SIZE_LONG;
}

uint32_t kernel_field(const Kernel *kernel, const Record *record, ObserverFieldName name)
{
    const ObserverField field = kernel->layout.fields[name];
    return field.size == 0 ? 0 : load_little(record->bytes + field.offset, number_size(field));
}

int32_t kernel_signed_field(const Kernel *kernel, const Record *record, ObserverFieldName name)
{
    return (int32_t)signed_value(kernel_field(kernel, record, name),
                                 number_size(kernel->layout.fields[name]));
}

uint32_t kernel_process_field(const Kernel *kernel, uint32_t slot, ObserverFieldName name)
{
    const ObserverField field = kernel->layout.fields[name];
    const uint32_t entry = kernel->tables.proc + slot * kernel->layout.sizes[OBSERVER_STRUCT_PROC];
    const bool exists = slot < kernel->tables.process_slots && field.size != 0;
    return exists ? system_number(kernel->machine, entry + field.offset, number_size(field)) : 0;
}

static uint32_t slot_of(uint32_t address, uint32_t array, uint32_t size, uint32_t count)
{
    const uint32_t offset = address - array;
    return offset % size == 0 && offset / size < count ? offset / size : NO_INDEX;
}

uint32_t kernel_process_slot(const Kernel *kernel, uint32_t address)
{
    return slot_of(address, kernel->tables.proc, kernel->layout.sizes[OBSERVER_STRUCT_PROC],
                   kernel->tables.process_slots);
}

uint32_t kernel_text_slot(const Kernel *kernel, uint32_t address)
{
    return slot_of(address, kernel->tables.text, kernel->layout.sizes[OBSERVER_STRUCT_TEXT],
                   kernel->tables.text_slots);
}

uint32_t kernel_current_slot(const Kernel *kernel)
{
    const uint32_t place = kernel->layout.variables[OBSERVER_CURPROC];
    uint8_t bytes[SIZE_LONG] = {0};
    /* It may lie in the u area, which is in P1. */
    walk_read(&kernel->machine->memory, &kernel->machine->cpu->mmu.map, place, bytes, sizeof bytes);
    return kernel_process_slot(kernel, load_little(bytes, SIZE_LONG));
}

static ProcessState state_of(const Process *process)
{
    if (process->stat == STAT_ZOMBIE) {
        return PROCESS_ZOMBIE;
    }
    if (process->stat == STAT_NEW) {
        return PROCESS_NEW;
    }
    if (!(process->flags & OBSERVER_PROCESS_LOADED)) {
        return PROCESS_SWAPPED;
    }
    if (process->stat == STAT_SLEEP) {
        return process->flags & OBSERVER_PROCESS_PAGE_WAIT ? PROCESS_PAGE_WAIT : PROCESS_ASLEEP;
    }
    return process->stat == STAT_STOP ? PROCESS_STOPPED : PROCESS_RUNNABLE;
}

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

/* Works out the process's map registers, if its page table lies in usrpt and fits its segments. */
static void find_table(const Kernel *kernel, Process *process, uint32_t p0br)
{
    const Tables *tables = &kernel->tables;
    const uint32_t index = (p0br - tables->usrpt) / PAGE_SIZE;
    const uint32_t p0_pages = process->text_pages + process->data_pages;
    const uint32_t p1_pages =
        u_area_pages(process) +
        (process->map_pages > process->stack_pages ? process->map_pages : process->stack_pages);
    process->has_table = p0br % PAGE_SIZE == 0 && index < tables->usrpt_pages &&
                         process->table_pages <= tables->usrpt_pages - index &&
                         p0_pages + p1_pages <= process->table_pages * PTES_PER_PAGE &&
                         p1_pages <= REGION_PAGES && process->stat != STAT_ZOMBIE;
    if (process->has_table) {
        process->table_index = index;
        process->map = kernel->machine->cpu->mmu.map;
        process->map.p0br = p0br;
        process->map.p0lr = p0_pages;
        process->map.p1br = p0br + process->table_pages * PAGE_SIZE - REGION_PAGES * SIZE_LONG;
        process->map.p1lr = REGION_PAGES - p1_pages;
    }
}

bool kernel_read_process(Kernel *kernel, uint32_t slot, Process *process)
{
    *process = (Process){.slot = slot,
                         .pid = NO_PID,
                         .u_area = kernel->layout.u_area,
                         .text = NO_INDEX,
                         .maps = {.own = NO_INDEX, .inherited = NO_INDEX}};
    if (kernel_process_field(kernel, slot, OBSERVER_P_STAT) == STAT_UNUSED) {
        return false;
    }
    Record record;
    kernel_read_record(kernel, OBSERVER_STRUCT_PROC, kernel->tables.proc, slot, &record);
    const uint32_t parent =
        kernel_process_slot(kernel, kernel_field(kernel, &record, OBSERVER_P_PPTR));
    process->address = kernel->tables.proc + slot * kernel->layout.sizes[OBSERVER_STRUCT_PROC];
    process->stat = kernel_field(kernel, &record, OBSERVER_P_STAT);
    process->flags = kernel_field(kernel, &record, OBSERVER_P_FLAG);
    process->pid = (uint16_t)kernel_field(kernel, &record, OBSERVER_P_PID);
    process->parent_pid = (uint16_t)kernel_process_field(kernel, parent, OBSERVER_P_PID);
    process->uid = kernel_field(kernel, &record, OBSERVER_P_UID);
    process->priority = (uint8_t)kernel_field(kernel, &record, OBSERVER_P_PRI);
    process->nice = kernel_signed_field(kernel, &record, OBSERVER_P_NICE);
    process->wait_channel = kernel_field(kernel, &record, OBSERVER_P_WCHAN);
    process->resident_time = kernel_field(kernel, &record, OBSERVER_P_TIME);
    process->sleep_time = kernel_field(kernel, &record, OBSERVER_P_SLPTIME);
    process->minor_faults = kernel_field(kernel, &record, OBSERVER_P_MINFLT);
    process->major_faults = kernel_field(kernel, &record, OBSERVER_P_MAJFLT);
    if (process->stat != STAT_ZOMBIE) {
        const uint32_t most = REGION_PAGES / 2;
        process->text_pages = at_most(kernel_field(kernel, &record, OBSERVER_P_TSIZE), most);
        process->data_pages = at_most(kernel_field(kernel, &record, OBSERVER_P_DSIZE), most);
        process->stack_pages = at_most(kernel_field(kernel, &record, OBSERVER_P_SSIZE), most);
        process->map_pages = at_most(kernel_field(kernel, &record, OBSERVER_P_MSIZE), most);
        process->maps.address = kernel_field(kernel, &record, OBSERVER_P_MAPS);
        process->table_pages = at_most(kernel_field(kernel, &record, OBSERVER_P_SZPT), most);
        process->resident_pages = kernel_field(kernel, &record, OBSERVER_P_RSSIZE);
        process->text = kernel_text_slot(kernel, kernel_field(kernel, &record, OBSERVER_P_TEXTP));
        process->u_area_swap = kernel_field(kernel, &record, OBSERVER_P_SWADDR);
        process->swap_sectors = kernel_field(kernel, &record, OBSERVER_P_SWAP_SECTORS);
        find_table(kernel, process, kernel_field(kernel, &record, OBSERVER_P_P0BR));
    }
    kernel->layout.dialect->finish_process(kernel, &record, process);
    const uint32_t lender = kernel_field(kernel, &record, OBSERVER_P_NDX);
    process->space_pid = process->flags & OBSERVER_PROCESS_BORROWER
                             ? (uint16_t)kernel_process_field(kernel, lender, OBSERVER_P_PID)
                             : process->pid;
    process->wants_frame = process->wait_channel == kernel->layout.variables[OBSERVER_FREEMEM];
    if (process->wants_frame) {
        process->flags |= OBSERVER_PROCESS_PAGE_WAIT;
    }
    process->state = state_of(process);
    return true;
}

bool kernel_read_u_area(const Kernel *kernel, const Process *process, uint32_t offset, void *buffer,
                        uint32_t length)
{
    if (process->has_table && walk_read(&kernel->machine->memory, &process->map,
                                        process->u_area + offset, buffer, length) == length) {
        return true;
    }
    memset(buffer, 0, length);
    return false;
}

void decode_chunks(uint32_t chunks[DMAP_LIMIT], const uint8_t *bytes, uint32_t size)
{
    for (uint32_t i = 0; i < DMAP_LIMIT && (i + 1) * SIZE_LONG <= size; i++) {
        chunks[i] = load_little(bytes + i * SIZE_LONG, SIZE_LONG);
    }
}

static bool read_dmap(const Kernel *kernel, const Process *process, ObserverFieldName name,
                      uint32_t chunks[DMAP_LIMIT])
{
    uint8_t bytes[DMAP_LIMIT * SIZE_LONG];
    const ObserverField field = kernel->layout.fields[name];
    const uint32_t size = at_most(field.size, sizeof bytes);
    const bool found = kernel_read_u_area(kernel, process, field.offset, bytes, size);
    decode_chunks(chunks, bytes, size);
    return found;
}

void kernel_read_dmaps(Kernel *kernel, Process *process)
{
    SavedUArea *memo = &kernel->memos[process->slot];
    if (read_dmap(kernel, process, OBSERVER_U_DMAP, process->data_chunks) &&
        read_dmap(kernel, process, OBSERVER_U_SMAP, process->stack_chunks)) {
        memo->pid = process->pid;
        memo->data_pages = process->data_pages;
        memcpy(memo->name, process->name, sizeof memo->name);
        memcpy(memo->data_chunks, process->data_chunks, sizeof memo->data_chunks);
        memcpy(memo->stack_chunks, process->stack_chunks, sizeof memo->stack_chunks);
    } else if (memo->pid == process->pid && process->state == PROCESS_SWAPPED &&
               memo->data_pages <= process->data_pages) {
        memcpy(process->data_chunks, memo->data_chunks, sizeof memo->data_chunks);
        memcpy(process->stack_chunks, memo->stack_chunks, sizeof memo->stack_chunks);
    }
}

bool kernel_read_text(Kernel *kernel, uint32_t slot, Text *text)
{
    *text = (Text){.slot = slot, .first_user = NO_INDEX};
    if (slot >= kernel->tables.text_slots) {
        return false;
    }
    Record record;
    kernel_read_record(kernel, OBSERVER_STRUCT_TEXT, kernel->tables.text, slot, &record);
    const ObserverField chunks = kernel->layout.fields[OBSERVER_X_DADDR];
    text->address = kernel->tables.text + slot * kernel->layout.sizes[OBSERVER_STRUCT_TEXT];
    text->users = kernel_field(kernel, &record, OBSERVER_X_COUNT);
    text->used = text->users != 0;
    text->loaded_users = kernel_field(kernel, &record, OBSERVER_X_CCOUNT);
    text->first_user = kernel_process_slot(kernel, kernel_field(kernel, &record, OBSERVER_X_CADDR));
    text->pages = at_most(kernel_field(kernel, &record, OBSERVER_X_SIZE), REGION_PAGES);
    text->resident_pages = kernel_field(kernel, &record, OBSERVER_X_RSSIZE);
    text->table_swap = kernel_field(kernel, &record, OBSERVER_X_PTDADDR);
    text->device = kernel_field(kernel, &record, OBSERVER_X_DEVICE);
    text->inode = kernel_field(kernel, &record, OBSERVER_X_INODE);
    decode_chunks(text->chunks, record.bytes + chunks.offset, chunks.size);
    kernel->layout.dialect->finish_text(kernel, &record, text);
    return text->used;
}

uint32_t kernel_cluster_number(const Kernel *kernel, uint32_t index)
{
    const Tables *tables = &kernel->tables;
    return is_within(index, tables->end_paged - tables->first_paged)
               ? tables->first_paged + index - 1
               : NO_INDEX;
}

void kernel_read_cluster(const Kernel *kernel, uint32_t number, Cluster *cluster)
{
    const Tables *tables = &kernel->tables;
    *cluster = (Cluster){.owner = NO_INDEX, .free_rank = NO_INDEX, .user = NO_INDEX};
    if (number < tables->first_paged || number >= tables->end_paged) {
        cluster->use = number < tables->first_paged ? USE_KERNEL : USE_MESSAGES;
        return;
    }
    Record record;
    kernel_read_record(kernel, OBSERVER_STRUCT_CMAP, tables->cmap, number - tables->first_paged + 1,
                       &record);
    cluster->next = kernel_field(kernel, &record, OBSERVER_C_NEXT);
    cluster->previous = kernel_field(kernel, &record, OBSERVER_C_PREV);
    cluster->hash_link = kernel_field(kernel, &record, OBSERVER_C_HLINK);
    kernel->layout.dialect->finish_cluster(kernel, &record, cluster);
    if (cluster->flags & OBSERVER_CLUSTER_GONE) {
        cluster->owner = NO_INDEX;
        cluster->use = cluster->block != 0 ? USE_TEXT : USE_NONE;
    }
    const uint32_t slots = cluster->use == USE_TEXT     ? tables->text_slots
                           : cluster->use == USE_MAPPED ? tables->object_slots
                                                        : tables->process_slots;
    if (cluster->owner >= slots) {
        cluster->owner = NO_INDEX;
    }
}
