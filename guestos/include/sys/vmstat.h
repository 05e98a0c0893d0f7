/*
 * How programs ask the kernel about memory and processes: one system call, which 4.3BSD lacks.
 *
 *     int vminfo(int what, int which, void *buffer, int size);
 *
 * It fills the buffer with as many whole records as fit, and returns how many there are in all,
 * which may be more. Sizes are in pages of 512 bytes, the same as sectors, unless stated.
 */
#ifndef GUEST_SYS_VMSTAT_H
#define GUEST_SYS_VMSTAT_H

#include <stdint.h>

#define VMINFO_SYSTEM_CALL 151

enum {
    VMINFO_SUMMARY,      /* one struct vm_summary */
    VMINFO_COUNTERS,     /* struct vm_counter */
    VMINFO_TUNABLES,     /* struct vm_tunable */
    VMINFO_SET_TUNABLE,  /* gives the tunable with index `which` the value `size`; superuser only */
    VMINFO_PROCESSES,    /* struct vm_process */
    VMINFO_TEXTS,        /* struct vm_text */
    VMINFO_SWAP_DEVICES, /* struct vm_swap_device */
    VMINFO_SWAP_MAP,     /* struct vm_run: the free sectors of swap */
    VMINFO_KERNEL_MAP,   /* struct vm_run: the free entries of Userptmap, counted from 1 */
    VMINFO_PAGES,    /* struct vm_page for each cluster of process `which`; EAGAIN if it is out */
    VMINFO_CHUNKS,   /* struct vm_chunk for the swap of process `which`; EAGAIN likewise */
    VMINFO_MESSAGES, /* char: the message buffer, oldest first */
    VMINFO_MAPPINGS, /* struct vm_mapping for process `which`, in order of address */
};

struct vm_summary {
    int32_t physmem;
    int32_t nonpaged;
    int32_t paged;
    int32_t freemem;
    int32_t avefree; /* the means over 5 and 30 seconds */
    int32_t avefree30;
    int32_t deficit;
    int32_t virtual_pages; /* of all processes, each text once */
    int32_t active_pages;  /* the same of those that ran in the last 20 seconds */
    int32_t swap_size;
    int32_t swap_free;
    int32_t usrpt_size;
    int32_t usrpt_free;
    int32_t swap_segments;   /* in the dmaps of data and stacks */
    int32_t swap_shared;     /* in chunks that fork=cow has shared */
    int32_t swap_slack;      /* reserved for data and stacks, but beyond their ends */
    int32_t swap_scattered;  /* free, but not in whole stripes, which the largest chunks need */
    int32_t usrpt_slack;     /* the PTEs, 128 to an entry, that map nothing */
    int32_t usrpt_scattered; /* free, but not in the longest run */
    int32_t running;         /* processes: runnable and in memory */
    int32_t waiting;         /* in memory, and waiting for a page or a disk */
    int32_t sleeping;
    int32_t swapped;         /* runnable but swapped out */
    int32_t load;            /* over a minute, times 256 */
    uint32_t ticks;          /* since boot, 100 to a second */
    int32_t objects;         /* what mappings show: files and anonymous memory */
    int32_t object_resident; /* their pages in memory, and not on the free list */
    int32_t object_swap;
};

struct vm_counter {
    char name[16]; /* as in 4.3BSD where it has one, without the v_: "pgin" */
    char meaning[60];
    uint32_t value;
};

struct vm_tunable {
    char name[16];
    char meaning[64];
    int32_t value;
    int32_t least;
    int32_t most;
    int32_t boot_only;
    char words[160]; /* if its values have names: those, from 0 up, each ended by a NUL */
};

/* A process's state. */
enum { SSLEEP = 1, SRUN = 3, SIDL = 4, SZOMB = 5, SSTOP = 6 };

/* Its flags. */
enum {
    SLOAD = 0x0001,    /* in memory */
    SSYS = 0x0002,     /* the swapper or the pagedaemon */
    SSWAP = 0x0008,    /* being swapped in or out */
    SWEXIT = 0x0010,   /* exiting */
    SWTED = 0x0020,    /* stopped, and wait has reported it */
    SINTR = 0x0040,    /* in a sleep that signals end */
    SPAGE = 0x0080,    /* in pagein */
    SVFORK = 0x0100,   /* runs in its parent's address space */
    SNOVM = 0x0200,    /* has lent its address space to a child */
    SSEQL = 0x0400,    /* vadvise(VA_SEQL) */
    SUANOM = 0x0800,   /* vadvise(VA_ANOM) */
    SOMASK = 0x1000,   /* in sigpause */
    SDRAIN = 0x2000,   /* waiting for its page-outs to end, so none may start */
    SGROW = 0x4000,    /* wants to be swapped out, to come back with a larger page table */
    SFRESH = 0x8000,   /* swapped in and has not run since */
    SNOSWAP = 0x10000, /* killed for lack of swap, so it waits for memory no more */
};

struct vm_process {
    char name[16];
    int32_t pid;
    int32_t parent;
    int32_t group;
    int32_t uid;
    int32_t state;
    uint32_t flags;
    int32_t priority;
    int32_t nice;
    uint32_t channel;
    int32_t text_size;
    int32_t data_size;
    int32_t stack_size;
    int32_t resident; /* of data, stack and mappings */
    int32_t text_resident;
    int32_t table_size;    /* the page table */
    int32_t table_index;   /* its first entry of Userptmap, counted from 1; 0 if swapped out */
    int32_t resident_time; /* seconds since it was swapped in or out */
    int32_t sleep_time;
    uint32_t ticks; /* of processor time */
    int32_t minor_faults;
    int32_t major_faults;
    int32_t swaps;
};

struct vm_text {
    char name[32];
    int32_t size;
    int32_t resident;
    int32_t users;
    int32_t loaded_users;
    int32_t device;
    int32_t inode;
};

struct vm_swap_device {
    int32_t device;
    int32_t size;
    int32_t free;
};

struct vm_run {
    int32_t address;
    int32_t size;
};

enum {
    VM_TEXT,
    VM_DATA,
    VM_STACK,
    VM_U_AREA /* with the page table; only in chunks */,
    VM_MAPPED /* only in pages */
};

enum {
    VM_PAGE_RESIDENT,
    VM_PAGE_RECLAIMABLE,
    VM_PAGE_FREE, /* reclaimable from the free list */
    VM_PAGE_IN_TRANSIT,
    VM_PAGE_ZERO_FILL,
    VM_PAGE_FILE_FILL,
    VM_PAGE_ON_SWAP,
    VM_PAGE_IN_FILE, /* of a mapped file, and not in memory; `place` counts kilobytes of the file */
};

struct vm_page {
    uint32_t address;
    uint8_t segment;
    uint8_t state;
    uint8_t dirty;
    uint8_t locked;
    uint32_t place; /* its frame, or its sector in the file system, or its swap address */
};

struct vm_mapping {
    uint32_t address;
    uint32_t bytes;
    int32_t protection; /* these two as mmap takes them */
    int32_t flags;
    int32_t device; /* these three are a file's */
    int32_t inode;
    uint32_t offset;
};

struct vm_chunk {
    int32_t segment;
    int32_t address;
    int32_t size;
};

#endif
