/* mmap, munmap, mprotect and msync. Each does all that can fail before it changes anything. */
#include "mmap/mapping.h"

#include "fs/file.h"
#include "kern/probe.h"
#include "kern/user.h"
#include "vm/space.h"

#include <sys/mman.h>
#include <sys/stat.h>

#define ALL_PROTECTIONS (PROT_READ | PROT_WRITE | PROT_EXEC)
#define SHARING (MAP_SHARED | MAP_PRIVATE)

/* The arguments of mmap. The other calls take the first two, and some a third. */
typedef struct Request {
    uint32_t address;
    uint32_t length;
    uint32_t protection; /* msync has its flags here */
    uint32_t flags;
    int descriptor;
    int32_t offset;
} Request;

typedef int Change(const Request *request, uint32_t end);

static bool is_aligned(uint32_t value)
{
    return (value & (CLBYTES - 1)) == 0;
}

static int check_file(const Request *request)
{
    const File *file = file_of(request->descriptor);
    if (file == NULL) {
        return EBADF;
    }
    if (file->inode == NULL || !S_ISREG(file->inode->disk.mode)) {
        return ENODEV;
    }
    if (request->offset < 0 || !is_aligned(request->offset) ||
        request->length - 1 > (uint32_t)(INT32_MAX - request->offset)) {
        return EINVAL;
    }
    bool changes_file = (request->flags & MAP_SHARED) && (request->protection & PROT_WRITE);
    return !file->readable || (changes_file && !file->writable) ? EACCES : 0;
}

static int check_request(const Request *request)
{
    uint32_t sharing = request->flags & SHARING;
    if (request->length == 0 || (request->protection & ~ALL_PROTECTIONS) != 0 ||
        (request->flags & ~(SHARING | MAP_FIXED | MAP_ANON)) != 0 || sharing == 0 ||
        sharing == SHARING || ((request->flags & MAP_FIXED) && !is_aligned(request->address))) {
        return EINVAL;
    }
    if (request->length > (uint32_t)segment_max_bytes()) {
        return ENOMEM;
    }
    return request->flags & MAP_ANON ? 0 : check_file(request);
}

/* The first mapping settles how far the stack can grow, for as long as there are any. */
static uint32_t top_of_new_area(void)
{
    uint32_t limit = MIN(u.u_rlimit[RLIMIT_STACK].rlim_cur, segment_max_bytes()) & -CLBYTES;
    return USRSTACK - MAX(limit, (uint32_t)curproc->p_ssize * NBPG) - CLBYTES;
}

static bool is_within_area(const MapSpace *space, uint32_t start, uint32_t bytes)
{
    uint32_t depth = space->s_top - start;
    return depth >= bytes && depth <= (uint32_t)segment_max_bytes();
}

static bool is_free(MapSpace *space, uint32_t start, uint32_t end)
{
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if (mapping->m_start < end && mapping->m_end > start) {
            return false;
        }
    }
    return true;
}

/* Without MAP_FIXED the address is a wish. Returns 0 if there is no such place. */
static uint32_t choose_place(MapSpace *space, const Request *request, uint32_t bytes)
{
    uint32_t start = request->address & -CLBYTES;
    bool possible = is_within_area(space, start, bytes);
    if (request->flags & MAP_FIXED) {
        return possible ? start : 0;
    }
    return possible && is_free(space, start, start + bytes) ? start
                                                            : mappings_find_room(space, bytes);
}

/* Gives a new mapping its object and its swap. On failure it holds no object. */
static bool find_backing(MapSpace *space, Mapping *mapping, const Request *request)
{
    bool shared = mapping->m_flags & M_SHARED;
    if (!shared && (mapping->m_protection & PROT_WRITE) &&
        !mapping_reserve(space, mapping, space->s_own)) {
        return false;
    }
    if (!(request->flags & MAP_ANON)) {
        const File *file = file_of(request->descriptor);
        mapping->m_flags |= shared && file->writable ? M_WRITER : 0;
        mapping->m_first = request->offset >> CLSHIFT;
        mapping->m_object = object_of_file(file->inode, mapping->m_flags & M_WRITER);
        return mapping->m_object != NULL;
    }
    if (!shared) {
        return true;
    }
    mapping->m_object = object_create();
    if (mapping->m_object != NULL &&
        !object_reserve(mapping->m_object, 0, object_page_at(mapping, mapping->m_end))) {
        object_release(mapping->m_object, false);
        return false;
    }
    return mapping->m_object != NULL;
}

static int add_mapping(const Request *request, int32_t *result)
{
    MapSpace *space = curproc->p_maps;
    uint32_t bytes = ROUND_UP(request->length, CLBYTES);
    uint32_t start = choose_place(space, request, bytes);
    Mapping mapping = {.m_start = start,
                       .m_end = start + bytes,
                       .m_protection = request->protection,
                       .m_flags = request->flags & MAP_SHARED ? M_SHARED : 0};
    if (start == 0 || !mappings_split(space, start, mapping.m_end) ||
        (space->s_count == MAX_MAPPINGS && is_free(space, start, mapping.m_end)) ||
        !space_extend_p1((USRSTACK - start) >> PGSHIFT) ||
        !find_backing(space, &mapping, request)) {
        return ENOMEM;
    }
    mappings_remove(start, mapping.m_end);
    mappings_insert(&mapping);
    PROBE3(MAP, curproc, start, bytes);
    *result = start;
    return 0;
}

int sys_mmap(const void *arguments, int32_t *result)
{
    const Request *request = arguments;
    int error = check_request(request);
    if (error != 0) {
        return error;
    }
    reshaping++;
    if (curproc->p_maps != NULL || mappings_create(curproc, top_of_new_area())) {
        error = add_mapping(request, result);
        mappings_tidy();
    } else {
        error = ENOMEM;
    }
    reshaping--;
    return error;
}

/* The end of the pages that a call names; or 0 unless they start on a page and lie in P0 or P1. */
static uint32_t end_of_range(const Request *request)
{
    bool possible = is_aligned(request->address) && request->address < KERNBASE &&
                    request->length != 0 && request->length <= KERNBASE - request->address;
    return possible ? request->address + ROUND_UP(request->length, CLBYTES) : 0;
}

static bool is_all_mapped(uint32_t start, uint32_t end)
{
    for (const Mapping *mapping; start < end; start = mapping->m_end) {
        mapping = mapping_at(curproc->p_maps, start);
        if (mapping == NULL) {
            return false;
        }
    }
    return true;
}

/* Applies a change to whole mappings, having split those that the range cuts. */
static int change_range(const Request *request, uint32_t end, Change *change)
{
    reshaping++;
    bool split = mappings_split(curproc->p_maps, request->address, end);
    int error = split ? change(request, end) : ENOMEM;
    mappings_tidy();
    reshaping--;
    return error;
}

static int unmap(const Request *request, uint32_t end)
{
    mappings_remove(request->address, end);
    PROBE3(UNMAP, curproc, request->address, end - request->address);
    return 0;
}

/* A range in which nothing is mapped is no error, but one that has text, data or stack is. */
int sys_munmap(const void *arguments, UNUSED int32_t *result)
{
    const Request *request = arguments;
    const Proc *process = curproc;
    uint32_t end = end_of_range(request);
    if (end == 0 || request->address < (uint32_t)(process->p_tsize + process->p_dsize) * NBPG ||
        end > USRSTACK - process->p_ssize * NBPG) {
        return EINVAL;
    }
    return process->p_maps != NULL ? change_range(request, end, unmap) : 0;
}

static int prepare_for_writing(MapSpace *space, Mapping *mapping)
{
    if (!(mapping->m_flags & M_SHARED)) {
        return mapping_reserve(space, mapping, space->s_own) ? 0 : ENOMEM;
    }
    return mapping->m_object->o_file == NULL || (mapping->m_flags & M_WRITER) ? 0 : EACCES;
}

static int protect(const Request *request, uint32_t end)
{
    MapSpace *space = curproc->p_maps;
    Mapping *first = mapping_at(space, request->address);
    const Mapping *last = mapping_at(space, end - 1);
    for (Mapping *mapping = first; mapping <= last && (request->protection & PROT_WRITE);
         mapping++) {
        int error = prepare_for_writing(space, mapping);
        if (error != 0) {
            return error;
        }
    }
    for (Mapping *mapping = first; mapping <= last; mapping++) {
        mapping->m_protection = request->protection;
        mapping_unload(curproc, mapping);
    }
    return 0;
}

int sys_mprotect(const void *arguments, UNUSED int32_t *result)
{
    const Request *request = arguments;
    uint32_t end = end_of_range(request);
    if (end == 0 || (request->protection & ~ALL_PROTECTIONS) != 0) {
        return EINVAL;
    }
    return is_all_mapped(request->address, end) ? change_range(request, end, protect) : ENOMEM;
}

int sys_msync(const void *arguments, UNUSED int32_t *result)
{
    const Request *request = arguments;
    uint32_t how = request->protection & ~MS_INVALIDATE;
    uint32_t end = end_of_range(request);
    if (end == 0 || (how != 0 && how != MS_SYNC && how != MS_ASYNC)) {
        return EINVAL;
    }
    int error = is_all_mapped(request->address, end) ? 0 : ENOMEM;
    for (uint32_t start = request->address; start < end && error == 0;) {
        const Mapping *mapping = mapping_at(curproc->p_maps, start);
        uint32_t stop = MIN(end, mapping->m_end);
        if (mapping->m_flags & M_WRITER) {
            error = object_sync(mapping->m_object, object_page_at(mapping, start),
                                object_page_at(mapping, stop), how != MS_ASYNC);
        }
        start = stop;
    }
    return error;
}
