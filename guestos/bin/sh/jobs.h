/* The table of jobs, which jobs.c keeps and job_commands.c acts on. */
#ifndef GUEST_SH_JOBS_H
#define GUEST_SH_JOBS_H

#include <stdio.h>

#include "bin/sh/sh.h"

#define MOST_MEMBERS 16

struct job {
    int number;
    char command[48];
    pid_t members[MOST_MEMBERS]; /* the first names the group, the last gives the status */
    int count, alive;
    int wait_status;
    bool background, stopped, incomplete;
    struct job *next;
};

/* The oldest first. */
extern struct job *jobs;

/* Returns NULL if the process is in no job. */
struct job *job_of(pid_t pid);
/* Turns a status from wait into one as the shell counts them. */
int shell_status(int wait_status);
void give_terminal(pid_t group);
/* Waits until the job has ended or stopped. Returns false if ^C ended the wait. */
bool await_job(const struct job *job);
/* Both return the job's status. */
int forget_job(struct job *job);
int run_in_foreground(struct job *job);
/* Shows the jobs that have ended, or all, and forgets the former. */
void list_jobs(FILE *stream, bool all);

#endif
