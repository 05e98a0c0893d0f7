/*
 * Disks on RH780 Massbus adapters. Drive n of adapter m is unit hp(8m + n). An adapter moves data
 * for one drive at a time, while its other drives may seek.
 */
#include "dev/drivers.h"
#include "dev/hp_types.h"
#include "kern/systm.h"
#include "mmu/pte.h"
#include "vax/machine.h"

/* An adapter's registers, in longwords. */
enum {
    MBA_CR = 1,
    MBA_SR = 2,
    MBA_VAR = 3,
    MBA_BCR = 4,
    MBA_DRIVES = 0x100,
    MBA_DRIVE_REGISTERS = 0x20,
    MBA_MAP = 0x200,
    MBA_END = 0x300,
};

#define MBA_IPL 0x15
#define CR_INIT 0x1
#define CR_IE 0x4
#define SR_DT_BUSY 0x80000000U
#define SR_ERRORS 0x000E1FFFU

/* A drive's registers. The attention summary is common to all drives. */
enum { HP_CS1 = 0, HP_DS = 1, HP_ER1 = 2, HP_AS = 4, HP_DA = 5, HP_DT = 6, HP_OF = 9, HP_DC = 10 };

/* Functions for CS1, with the GO bit. */
enum { SEEK = 005, DRIVE_CLEAR = 011, READ_IN_PRESET = 021, WRITE_DATA = 061, READ_DATA = 071 };

#define DS_VV 0x0040
#define DS_DRY 0x0080
#define DS_DPR 0x0100
#define DS_WRL 0x0800
#define DS_MOL 0x1000
#define DS_PIP 0x2000
#define DS_ERR 0x4000
#define ER1_WLE 0x0800
#define DT_CODE 0x01FF
#define OF_FMT16 0x1000
#define AS_ALL 0xFF

#define MAX_ATTEMPTS 4

typedef struct Drive {
    const DriveType *type;
    volatile uint32_t *registers;
    struct Adapter *adapter;
    struct Drive *next; /* the adapter's drives form a ring */
    Transfer *queue;
    int32_t cylinder; /* where the heads are, or are going */
    bool seeking;
    uint8_t failures; /* of the transfer at the head of the queue */
} Drive;

typedef struct Adapter {
    volatile uint32_t *registers;
    Drive *drive; /* the last to move data */
    bool busy;    /* with the head of that drive's queue */
} Adapter;

static Adapter adapters[MAX_MASSBUS_ADAPTERS];
static int adapter_count;
static Drive *drives[MAX_MASSBUS_ADAPTERS * DRIVES_PER_ADAPTER];

/* A nexus answers only to longwords, and the compiler would narrow an access whose bits it masks.
 */
static inline uint32_t get(const volatile uint32_t *registers, int index)
{
    uint32_t value;
    __asm__ volatile("movl %1,%0" : "=r"(value) : "m"(registers[index]));
    return value;
}

static Drive *drive_of(Device device)
{
    return drives[DEVICE_MINOR(device) / PARTITIONS];
}

static const Partition *partition_of(Device device)
{
    return &drive_of(device)->type->partitions[DEVICE_MINOR(device) % PARTITIONS];
}

/* Clears a drive's errors, and acknowledges its pack if that is new. */
static void reset(const Drive *drive)
{
    drive->registers[HP_CS1] = DRIVE_CLEAR;
    if ((get(drive->registers, HP_DS) & DS_VV) == 0) {
        drive->registers[HP_CS1] = READ_IN_PRESET;
    }
    drive->registers[HP_OF] = OF_FMT16;
}

static void start_seek(Drive *drive)
{
    drive->seeking = true;
    drive->cylinder = drive->queue->cylinder;
    drive->registers[HP_DC] = drive->cylinder;
    drive->registers[HP_CS1] = SEEK;
}

/* The adapter's map gives the drive the transfer's pages as if they were contiguous. */
static void start_data(Drive *drive)
{
    Adapter *adapter = drive->adapter;
    const Transfer *transfer = drive->queue;
    volatile uint32_t *map = &adapter->registers[MBA_MAP];
    const uint32_t *frame = transfer->frames;
    for (int32_t pages = transfer->bytes / PAGE_SIZE; pages > 0; pages--) {
        *map++ = PTE_VALID | (*frame++ & PTE_FRAME_MASK);
    }
    int32_t per_track = drive->type->sectors_per_track;
    int32_t sector = (int32_t)transfer->sector % (per_track * drive->type->tracks_per_cylinder);
    adapter->drive = drive;
    adapter->busy = true;
    drive->cylinder = transfer->cylinder;
    drive->registers[HP_DC] = transfer->cylinder;
    drive->registers[HP_DA] = (sector / per_track) << 8 | sector % per_track;
    adapter->registers[MBA_VAR] = 0;
    adapter->registers[MBA_BCR] = -transfer->bytes;
    drive->registers[HP_CS1] = transfer->write ? WRITE_DATA : READ_DATA;
}

/* Gives each drive its turn. One that is alone on its adapter leaves the seek to the transfer. */
static void start_work(Adapter *adapter)
{
    Drive *last = adapter->drive;
    Drive *drive = last;
    do {
        drive = drive->next;
        if (drive->queue == NULL || drive->seeking) {
            continue;
        }
        if (drive->cylinder != drive->queue->cylinder && drive->next != drive) {
            start_seek(drive);
        } else if (!adapter->busy) {
            start_data(drive);
        }
    } while (drive != last);
}

/*
 * The heads sweep upwards and then start again, so the queue is in the order of the distance ahead
 * of them, in which a lower cylinder counts as a very great one. Equals keep their order.
 */
static void disksort(Drive *drive, Transfer *transfer)
{
    Transfer **link = &drive->queue;
    uint32_t distance = transfer->cylinder - drive->cylinder;
    while (*link != NULL && (uint32_t)((*link)->cylinder - drive->cylinder) <= distance) {
        link = &(*link)->next;
    }
    transfer->next = *link;
    *link = transfer;
}

static void hp_strategy(Transfer *transfer)
{
    Drive *drive = drive_of(transfer->device);
    int32_t per_cylinder = drive->type->sectors_per_track * drive->type->tracks_per_cylinder;
    transfer->cylinder =
        partition_of(transfer->device)->first_cylinder + (int32_t)transfer->sector / per_cylinder;
    disksort(drive, transfer);
    start_work(drive->adapter);
}

/* The errno of a transfer that has failed for good, or 0 if it is to be tried again. */
static int judge_failure(Drive *drive, uint32_t status)
{
    const Transfer *transfer = drive->queue;
    uint32_t errors = get(drive->registers, HP_ER1) & 0xFFFF;
    bool locked = (errors & ER1_WLE) != 0;
    reset(drive);
    if (!locked && ++drive->failures < MAX_ATTEMPTS) {
        return 0;
    }
    printf("hp%d%c: %s at sector %u (SR %x, ER1 %x)\n", DEVICE_MINOR(transfer->device) / PARTITIONS,
           'a' + DEVICE_MINOR(transfer->device) % PARTITIONS,
           locked ? "write locked" : "hard error", transfer->sector, status, errors);
    return locked ? EROFS : EIO;
}

/* Takes the transfer that has ended off its queue, unless it is to be tried again. */
static Transfer *end_data(Adapter *adapter, uint32_t status)
{
    Drive *drive = adapter->drive;
    Transfer *transfer = drive->queue;
    adapter->busy = false;
    transfer->error = 0;
    if ((status & SR_ERRORS) != 0 || (get(drive->registers, HP_DS) & DS_ERR) != 0) {
        transfer->error = judge_failure(drive, status);
        if (transfer->error == 0) {
            return NULL;
        }
    }
    drive->failures = 0;
    drive->queue = transfer->next;
    return transfer;
}

/* A seek that failed shows in the transfer after it. */
static void end_seeks(const Adapter *adapter)
{
    Drive *drive = adapter->drive;
    uint32_t attention;
    while ((attention = get(drive->registers, HP_AS) & AS_ALL) != 0) {
        drive->registers[HP_AS] = attention;
    }
    do {
        if (drive->seeking && (get(drive->registers, HP_DS) & (DS_DRY | DS_PIP)) == DS_DRY) {
            drive->seeking = false;
        }
        drive = drive->next;
    } while (drive != adapter->drive);
}

/* The next transfer starts before the last one's owner hears of it: the disk keeps turning. */
static void interrupt(int index)
{
    Adapter *adapter = &adapters[index];
    int ipl = splbio();
    uint32_t status = get(adapter->registers, MBA_SR);
    adapter->registers[MBA_SR] = status;
    Transfer *ended =
        adapter->busy && (status & SR_DT_BUSY) == 0 ? end_data(adapter, status) : NULL;
    end_seeks(adapter);
    start_work(adapter);
    if (ended != NULL) {
        transfer_finish(ended, ended->error);
    }
    splx(ipl);
}

static void attach_drive(Adapter *adapter, int number)
{
    volatile uint32_t *registers = &adapter->registers[MBA_DRIVES + number * MBA_DRIVE_REGISTERS];
    if ((get(registers, HP_DS) & (DS_DPR | DS_MOL)) != (DS_DPR | DS_MOL)) {
        return;
    }
    const DriveType *type = drive_type_of(get(registers, HP_DT) & DT_CODE);
    if (type == NULL) {
        return;
    }
    int unit = (adapter - adapters) * DRIVES_PER_ADAPTER + number;
    Drive *drive = nonpaged_allocate(sizeof *drive);
    *drive = (Drive){.type = type, .registers = registers, .adapter = adapter, .next = drive};
    if (adapter->drive != NULL) {
        drive->next = adapter->drive->next;
        adapter->drive->next = drive;
    }
    adapter->drive = drive;
    drives[unit] = drive;
    reset(drive);
    printf("hp%d: %s\n", unit, type->name);
}

void massbus_attach(int nexus)
{
    if (adapter_count == MAX_MASSBUS_ADAPTERS) {
        return;
    }
    Adapter *adapter = &adapters[adapter_count];
    adapter->registers = nexus_map(nexus, MBA_END * sizeof(uint32_t) / PAGE_SIZE);
    adapter->registers[MBA_CR] = CR_INIT;
    for (int number = 0; number < DRIVES_PER_ADAPTER; number++) {
        attach_drive(adapter, number);
    }
    if (adapter->drive != NULL) {
        adapter->drive->registers[HP_AS] = AS_ALL;
        adapter->registers[MBA_SR] = UINT32_MAX; /* asking after absent drives left an error */
        interrupt_attach(SCB_NEXUS(nexus, MBA_IPL), interrupt, adapter_count);
        adapter->registers[MBA_CR] = CR_IE;
    }
    adapter_count++;
}

static uint32_t hp_sectors(Device device)
{
    return drive_of(device) == NULL ? 0 : partition_of(device)->sectors;
}

static bool hp_write_locked(Device device)
{
    return (get(drive_of(device)->registers, HP_DS) & DS_WRL) != 0;
}

const BlockDriver hp_driver = {
    .strategy = hp_strategy, .sectors = hp_sectors, .write_locked = hp_write_locked};
