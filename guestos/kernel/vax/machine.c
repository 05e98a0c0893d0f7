/* From the bootstrap to a machine with mapping on, and back to the console. */
#include "vax/machine.h"

#include "kern/main.h"
#include "kern/msgbuf.h"
#include "kern/systm.h"
#include "kern/tunable.h"
#include "mmu/pte.h"
#include "vm/table.h"

#include <string.h>

#define ARGUMENTS_MAGIC 0x53475241 /* "ARGS" */
#define ARGUMENTS_BYTES 1024

#define MAX_MEMORY_750 0xF00000 /* its I/O space starts here */

#define TXCS_READY 0x80
#define CONSOLE_SOFTWARE_DONE 0xF01
#define CONSOLE_BOOT 0xF02

extern char etext[];
extern char end[];

uint32_t physmem;
uint32_t *Sysmap;

static char *nonpaged_next = end;
static bool nonpaged_closed;
static uint32_t system_pages_used;
static uint32_t system_pages;

uint32_t nonpaged_room(void)
{
    uint32_t used = ROUND_UP((uint32_t)nonpaged_next - KERNBASE, CLBYTES) >> PGSHIFT;
    return physmem - MSGBUF_PAGES - used;
}

void *nonpaged_allocate(size_t bytes)
{
    if (nonpaged_closed) {
        panic("nonpaged_allocate: the pool is closed");
    }
    if (bytes / NBPG + 2 * CLSIZE > nonpaged_room()) {
        panic("the kernel's tables do not fit: add memory or lower the boot arguments");
    }
    uint32_t alignment = bytes % NBPG == 0 ? NBPG : sizeof(uint32_t);
    char *start = (char *)ROUND_UP((uint32_t)nonpaged_next, alignment);
    nonpaged_next = start + bytes;
    return memset(start, 0, bytes);
}

uint32_t nonpaged_close(void)
{
    nonpaged_closed = true;
    return physmem - MSGBUF_PAGES - nonpaged_room();
}

void *system_space_reserve(uint32_t pages)
{
    if (pages > system_pages - system_pages_used) {
        panic("out of system space");
    }
    void *start = (void *)(KERNBASE + system_pages_used * NBPG);
    system_pages_used += pages;
    return start;
}

bool is_750(void)
{
    return mfpr(PR_SID) >> SID_TYPE_SHIFT == SID_TYPE_750;
}

/* Memory has no gaps, so it ends at the first address that does not answer. */
static uint32_t count_memory_pages(void)
{
    uint32_t most = is_750() ? MAX_MEMORY_750 : MAX_MEMORY;
    uint32_t bytes = 0;
    for (uint32_t step = MAX_MEMORY; step >= CLBYTES; step /= 2) {
        uint32_t word;
        if (bytes + step <= most &&
            bus_read((void *)(KERNBASE + bytes + step - sizeof word), &word)) {
            bytes += step;
        }
    }
    return bytes >> PGSHIFT;
}

/* System space starts with all of memory, so no address changes its meaning when mapping starts. */
static void start_mapping(void)
{
    uint32_t window_pages = MIN(512 + physmem / 2, 4608);
    system_pages = ROUND_UP(physmem + table_space_size() + window_pages, NPTEPG);
    Sysmap = nonpaged_allocate(system_pages * sizeof *Sysmap);
    system_space_reserve(physmem);

    uint32_t text_pages = ((uint32_t)etext - KERNBASE) >> PGSHIFT;
    for (uint32_t frame = 0; frame < physmem; frame++) {
        Sysmap[frame] = PTE_VALID | PTE_MODIFIED | frame |
                        PTE_PROTECTION(frame < text_pages ? PROTECTION_KR : PROTECTION_KW);
    }
    mtpr(PR_SBR, (uint32_t)Sysmap - KERNBASE);
    mtpr(PR_SLR, system_pages);
    mtpr(PR_TBIA, 0);
    mtpr(PR_MAPEN, 1);
}

void machine_start(const char *arguments, uint32_t arguments_magic, uint32_t boot_device,
                   uint32_t boot_flags)
{
    static char text[ARGUMENTS_BYTES];
    if (arguments_magic == ARGUMENTS_MAGIC) {
        memcpy(text, arguments, strnlen(arguments, sizeof text - 1));
    }
    physmem = count_memory_pages();
    msgbuf_init(frame_address(physmem - MSGBUF_PAGES));
    boot_arguments_apply(text);
    start_mapping();
    kernel_main(boot_device, boot_flags);
}

void machine_stop(bool boot_again)
{
    splhigh();
    while (!(mfpr(PR_TXCS) & TXCS_READY)) {
    }
    mtpr(PR_TXDB, boot_again ? CONSOLE_BOOT : CONSOLE_SOFTWARE_DONE);
    for (;;) {
        __asm__ volatile("halt");
    }
}
