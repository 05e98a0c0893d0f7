/* Berkeley's kernels, untouched. Their symbols say where things are. */
#include "emu/observe/berkeley.h"

#include <stdio.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/observe/table_lists.h"

_Static_assert(LANDMARK_COUNT <= sizeof((Layout *)NULL)->landmarks / sizeof(uint32_t), "too many");

enum {
    BSD_LOADED = 0x1,
    BSD_SYSTEM = 0x2,
    BSD_SWAPPING = 0x4,
    BSD_PAGE_WAIT = 0x80,
    BSD_KEEP = 0x100,
    BSD_EXITING = 0x400,
    BSD_BORROWER = 0x1000,
    BSD_LENDER = 0x4000,
    BSD_PZERO = 25, /* a sleep at this priority or below cannot be interrupted */

    HAND_SPREAD = 2048, /* clusters */
    DEEPEST_LOAN = 8,   /* of an address space, from one child of vfork to the next */
    COMMAND_SIZE = 16,
    I_DEV = 12,
    I_NUMBER = 20,
    SW_FREED = 4,
    METER_SOFT = 4, /* the member of struct vmmeter that 4.2BSD lacks */
};

enum { PID_SWAPPER, PID_INIT, PID_PAGEDAEMON };

static const struct {
    const char *symbol;
    ObserverVariable variable;
    bool in_place;
} variables[] = {
    /* The swap devices are counted last of all, just before the root is mounted. */
    {"nswdev", OBSERVER_READY, false},    {"firstfree", OBSERVER_FIRSTFREE, false},
    {"maxfree", OBSERVER_MAXFREE, false}, {"freemem", OBSERVER_FREEMEM, false},
    {"avefree", OBSERVER_AVEFREE, false}, {"avefree30", OBSERVER_AVEFREE30, false},
    {"deficit", OBSERVER_DEFICIT, false}, {"desscan", OBSERVER_DESSCAN, false},
    {"cmap", OBSERVER_CMAP, false},       {"cmhash", OBSERVER_CMHASH, true},
    {"proc", OBSERVER_PROC, false},       {"nproc", OBSERVER_NPROC, false},
    {"text", OBSERVER_TEXT, false},       {"ntext", OBSERVER_NTEXT, false},
    {"usrpt", OBSERVER_USRPT, true},      {"kernelmap", OBSERVER_KERNELMAP, false},
    {"swapmap", OBSERVER_SWAPMAP, false}, {"swdevt", OBSERVER_SWDEVT, true},
    {"nswdev", OBSERVER_NSWDEV, false},   {"dmmin", OBSERVER_DMMIN, false},
    {"dmmax", OBSERVER_DMMAX, false},     {"dmtext", OBSERVER_DMTEXT, false},
};

/* Members of struct vmmeter, by their place in it. */
static const struct {
    uint32_t index;
    const char *name;
    const char *meaning;
} meters[] = {
    {29, "swpin", "swap ins"},
    {30, "swpout", "swap outs"},
    {6, "pswpin", "pages swapped in"},
    {7, "pswpout", "pages swapped out"},
    {23, "faults", "total address trans. faults taken"},
    {8, "pgin", "page ins"},
    {9, "pgout", "page outs"},
    {10, "pgpgin", "pages paged in"},
    {11, "pgpgout", "pages paged out"},
    {26, "seqfree", "sequential process pages freed"},
    {13, "pgrec", "total reclaims"},
    {28, "fastpgrec", "reclaims made in assembler"},
    {22, "pgfrec", "reclaims from free list"},
    {12, "intrans", "intransit blocking page faults"},
    {17, "zfod", "zero fill pages filled"},
    {20, "nzfod", "zero fill pages created"},
    {16, "exfod", "executable fill pages filled"},
    {19, "nexfod", "executable fill pages created"},
    {14, "xsfrec", "swap text pages found in free list"},
    {15, "xifrec", "inode text pages found in free list"},
    {24, "scan", "clusters examined by the clock daemon"},
    {25, "rev", "revolutions of the clock hand"},
    {27, "dfree", "pages freed by the clock daemon"},
    {0, "swtch", "cpu context switches"},
    {3, "intr", "device interrupts"},
    {1, "trap", "traps"},
    {2, "syscall", "system calls"},
};

static const struct {
    const char *name;
    const char *meaning;
} tunables[] = {
    {"lotsfree", "free pages below which the clock runs"},
    {"desfree", "free pages that the system tries to keep"},
    {"minfree", "free pages below which swapping may begin"},
    {"slowscan", "clusters scanned in a second at lotsfree"},
    {"fastscan", "clusters scanned in a second with no memory free"},
    {"maxpgio", "transfers in a second that count as heavy paging"},
    {"maxslp", "seconds of sleep that invite a swap-out"},
    {"saferss", "resident pages that the clock leaves to a process"},
};

/* Structures */

/* The slot of the process that has this one's address space now: itself, or a child of vfork. */
static uint32_t holder_of_space(const Kernel *kernel, uint32_t slot)
{
    for (uint32_t depth = 0;
         depth < DEEPEST_LOAN && (kernel_process_field(kernel, slot, OBSERVER_P_FLAG) & BSD_LENDER);
         depth++) {
        slot = kernel_process_slot(kernel, kernel_process_field(kernel, slot, OBSERVER_P_XLINK));
    }
    return slot;
}

/* cmap counts a data page from the end of the text, and a stack page down from the u area. */
static void place_in_process(const Kernel *kernel, Cluster *cluster)
{
    cluster->owner = holder_of_space(kernel, cluster->owner);
    if (cluster->use == USE_DATA) {
        cluster->address += kernel_process_field(kernel, cluster->owner, OBSERVER_P_TSIZE)
                            << PAGE_SHIFT;
    } else {
        cluster->address =
            (kernel->layout.u_area - PAGE_SIZE - cluster->address) & ~(CLUSTER_BYTES - 1);
    }
}

static void finish_cluster(const Kernel *kernel, const Record *record, Cluster *cluster)
{
    static const Use uses[] = {USE_SYSTEM, USE_TEXT, USE_DATA, USE_STACK};
    static const uint8_t flags[] = {OBSERVER_CLUSTER_LOCKED, OBSERVER_CLUSTER_WANTED,
                                    OBSERVER_CLUSTER_IN_TRANSIT, OBSERVER_CLUSTER_FREE,
                                    OBSERVER_CLUSTER_GONE};
    const uint32_t state = load_little(record->bytes + C_STATE, SIZE_LONG);
    const uint32_t copy = load_little(record->bytes + C_COPY, SIZE_LONG);
    const uint32_t page = state & C_PAGE_MASK;
    for (uint32_t i = 0; i < COUNT_OF(flags); i++) {
        cluster->flags |= state >> (C_FLAGS_SHIFT + i) & 1 ? flags[i] : 0;
    }
    cluster->use = (uint8_t)uses[state >> C_TYPE_SHIFT & C_TYPE_MASK];
    cluster->block = copy & C_BLKNO_MASK;
    cluster->device = (uint8_t)(copy >> C_MDEV_SHIFT);
    cluster->owner = kernel_field(kernel, record, OBSERVER_C_NDX);
    cluster->address = page << PAGE_SHIFT;
    if (cluster->use == USE_SYSTEM) {
        /* Its lock is never released, and freeing it does not mark it as gone. */
        cluster->flags &= (uint8_t)~OBSERVER_CLUSTER_LOCKED;
        cluster->flags |= cluster->flags & OBSERVER_CLUSTER_FREE ? OBSERVER_CLUSTER_GONE : 0;
        cluster->owner = NO_INDEX;
    }
    if ((cluster->use == USE_DATA || cluster->use == USE_STACK) &&
        !(cluster->flags & OBSERVER_CLUSTER_GONE)) {
        place_in_process(kernel, cluster);
    }
}

static uint32_t whole_clusters(uint32_t pages)
{
    return (pages + 1) & ~1U;
}

/* The u area, and those pages of a just sufficient page table that hold more than text. */
static uint32_t u_area_swap_size(const Process *process)
{
    const uint32_t pages =
        process->text_pages + process->data_pages + process->stack_pages + u_area_pages(process);
    const uint32_t table = whole_clusters((pages + PTES_PER_PAGE - 1) / PTES_PER_PAGE);
    return whole_clusters(u_area_pages(process) + table - process->text_pages / PTES_PER_PAGE);
}

static void find_name(const Kernel *kernel, Process *process)
{
    const SavedUArea *memo = &kernel->memos[process->slot];
    uint8_t command[COMMAND_SIZE];
    if (kernel_read_u_area(kernel, process, kernel->layout.release->u_comm, command,
                           sizeof command)) {
        copy_name(process->name, NAME_SIZE, command, sizeof command);
    } else if (memo->pid == process->pid) {
        memcpy(process->name, memo->name, NAME_SIZE);
    }
    if (process->name[0] == '\0') {
        static const char *const first[] = {
            [PID_SWAPPER] = "swapper", [PID_INIT] = "init", [PID_PAGEDAEMON] = "pagedaemon"};
        const char *other = process->stat == STAT_ZOMBIE ? "<defunct>" : "?";
        snprintf(process->name, NAME_SIZE, "%s",
                 process->pid <= PID_PAGEDAEMON ? first[process->pid] : other);
    }
}

static uint32_t common_flags(uint32_t flags)
{
    return (flags & BSD_LOADED ? OBSERVER_PROCESS_LOADED : 0U) |
           (flags & BSD_SYSTEM ? OBSERVER_PROCESS_SYSTEM : 0U) |
           (flags & BSD_SWAPPING ? OBSERVER_PROCESS_SWAPPING : 0U) |
           (flags & BSD_PAGE_WAIT ? OBSERVER_PROCESS_PAGE_WAIT : 0U) |
           (flags & BSD_BORROWER ? OBSERVER_PROCESS_BORROWER : 0U) |
           (flags & BSD_LENDER ? OBSERVER_PROCESS_LENDER : 0U);
}

static void finish_process(Kernel *kernel, const Record *record, Process *process)
{
    (void)record;
    /* p_p0br and p_swaddr keep their old values once they have lost their meaning. */
    const bool present = process->flags & (BSD_LOADED | BSD_SWAPPING);
    process->has_table = process->has_table && present;
    process->u_area_swap = process->flags & BSD_LOADED ? 0 : process->u_area_swap;
    process->u_area_swap_sectors = process->u_area_swap != 0 ? u_area_swap_size(process) : 0;
    process->flags = common_flags(process->flags);

    uint8_t faults[2 * SIZE_LONG];
    kernel_read_u_area(kernel, process, kernel->layout.release->u_minflt, faults, sizeof faults);
    process->minor_faults = load_little(faults, SIZE_LONG);
    process->major_faults = load_little(faults + SIZE_LONG, SIZE_LONG);
    find_name(kernel, process);
}

/* A text with no users stays cached for as long as it has an inode. It goes by its users' name. */
static void finish_text(Kernel *kernel, const Record *record, Text *text)
{
    const uint32_t inode = load_little(record->bytes + kernel->layout.release->x_iptr, SIZE_LONG);
    SavedTextName *memo = &kernel->text_memos[text->slot];
    Process user;
    text->used = inode != 0;
    if (!text->used) {
        return;
    }
    text->device = system_long(kernel->machine, inode + I_DEV) & UINT16_MAX;
    text->inode = system_long(kernel->machine, inode + I_NUMBER);
    if (kernel_read_process(kernel, text->first_user, &user)) {
        memo->inode = text->inode;
        memcpy(memo->name, user.name, NAME_SIZE);
    }
    if (memo->inode == text->inode) {
        memcpy(text->name, memo->name, NAME_SIZE);
    } else {
        snprintf(text->name, NAME_SIZE, "inode %u", text->inode);
    }
}

/* The hands live in the pagedaemon's registers, but each moves one step for every scan counted. */
static void find_hands(const Kernel *kernel, Model *model)
{
    const uint32_t circle = model->end_paged - model->first_paged + 1;
    const uint32_t spread = HAND_SPREAD < circle ? HAND_SPREAD : circle - 1;
    const uint64_t scans = model_find_counter(model, "scan")->value;
    const uint32_t front = (uint32_t)((scans + spread) % circle);
    const uint32_t back = (uint32_t)(scans % circle);
    /* They pass over the head of the free list too, which stands for no memory. */
    model->front_hand = kernel_cluster_number(kernel, front != 0 ? front : 1);
    model->back_hand = kernel_cluster_number(kernel, back != 0 ? back : 1);
}

static void claim_frame(Model *model, uint32_t pte, Use use, const Process *process)
{
    const uint32_t number = (pte & PTE_FRAME_MASK) / CLUSTER_PAGES;
    if (number < model->cluster_count && model->clusters[number].use == USE_SYSTEM) {
        model->clusters[number].use = (uint8_t)use;
        model->clusters[number].owner = process->slot;
    }
}

/* cmap has one type for all of the kernel's pages: only the processes tell them apart. */
static void claim_system_clusters(Model *model, const Process *process)
{
    const Machine *machine = model->machine;
    for (uint32_t page = 0; page < process->table_pages; page += CLUSTER_PAGES) {
        const uint32_t address = process->map.p0br + page * PAGE_SIZE;
        const Walk walk =
            walk_tables(&machine->memory, &process->map, address, MODE_KERNEL, ACCESS_READ);
        claim_frame(model, walk.pte, USE_PAGE_TABLE, process);
    }
    for (uint32_t address = process->u_area; address < SYSTEM_BASE; address += CLUSTER_BYTES) {
        const uint32_t pte = system_long(machine, process_pte_place(process, address));
        claim_frame(model, pte, USE_U_AREA, process);
    }
}

static void finish_model(Kernel *kernel, Model *model)
{
    if (kernel->layout.release->is_42) {
        model->back_hand = kernel_cluster_number(
            kernel, system_long(kernel->machine, kernel->layout.landmarks[AT_HAND]));
    } else {
        find_hands(kernel, model);
    }
    for (uint32_t i = 0; i < model->process_count; i++) {
        if (model->by_pid[i]->has_table) {
            claim_system_clusters(model, model->by_pid[i]);
        }
    }
    for (uint32_t i = 0; i < model->swap_device_count; i++) {
        const uint32_t entry = kernel_variable(kernel, OBSERVER_SWDEVT) +
                               i * kernel->layout.sizes[OBSERVER_STRUCT_SWDEVT];
        if (system_long(kernel->machine, entry + SW_FREED) == 0) {
            model->swap_devices[i].sectors = 0;
        }
    }
    /* Half of the first stripe is set aside for exec's arguments. */
    const uint32_t sectors = model->swap_devices[0].sectors;
    const uint32_t half = (sectors < model->dmmax ? sectors : model->dmmax) / 2;
    if (half > CLUSTER_PAGES) {
        model_add_chunk(model, (Chunk){.run = {CLUSTER_PAGES, half - CLUSTER_PAGES},
                                       .use = USE_SYSTEM,
                                       .owner = NO_INDEX});
    }
}

/* No variable says so, but whoever reshapes a space is marked, or sleeps deeply outside pagein. */
static bool is_settled(const Kernel *kernel, const Model *model)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        const uint32_t flags = kernel_process_field(kernel, process->slot, OBSERVER_P_FLAG);
        const bool in_kernel = process->priority <= BSD_PZERO && process->stat != STAT_ZOMBIE;
        const bool resting = process->pid == PID_PAGEDAEMON || (flags & BSD_LENDER) ||
                             (process->pid == PID_SWAPPER && process->stat == STAT_SLEEP &&
                              process->wait_channel < kernel->tables.cmap &&
                              symbols_at(kernel->symbols, process->wait_channel) != NULL);
        if (process->stat == STAT_NEW ||
            (process->stat != STAT_ZOMBIE && (flags & (BSD_SWAPPING | BSD_KEEP | BSD_EXITING))) ||
            (in_kernel && !resting && !(flags & BSD_PAGE_WAIT))) {
            return false;
        }
    }
    return true;
}

static const Dialect dialect = {
    .kind = KERNEL_BERKELEY,
    .finish_cluster = finish_cluster,
    .finish_process = finish_process,
    .finish_text = finish_text,
    .finish_model = finish_model,
    .is_verified = berkeley_is_verified,
    .is_settled = is_settled,
};

static const Dialect dialect_of_42 = {
    .kind = KERNEL_BERKELEY,
    .finish_cluster = finish_cluster,
    .finish_process = finish_process,
    .finish_text = finish_text,
    .finish_model = finish_model,
    .unpack_cluster = berkeley_unpack_cluster,
    .is_verified = berkeley_is_verified,
    .is_settled = is_settled,
};

/* The layout */

static uint32_t address_of(const Symbols *symbols, const char *name)
{
    const Symbol *symbol = symbols_find(symbols, name);
    return symbol != NULL ? symbol->address : 0;
}

static void set_figure(FigureSource *source, const char *name, const char *meaning, uint32_t first,
                       uint32_t second)
{
    *source = (FigureSource){.addresses = {first, second}};
    snprintf(source->name, sizeof source->name, "%s", name);
    snprintf(source->meaning, sizeof source->meaning, "%s", meaning);
}

static void add_figures(Layout *layout, const Symbols *symbols)
{
    /* Events are counted in cnt, which is added to sum and cleared once a second. */
    const uint32_t sum = address_of(symbols, "sum");
    const uint32_t cnt = address_of(symbols, "cnt");
    const uint32_t ticks = address_of(symbols, "cp_time");
    FigureSource *next = layout->counters;
    for (size_t i = 0; i < COUNT_OF(meters); i++) {
        const uint32_t offset =
            (meters[i].index - (layout->release->is_42 && meters[i].index > METER_SOFT)) *
            SIZE_LONG;
        set_figure(next++, meters[i].name, meters[i].meaning, sum + offset, cnt + offset);
    }
    set_figure(next++, "user", "ticks in user mode", ticks, ticks + SIZE_LONG);
    set_figure(next++, "system", "ticks in the kernel", ticks + 2 * SIZE_LONG, 0);
    set_figure(next++, "idle", "ticks idle", ticks + 3 * SIZE_LONG, 0);
    layout->counter_count = (uint32_t)(next - layout->counters);
    for (size_t i = 0; i < COUNT_OF(tunables); i++) {
        set_figure(&layout->tunables[layout->tunable_count++], tunables[i].name,
                   tunables[i].meaning, address_of(symbols, tunables[i].name), 0);
    }
}

static void set_constant(Layout *layout, ObserverVariable variable, uint32_t value)
{
    layout->variables[variable] = value;
    layout->in_place[variable] = true;
}

static bool is_quasijarus(const Executable *file, const Symbols *symbols)
{
    char version[2 * NAME_SIZE];
    table_string(file, address_of(symbols, "version"), version, sizeof version);
    return strstr(version, "Quasijarus") != NULL;
}

bool berkeley_identify(Layout *layout, const Executable *file, const Symbols *symbols)
{
    const BsdRelease *release = berkeley_release(address_of(symbols, "u"));
    /* The second hand came with 4.3BSD, and with it checkpage. */
    const uint32_t checkpage = address_of(symbols, "checkpage");
    layout->fingerprint_address = checkpage != 0 ? checkpage : address_of(symbols, "pagein");
    const uint8_t *code = executable_at(file, layout->fingerprint_address, FINGERPRINT_SIZE);
    if (code == NULL || release == NULL || release->is_42 != (checkpage == 0)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        layout->variables[variables[i].variable] = address_of(symbols, variables[i].symbol);
        layout->in_place[variables[i].variable] = variables[i].in_place;
        if (layout->variables[variables[i].variable] == 0) {
            return false;
        }
    }
    layout->release = release;
    layout->u_area = address_of(symbols, "u");
    layout->has_file_ptes = release->is_42;
    layout->variables[OBSERVER_CURPROC] = layout->u_area + release->u_procp;
    set_constant(layout, OBSERVER_USRPTSIZE, release->userptmap_pages);
    set_constant(layout, OBSERVER_NCMHASH, release->text_hash_size);
    layout->map_header = release->sizes[OBSERVER_STRUCT_MAPENT];
    memcpy(layout->fingerprint, code, FINGERPRINT_SIZE);
    memcpy(layout->sizes, release->sizes, sizeof release->sizes);
    memcpy(layout->fields, release->fields, sizeof release->fields);
    add_figures(layout, symbols);
    berkeley_add_probes(layout, symbols);
    vocabulary_of_version_1(&layout->vocabulary);
    layout->vocabulary.policies[0] =
        layout->vocabulary
            .policies[release->is_42 ? OBSERVER_REPLACE_ONE_HAND : OBSERVER_REPLACE_CLOCK];
    layout->name = is_quasijarus(file, symbols) ? "Quasijarus" : release->name;
    layout->dialect = release->is_42 ? &dialect_of_42 : &dialect;
    return true;
}
