#include "tests/vax/peer.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emu/host/memory.h"

#define DISK_BYTES ((size_t)PEER_BATCH_LIMIT * BATCH_BYTES)

enum { LOOP_ADDRESS = 0x1000, PATH_SIZE = PATH_MAX + 16 };

/* Moves each batch between an RP06 on the first Massbus and memory, with mapping off. */
static const char loop[] =
    "           movl #0x1000, sp; movl #adapter, r6; movl #0x13, 0x400(r6); clrl r0;"
    "map:       addl3 #batch_page, r0, 0x800(r6)[r0]; aoblss #batch_sectors, r0, map;"
    "next:      movl #0x39, r7; bsbb transfer;"
    "           movl #batch_cases, r0; jsb @#run_batch;"
    "           movl #0x31, r7; bsbb transfer;"
    "           addl2 #batch_sectors, sector; sobgtr batches, next; halt;"
    "transfer:  movl #adapter, r6; movl sector, r0; clrl r1;"
    "           ediv #418, r0, r2, r0; movl r2, 0x428(r6);"
    "           ediv #22, r0, r2, r0; insv r2, #8, #8, r0; movl r0, 0x414(r6);"
    "           mnegl #1, 8(r6); clrl 12(r6); mnegl #batch_bytes, 16(r6); movl r7, 0x400(r6);"
    "wait:      tstl 8(r6); blss wait; rsb;"
    "sector:    .long 0;"
    "batches:   .long batch_count;";

static const char *const files[] = {"disk", "memory", "script", "output"};

static const char *path_of(const Peer *peer, const char *name, char path[PATH_SIZE])
{
    snprintf(path, PATH_SIZE, "%s/%s", peer->folder, name);
    return path;
}

static bool write_file(const Peer *peer, const char *name, const void *bytes, size_t length,
                       Error *error)
{
    char path[PATH_SIZE];
    FILE *file = fopen(path_of(peer, name, path), "wb");
    const bool written = file != NULL && fwrite(bytes, 1, length, file) == length;
    return (file != NULL && fclose(file) == 0 && written) ||
           fail(error, "%s: %s", path, strerror(errno));
}

bool peer_open(Peer *peer, const char *program, Error *error)
{
    const char *temporary = getenv("TMPDIR");
    *peer = (Peer){.program = program};
    snprintf(peer->folder, sizeof peer->folder, "%s/starvax-peer-XXXXXX",
             temporary != NULL ? temporary : "/tmp");
    if (mkdtemp(peer->folder) == NULL) {
        return fail(error, "%s: %s", peer->folder, strerror(errno));
    }
    char path[PATH_SIZE];
    const int file = open(path_of(peer, "disk", path), O_RDWR | O_CREAT, 0600);
    void *disk = file < 0 || ftruncate(file, DISK_BYTES) != 0
                     ? MAP_FAILED
                     : mmap(NULL, DISK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (disk == MAP_FAILED) {
        fail(error, "%s: %s", path, strerror(errno));
    } else {
        peer->disk = disk;
    }
    close(file);
    return peer->disk != NULL;
}

void peer_close(Peer *peer)
{
    if (peer->disk != NULL) {
        munmap(peer->disk, DISK_BYTES);
    }
    for (size_t i = 0; i < sizeof files / sizeof files[0]; i++) {
        char path[PATH_SIZE];
        unlink(path_of(peer, files[i], path));
    }
    rmdir(peer->folder);
}

static bool write_memory_image(const Peer *peer, uint32_t batches, Error *error)
{
    Memory memory;
    if (!memory_init(&memory, DRIVER_MEMORY, &host_regions)) {
        return fail(error, "out of memory");
    }
    Program program;
    driver_load(&memory, &program);
    program_define(&program, "adapter", 0x20010000);
    program_define(&program, "batch_page", PTE_VALID | BATCH_ADDRESS / PAGE_SIZE);
    program_define(&program, "batch_cases", BATCH_CASES);
    program_define(&program, "batch_bytes", BATCH_BYTES);
    program_define(&program, "batch_sectors", BATCH_BYTES / PAGE_SIZE);
    program_define(&program, "batch_count", batches);
    program_assemble(&program, LOOP_ADDRESS, loop);
    memory_write(&memory, LOOP_ADDRESS, program.bytes, program.length);
    const bool written = write_file(peer, "memory", memory.bytes, memory.size, error);
    memory_release(&memory);
    return written;
}

static bool write_script(const Peer *peer, Error *error)
{
    char script[3 * PATH_SIZE];
    const int length = snprintf(script, sizeof script,
                                "set runlimit 1000M instructions\nset rp0 rp06\n"
                                "set rp0 noautosize\nattach -e rp0 \"%s/disk\"\n"
                                "load -o \"%s/memory\" 0\ngo %x\nquit\n",
                                peer->folder, peer->folder, LOOP_ADDRESS);
    return write_file(peer, "script", script, (size_t)length, error);
}

bool peer_run(const Peer *peer, uint32_t batches, Error *error)
{
    if (!write_memory_image(peer, batches, error) || !write_script(peer, error)) {
        return false;
    }
    char program[PATH_MAX];
    char script[PATH_SIZE];
    char output[PATH_SIZE];
    snprintf(program, sizeof program, "%s", peer->program);
    path_of(peer, "script", script);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, path_of(peer, "output", output),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child;
    const int failure =
        posix_spawnp(&child, program, &actions, NULL, (char *[]){program, script, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) {
        return fail(error, "%s: %s", program, strerror(failure));
    }
    int status;
    if (waitpid(child, &status, 0) != child || status != 0) {
        return fail(error, "%s failed, with wait status %d", program, status);
    }
    const uint8_t *last = &peer->disk[(size_t)batches * BATCH_BYTES - CASE_BYTES];
    return record_get(last, RECORD_VECTOR) != 0 ||
           fail(error, "%s stopped before the last case; is it open-simh's vax780?", program);
}
