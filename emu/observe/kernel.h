/*
 * Reads single structures of the guest's kernel. What differs between kernels is in a Dialect; what
 * they share is described by a Layout. Every read is bounded, and one that fails yields zeros.
 */
#ifndef EMU_OBSERVE_KERNEL_H
#define EMU_OBSERVE_KERNEL_H

#include "emu/observe/executable.h"
#include "emu/observe/model.h"
#include "emu/observe/symbols.h"

enum { RECORD_LIMIT = 1024, PROBE_LIMIT = 256, FINGERPRINT_SIZE = 32, USRPT_LIMIT = 32768 };

/* p_stat, in both kernels. */
enum {
    STAT_UNUSED = 0,
    STAT_SLEEP = 1,
    STAT_RUN = 3,
    STAT_NEW = 4,
    STAT_ZOMBIE = 5,
    STAT_STOP = 6
};

typedef struct Kernel Kernel;
typedef struct EventSource EventSource;

/* A copy of one structure. */
typedef struct Record {
    uint8_t bytes[RECORD_LIMIT];
} Record;

/* A counter or tunable: the sum of the longwords at these addresses, of which the second may be 0.
 */
typedef struct FigureSource {
    char name[NAME_SIZE];
    char meaning[MEANING_SIZE];
    uint32_t addresses[2];
} FigureSource;

/* Either a function that knows the code at `pc`, or what the observer's table says of it. */
typedef struct Probe {
    uint32_t pc;
    void (*on_entry)(EventSource *source);
    uint32_t event;
    uint8_t registers[OBSERVER_PROBE_ARGUMENTS];
    const char *source; /* where it is in the kernel's source; may be NULL */
} Probe;

typedef struct Dialect {
    KernelKind kind;
    /* These complete what the layout's fields have given. */
    void (*finish_cluster)(const Kernel *kernel, const Record *record, Cluster *cluster);
    void (*finish_process)(Kernel *kernel, const Record *record, Process *process);
    void (*finish_text)(Kernel *kernel, const Record *record, Text *text);
    void (*finish_model)(Kernel *kernel, Model *model);
    /* These two may be NULL. The first turns an entry of cmap into the form that the fields give.
     * The second is asked, until it says yes, whether memory bears the layout out. */
    void (*unpack_cluster)(Record *record);
    bool (*is_verified)(Kernel *kernel);
    /* Whether no address space is half made or half moved. */
    bool (*is_settled)(const Kernel *kernel, const Model *model);
} Dialect;

/* In the terms of the observer's table. An address or a field's size is 0 where a kernel lacks it.
 */
typedef struct Layout {
    const Dialect *dialect; /* NULL if the kernel is not understood */
    const char *absence;    /* and then why */
    const char *name;       /* "4.3BSD" */
    uint32_t variables[OBSERVER_VARIABLE_COUNT];
    bool in_place[OBSERVER_VARIABLE_COUNT]; /* it is the array itself, not a pointer to that */
    uint32_t sizes[OBSERVER_STRUCTURE_COUNT];
    ObserverField fields[OBSERVER_FIELD_COUNT];
    uint32_t shared_chunks;            /* the address of their ObserverList, or 0 */
    uint32_t map_header;               /* the bytes before a resource map's first run */
    uint32_t first_kernel_map_address; /* that of the entry which maps usrpt */
    FigureSource counters[FIGURE_LIMIT];
    uint32_t counter_count;
    FigureSource tunables[FIGURE_LIMIT];
    uint32_t tunable_count;
    Probe probes[PROBE_LIMIT];
    uint32_t probe_count;

    Vocabulary vocabulary;
    uint32_t page_notes; /* these four as in the table */
    uint32_t decision;
    ObserverField objection;
    ObserverField score;
    /* Constant bytes by which to tell that this kernel is the one in memory. */
    uint32_t fingerprint_address;
    uint8_t fingerprint[FINGERPRINT_SIZE];
    uint32_t u_area;                  /* its address */
    bool has_file_ptes;               /* see standard_pte() */
    const struct BsdRelease *release; /* Berkeley's dialect's own, like the next */
    uint32_t landmarks[40];           /* addresses that only the dialect knows the use of */
} Layout;

/* Where the kernel's arrays are now. */
typedef struct Tables {
    uint32_t cmap;
    uint32_t first_paged; /* clusters */
    uint32_t end_paged;
    uint32_t proc;
    uint32_t process_slots;
    uint32_t text;
    uint32_t text_slots;
    uint32_t objects;
    uint32_t object_slots;
    uint32_t usrpt;
    uint32_t usrpt_pages;
    uint32_t dmmin;
    uint32_t dmmax;
    uint32_t dmtext;
    bool stacks_rise; /* see stack_rises_on_swap() */
} Tables;

/* What was last seen of a process's u area, for when that is on swap. */
typedef struct SavedUArea {
    int32_t pid;
    char name[NAME_SIZE];
    uint32_t data_pages;
    uint32_t data_chunks[DMAP_LIMIT];
    uint32_t stack_chunks[DMAP_LIMIT];
} SavedUArea;

typedef struct SavedTextName {
    uint32_t inode;
    char name[NAME_SIZE];
} SavedTextName;

struct Kernel {
    const Machine *machine;
    Symbols *symbols;
    Layout layout;
    bool is_verified;
    Tables tables;
    SavedUArea memos[PROCESS_LIMIT];
    SavedTextName text_memos[TEXT_LIMIT];
};

/* Learns the layout from the kernel's a.out file, which may be NULL. */
void kernel_identify(Kernel *kernel, const uint8_t *bytes, size_t size);

/* Each fills the layout and returns true if the file is of its kind. */
bool described_identify(Layout *layout, const Executable *file);
bool berkeley_identify(Layout *layout, const Executable *file, const Symbols *symbols);

/* Reports the event of a probe from the observer's table. */
void described_fire(EventSource *source, const Probe *probe);

/* Finds the tables. Returns NULL if they can be read, as all that follows requires; else why not.
 */
const char *kernel_open(Kernel *kernel);

/* Reads S0 with no side effect. False, with zeros, if any byte is out of reach. */
bool system_read(const Machine *machine, uint32_t address, void *buffer, uint32_t length);
uint32_t system_long(const Machine *machine, uint32_t address);

/* Copies a string of the guest's, of at most `limit` bytes, as printable ASCII. */
void copy_name(char *name, size_t size, const uint8_t *bytes, size_t limit);

uint32_t kernel_variable(const Kernel *kernel, ObserverVariable variable);
uint32_t kernel_figure(const Kernel *kernel, const FigureSource *source);
void kernel_read_record(const Kernel *kernel, ObserverStructure structure, uint32_t array,
                        uint32_t index, Record *record);
uint32_t kernel_field(const Kernel *kernel, const Record *record, ObserverFieldName name);
int32_t kernel_signed_field(const Kernel *kernel, const Record *record, ObserverFieldName name);

/* One field of a process, without the cost of the rest. */
uint32_t kernel_process_field(const Kernel *kernel, uint32_t slot, ObserverFieldName name);

/* The slot of the entry at `address`, or NO_INDEX. */
uint32_t kernel_process_slot(const Kernel *kernel, uint32_t address);
uint32_t kernel_text_slot(const Kernel *kernel, uint32_t address);
uint32_t kernel_current_slot(const Kernel *kernel);

/* These return false, and a blank, for a slot that is unused or out of range. A process is read
 * without its dmaps, and is never PROCESS_RUNNING. */
bool kernel_read_process(Kernel *kernel, uint32_t slot, Process *process);
bool kernel_read_text(Kernel *kernel, uint32_t slot, Text *text);
void kernel_read_dmaps(Kernel *kernel, Process *process);

/* False, with zeros, unless the process is in memory. */
bool kernel_read_u_area(const Kernel *kernel, const Process *process, uint32_t offset, void *buffer,
                        uint32_t length);

/* What cmap says of the cluster with this number. */
void kernel_read_cluster(const Kernel *kernel, uint32_t number, Cluster *cluster);

/* The cluster that an index of cmap stands for, or NO_INDEX. */
uint32_t kernel_cluster_number(const Kernel *kernel, uint32_t index);

/* Where in S0 the PTE for `address` of a process with a table is; 0 if it has no such page. */
uint32_t process_pte_place(const Process *process, uint32_t address);

/* The segment that holds `address`, or USE_NONE. All of the map area, holes too, is USE_MAPPED. */
Use process_segment(const Process *process, uint32_t address);

/* A stack's chunks count from its top. Within one, Berkeley's kernel has the pages in the order of
 * their addresses, and the other goes on counting down. */
static inline bool stack_rises_on_swap(KernelKind kind)
{
    return kind == KERNEL_BERKELEY;
}

/* The sectors in chunk `index` of a dmap. */
uint32_t dmap_chunk_size(const Tables *tables, uint32_t index);

/* The place on swap of the cluster at `address`, or 0. `text` may be NULL. */
uint32_t process_swap_address(const Tables *tables, const Process *process, const Text *text,
                              uint32_t address);

/* The same for a page, counted from 0, of any dmap. */
uint32_t dmap_locate(const Tables *tables, const uint32_t chunks[DMAP_LIMIT], uint32_t page);

/* Reads an array of swap addresses, of `size` bytes. */
void decode_chunks(uint32_t chunks[DMAP_LIMIT], const uint8_t *bytes, uint32_t size);

/* Fills the model from the guest as it is now. */
Model *model_create(const Machine *machine);
void model_destroy(Model *model);
void model_read(Model *model, Kernel *kernel);

/* For dialects: keeps Model.chunks within its limit. */
void model_add_chunk(Model *model, Chunk chunk);

#endif
