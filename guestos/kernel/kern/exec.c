/*
 * exec does all that can fail before it gives up the old program: it checks the file, collects the
 * arguments, and reserves swap. It reads nothing of a ZMAGIC file but the header; the PTEs say
 * where the rest is, and the program faults in what it uses.
 */
#include "kern/exec.h"

#include "kern/arguments.h"
#include "kern/probe.h"
#include "kern/signal.h"
#include "vm/space.h"
#include "vm/vmmeter.h"

#include <a.out.h>
#include <string.h>
#include <sys/stat.h>

#define INITIAL_STACK_BYTES 2048  /* below the arguments */
#define MAX_PART_BYTES 0x4000000U /* so that sums of a header's sizes cannot overflow */
#define SCRIPT_LINE_BYTES 64

typedef struct Request {
    Space space; /* of the path */
    const char *path;
    const char *const *argv; /* the user's, like envp */
    const char *const *envp;
    const char *argument; /* instead, for a path in the kernel */
} Request;

typedef struct Program {
    Inode *file;
    union {
        struct exec header;
        char line[SCRIPT_LINE_BYTES];
    };
    const char *interpreter; /* both point into `script_line`, if this is a script */
    const char *interpreter_argument;
    char script_line[SCRIPT_LINE_BYTES];
    char name[TEXT_NAME_BYTES]; /* the end of the path */
    Arguments arguments;
    Reservation reservation;
    Text *shared;
} Program;

static void close_file(Program *program)
{
    if (program->file != NULL) {
        program->file->executing--;
        inode_release(program->file);
        program->file = NULL;
    }
}

/* Counting as executing from here on keeps writers away, so the header stays true. */
static int open_file(Program *program, Space space, const char *path)
{
    Inode *file;
    int error = path_lookup(space, path, &file);
    if (error != 0) {
        return error;
    }
    program->file = file;
    file->executing++;
    if ((file->disk.mode & S_IFMT) != S_IFREG || (file->disk.mode & 0111) == 0 ||
        inode_access(file, MAY_EXECUTE) != 0) {
        return EACCES;
    }
    if (file->writers > 0) {
        return ETXTBSY;
    }
    clear_bytes(program->line, sizeof program->line);
    Io io = io_make(SPACE_KERNEL, program->line, sizeof program->line, 0);
    return inode_read(file, &io);
}

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

/* "#! interpreter [argument]". */
static int parse_script_line(Program *program)
{
    char *next = memcpy(program->script_line, program->line, sizeof program->line);
    char *end = memchr(next, '\n', sizeof program->script_line);
    if (end == NULL) {
        return ENOEXEC;
    }
    do {
        *end-- = '\0';
    } while (is_blank(*end));
    for (next += 2; is_blank(*next); next++) {
    }
    program->interpreter = next;
    while (*next != '\0' && !is_blank(*next)) {
        next++;
    }
    while (is_blank(*next)) {
        *next++ = '\0';
    }
    program->interpreter_argument = *next != '\0' ? next : NULL;
    return *program->interpreter != '\0' ? 0 : ENOEXEC;
}

static int check_header(const Program *program)
{
    const struct exec *header = &program->header;
    if (N_BADMAG(*header)) {
        return ENOEXEC;
    }
    if (header->a_text > MAX_PART_BYTES || header->a_data > MAX_PART_BYTES ||
        N_TXTOFF(*header) + header->a_text + header->a_data > program->file->disk.size ||
        (header->a_magic != OMAGIC && header->a_text == 0) ||
        (header->a_magic == ZMAGIC && ((header->a_text | header->a_data) & (CLBYTES - 1)) != 0)) {
        return ENOEXEC;
    }
    return header->a_bss > MAX_PART_BYTES ? ENOMEM : 0;
}

static int find_program(Program *program, const Request *request)
{
    int error = open_file(program, request->space, request->path);
    if (error == 0 && program->line[0] == '#' && program->line[1] == '!') {
        close_file(program);
        error = parse_script_line(program);
        if (error == 0) {
            error = open_file(program, SPACE_KERNEL, program->interpreter);
        }
    }
    return error != 0 ? error : check_header(program);
}

/* Keeps as much of the path's end as fits. The lookup has shown that it is a readable string. */
static void note_name(Program *program, Space space, const char *path)
{
    if (space == SPACE_KERNEL) {
        size_t length = strlen(path);
        size_t excess = length - MIN(length, sizeof program->name - 1);
        strlcpy(program->name, path + excess, sizeof program->name);
        return;
    }
    while (copyinstr(path, program->name, sizeof program->name, NULL) == ENAMETOOLONG) {
        path++;
    }
    program->name[sizeof program->name - 1] = '\0';
}

/* A script's interpreter gets its own name, its argument, the script's path, then the rest. */
static int add_script_arguments(Program *program, const Request *request)
{
    Arguments *arguments = &program->arguments;
    const char *slash = strrchr(program->interpreter, '/');
    int error = arguments_add(arguments, SPACE_KERNEL, slash ? slash + 1 : program->interpreter);
    if (error == 0 && program->interpreter_argument != NULL) {
        error = arguments_add(arguments, SPACE_KERNEL, program->interpreter_argument);
    }
    return error != 0 ? error : arguments_add(arguments, request->space, request->path);
}

static int collect_arguments(Program *program, const Request *request)
{
    Arguments *arguments = &program->arguments;
    const char *const *argv = request->argv;
    int error = 0;
    if (program->interpreter != NULL) {
        const char *first = NULL;
        if (argv != NULL && copyin(argv, &first, sizeof(uint32_t)) != 0) {
            return EFAULT;
        }
        argv = first != NULL ? argv + 1 : NULL;
        error = add_script_arguments(program, request);
    } else if (request->space == SPACE_KERNEL) {
        error = arguments_add(arguments, SPACE_KERNEL, request->path);
    }
    if (error == 0) {
        error = request->argument != NULL
                    ? arguments_add(arguments, SPACE_KERNEL, request->argument)
                    : arguments_add_list(arguments, argv);
    }
    arguments->argc = arguments->strings;
    return error != 0 ? error : arguments_add_list(arguments, request->envp);
}

static int pages_for(uint32_t bytes)
{
    return ROUND_UP(bytes, CLBYTES) >> PGSHIFT;
}

/* An OMAGIC program's text can be written, so it is all data. */
static uint32_t text_bytes(const struct exec *header)
{
    return header->a_magic == OMAGIC ? 0 : header->a_text;
}

static uint32_t initialised_bytes(const struct exec *header)
{
    return header->a_text + header->a_data - text_bytes(header);
}

static int reserve(Program *program)
{
    const struct exec *header = &program->header;
    uint32_t data = initialised_bytes(header) + header->a_bss;
    uint32_t stack = arguments_stack_bytes(&program->arguments);
    if (data > (uint32_t)u.u_rlimit[RLIMIT_DATA].rlim_cur ||
        stack > (uint32_t)u.u_rlimit[RLIMIT_STACK].rlim_cur ||
        !space_reserve(&program->reservation, pages_for(text_bytes(header)), pages_for(data),
                       pages_for(stack + INITIAL_STACK_BYTES), 0)) {
        return ENOMEM;
    }
    if (text_bytes(header) != 0) {
        program->shared = text_hold(program->file, (int32_t)header->a_text,
                                    header->a_magic == ZMAGIC, program->name);
        if (program->shared == NULL) {
            space_cancel(&program->reservation);
            return ENOMEM;
        }
    }
    return 0;
}

static void take_identity(const Program *program)
{
    const DiskInode *disk = &program->file->disk;
    const char *slash = strrchr(program->name, '/');
    strlcpy(curproc->p_comm, slash != NULL ? slash + 1 : program->name, sizeof curproc->p_comm);
    if (disk->mode & S_ISUID) {
        u.u_uid = disk->uid;
        curproc->p_uid = disk->uid;
    }
    if (disk->mode & S_ISGID) {
        u.u_gid = disk->gid;
    }
    curproc->p_flag &= ~(SSEQL | SUANOM);
}

static int read_data(const Program *program)
{
    const struct exec *header = &program->header;
    Io io = io_make(SPACE_USER, (void *)(curproc->p_tsize * NBPG), initialised_bytes(header),
                    N_TXTOFF(*header) + text_bytes(header));
    return inode_read(program->file, &io);
}

/* There is no way back from here. Only a disk error can fail, and that kills the process. */
static int replace_program(Program *program)
{
    const struct exec *header = &program->header;
    bool paged = header->a_magic == ZMAGIC;
    reshaping++;
    space_release();
    take_identity(program);
    int error =
        space_build(&program->reservation, program->shared, paged ? pages_for(header->a_data) : 0);
    reshaping--;
    PROBE1(EXEC, curproc);
    if (error == 0 && !paged) {
        error = read_data(program);
    }
    if (error == 0) {
        error = arguments_copy_out(&program->arguments);
    }
    signals_exec();
    files_exec();
    context_enter_program(header->a_entry, USRSTACK - arguments_stack_bytes(&program->arguments));
    cnt.v_exec++;
    return error;
}

static int exec(const Request *request)
{
    Program program;
    clear_bytes(&program, offsetof(Program, reservation));
    program.shared = NULL;
    int error = find_program(&program, request);
    if (error == 0) {
        bool is_script = program.interpreter != NULL;
        note_name(&program, is_script ? SPACE_KERNEL : request->space,
                  is_script ? program.interpreter : request->path);
        error = collect_arguments(&program, request);
    }
    if (error == 0) {
        error = reserve(&program);
    }
    if (error == 0 && replace_program(&program) != 0) {
        printf("process %d killed: disk error in exec\n", curproc->p_pid);
        psignal(curproc, SIGKILL);
    }
    arguments_free(&program.arguments);
    close_file(&program);
    return error;
}

int exec_from_kernel(const char *path, const char *argument)
{
    return exec(&(Request){.space = SPACE_KERNEL, .path = path, .argument = argument});
}

int sys_execve(const void *arguments, UNUSED int32_t *result)
{
    const struct {
        const char *path;
        const char *const *argv;
        const char *const *envp;
    } *given = arguments;
    int error = exec(&(Request){SPACE_USER, given->path, given->argv, given->envp, NULL});
    return error != 0 ? error : EJUSTRETURN;
}

int sys_execv(const void *arguments, int32_t *result)
{
    const uint32_t *given = arguments;
    const uint32_t without_environment[] = {given[0], given[1], 0};
    return sys_execve(without_environment, result);
}
