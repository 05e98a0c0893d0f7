/* The system call behind ps, vmstat and their kin. <sys/vmstat.h> describes it. */
#ifndef KERN_VMINFO_H
#define KERN_VMINFO_H

#include "kern/systm.h"
#include "vm/cmap.h"

#include <sys/vmstat.h>

SystemCall sys_vminfo;

/* Fills in the state of a page that has a frame. */
void describe_frame(struct vm_page *record, const Cmap *cluster, bool valid, bool dirty);

#endif
