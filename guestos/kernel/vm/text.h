/*
 * Shared text. All who run a program use one copy of its read-only pages, and one place on swap.
 *
 * The text's state is in its users' page tables. When the last of them leaves memory while others
 * are swapped out, the text is swapped out too: its dirty pages are written, and then its PTEs.
 */
#ifndef VM_TEXT_H
#define VM_TEXT_H

#include "fs/inode.h"
#include "kern/proc.h"

#define NXDAD 12
#define TEXT_NAME_BYTES 24

typedef struct Text {
    int32_t x_count;  /* its users; 0 if the entry is free */
    int32_t x_ccount; /* those in memory, who have its PTEs... */
    Proc *x_caddr;    /* ...chained by p_xlink */
    int32_t x_away;   /* those swapped out */
    int32_t x_size;   /* pages */
    int32_t x_bytes;
    int32_t x_rssize;       /* pages in memory and not on the free list */
    int32_t x_swrss;        /* x_rssize when it was last swapped out */
    int32_t x_poip;         /* page-outs in progress */
    int32_t x_daddr[NXDAD]; /* chunks of swap, of dmtext sectors */
    int32_t x_ptdaddr;      /* swap for its PTEs */
    Inode *x_iptr;
    int32_t x_inode; /* the file's number and device */
    Device x_device;
    uint16_t x_index;
    uint8_t x_mdev;
    Lock x_lock;     /* held while its first user sets it up or its last takes it down */
    bool x_paged;    /* filled from the file on demand, not read in by exec */
    bool x_draining; /* no page-out may start */
    bool x_was_swapped;
    bool x_unreadable;
    char x_name[TEXT_NAME_BYTES];
} Text;

extern Text *text;
extern int32_t ntext;

/* Takes the table of texts from the nonpaged pool. */
void text_init(void);

/* Counts a new user of the file's text, which is made if need be. NULL if there is no room. */
Text *text_hold(Inode *file, int32_t bytes, bool paged, const char *name);

/* Undoes text_hold(). May sleep. */
void text_release(Text *shared);

/*
 * Gives the process, which must stay in memory, the PTEs of p_textp. May sleep. Returns 0 or an
 * errno, which a process that was swapped out with the text cannot get; it is attached either way.
 */
int text_attach(Proc *process);

/* Takes them away again. May sleep. */
void text_detach(Proc *process);

/* Puts one process in another's place among the text's users. */
void text_replace_user(Text *shared, const Proc *old, Proc *new);

/* The swap address of a page of the text. */
int32_t text_locate(const Text *shared, int page);

/* The size of the chunk with this index, or at most 0 past the last. */
int text_chunk_size(const Text *shared, int chunk);

/* Points PTEs at the file's bytes from `offset` on. May sleep. Returns 0 or an errno. */
int vinifod(uint32_t *pte, int pages, uint32_t protection, Inode *file, uint32_t offset);

/* Makes PTEs zero-fill. */
void vinizfod(uint32_t *pte, int pages, uint32_t protection);

#endif
