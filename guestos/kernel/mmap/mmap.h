/*
 * Mappings: all that the rest of the kernel needs of them. 4.3BSD has none, and a process that
 * makes none pays only a test of p_maps. To learn how they work, read object.h and then mapping.h.
 */
#ifndef MMAP_MMAP_H
#define MMAP_MMAP_H

#include "fs/inode.h"
#include "vm/page.h"

SystemCall sys_mmap;
SystemCall sys_munmap;
SystemCall sys_mprotect;
SystemCall sys_msync;

/* Takes the table of objects and the hash of their pages from the nonpaged pool. */
void objects_init(void);

/* For faults and system calls. The first two may sleep, and return 0 or an errno. */

/* Whether an address lies between a process's stack and the end of its lowest mapping. */
INLINE bool is_in_map_area(const Proc *process, uint32_t address)
{
    return process->p_maps != NULL && USRSTACK - 1 - address < (uint32_t)process->p_msize * NBPG &&
           USRSTACK - 1 - address >= (uint32_t)process->p_ssize * NBPG;
}

/* Makes a mapped page valid. On failure, sends SIGBUS if `pc` is the user's. */
int mapping_pagein(uint32_t address, uint32_t pc);

/* The same for a write to a page that is read-only for now, in a mapping that allows writing. */
int mapping_make_writable(uint32_t address, uint32_t pc);

/* How many bytes from this address on the current process's mappings allow to be read or written.
 */
uint32_t mapped_bytes(uint32_t address, bool write);

/* Whether any mapping of the current process holds this address. */
bool is_mapped(uint32_t address);

/* For address spaces. All but the first need a process that has p_maps. */

/* The most pages that the process's stack may have without meeting its mappings. */
int32_t mappings_stack_room(const Proc *process);

/* Gives a child, which need have no page table, the current process's mappings. 0 or ENOMEM. */
int mappings_fork(Proc *child);

/* The PTE for an address of the map area, while the process has not touched the page. */
uint32_t mapping_blank_entry(const Proc *process, uint32_t address);

/* Makes the PTEs of all its mappings so. */
void mappings_unload(Proc *process);

/* Drops all the mappings of the current process, or of a child that has no table. May sleep. */
void mappings_release(Proc *process);

/* For swapping: takes the pages out of the table, and frees those that nobody else uses. Sleeps. */
void mappings_swap_out(Proc *process);

/*
 * For policies, of any process and in pages: the size of its mappings, how much of them its page
 * table names, and its share of the memory and swap that anonymous objects hold.
 */
int32_t mappings_size(const Proc *process);
int32_t mappings_resident(const Proc *process);
int32_t mappings_anonymous(const Proc *process);

/* For vminfo. The last two return false past a process's last mapping. */

void objects_summarise(struct vm_summary *summary);
bool mappings_describe(const Proc *process, int index, struct vm_mapping *record);

/* Describes the first mapped page above the one in `record`, of a process in memory. */
bool mappings_next_page(const Proc *process, struct vm_page *record);

/* How many clusters are of type CMAPPED. The pagedaemon reaches them through vm/owner.h. */
extern int32_t mapped_clusters;

/* For the file system, about a locked file that has an object. Only the last two sleep. */

/* Copies between the pages in memory and `count` bytes of the file at `offset`, within a block. */
void mapped_file_read(Inode *file, uint32_t offset, void *bytes, uint32_t count);
void mapped_file_write(Inode *file, uint32_t offset, const void *bytes, uint32_t count);

/* Clears what was stored beyond the end of the file, which is about to grow or be written. */
void mapped_file_clear_tail(Inode *file);

/* The block with this index is now at this sector; with 0, it is about to move. */
void mapped_file_place(Inode *file, uint32_t block, uint32_t sector);

/* The file is about to be cut to this length. */
void mapped_file_truncate(Inode *file, uint32_t length);

/* Writes its modified pages to the disk. Returns EIO if a write has failed since the last time. */
int mapped_file_sync(Inode *file);

/* The same for all mapped files. It takes their locks. */
void mapped_files_sync(void);

#endif
