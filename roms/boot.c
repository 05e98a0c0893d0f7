/* The course of a boot: read the arguments, open the disk, load the kernel, start it. */
#include "roms/boot.h"

#include <a.out.h>
#include <sys/reboot.h>

enum {
    DEVICE_HP = 0,
    DEVICE_RA = 9,
    ARGUMENTS_SIZE = 1024,
    PATH_SIZE = 256,
    /* Berkeley's boot clears this much after the bss, and kernels may count on it. */
    CLEARED_AFTER_BSS = 64 * 1024,
    CLEARING_STEP = 32 * 1024,
    PHYSICAL_ADDRESS_MASK = 0x7fffffff,
    BOOT_BLOCK_ENTRY = 12,
    OPCODE_HALT = 0,
    FIRST_IO_PAGE_750 = 0xffe000,
};

static char arguments[ARGUMENTS_SIZE];
static char kernel_path[PATH_SIZE];
static int32_t device_type;

void disk_read(int32_t sector, void *buffer, int32_t size)
{
    if (!(device_type == DEVICE_HP ? hp_read(sector, buffer, size)
                                   : ra_read(sector, buffer, size))) {
        fail("cannot read sector %d of the disk", sector);
    }
}

/* Copies text up to its end, or a character no greater than `last_separator`. */
static void copy_text(char *to, uint32_t size, const char *from, uint8_t last_separator)
{
    uint32_t length = 0;
    while (length < size - 1 && (uint8_t)from[length] > last_separator) {
        length++;
    }
    move_bytes(to, size, from, length);
}

/* What follows `prefix` in the last argument that has it, or 0. Unless the prefix ends in "=", it
 * must be the whole word. */
static const char *find_argument(const char *prefix)
{
    const char *found = 0;
    for (const char *word = arguments; *word != '\0'; word++) {
        uint32_t length = 0;
        while (prefix[length] != '\0' && word[length] == prefix[length]) {
            length++;
        }
        if ((word == arguments || (uint8_t)word[-1] <= ' ') && prefix[length] == '\0' &&
            (prefix[length - 1] == '=' || (uint8_t)word[length] <= ' ')) {
            found = word + length;
        }
    }
    return found;
}

/* Returns the address of the adapter or the controller. */
static uint32_t open_disk(uint32_t device)
{
    const int32_t unit = device >> B_UNITSHIFT & B_UNITMASK;
    const int32_t adapter = device >> B_ADAPTORSHIFT & B_ADAPTORMASK;
    device_type = device >> B_TYPESHIFT & B_TYPEMASK;
    if ((device_type != DEVICE_HP && device_type != DEVICE_RA) ||
        (device >> B_PARTITIONSHIFT & B_PARTITIONMASK) != 0) {
        fail("R10 must name partition a of an hp (0) or ra (9) disk");
    }
    print("\nBoot: %s(%d,0)%s\n", device_type == DEVICE_HP ? "hp" : "ra", adapter * 8 + unit,
          kernel_path);
    return device_type == DEVICE_HP ? hp_open(adapter, unit) : ra_open(adapter, unit);
}

void load_sector(int32_t sector, void *to)
{
    static uint32_t buffer[SECTOR_SIZE / sizeof(uint32_t)];
    disk_read(sector, buffer, SECTOR_SIZE);
    move_bytes(to, SECTOR_SIZE, buffer, SECTOR_SIZE);
}

static _Noreturn void run_boot_block(uint32_t device, uint32_t flags)
{
    const uint32_t address = open_disk(device);
    const uint32_t unit = device >> B_UNITSHIFT & B_UNITMASK;
    uint8_t first_opcode;
    load_sector(0, 0);
    move_bytes(&first_opcode, 1, (const void *)BOOT_BLOCK_ENTRY, 1);
    if (first_opcode == OPCODE_HALT) {
        fail("the disk has no boot block; leave out bootblock");
    }
    if (device_type == DEVICE_HP) {
        start_boot_block(address, 0, unit, flags);
    }
    /* Berkeley's block takes the adapter's number from this, on either model. */
    start_boot_block(FIRST_IO_PAGE_750, address, unit, flags);
}

static void clear(uint32_t start, uint32_t end)
{
    for (; start < end; start += CLEARING_STEP) {
        move_bytes((void *)start, end - start < CLEARING_STEP ? end - start : CLEARING_STEP, 0, 0);
    }
}

/* Loads the kernel at physical address 0, and returns the address of its entry mask. */
static uint32_t load_kernel(void)
{
    const uint32_t room = (uint32_t)image_start;
    const uint32_t file_size = file_open(kernel_path);
    struct exec header;
    if (file_size >= sizeof header) {
        file_read(0, &header, sizeof header);
    }
    if (file_size < sizeof header || N_BADMAG(header)) {
        fail("%s is not a VAX a.out executable", kernel_path);
    }
    if (header.a_text > file_size || header.a_data > file_size ||
        N_TXTOFF(header) + header.a_text + header.a_data > file_size) {
        fail("%s is shorter than its header says; put it on the disk again", kernel_path);
    }
    const uint32_t data_start =
        header.a_magic == OMAGIC ? header.a_text : (header.a_text + N_CLUSTER - 1) & -N_CLUSTER;
    const uint32_t data_end = data_start + header.a_data;
    if (data_end > room || header.a_bss > room - data_end) {
        fail("%s needs %dK, and only %dK are free; raise --memory", kernel_path,
             (data_end >> 10) + (header.a_bss >> 10) + 1, room >> 10);
    }
    const uint32_t entry = header.a_entry & PHYSICAL_ADDRESS_MASK;
    if (entry >= data_end) {
        fail("%s starts at 0x%x, outside itself", kernel_path, entry);
    }
    file_read(N_TXTOFF(header), 0, header.a_text);
    clear(header.a_text, data_start);
    file_read(N_TXTOFF(header) + header.a_text, (void *)data_start, header.a_data);
    const uint32_t cleared_end = data_end + header.a_bss + CLEARED_AFTER_BSS;
    clear(data_end, cleared_end < room ? cleared_end : room);
    print("%d+%d+%d start 0x%x\n", header.a_text, header.a_data, header.a_bss, entry);
    return entry;
}

void boot(const char *r8, uint32_t r9, uint32_t r10, uint32_t r11)
{
    if (r9 == ARGUMENTS_MAGIC) {
        copy_text(arguments, sizeof arguments, r8, '\0');
    }
    r11 |= find_argument("single") != 0 ? RB_SINGLE : 0;
    r11 |= find_argument("askname") != 0 ? RB_ASKNAME : 0;
    if (find_argument("bootblock") != 0) {
        run_boot_block(r10, r11);
    }
    const char *named_kernel = find_argument("kernel=");
    copy_text(kernel_path, sizeof kernel_path, named_kernel != 0 ? named_kernel : "vmunix", ' ');
    open_disk(r10);
    start_kernel(load_kernel(), arguments, ARGUMENTS_MAGIC, r10 | B_DEVMAGIC, r11);
}
