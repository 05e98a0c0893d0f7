/* When pages are freed, and how fast. */
#ifndef VM_PAGEDAEMON_H
#define VM_PAGEDAEMON_H

#include "vm/page.h"

/* Thresholds of free memory, in pages. */
extern int32_t lotsfree; /* below this the pagedaemon scans */
extern int32_t desfree;  /* below this for long, the swapper acts */
extern int32_t minfree;  /* below this it acts even if there is little paging */

extern int32_t slowscan;   /* clusters to scan in a second, at lotsfree */
extern int32_t desscan;    /* the ration for this quarter of a second */
extern int32_t handspread; /* clusters between the clock's hands */

/* Takes what the replacement policy needs for this many clusters from the nonpaged pool. */
void replacement_init(int clusters);

/* Sizes the thresholds and rates to the machine. */
void pagedaemon_init(void);

/* Process 2. It never returns. */
void pagedaemon(void);

/* Somebody is waiting for memory: scan at the full rate now. */
void pagedaemon_hurry(void);

/* A process that reads its data in order has reached this page, so those well behind it can go. */
void free_pages_behind(const Page *page);

/* Takes a process's advice on how it will use its data. */
SystemCall sys_vadvise;

#endif
