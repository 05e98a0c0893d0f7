/*
 * The observer's table: the kernel's description of itself, for tools outside the machine.
 *
 * An ObserverTable lies at physical address OBSERVER_TABLE_ADDRESS, in the kernel's text, and never
 * changes. Numbers are little-endian. Addresses are virtual; those in the table, and those of
 * cmap, proc, text and the maps, are 0x80000000 plus the physical address. Only page tables
 * (p_p0br) need the system page table. Strings end in a NUL.
 *
 * Units: a page and a sector are 512 bytes, a cluster is two pages. "Frame" is a page frame number;
 * that of a cluster is even. cmap[0] heads the free list, and cmap[i] describes the cluster at
 * frame firstfree + 2 * (i - 1). Below firstfree is the nonpaged pool, and from maxfree up the
 * message buffer.
 *
 * A user's page is in one of these states, which both PTEs of its cluster show:
 *   valid                           resident
 *   invalid, fill-on-demand         zero-fill, or fill from the sector of the text's device
 *   invalid, frame not 0            reclaimable; cmap says if it is free or in transit
 *   invalid, frame 0                on swap, where its dmap or its text's x_daddr says
 *   invalid, zero-fill, block not 0  at that swap address, in a chunk that fork=cow has shared
 * The cluster is dirty if either PTE has the modify bit.
 *
 * A mapped page belongs to an object, and a PTE for it either names its frame or is blank.
 *
 * A page table has p_szpt pages. It starts with the PTEs of text and data and ends with those of
 * mappings, the stack and the 10 of the u area. Userptmap[i] maps the page at usrpt + 512 * i.
 *
 * A later version only adds members to the end of ObserverTable. Version 2 has the kernel describe
 * its own policies and reasons in words, so that a tool need know none of them by number.
 */
#ifndef GUEST_OBSERVER_H
#define GUEST_OBSERVER_H

#include <stddef.h>
#include <stdint.h>

#define OBSERVER_TABLE_ADDRESS 0x200U
#define OBSERVER_MAGIC 0x5653424FU /* "OBSV" */
#define OBSERVER_VERSION 2U

/* Each is the address of a 32-bit variable. Where that is a pointer, the comment says to what. */
typedef enum ObserverVariable {
    OBSERVER_READY, /* not 0 once all of the others mean something */
    /*
     * How many processes are in the middle of making, moving, resizing or destroying an address
     * space. The structures agree whenever this is 0 and the processor is in user mode or at
     * OBSERVER_EVENT_IDLE.
     */
    OBSERVER_RESHAPING,
    OBSERVER_PHYSMEM,   /* pages */
    OBSERVER_FIRSTFREE, /* a frame */
    OBSERVER_MAXFREE,
    OBSERVER_FREEMEM, /* pages */
    OBSERVER_AVEFREE, /* its means over 5 and 30 seconds */
    OBSERVER_AVEFREE30,
    OBSERVER_DEFICIT,    /* pages promised to processes just swapped in */
    OBSERVER_DESSCAN,    /* clusters to scan in this quarter of a second */
    OBSERVER_LOAD,       /* the mean length of the run queue over a minute, times 256 */
    OBSERVER_FRONT_HAND, /* an index of cmap, or 0 if the policy has no such hand */
    OBSERVER_BACK_HAND,
    OBSERVER_CMAP,   /* -> the array */
    OBSERVER_NCMAP,  /* its entries, the head included */
    OBSERVER_CMHASH, /* -> 16-bit indices of cmap, chained by c_hlink; 0 ends a chain */
    OBSERVER_NCMHASH,
    OBSERVER_HASH_DEVICES, /* -> 16-bit device numbers by c_mdev; c_mdev 0 means swap */
    OBSERVER_PROC,         /* -> the array */
    OBSERVER_NPROC,
    OBSERVER_CURPROC, /* -> an entry of it; while idle, the last that ran */
    OBSERVER_TEXT,    /* -> the array */
    OBSERVER_NTEXT,
    OBSERVER_USRPT,     /* -> the first page of the page tables' space */
    OBSERVER_USERPTMAP, /* -> the system PTEs that map it */
    OBSERVER_USRPTSIZE, /* how many */
    /*
     * Both -> the free runs of a resource map, in order, ending with one of size 0. Address a of
     * kernelmap is Userptmap[a - 1]. swapmap has swap addresses, in sectors; 0 and 1 are not used.
     */
    OBSERVER_KERNELMAP,
    OBSERVER_SWAPMAP,
    /*
     * -> the swap devices; one with no sectors is not in use. Swap address a is in stripe
     * s = a / dmmax, on device s % nswdev, at sector s / nswdev * dmmax + a % dmmax.
     */
    OBSERVER_SWDEVT,
    OBSERVER_NSWDEV,
    OBSERVER_DMMIN, /* chunk i of a dmap has min(dmmin << i, dmmax) sectors */
    OBSERVER_DMMAX,
    OBSERVER_DMTEXT,  /* every chunk of a text has this many, but the last has only the rest */
    OBSERVER_TICKS,   /* since boot, 100 to a second */
    OBSERVER_OBJECTS, /* -> an array of addresses of objects, 0 where unused */
    OBSERVER_NOBJECT,
    OBSERVER_OBJECT_HASH, /* like OBSERVER_CMHASH, for all mapped pages that have a frame */
    OBSERVER_OBJECT_HASH_SIZE,
    OBSERVER_VARIABLE_COUNT
} ObserverVariable;

typedef enum ObserverStructure {
    OBSERVER_STRUCT_CMAP,
    OBSERVER_STRUCT_PROC,
    OBSERVER_STRUCT_TEXT,
    OBSERVER_STRUCT_MAPENT,
    OBSERVER_STRUCT_SWDEVT,
    OBSERVER_STRUCT_USER,
    OBSERVER_STRUCT_MAP_SPACE,
    OBSERVER_STRUCT_MAPPING,
    OBSERVER_STRUCT_OBJECT,
    OBSERVER_STRUCTURE_COUNT
} ObserverStructure;

typedef enum ObserverFieldName {
    OBSERVER_C_NEXT, /* the free list, a ring through cmap[0]; its head is taken first */
    OBSERVER_C_PREV,
    OBSERVER_C_HLINK, /* data and stack: how many spaces share it, read-only, besides its owner */
    OBSERVER_C_TYPE,  /* an ObserverClusterType */
    OBSERVER_C_FLAGS, /* OBSERVER_CLUSTER_ bits */
    OBSERVER_C_NDX,   /* text: an index of text; a u area: of proc; else proc[c_ndx].p_holder */
    /*
     * Text, data, stack: signed; the virtual address is (c_page * 1024) & 0x7FFFFFFF. A page table
     * or a u area: which of its clusters this is.
     */
    OBSERVER_C_PAGE,
    OBSERVER_C_BLKNO, /* if not 0, the cluster is hashed as a copy of this sector of c_mdev */
    /*
     * A mapped page has an index of objects in c_ndx, the sector of its file or 0 in c_blkno, and
     * its number in the object in c_page and the low 7 bits of this. The top bit says it is dirty.
     */
    OBSERVER_C_MDEV,

    OBSERVER_P_STAT, /* as in 4.3BSD: 0 unused, 1 asleep, 3 runnable, 4 new, 5 zombie, 6 stopped */
    OBSERVER_P_FLAG, /* OBSERVER_PROCESS_ bits, among others */
    OBSERVER_P_PID,
    OBSERVER_P_PPTR,
    OBSERVER_P_UID,
    OBSERVER_P_COMM, /* characters */
    OBSERVER_P_PRI,
    OBSERVER_P_NICE,
    OBSERVER_P_WCHAN,
    OBSERVER_P_TIME,
    OBSERVER_P_SLPTIME,
    OBSERVER_P_TICKS,
    OBSERVER_P_TSIZE, /* pages, like the next four */
    OBSERVER_P_DSIZE,
    OBSERVER_P_SSIZE,
    OBSERVER_P_SZPT,
    OBSERVER_P_RSSIZE, /* data and stack that are in memory and not on the free list */
    OBSERVER_P_P0BR,   /* 0 unless loaded */
    OBSERVER_P_SWADDR, /* a run of swap of 10 + p_szpt sectors for u area and page table, or 0 */
    OBSERVER_P_POIP,
    OBSERVER_P_TEXTP,
    OBSERVER_P_XLINK,
    OBSERVER_P_NDX,
    OBSERVER_P_HOLDER,
    OBSERVER_P_MINFLT,
    OBSERVER_P_MAJFLT,
    OBSERVER_P_SWAP_SECTORS, /* all that its two dmaps hold: they leave memory with the u area */
    OBSERVER_P_MSIZE, /* the pages below the u area that its table covers for mappings, or 0 */
    OBSERVER_P_MAPS,  /* the address of its map space, or 0 */

    OBSERVER_X_COUNT,  /* users; 0 if the entry is unused */
    OBSERVER_X_CCOUNT, /* those that are loaded */
    OBSERVER_X_CADDR,  /* the first of them, chained by p_xlink; all have the same PTEs */
    OBSERVER_X_SIZE,   /* pages */
    OBSERVER_X_RSSIZE,
    OBSERVER_X_DADDR,   /* an array of 32-bit swap addresses */
    OBSERVER_X_PTDADDR, /* a run of swap for its PTEs, of 2 * ceil(x_size / 256) sectors */
    OBSERVER_X_DEVICE,
    OBSERVER_X_INODE, /* the number */
    OBSERVER_X_NAME,  /* characters: the end of the path it was first run by */

    OBSERVER_M_ADDR,
    OBSERVER_M_SIZE,

    OBSERVER_SW_DEV,
    OBSERVER_SW_NBLKS,

    /* Arrays of 32-bit swap addresses, 0 past the last chunk and, with swap=lazy, for one that has
     * no swap yet. A stack's pages count from its top.
     */
    OBSERVER_U_DMAP,
    OBSERVER_U_SMAP,

    /*
     * A private mapping shows the page of s_own, or else of s_inherited if it has that flag, or
     * else of its object. In the first two, page n is the cluster that ends at s_top - 1024 * n.
     */
    OBSERVER_S_TOP,
    OBSERVER_S_OWN, /* the address of an object, like the next, which may be 0 */
    OBSERVER_S_INHERITED,
    OBSERVER_S_LOADED, /* pairs of PTEs that name a frame */
    OBSERVER_S_COUNT,
    OBSERVER_S_MAPPINGS, /* an array, in order of address */

    OBSERVER_MAPPING_START,
    OBSERVER_MAPPING_END,
    OBSERVER_MAPPING_OBJECT,     /* its address, or 0 */
    OBSERVER_MAPPING_FIRST,      /* the object's cluster at its start */
    OBSERVER_MAPPING_PROTECTION, /* 1 read, 2 write, 4 execute */
    OBSERVER_MAPPING_FLAGS,      /* OBSERVER_MAPPING_SHARED and the three after it */

    OBSERVER_O_COUNT, /* the mappings and map spaces that name it */
    OBSERVER_O_WRITERS,
    OBSERVER_O_SERIAL,
    OBSERVER_O_CLUSTERS, /* that have a frame, free or not */
    OBSERVER_O_RSSIZE,
    OBSERVER_O_INODE, /* 0 if it is anonymous */
    OBSERVER_O_DEVICE,
    /*
     * An array of the addresses of clusters, or 0. Taken as one row of bytes, less as many at the
     * start as an object has, they hold a bit for each page that is on swap, lowest first.
     */
    OBSERVER_O_WRITTEN,
    OBSERVER_O_SWAP, /* a dmap, with gaps */
    OBSERVER_FIELD_COUNT
} ObserverFieldName;

typedef enum ObserverClusterType {
    OBSERVER_CLUSTER_SYSTEM, /* lent to the kernel, as for exec's arguments, or never used */
    OBSERVER_CLUSTER_TEXT,
    OBSERVER_CLUSTER_DATA,
    OBSERVER_CLUSTER_STACK,
    OBSERVER_CLUSTER_PAGE_TABLE,
    OBSERVER_CLUSTER_U_AREA,
    OBSERVER_CLUSTER_MAPPED,
} ObserverClusterType;

enum {
    OBSERVER_MAPPING_SHARED = 0x01,
    OBSERVER_MAPPING_WRITER = 0x02,    /* counted in o_writers */
    OBSERVER_MAPPING_RESERVED = 0x04,  /* private, and has been writable */
    OBSERVER_MAPPING_INHERITED = 0x08, /* private, and s_inherited may have its pages */
};

enum {
    OBSERVER_CLUSTER_FREE = 0x01,       /* on the free list */
    OBSERVER_CLUSTER_GONE = 0x02,       /* free, and no PTE names it; it may still be hashed */
    OBSERVER_CLUSTER_LOCKED = 0x04,     /* being filled, written, copied or used for raw I/O */
    OBSERVER_CLUSTER_WANTED = 0x08,     /* somebody waits for the lock */
    OBSERVER_CLUSTER_IN_TRANSIT = 0x10, /* its contents are on their way in */
};

enum {
    OBSERVER_PROCESS_LOADED = 0x001,
    OBSERVER_PROCESS_SYSTEM = 0x002,
    OBSERVER_PROCESS_SWAPPING = 0x008,  /* on its way in or out */
    OBSERVER_PROCESS_PAGE_WAIT = 0x080, /* in pagein */
    OBSERVER_PROCESS_BORROWER = 0x100,  /* a child of vfork */
    OBSERVER_PROCESS_LENDER = 0x200,    /* its parent */
    OBSERVER_PROCESS_NO_SWAP = 0x10000, /* killed for lack of swap, and its own may be gone */
};

/* The arguments of each event follow it. "Proc" and "text" are addresses of table entries. */
typedef enum ObserverEvent {
    OBSERVER_EVENT_FAULT,      /* address, PC: the current process enters pagein */
    OBSERVER_EVENT_PATH,       /* address, ObserverPath, frame or 0, sector or swap address or 0 */
    OBSERVER_EVENT_FAULT_DONE, /* address, frame: the page is valid */
    OBSERVER_EVENT_PREPAGE,    /* address, frame, sector or swap address, ObserverPath */
    OBSERVER_EVENT_BAD_ACCESS, /* address, PC, signal */
    OBSERVER_EVENT_STACK_GROWTH, /* address, new size in pages */
    OBSERVER_EVENT_ALLOCATE,     /* frame: cmap has its new owner */
    OBSERVER_EVENT_FREE,         /* frame, 1 if to the tail and 0 if to the head */
    OBSERVER_EVENT_EVICT,      /* frame: a free page is taken from the owner that cmap still has */
    OBSERVER_EVENT_INVALIDATE, /* frame, the value of `replace`: to learn whether it is in use */
    /* frame, the address of an ObserverReason (version 1: an ObserverSteal): it is to be freed */
    OBSERVER_EVENT_STEAL,
    OBSERVER_EVENT_PAGE_OUT, /* frame, swap address or a mapped file's sector: the write starts */
    OBSERVER_EVENT_CLEANED,  /* frame: it has ended */
    OBSERVER_EVENT_COPY,     /* address, from frame, to frame or 0 for swap, the child proc */
    OBSERVER_EVENT_SWAP_IO,  /* swap address, sectors, 1 if a write */
    OBSERVER_EVENT_SWAP_OUT, /* proc, ObserverSwapReason: it starts; see ObserverDecision */
    OBSERVER_EVENT_SWAP_IN,  /* proc: it has ended */
    OBSERVER_EVENT_SWAP_ALLOCATE, /* swap address, sectors */
    OBSERVER_EVENT_SWAP_FREE,     /* swap address, sectors */
    OBSERVER_EVENT_SWAP_ON,       /* device, sectors */
    OBSERVER_EVENT_TABLE_GROWTH,  /* proc, new p_szpt, ObserverGrowth */
    OBSERVER_EVENT_TEXT_ATTACH,   /* text, proc */
    OBSERVER_EVENT_TEXT_DETACH,   /* text, proc */
    OBSERVER_EVENT_SWITCH,        /* proc: it is about to run */
    OBSERVER_EVENT_IDLE,          /* none: nothing runs until the next switch */
    OBSERVER_EVENT_FORK,          /* parent proc, child proc, ObserverFork */
    OBSERVER_EVENT_EXEC,          /* proc: it has its new name and address space */
    OBSERVER_EVENT_EXIT,          /* proc, status */
    OBSERVER_EVENT_PANIC,         /* the address of the message's format */
    OBSERVER_EVENT_UNSHARE,       /* address, frame, ObserverUnshare, proc */
    OBSERVER_EVENT_MAP,           /* proc, address, bytes */
    OBSERVER_EVENT_UNMAP,         /* proc, address, bytes */
    OBSERVER_EVENT_OBJECT_FILL,   /* frame, ObserverPath, sector or swap address, 0 if read ahead */
    OBSERVER_EVENT_COUNT
} ObserverEvent;

/* The branches of pagein. A fault takes any number of the first three, then one of the rest. */
typedef enum ObserverPath {
    OBSERVER_PATH_WAIT_IN_TRANSIT, /* and start over */
    OBSERVER_PATH_WAIT_FOR_MEMORY, /* and start over */
    OBSERVER_PATH_FLUSH_BUFFER,
    OBSERVER_PATH_RECLAIM,
    OBSERVER_PATH_RECLAIM_FREE,
    OBSERVER_PATH_HASH_FILE, /* text found in the hash, where the PTE said file */
    OBSERVER_PATH_HASH_SWAP,
    OBSERVER_PATH_ZERO_FILL,
    OBSERVER_PATH_FILE_FILL,
    OBSERVER_PATH_SWAP_READ,
    OBSERVER_PATH_MAPPED_FILE, /* copied from the buffer cache */
    OBSERVER_PATH_COUNT
} ObserverPath;

/*
 * In version 1, the values of the tunables replace, swapper and fit; a kernel that lacks one
 * behaves as 0. Later versions have an ObserverChoice for each.
 */
typedef enum ObserverReplacement {
    OBSERVER_REPLACE_CLOCK,
    OBSERVER_REPLACE_ONE_HAND,
    OBSERVER_REPLACE_STEALER,
    OBSERVER_REPLACE_NRU,
    OBSERVER_REPLACE_FIFO,
    OBSERVER_REPLACE_RANDOM,
    OBSERVER_REPLACE_WORKING_SET,
    OBSERVER_REPLACE_COUNT
} ObserverReplacement;

typedef enum ObserverSwapper {
    OBSERVER_SWAPPER_BSD,
    OBSERVER_SWAPPER_SYSTEM_V,
    OBSERVER_SWAPPER_OFF,
} ObserverSwapper;

typedef enum ObserverFit { OBSERVER_FIT_FIRST, OBSERVER_FIT_BEST, OBSERVER_FIT_WORST } ObserverFit;

/* In version 1, why a page was chosen. Later versions give an ObserverReason. */
typedef enum ObserverSteal {
    OBSERVER_STEAL_UNUSED, /* by either clock */
    OBSERVER_STEAL_OVER_LIMIT,
    OBSERVER_STEAL_ADVISED,
    OBSERVER_STEAL_AGED,
    OBSERVER_STEAL_UNUSED_CLEAN, /* these four are NRU's classes, in order */
    OBSERVER_STEAL_UNUSED_DIRTY,
    OBSERVER_STEAL_USED_CLEAN,
    OBSERVER_STEAL_USED_DIRTY,
    OBSERVER_STEAL_OLDEST,
    OBSERVER_STEAL_RANDOM,
    OBSERVER_STEAL_LEFT_WORKING_SET,
    OBSERVER_STEAL_FROM_WORKING_SET,
    OBSERVER_STEAL_COUNT
} ObserverSteal;

/* What a swap-out is to achieve, under any policy. */
typedef enum ObserverSwapReason {
    OBSERVER_SWAP_USERPTMAP, /* somebody needs a run of Userptmap */
    OBSERVER_SWAP_SHORTFALL, /* paging does not keep up */
    OBSERVER_SWAP_LONG_SLEEP,
    OBSERVER_SWAP_MAKE_ROOM, /* for one that has been out too long */
    OBSERVER_SWAP_GROWTH,    /* it asked to, so as to come back with a larger page table */
} ObserverSwapReason;

typedef enum ObserverGrowth {
    OBSERVER_GROWTH_IN_PLACE,
    OBSERVER_GROWTH_MOVED,
    OBSERVER_GROWTH_THROUGH_SWAP,
} ObserverGrowth;

typedef enum ObserverFork {
    OBSERVER_FORK_COPY,
    OBSERVER_FORK_LEND,
    OBSERVER_FORK_THROUGH_SWAP,
    OBSERVER_FORK_SHARE,
} ObserverFork;

typedef enum ObserverUnshare {
    OBSERVER_UNSHARE_COPY,  /* a write copied the page into this frame */
    OBSERVER_UNSHARE_KEEP,  /* a write found that nobody else had it any more */
    OBSERVER_UNSHARE_LEAVE, /* it was paged out, and the others still have this frame */
} ObserverUnshare;

/* A chunk of swap that belongs to the PTEs that name it, and to no dmap. */
typedef struct ObserverSharedChunk {
    int32_t address;
    int32_t sectors;
    int32_t references; /* pairs of PTEs, in memory or not; 0 if the entry is unused */
} ObserverSharedChunk;

typedef struct ObserverField {
    uint16_t offset;
    uint16_t size; /* bytes: 1 to 4, or those of a whole array */
} ObserverField;

#define OBSERVER_PROBE_ARGUMENTS 4

/* The event happens each time the NOP at `pc` is executed. Several probes may share an event. */
typedef struct ObserverProbe {
    uint32_t pc;
    uint32_t event;
    uint8_t registers[OBSERVER_PROBE_ARGUMENTS]; /* where the arguments then are; 0xFF for none */
} ObserverProbe;

/* A counter only grows. Its name is 4.3BSD's, where that has one; vmstat -s prints its meaning. */
typedef struct ObserverCounter {
    uint32_t name; /* the address of a string, like the next */
    uint32_t meaning;
    uint32_t address; /* of its 32 bits */
} ObserverCounter;

/* lotsfree, desfree and minfree are among the tunables, in pages like freemem. */
typedef struct ObserverTunable {
    uint32_t name;
    uint32_t meaning;
    uint32_t address;
    int32_t least;
    int32_t most;
    uint32_t boot_only;
} ObserverTunable;

/* The addresses of an array's first element and of the place past its last. */
typedef struct ObserverList {
    uint32_t start;
    uint32_t end;
} ObserverList;

/* A place in the kernel's source. The file's path starts at the top of the tree: "guestos/...". */
typedef struct ObserverSource {
    uint32_t file;     /* the address of a string, like the next */
    uint32_t function; /* 0 outside a function */
    uint32_t line;
} ObserverSource;

/* Why the kernel did something, and the line that decided. Several reasons may have one name. */
typedef struct ObserverReason {
    uint32_t name;   /* one word, for exports and filters: "unused" */
    uint32_t phrase; /* for a story: "taken by the clock, having gone unused" */
    ObserverSource source;
} ObserverReason;

typedef enum ObserverUnit {
    OBSERVER_UNIT_NUMBER,
    OBSERVER_UNIT_BITS, /* best shown in binary */
    OBSERVER_UNIT_PAGES,
    OBSERVER_UNIT_TICKS,
    OBSERVER_UNIT_SECONDS,
    OBSERVER_UNIT_PER_SECOND,
    OBSERVER_UNIT_PERCENT,
    OBSERVER_UNIT_LOAD, /* processes, times 256 */
    OBSERVER_UNIT_COUNT
} ObserverUnit;

/* An unsigned number that a replacement policy keeps in its note on each cluster. */
typedef struct ObserverPageValue {
    uint32_t name; /* "age"; 0 ends an array of these */
    uint32_t meaning;
    uint32_t unit; /* an ObserverUnit */
    ObserverField field;
} ObserverPageValue;

/* One value of a choice. The members are addresses of strings unless they say otherwise. */
typedef struct ObserverPolicy {
    uint32_t name;    /* as in a boot argument */
    uint32_t summary; /* a sentence or two */
    ObserverSource source;

    /* Only a replacement policy has the rest, and may leave any of them 0. */
    uint32_t front_hand; /* the names of the hands that it has */
    uint32_t back_hand;
    uint32_t invalidated; /* what happens to a page whose reference bit it clears */
    uint32_t reclaimable; /* why a page that is not free may be invalid */
    uint32_t working;     /* the pagedaemon's two states */
    uint32_t resting;
    uint32_t note_size;   /* a number: the bytes of its note on each entry of cmap */
    uint32_t page_values; /* the address of an array of ObserverPageValue */
} ObserverPolicy;

/* A tunable whose values have names: replace, swapper, fit, fork and swap. */
typedef struct ObserverChoice {
    uint32_t name;
    uint32_t address;      /* of its 32 bits, which are an index of `policies` */
    ObserverList policies; /* of 32-bit addresses, each of an ObserverPolicy */
} ObserverChoice;

typedef enum ObserverRelation {
    OBSERVER_BELOW,
    OBSERVER_AT_MOST,
    OBSERVER_AT_LEAST,
    OBSERVER_ABOVE,
} ObserverRelation;

/* A comparison that held: "paging transfers", 52 a second, above "maxpgio", 40. */
typedef struct ObserverFigure {
    uint32_t name;
    uint32_t unit; /* an ObserverUnit, of both numbers */
    int32_t value;
    uint32_t relation;       /* an ObserverRelation */
    uint32_t threshold_name; /* the source's expression for it, which may be just a number */
    int32_t threshold;
} ObserverFigure;

#define OBSERVER_MOST_FIGURES 8

/*
 * Why a process is being swapped out. It holds at OBSERVER_EVENT_SWAP_OUT, and so do the fields
 * p_objection and p_score of every process, which say why it was this one and not the others.
 */
typedef struct ObserverDecision {
    uint32_t test; /* the address of the ObserverReason for swapping somebody out */
    uint32_t figure_count;
    ObserverFigure figures[OBSERVER_MOST_FIGURES];
    uint32_t rule;        /* a string that says who goes: "the one that has slept longest" */
    uint32_t score_name;  /* a string that says what p_score is: "time asleep" */
    uint32_t score_unit;  /* an ObserverUnit */
    uint32_t beneficiary; /* the address of the proc for whom room is made, or 0 */
} ObserverDecision;

typedef struct ObserverTable {
    uint32_t magic;
    uint32_t version;
    uint32_t size; /* of this structure */
    ObserverList probes;
    ObserverList counters;
    ObserverList tunables;
    uint32_t variables[OBSERVER_VARIABLE_COUNT];
    uint32_t structure_sizes[OBSERVER_STRUCTURE_COUNT];
    ObserverField fields[OBSERVER_FIELD_COUNT];
    uint32_t shared_chunks; /* the address of an ObserverList of ObserverSharedChunk */

    /* From version 2. */
    ObserverList probe_sources; /* an ObserverSource for each of `probes`, in the same order */
    ObserverList choices;       /* of ObserverChoice */
    ObserverList reasons;       /* of every ObserverReason */
    uint32_t page_notes; /* the address of a pointer to the notes, which go by cmap's index */
    uint32_t decision;   /* the address of an ObserverDecision */
    /* In a proc: 0 if it was a candidate, or else the address of a string: "it has not run yet". */
    ObserverField p_objection;
    ObserverField p_score; /* in a proc, signed: of the candidates, the highest goes */
    /* The address of a 32-bit count of the boot arguments that were reported and ignored. */
    uint32_t ignored_arguments;
} ObserverTable;

#define OBSERVER_VERSION_1_SIZE offsetof(ObserverTable, probe_sources)

#endif
