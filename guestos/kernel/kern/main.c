#include "kern/main.h"

#include "dev/device.h"
#include "kern/clock.h"
#include "kern/exec.h"
#include "kern/lifecycle.h"
#include "kern/probe.h"
#include "kern/sched.h"
#include "kern/signal.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vax/timer.h"
#include "vm/cow.h"
#include "vm/pagedaemon.h"
#include "vm/space.h"
#include "vm/swap.h"
#include "vm/swapper.h"
#include "vm/table.h"

#include <string.h>
#include <sys/reboot.h>

#define DEFAULT_STACK_LIMIT (512 * 1024)

static uint32_t device_word;
static uint32_t flags_word;

/* The first process inherits from nobody. */
static void make_first_u_area(void)
{
    clear_bytes(&u.u_procp, sizeof u - offsetof(User, u_procp));
    u.u_procp = SWAPPER;
    for (int resource = 0; resource < RLIM_NLIMITS; resource++) {
        u.u_rlimit[resource] = (struct rlimit){RLIM_INFINITY, RLIM_INFINITY};
    }
    u.u_rlimit[RLIMIT_DATA] = (struct rlimit){segment_max_bytes(), segment_max_bytes()};
    u.u_rlimit[RLIMIT_STACK] = (struct rlimit){DEFAULT_STACK_LIMIT, segment_max_bytes()};
    SWAPPER->p_maxrss = RLIM_INFINITY / NBPG;
    signals_init();
}

static void start_disks(void)
{
    Device root = device_from_boot(device_word);
    if (root == NO_DEVICE) {
        panic("there is no driver for the boot device (%x)", device_word);
    }
    time_t written = files_mount_root(root);
    time_set(todr_read(written), 0);

    int drive = DEVICE_MINOR(root) / PARTITIONS;
    int error =
        swap_add_device(MAKE_DEVICE(DEVICE_MAJOR(root), drive * PARTITIONS + SWAP_PARTITION));
    if (error == EROFS) {
        panic("cannot swap on drive %d: it is write-locked; attach it writable or with an overlay",
              drive);
    } else if (error != 0) {
        panic("cannot swap on drive %d: partition b is missing or holds the root", drive);
    }
    printf("swap %d K\n", swdevt[0].sw_nblks / CLSIZE);
}

static void exec_init(void)
{
    if (init_path != NULL) {
        int error = exec_from_kernel(init_path, NULL);
        if (error != 0) {
            panic("cannot run init=%s: error %d", init_path, error);
        }
    } else if (exec_from_kernel("/etc/init", flags_word & RB_SINGLE ? "-s" : NULL) != 0 &&
               exec_from_kernel("/bin/sh", NULL) != 0) {
        panic("cannot run /etc/init or /bin/sh: name a program with init=PATH");
    }
}

/* Process 1 becomes a user's program by returning. Berkeley's init finds the boot flags in R11. */
static void start_init(void)
{
    files_open_console();
    exec_init();
    USER_FRAME->r[11] = flags_word;
}

static void start_process_0(void)
{
    make_first_u_area();
    clock_start();
    start_disks();
    fork_in_kernel("init", start_init, 0);
    fork_in_kernel("pagedaemon", pagedaemon, SSYS);
    observer_ready = 1;
    swapper();
}

void kernel_main(uint32_t boot_device, uint32_t boot_flags)
{
    device_word = boot_device;
    flags_word = boot_flags;
    printf("starvax guest kernel\n");

    /* These take what they need from the nonpaged pool. */
    proc_init();
    sched_init();
    callout_init();
    text_init();
    dmap_init();
    swap_init();
    cow_init();
    objects_init();
    table_init();
    files_init(physmem * NBPG);
    devices_configure();

    cmap_init();
    pagedaemon_init();
    printf("memory %d K: %d K nonpaged, %d K paged\n", physmem / CLSIZE, firstfree / CLSIZE,
           paged_pool_size() / CLSIZE);

    Proc *first = proc_allocate();
    strcpy(first->p_comm, "swapper");
    first->p_pptr = first;
    first->p_stat = SRUN;
    first->p_flag = SLOAD | SSYS;
    first->p_szpt = table_size_for(0);
    table_allocate(first, false);
    clear_bytes(user_of(first), CLBYTES);
    context_prepare(user_of(first), start_process_0);
    context_load_regions(first);
    curproc = first;
    context_start(first->p_pcbb);
}

void boot(int flags)
{
    if (!(flags & RB_NOSYNC)) {
        files_sync();
    }
    console_drain();
    if (!(flags & RB_HALT)) {
        printf("rebooting\n");
    }
    machine_stop(!(flags & RB_HALT));
}

int sys_reboot(const void *arguments, UNUSED int32_t *result)
{
    const int32_t *flags = arguments;
    if (!suser()) {
        return EPERM;
    }
    boot(*flags);
}
