/* The structures of each release on the VAX, and the test that a kernel has them. */
#include "emu/base/count.h"
#include "emu/observe/berkeley.h"
#include "mmu/bytes.h"

static const BsdRelease bsd_43 = {
    .name = "4.3BSD",
    .u_area_pages = 10,
    .sizes = {[OBSERVER_STRUCT_CMAP] = 16,
              [OBSERVER_STRUCT_PROC] = 160,
              [OBSERVER_STRUCT_TEXT] = 84,
              [OBSERVER_STRUCT_MAPENT] = 8,
              [OBSERVER_STRUCT_SWDEVT] = 12},
    .fields =
        {
            [OBSERVER_C_NEXT] = {0, 2},     [OBSERVER_C_PREV] = {2, 2},
            [OBSERVER_C_HLINK] = {4, 2},    [OBSERVER_C_NDX] = {6, 2},
            [OBSERVER_P_PRI] = {21, 1},     [OBSERVER_P_STAT] = {23, 1},
            [OBSERVER_P_TIME] = {24, 1},    [OBSERVER_P_NICE] = {25, 1},
            [OBSERVER_P_SLPTIME] = {26, 1}, [OBSERVER_P_FLAG] = {44, 4},
            [OBSERVER_P_UID] = {48, 2},     [OBSERVER_P_PID] = {52, 2},
            [OBSERVER_P_POIP] = {64, 2},    [OBSERVER_P_SZPT] = {66, 2},
            [OBSERVER_P_TSIZE] = {68, 4},   [OBSERVER_P_DSIZE] = {72, 4},
            [OBSERVER_P_SSIZE] = {76, 4},   [OBSERVER_P_RSSIZE] = {80, 4},
            [OBSERVER_P_SWADDR] = {92, 4},  [OBSERVER_P_WCHAN] = {96, 4},
            [OBSERVER_P_TEXTP] = {100, 4},  [OBSERVER_P_P0BR] = {104, 4},
            [OBSERVER_P_XLINK] = {108, 4},  [OBSERVER_P_NDX] = {120, 2},
            [OBSERVER_P_PPTR] = {124, 4},   [OBSERVER_X_DADDR] = {8, 48},
            [OBSERVER_X_PTDADDR] = {56, 4}, [OBSERVER_X_SIZE] = {60, 4},
            [OBSERVER_X_CADDR] = {64, 4},   [OBSERVER_X_RSSIZE] = {72, 2},
            [OBSERVER_X_COUNT] = {76, 2},   [OBSERVER_X_CCOUNT] = {78, 2},
            [OBSERVER_M_SIZE] = {0, 4},     [OBSERVER_M_ADDR] = {4, 4},
            [OBSERVER_SW_DEV] = {0, 2},     [OBSERVER_SW_NBLKS] = {8, 4},
            [OBSERVER_U_DMAP] = {320, 152}, [OBSERVER_U_SMAP] = {480, 152},
        },
    .u_procp = 128,
    .u_comm = 136,
    .u_error = 256,
    .u_last_group = 292,
    .u_minflt = 1672,
    .x_iptr = 68,
    .userptmap_pages = 4097,
    .text_hash_size = 2048,
};

/* The fields of cmap are those of an unpacked entry. */
static const BsdRelease bsd_42 = {
    .name = "4.2BSD",
    .u_area_pages = 8,
    .sizes = {[OBSERVER_STRUCT_CMAP] = 12,
              [OBSERVER_STRUCT_PROC] = 152,
              [OBSERVER_STRUCT_TEXT] = 76,
              [OBSERVER_STRUCT_MAPENT] = 8,
              [OBSERVER_STRUCT_SWDEVT] = 12},
    .fields =
        {
            [OBSERVER_C_NEXT] = {0, 2},     [OBSERVER_C_PREV] = {2, 2},
            [OBSERVER_C_HLINK] = {4, 2},    [OBSERVER_C_NDX] = {6, 2},
            [OBSERVER_P_PRI] = {13, 1},     [OBSERVER_P_STAT] = {15, 1},
            [OBSERVER_P_TIME] = {16, 1},    [OBSERVER_P_NICE] = {17, 1},
            [OBSERVER_P_SLPTIME] = {18, 1}, [OBSERVER_P_FLAG] = {36, 4},
            [OBSERVER_P_UID] = {40, 2},     [OBSERVER_P_PID] = {44, 2},
            [OBSERVER_P_POIP] = {56, 2},    [OBSERVER_P_SZPT] = {58, 2},
            [OBSERVER_P_TSIZE] = {60, 4},   [OBSERVER_P_DSIZE] = {64, 4},
            [OBSERVER_P_SSIZE] = {68, 4},   [OBSERVER_P_RSSIZE] = {72, 4},
            [OBSERVER_P_SWADDR] = {84, 4},  [OBSERVER_P_WCHAN] = {88, 4},
            [OBSERVER_P_TEXTP] = {92, 4},   [OBSERVER_P_P0BR] = {96, 4},
            [OBSERVER_P_XLINK] = {100, 4},  [OBSERVER_P_NDX] = {112, 2},
            [OBSERVER_P_PPTR] = {116, 4},   [OBSERVER_X_DADDR] = {0, 48},
            [OBSERVER_X_PTDADDR] = {48, 4}, [OBSERVER_X_SIZE] = {52, 4},
            [OBSERVER_X_CADDR] = {56, 4},   [OBSERVER_X_RSSIZE] = {64, 2},
            [OBSERVER_X_COUNT] = {68, 1},   [OBSERVER_X_CCOUNT] = {69, 1},
            [OBSERVER_M_SIZE] = {0, 4},     [OBSERVER_M_ADDR] = {4, 4},
            [OBSERVER_SW_DEV] = {0, 2},     [OBSERVER_SW_NBLKS] = {8, 4},
            [OBSERVER_U_DMAP] = {556, 64},  [OBSERVER_U_SMAP] = {628, 64},
        },
    .u_procp = 124,
    .u_comm = 132,
    .u_error = 480,
    .u_last_group = 528,
    .u_minflt = 1328,
    .x_iptr = 60,
    .userptmap_pages = 1025,
    .text_hash_size = 512,
    .is_42 = true,
};

const BsdRelease *berkeley_release(uint32_t u_area)
{
    if (u_area == SYSTEM_BASE - bsd_43.u_area_pages * PAGE_SIZE) {
        return &bsd_43;
    }
    return u_area == SYSTEM_BASE - bsd_42.u_area_pages * PAGE_SIZE ? &bsd_42 : NULL;
}

static uint32_t bits_of(uint32_t value, uint32_t lowest, uint32_t count)
{
    return value >> lowest & ((1U << count) - 1);
}

void berkeley_unpack_cluster(Record *record)
{
    enum { PACKED_MDEV_SWAP = 15 };
    const uint32_t links = load_little(record->bytes, SIZE_LONG);
    const uint32_t state = load_little(record->bytes + SIZE_LONG, SIZE_LONG);
    const uint32_t copy = load_little(record->bytes + 2 * SIZE_LONG, SIZE_LONG);
    const uint32_t next_previous_hash_index[] = {bits_of(links, 0, 13), bits_of(links, 13, 13),
                                                 bits_of(state, 16, 13), bits_of(copy, 22, 10)};
    /* Locked and wanted; then in transit, free and gone. */
    const uint32_t flags = bits_of(links, 30, 2) | bits_of(state, 29, 3) << 2;
    const uint32_t device = bits_of(links, 26, 4);
    for (size_t i = 0; i < COUNT_OF(next_previous_hash_index); i++) {
        store_little(record->bytes + i * SIZE_WORD, SIZE_WORD, next_previous_hash_index[i]);
    }
    store_little(record->bytes + C_STATE, SIZE_LONG,
                 bits_of(state, 0, 16) | flags << C_FLAGS_SHIFT |
                     bits_of(copy, 0, 2) << C_TYPE_SHIFT);
    store_little(record->bytes + C_COPY, SIZE_LONG,
                 bits_of(copy, 2, 20) | (device == PACKED_MDEV_SWAP ? MDEV_SWAP : device)
                                            << C_MDEV_SHIFT);
}

/* The kernel notes where it has allocated the end of each table. */
static bool tables_have_their_sizes(const Kernel *kernel)
{
    const Layout *layout = &kernel->layout;
    const Tables *tables = &kernel->tables;
    return system_long(kernel->machine, layout->landmarks[AT_PROC_END]) ==
               tables->proc + tables->process_slots * layout->sizes[OBSERVER_STRUCT_PROC] &&
           system_long(kernel->machine, layout->landmarks[AT_TEXT_END]) ==
               tables->text + tables->text_slots * layout->sizes[OBSERVER_STRUCT_TEXT];
}

/* Process 0 is made by hand: its table is the first, and it is in no group but its own. */
static bool swapper_is_as_made(Kernel *kernel)
{
    const BsdRelease *release = kernel->layout.release;
    Process swapper;
    uint8_t own_entry[SIZE_LONG];
    uint8_t last_group[SIZE_LONG];
    return kernel_read_process(kernel, 0, &swapper) && swapper.pid == 0 &&
           (swapper.flags & OBSERVER_PROCESS_SYSTEM) && swapper.table_pages == 1 &&
           swapper.map.p0br == kernel->tables.usrpt &&
           kernel_read_u_area(kernel, &swapper, release->u_procp, own_entry, SIZE_LONG) &&
           kernel_read_u_area(kernel, &swapper, release->u_last_group, last_group, SIZE_LONG) &&
           load_little(own_entry, SIZE_LONG) == kernel->tables.proc &&
           load_little(last_group, SIZE_LONG) == UINT32_MAX;
}

static bool free_list_is_linked(const Kernel *kernel)
{
    enum { LINKS_FOLLOWED = 8 };
    Record head;
    kernel_read_record(kernel, OBSERVER_STRUCT_CMAP, kernel->tables.cmap, 0, &head);
    uint32_t previous = 0;
    uint32_t index = kernel_field(kernel, &head, OBSERVER_C_NEXT);
    for (int i = 0; i < LINKS_FOLLOWED; i++) {
        Cluster cluster;
        kernel_read_cluster(kernel, kernel_cluster_number(kernel, index), &cluster);
        if (index == 0 || !(cluster.flags & OBSERVER_CLUSTER_FREE) ||
            cluster.previous != previous) {
            return index == 0 &&
                   kernel_variable(kernel, OBSERVER_FREEMEM) == (uint32_t)i * CLUSTER_PAGES;
        }
        previous = index;
        index = cluster.next;
    }
    return true;
}

bool berkeley_is_verified(Kernel *kernel)
{
    return tables_have_their_sizes(kernel) && swapper_is_as_made(kernel) &&
           free_list_is_linked(kernel);
}
