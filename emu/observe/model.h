/*
 * A guest kernel's memory system at one moment, in one form for every kernel that is understood.
 * Whatever the guest's memory holds, each index here is in range, each list ends, and each name is
 * printable ASCII. A page and a sector are 512 bytes, a cluster is two pages, and "frame" is a page
 * frame number.
 */
#ifndef EMU_OBSERVE_MODEL_H
#define EMU_OBSERVE_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/machine/machine.h"
#include "emu/observe/symbols.h"
#include "emu/observe/vocabulary.h"
#include "guestos/include/observer.h"

#define CLUSTER_BYTES 1024U
#define SYSTEM_BASE 0x80000000U
#define U_AREA_BASE (SYSTEM_BASE - U_AREA_PAGES * PAGE_SIZE)
#define NO_INDEX UINT32_MAX
#define NO_PID (-1)

enum {
    CLUSTER_PAGES = 2,
    U_AREA_PAGES = 10,
    PTES_PER_PAGE = 128,
    NAME_SIZE = 32,
    MEANING_SIZE = 64,
    DMAP_LIMIT = 38,
    PROCESS_LIMIT = 2048,
    TEXT_LIMIT = 1024,
    RUN_LIMIT = 8192,
    CHUNK_LIMIT = 16384,
    SWAP_DEVICE_LIMIT = 16,
    FIGURE_LIMIT = 96,
    SHARED_CHUNK_LIMIT = 2048,
    OBJECT_LIMIT = 4096,
    MAPPING_LIMIT = 8192,
    BITMAP_PARTS = 4,
};

typedef enum KernelKind { KERNEL_UNKNOWN, KERNEL_DESCRIBED, KERNEL_BERKELEY } KernelKind;

/* What a cluster of memory, a page of an address space or a chunk of swap is used for. */
typedef enum Use {
    USE_NONE,
    USE_TEXT,
    USE_DATA,
    USE_STACK,
    USE_MAPPED, /* a page of an Object */
    USE_PAGE_TABLE,
    USE_U_AREA,
    USE_SYSTEM, /* lent to the kernel */
    USE_KERNEL, /* the nonpaged pool */
    USE_MESSAGES,
    USE_COUNT,
} Use;

typedef struct Cluster {
    uint8_t use;   /* a Use; on the free list, that of the page that it still holds */
    uint8_t flags; /* OBSERVER_CLUSTER_ bits */
    bool mapped;   /* its owner's PTE names it; for USE_MAPPED, here and below, any PTE */
    bool valid;    /* by that PTE, like the next */
    bool dirty;
    uint8_t device;   /* c_mdev */
    uint32_t owner;   /* a slot of Model.texts, .objects or .processes, by its use; or NO_INDEX */
    uint32_t address; /* virtual, for text, data and stack; the offset in its object if mapped */
    uint32_t block;   /* if not 0, it is hashed as a copy of this sector */
    uint32_t next;    /* these three are indices of cmap, as the guest has them: unchecked */
    uint32_t previous;
    uint32_t hash_link;
    uint32_t sharers;   /* data and stack under copy-on-write: its holders besides the owner */
    uint32_t free_rank; /* its place on the free list, or NO_INDEX */

    /* For USE_MAPPED. */
    uint32_t sector;       /* its place in its file's volume, or 0 */
    uint32_t pte_count;    /* pairs of PTEs that name it */
    uint32_t user;         /* the slot of a process that has it at... */
    uint32_t user_address; /* ...this address; or NO_INDEX */
} Cluster;

/* What mappings show: a file, or anonymous memory. */
typedef struct Object {
    bool used;
    bool is_private; /* it holds the private pages of a process, or those shared by a fork */
    uint32_t slot;
    uint32_t address; /* of its structure */
    uint32_t serial;
    char name[NAME_SIZE]; /* "inode 57 of hp0a", "anonymous object 3" */
    uint32_t device;
    uint32_t inode; /* 0 if it is anonymous */
    uint32_t users; /* these four as the guest counts them */
    uint32_t writers;
    uint32_t clusters;
    uint32_t resident_pages;
    uint32_t first_user; /* the slot of a process that maps it, or NO_INDEX */
    uint32_t bitmap[BITMAP_PARTS];
    uint32_t chunks[DMAP_LIMIT];
} Object;

enum { MAY_READ_MAPPING = 1, MAY_WRITE_MAPPING = 2, MAY_EXECUTE_MAPPING = 4 };

typedef struct Mapping {
    uint32_t start; /* both on a cluster, in the process's map area, and in this order */
    uint32_t end;
    uint32_t object;     /* a slot of Model.objects, or NO_INDEX */
    uint32_t first_page; /* the object's cluster at `start` */
    uint8_t protection;  /* MAY_ bits */
    uint8_t flags;       /* OBSERVER_MAPPING_ bits */
} Mapping;

typedef struct MapSpace {
    uint32_t address; /* of the guest's structure; 0 if the process has no mappings */
    uint32_t top;
    uint32_t own; /* these two are slots of Model.objects, or NO_INDEX */
    uint32_t inherited;
    uint32_t loaded;         /* pairs of PTEs that name a frame, as the guest counts them */
    const Mapping *mappings; /* in order of address */
    uint32_t count;
    bool is_damaged; /* it lists others, which make no sense */
} MapSpace;

typedef enum ProcessState {
    PROCESS_UNUSED,
    PROCESS_RUNNING,
    PROCESS_RUNNABLE,
    PROCESS_PAGE_WAIT,
    PROCESS_ASLEEP,
    PROCESS_SWAPPED,
    PROCESS_STOPPED,
    PROCESS_NEW,
    PROCESS_ZOMBIE,
    PROCESS_STATE_COUNT,
} ProcessState;

typedef struct Process {
    uint32_t slot;
    uint32_t address; /* of its proc structure */
    ProcessState state;
    uint32_t stat;  /* p_stat */
    uint32_t flags; /* OBSERVER_PROCESS_ bits */
    int32_t pid;
    int32_t parent_pid;
    int32_t space_pid; /* whose address space it has: its own, or under vfork the lender's */
    uint32_t uid;
    char name[NAME_SIZE];
    int32_t priority;
    int32_t nice;
    uint32_t wait_channel;
    bool wants_frame;       /* it sleeps until memory is free */
    uint32_t resident_time; /* seconds since it was swapped in or out */
    uint32_t sleep_time;
    uint32_t minor_faults;
    uint32_t major_faults;

    uint32_t text_pages;
    uint32_t data_pages;
    uint32_t stack_pages;
    uint32_t u_area;    /* its address, where the stack ends: U_AREA_BASE, except in 4.2BSD */
    uint32_t map_pages; /* from the top of the stack down to the lowest mapping, or 0 */
    MapSpace maps;
    uint32_t table_pages;
    uint32_t resident_pages; /* of data and stack */
    uint32_t text;           /* a slot of Model.texts, or NO_INDEX */
    bool has_table;          /* it is in memory and makes sense, so that `map` can be walked */
    uint32_t table_index;    /* its first entry of Userptmap, counted from 0 */
    MapRegisters map;

    uint32_t u_area_swap; /* the run of swap kept for its u area and page table, or 0 */
    uint32_t u_area_swap_sectors;
    uint32_t swap_sectors; /* all that its dmaps hold */
    /* The dmaps leave memory with the u area; these are then as last seen, or empty. */
    uint32_t data_chunks[DMAP_LIMIT];
    uint32_t stack_chunks[DMAP_LIMIT];
} Process;

typedef struct Text {
    bool used;
    uint32_t slot;
    uint32_t address; /* of its text structure */
    char name[NAME_SIZE];
    uint32_t device;
    uint32_t inode;
    uint32_t users;
    uint32_t loaded_users;
    uint32_t first_user; /* the slot of a loaded one, or NO_INDEX */
    uint32_t pages;
    uint32_t resident_pages;
    uint32_t table_swap; /* the run of swap kept for its PTEs, or 0 */
    uint32_t chunks[DMAP_LIMIT];
} Text;

typedef struct Run {
    uint32_t start;
    uint32_t size;
} Run;

/* The free runs of a resource map, in its order. */
typedef struct ResourceMap {
    Run holes[RUN_LIMIT];
    uint32_t count;
    uint64_t free;
    uint32_t largest;
} ResourceMap;

/* An allocated run of swap. */
typedef struct Chunk {
    Run run;
    Use use; /* USE_PAGE_TABLE for a text's PTEs, USE_SYSTEM for exec's arguments or a shared one */
    uint32_t owner;      /* as in a Cluster; a text's PTEs are the text's */
    uint32_t index;      /* in its dmap */
    uint32_t first_page; /* of its segment */
} Chunk;

/* One that copy-on-write has taken from a dmap, and that PTEs name directly. */
typedef struct SharedChunk {
    Run run;
    uint32_t references;
} SharedChunk;

typedef struct SwapDevice {
    char name[NAME_SIZE]; /* "hp0b" */
    uint32_t sectors;     /* 0 if it is not in use */
} SwapDevice;

/* A counter or a tunable. */
typedef struct Figure {
    char name[NAME_SIZE];
    char meaning[MEANING_SIZE];
    uint32_t value;
} Figure;

typedef struct Model {
    const Machine *machine;
    uint64_t rate; /* cycles in a second */
    uint64_t cycle;
    /* For an unknown kernel `absence` says why, `clusters` is blank, and all else is zero. */
    KernelKind kind;
    const char *absence;
    const char *kernel_name; /* "4.3BSD" */
    const Symbols *symbols;  /* the kernel's, or NULL */

    Cluster *clusters; /* all of memory, by frame / 2 */
    uint32_t cluster_count;
    uint32_t first_paged; /* the cluster of cmap[1] */
    uint32_t end_paged;
    uint32_t *free_list; /* clusters, the next to be taken first */
    uint32_t free_count;
    uint32_t front_hand; /* clusters, or NO_INDEX */
    uint32_t back_hand;
    const PolicyWords *policy; /* of replacement; never NULL */
    uint32_t page_notes;       /* the address of its notes on the entries of cmap, or 0 */
    bool has_file_ptes;        /* as 4.2BSD does: see standard_pte() */
    bool lazy_swap;            /* a dmap may have gaps */

    uint32_t freemem; /* pages, like the next six */
    uint32_t avefree;
    uint32_t avefree30;
    uint32_t deficit;
    uint32_t lotsfree;
    uint32_t desfree;
    uint32_t minfree;
    uint32_t desscan;

    Process processes[PROCESS_LIMIT]; /* by slot */
    uint32_t process_slots;
    const Process *by_pid[PROCESS_LIMIT]; /* those in use */
    uint32_t process_count;
    const Process *current; /* whose context is loaded, or NULL */
    Text texts[TEXT_LIMIT];
    uint32_t text_slots;
    Object objects[OBJECT_LIMIT];
    uint32_t object_slots;
    Mapping mappings[MAPPING_LIMIT]; /* of all processes */
    uint32_t mapping_count;
    const Cluster **object_pages; /* those of USE_MAPPED, by object and offset */
    uint32_t object_page_count;
    uint32_t object_size; /* of the guest's structure, which its bitmap follows */

    uint32_t usrpt; /* where Userptmap's pages start in S0 */
    uint32_t usrpt_pages;
    ResourceMap kernel_map; /* entries of Userptmap, counted from 0 */
    ResourceMap swap_map;
    SwapDevice swap_devices[SWAP_DEVICE_LIMIT];
    uint32_t swap_device_count;
    uint32_t dmmin;
    uint32_t dmmax;
    uint32_t dmtext;
    Chunk chunks[CHUNK_LIMIT]; /* by swap address */
    uint32_t chunk_count;
    SharedChunk shared_chunks[SHARED_CHUNK_LIMIT]; /* these are among `chunks` too */
    uint32_t shared_chunk_count;

    Figure counters[FIGURE_LIMIT];
    uint32_t counter_count;
    Figure tunables[FIGURE_LIMIT];
    uint32_t tunable_count;
} Model;

typedef enum PageState {
    PAGE_UNMAPPED,
    PAGE_RESIDENT,
    PAGE_RECLAIMABLE,
    PAGE_ON_FREE_LIST,
    PAGE_IN_TRANSIT,
    PAGE_ZERO_FILL,
    PAGE_TEXT_FILL,
    PAGE_ON_SWAP,
    PAGE_IN_FILE,     /* of a mapped file */
    PAGE_SWAPPED_OUT, /* with its whole process, page table and all */
    PAGE_INVALID,     /* for a reason that only its kernel knows */
    PAGE_STATE_COUNT,
} PageState;

typedef struct Page {
    PageState state;
    Use use;
    uint32_t pte;
    uint32_t frame;        /* NO_INDEX if it has none */
    uint32_t sector;       /* of the file system, for PAGE_TEXT_FILL */
    uint32_t swap_address; /* the place kept for it, or 0 if that is not known */
    bool dirty;
    bool shared;         /* text that several processes use */
    bool on_shared_swap; /* PAGE_ON_SWAP, and `swap_address` is in a SharedChunk */

    /* For USE_MAPPED. A page in memory that this process's PTE does not name is reclaimable. */
    const Mapping *mapping;
    const Object *object; /* the one that the mapping shows here; NULL if the guest is damaged */
    uint32_t offset;      /* in it */
} Page;

/* A fill-on-demand PTE of 4.2BSD names one of 22 files, and so has a shorter block. This gives any
 * PTE in the later format. */
uint32_t standard_pte(bool has_file_ptes, uint32_t pte);

/* Whether a cluster of this use can be paged out. */
static inline bool is_pageable(Use use)
{
    return use >= USE_TEXT && use <= USE_MAPPED;
}

static inline uint32_t u_area_pages(const Process *process)
{
    return (SYSTEM_BASE - process->u_area) / PAGE_SIZE;
}

/* Whether its page table is being made, or written to swap or read back, and so means little. */
static inline bool table_is_in_flux(const Process *process)
{
    return process->has_table &&
           (process->state == PROCESS_NEW || (process->flags & OBSERVER_PROCESS_SWAPPING) ||
            !(process->flags & OBSERVER_PROCESS_LOADED));
}

/* NULL if there is none. */
const Process *model_find_process(const Model *model, int32_t pid);
const Figure *figure_named(const Figure figures[], uint32_t count, const char *name);
const Figure *model_find_counter(const Model *model, const char *name);
const Chunk *model_chunk_at(const Model *model, uint32_t swap_address);

/* The process that owns a cluster or a chunk, or for text and objects one that uses it; NULL if
 * none does. */
const Process *model_cluster_process(const Model *model, const Cluster *cluster);
const Process *model_chunk_process(const Model *model, const Chunk *chunk);

/* What holds `address` in a process: with NULL, under the processor's own map registers. In a known
 * kernel's P0 and P1 this describes the whole cluster. */
Page model_page(const Model *model, const Process *process, uint32_t address);

/* The mapping that holds an address, or NULL. */
const Mapping *process_mapping_at(const Process *process, uint32_t address);

/* The pages of all its mappings. */
uint32_t process_mapped_pages(const Process *process);

/* Whether it has a mapping of the object in this slot, or keeps private pages there. */
bool process_uses_object(const Process *process, uint32_t slot);

/* The virtual address of the cluster whose place on swap is `swap_address`, within `chunk`, which
 * holds text, data or stack of `process`. It may lie past the segment's end. */
uint32_t model_chunk_address(const Model *model, const Chunk *chunk, const Process *process,
                             uint32_t swap_address);

/* Swap addresses are interleaved over the devices, in stripes of dmmax sectors. */
typedef struct SwapPlace {
    uint32_t device; /* an index of Model.swap_devices */
    uint32_t sector;
} SwapPlace;

SwapPlace model_swap_place(const Model *model, uint32_t swap_address);
uint32_t model_swap_address(const Model *model, SwapPlace place);

/* The disk behind one of 4.3BSD's device numbers. */
typedef struct DiskPlace {
    char unit[8]; /* "hp0"; empty for a driver that this machine lacks */
    char partition;
} DiskPlace;

DiskPlace model_disk_place(uint32_t device);

const char *use_name(Use use);
const char *process_state_name(ProcessState state);
const char *page_state_name(PageState state);

#endif
