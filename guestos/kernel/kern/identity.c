/* The numbers and names of processes, users, groups and the host. */
#include "kern/resource.h"

#include "kern/lifecycle.h"

#include <string.h>

#define UNCHANGED (-1)

static char hostname[64];
static int32_t hostid;

int sys_getpid(UNUSED const void *arguments, int32_t *result)
{
    result[0] = curproc->p_pid;
    result[1] = curproc->p_pptr->p_pid;
    return 0;
}

static Proc *process_or_self(int pid)
{
    return pid == 0 ? curproc : pfind(pid);
}

int sys_getpgrp(const void *arguments, int32_t *result)
{
    const int32_t *pid = arguments;
    const Proc *process = process_or_self(*pid);
    if (process == NULL) {
        return ESRCH;
    }
    result[0] = process->p_pgrp;
    return 0;
}

int sys_setpgrp(const void *arguments, UNUSED int32_t *result)
{
    const struct {
        int32_t pid;
        int32_t group;
    } *given = arguments;
    Proc *process = process_or_self(given->pid);
    if (process == NULL) {
        return ESRCH;
    }
    if (!suser() && process->p_uid != u.u_uid && !is_descendant(process)) {
        return EPERM;
    }
    process->p_pgrp = given->group;
    return 0;
}

int sys_getuid(UNUSED const void *arguments, int32_t *result)
{
    result[0] = u.u_ruid;
    result[1] = u.u_uid;
    return 0;
}

int sys_getgid(UNUSED const void *arguments, int32_t *result)
{
    result[0] = u.u_rgid;
    result[1] = u.u_gid;
    return 0;
}

/* Anyone may make either id equal to the other, or exchange them. */
static int set_ids(const int32_t *wanted, uint16_t *real, uint16_t *effective)
{
    uint16_t new_real = wanted[0] == UNCHANGED ? *real : wanted[0];
    uint16_t new_effective = wanted[1] == UNCHANGED ? *effective : wanted[1];
    if (!suser() && ((new_real != *real && new_real != *effective) ||
                     (new_effective != *real && new_effective != *effective))) {
        return EPERM;
    }
    *real = new_real;
    *effective = new_effective;
    return 0;
}

int sys_setreuid(const void *arguments, UNUSED int32_t *result)
{
    int error = set_ids(arguments, &u.u_ruid, &u.u_uid);
    curproc->p_uid = u.u_uid;
    return error;
}

int sys_setregid(const void *arguments, UNUSED int32_t *result)
{
    return set_ids(arguments, &u.u_rgid, &u.u_gid);
}

bool groupmember(gid_t group)
{
    for (int index = 0; index < u.u_ngroups; index++) {
        if (u.u_groups[index] == group) {
            return true;
        }
    }
    return u.u_gid == group;
}

typedef struct GroupArguments {
    uint32_t count;
    int32_t *groups;
} GroupArguments;

int sys_getgroups(const void *arguments, int32_t *result)
{
    const GroupArguments *given = arguments;
    int32_t groups[NGROUPS];
    if (given->count < (uint32_t)u.u_ngroups) {
        return EINVAL;
    }
    for (int index = 0; index < u.u_ngroups; index++) {
        groups[index] = u.u_groups[index];
    }
    result[0] = u.u_ngroups;
    return copyout(groups, given->groups, u.u_ngroups * sizeof *groups);
}

int sys_setgroups(const void *arguments, UNUSED int32_t *result)
{
    const GroupArguments *given = arguments;
    int32_t groups[NGROUPS];
    if (!suser()) {
        return EPERM;
    }
    if (given->count > NGROUPS) {
        return EINVAL;
    }
    if (copyin(given->groups, groups, given->count * sizeof *groups) != 0) {
        return EFAULT;
    }
    u.u_ngroups = (int32_t)given->count;
    for (int index = 0; index < u.u_ngroups; index++) {
        u.u_groups[index] = groups[index];
    }
    return 0;
}

typedef struct NameArguments {
    char *name;
    uint32_t length;
} NameArguments;

int sys_gethostname(const void *arguments, UNUSED int32_t *result)
{
    const NameArguments *given = arguments;
    return copyout(hostname, given->name, MIN(given->length, strlen(hostname) + 1));
}

int sys_sethostname(const void *arguments, UNUSED int32_t *result)
{
    const NameArguments *given = arguments;
    char name[sizeof hostname] = "";
    if (!suser()) {
        return EPERM;
    }
    if (given->length >= sizeof name) {
        return EINVAL;
    }
    if (copyin(given->name, name, given->length) != 0) {
        return EFAULT;
    }
    memcpy(hostname, name, sizeof hostname);
    return 0;
}

int sys_gethostid(UNUSED const void *arguments, int32_t *result)
{
    result[0] = hostid;
    return 0;
}

int sys_sethostid(const void *arguments, UNUSED int32_t *result)
{
    const int32_t *id = arguments;
    if (!suser()) {
        return EPERM;
    }
    hostid = *id;
    return 0;
}
