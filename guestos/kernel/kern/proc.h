/* The process table: what must be known of a process even while it is swapped out. */
#ifndef KERN_PROC_H
#define KERN_PROC_H

#include "kern/systm.h"

#include <sys/resource.h>
#include <sys/vmstat.h>

#define MAXCOMLEN 15

typedef struct Proc {
    struct Proc *p_link; /* on a run queue or a sleep queue; first, for INSQUE */
    struct Proc *p_rlink;
    struct Proc *p_nxt; /* on allproc, zombies included, or on the free list */
    struct Proc *p_pptr;
    const volatile void *p_wchan;
    uint32_t p_flag; /* SLOAD and the others of <sys/vmstat.h> */
    uint8_t p_stat;  /* SSLEEP and the others */

    /* Scheduling. */
    int8_t p_nice;
    uint8_t p_pri;
    uint8_t p_usrpri;
    int32_t p_cpu;     /* ticks used lately; decays */
    int32_t p_time;    /* seconds since it was last swapped in or out */
    int32_t p_slptime; /* seconds since it last ran */
    uint32_t p_ticks;  /* all the processor time it has used */

    /* Identity. */
    int16_t p_pid;
    int16_t p_pgrp;
    uint16_t p_uid;
    uint16_t p_xstat; /* the status for wait */
    char p_comm[MAXCOMLEN + 1];

    /* Signals. */
    uint32_t p_sig; /* pending */
    uint32_t p_sigmask;
    uint32_t p_sigignore;
    uint32_t p_sigcatch;
    uint32_t p_alarm_tick;    /* when SIGALRM is due, if p_alarm_set */
    int32_t p_alarm_interval; /* ticks */
    bool p_alarm_set;

    /* The address space, which vfork lends. Sizes are in pages. */
    int32_t p_tsize;
    int32_t p_dsize;
    int32_t p_ssize;
    int32_t p_msize;         /* from the top of the stack to the end of its lowest mapping, or 0 */
    struct MapSpace *p_maps; /* its mappings, or NULL */
    int32_t p_szpt;          /* its page table's */
    uint32_t *p_p0br;        /* the page table, in usrpt; NULL while swapped out */
    int32_t p_rssize;        /* data and stack in memory and not on the free list */
    int32_t p_poip;          /* page-outs in progress */
    int32_t p_swaddr;        /* swap kept for the u area and the page table */
    int32_t p_swsize;        /* the sectors that its two dmaps hold */
    int32_t p_swslack;       /* those of them beyond the ends of the segments */
    struct Text *p_textp;
    struct Proc *p_xlink; /* the next loaded process with the same text */
    int32_t p_ndx;        /* cmap knows the space by this number... */

    struct Proc *p_holder; /* ...and proc[number].p_holder is who has it now */
    uint32_t p_pcbb;       /* the physical address of the u area */
    int32_t p_keep;        /* reasons why it cannot be swapped out now */
    int32_t p_maxrss;
    int32_t p_swrss;  /* the pages that it has yet to want back after being swapped out */
    int32_t p_swszpt; /* the size of its page table on swap, or with SGROW the size it wants */

    /* The swapper's view of it. */
    uint32_t p_stay_until;   /* swap=lazy: it found no room on swap; see lazy_must_stay() */
    const char *p_objection; /* why it could not be the latest victim, or NULL */
    int32_t p_score;         /* of those that could, the highest was chosen */

    struct rusage p_ru; /* its own; a zombie's includes its children's */
} Proc;

extern Proc *proc; /* proc[0] is the swapper, proc[1] init, proc[2] the pagedaemon */
extern int32_t nproc;
extern Proc *allproc;
extern Proc *curproc;

#define SWAPPER (&proc[0])
#define INIT (&proc[1])
#define PAGEDAEMON (&proc[2])

/* The pages below the u area that the process's page table has PTEs for. */
INLINE int32_t p1_size(const Proc *process)
{
    return MAX(process->p_ssize, process->p_msize);
}

/* Makes the process table. */
void proc_init(void);

/* A zeroed entry with a new number, in state SIDL, or NULL if the table is full. */
Proc *proc_allocate(void);
void proc_free(Proc *process);

/* The living process with this number, or NULL. */
Proc *pfind(int pid);

/* Send a signal to a process and to a process group. Interrupts may call both. */
void psignal(Proc *process, int number);
void gsignal(int group, int number);

/* Whether the process ignores or blocks the signal. */
INLINE bool signal_is_shut_out(const Proc *process, int number)
{
    return ((process->p_sigignore | process->p_sigmask) & 1U << (number - 1)) != 0;
}

#endif
