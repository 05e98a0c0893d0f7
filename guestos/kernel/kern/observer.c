/* The table that describes this kernel to an observer outside the machine. See <observer.h>. */
#include "kern/probe.h"
#include "kern/tunable.h"
#include "kern/user.h"
#include "mmap/mapping.h"
#include "vax/machine.h"
#include "vm/cow.h"
#include "vm/replace.h"
#include "vm/swap.h"
#include "vm/swap_decision.h"
#include "vm/swapper.h"
#include "vm/table.h"
#include "vm/text_hash.h"
#include "vm/vmmeter.h"

#define ADDRESS(object) ((uint32_t)(object))
#define VARIABLE(name, variable) [OBSERVER_##name] = ADDRESS(&(variable))
#define PLACE(type, member)                                                                        \
    {                                                                                              \
        offsetof(type, member), sizeof(__typeof__(((type *)0)->member))                            \
    }
#define FIELD(name, type, member) [OBSERVER_##name] = PLACE(type, member)

/* C cannot give the place of a bit field. These two share the entry's last longword. */
#define CMAP_HASH_KEY (sizeof(Cmap) - sizeof(uint32_t))

_Static_assert(sizeof(Counter) == sizeof(ObserverCounter), "counters are read as they are");
_Static_assert(sizeof(Tunable) == sizeof(ObserverTunable), "tunables are read as they are");
_Static_assert(sizeof(Choice) == sizeof(ObserverChoice) &&
                   sizeof(Policy) == sizeof(ObserverPolicy) &&
                   sizeof(PageValue) == sizeof(ObserverPageValue),
               "policies are read as they are");
_Static_assert(sizeof(Reason) == sizeof(ObserverReason) &&
                   sizeof(Decision) == sizeof(ObserverDecision),
               "decisions are read as they are");
_Static_assert((int)SLOAD == OBSERVER_PROCESS_LOADED && (int)SSYS == OBSERVER_PROCESS_SYSTEM &&
                   (int)SSWAP == OBSERVER_PROCESS_SWAPPING &&
                   (int)SPAGE == OBSERVER_PROCESS_PAGE_WAIT &&
                   (int)SVFORK == OBSERVER_PROCESS_BORROWER &&
                   (int)SNOVM == OBSERVER_PROCESS_LENDER &&
                   (int)SNOSWAP == OBSERVER_PROCESS_NO_SWAP,
               "p_flag is read as it is");

extern const ObserverProbe probes[];
extern const ObserverProbe probes_end[];
extern const Source probe_sources[];
extern const Source probe_sources_end[];
extern const Reason reasons[];
extern const Reason reasons_end[];

int32_t observer_ready;
int32_t reshaping;

__attribute__((used, section(".observer"))) const ObserverTable observer_table =
    {
        .magic = OBSERVER_MAGIC,
        .version = OBSERVER_VERSION,
        .size = sizeof(ObserverTable),
        .probes = {ADDRESS(probes), ADDRESS(probes_end)},
        .counters = {ADDRESS(counters), ADDRESS(counters + COUNTER_COUNT)},
        .tunables = {ADDRESS(tunables), ADDRESS(tunables_end)},
        .shared_chunks = ADDRESS(&shared_chunks),
        .probe_sources = {ADDRESS(probe_sources), ADDRESS(probe_sources_end)},
        .choices = {ADDRESS(choices), ADDRESS(choices_end)},
        .reasons = {ADDRESS(reasons), ADDRESS(reasons_end)},
        .page_notes = ADDRESS(&replacement_notes),
        .decision = ADDRESS(&swap_decision),
        .p_objection = PLACE(Proc, p_objection),
        .p_score = PLACE(Proc, p_score),
        .ignored_arguments = ADDRESS(&ignored_arguments),
        .variables =
            {
                VARIABLE(READY, observer_ready),
                VARIABLE(RESHAPING, reshaping),
                VARIABLE(PHYSMEM, physmem),
                VARIABLE(FIRSTFREE, firstfree),
                VARIABLE(MAXFREE, maxfree),
                VARIABLE(FREEMEM, freemem),
                VARIABLE(AVEFREE, avefree),
                VARIABLE(AVEFREE30, avefree30),
                VARIABLE(DEFICIT, deficit),
                VARIABLE(DESSCAN, desscan),
                VARIABLE(LOAD, load_average),
                VARIABLE(FRONT_HAND, fronthand),
                VARIABLE(BACK_HAND, backhand),
                VARIABLE(CMAP, cmap),
                VARIABLE(NCMAP, ncmap),
                VARIABLE(CMHASH, cmhash),
                VARIABLE(NCMHASH, ncmhash),
                VARIABLE(HASH_DEVICES, hash_devices),
                VARIABLE(PROC, proc),
                VARIABLE(NPROC, nproc),
                VARIABLE(CURPROC, curproc),
                VARIABLE(TEXT, text),
                VARIABLE(NTEXT, ntext),
                VARIABLE(USRPT, usrpt),
                VARIABLE(USERPTMAP, Userptmap),
                VARIABLE(USRPTSIZE, usrptsize),
                VARIABLE(KERNELMAP, kernelmap.runs),
                VARIABLE(SWAPMAP, swapmap.runs),
                VARIABLE(SWDEVT, swdevt),
                VARIABLE(NSWDEV, nswdev),
                VARIABLE(DMMIN, dmmin),
                VARIABLE(DMMAX, dmmax),
                VARIABLE(DMTEXT, dmtext),
                VARIABLE(TICKS, ticks_since_boot),
                VARIABLE(OBJECTS, objects),
                VARIABLE(NOBJECT, nobject),
                VARIABLE(OBJECT_HASH, object_hash),
                VARIABLE(OBJECT_HASH_SIZE, object_hash_size),
            },
        .structure_sizes =
            {
                [OBSERVER_STRUCT_CMAP] = sizeof(Cmap),
                [OBSERVER_STRUCT_PROC] = sizeof(Proc),
                [OBSERVER_STRUCT_TEXT] = sizeof(Text),
                [OBSERVER_STRUCT_MAPENT] = sizeof(Mapent),
                [OBSERVER_STRUCT_SWDEVT] = sizeof(Swdevt),
                [OBSERVER_STRUCT_USER] = sizeof(User),
                [OBSERVER_STRUCT_MAP_SPACE] = sizeof(MapSpace),
                [OBSERVER_STRUCT_MAPPING] = sizeof(Mapping),
                [OBSERVER_STRUCT_OBJECT] = sizeof(Object),
            },
        .fields =
            {
                FIELD(C_NEXT, Cmap, c_next),
                FIELD(C_PREV, Cmap, c_prev),
                FIELD(C_HLINK, Cmap, c_hlink),
                FIELD(C_TYPE, Cmap, c_type),
                FIELD(C_FLAGS, Cmap, c_flags),
                FIELD(C_NDX, Cmap, c_ndx),
                FIELD(C_PAGE, Cmap, c_page),
                [OBSERVER_C_BLKNO] = {CMAP_HASH_KEY, 3},
                [OBSERVER_C_MDEV] = {CMAP_HASH_KEY + 3, 1},

                FIELD(P_STAT, Proc, p_stat),
                FIELD(P_FLAG, Proc, p_flag),
                FIELD(P_PID, Proc, p_pid),
                FIELD(P_PPTR, Proc, p_pptr),
                FIELD(P_UID, Proc, p_uid),
                FIELD(P_COMM, Proc, p_comm),
                FIELD(P_PRI, Proc, p_pri),
                FIELD(P_NICE, Proc, p_nice),
                FIELD(P_WCHAN, Proc, p_wchan),
                FIELD(P_TIME, Proc, p_time),
                FIELD(P_SLPTIME, Proc, p_slptime),
                FIELD(P_TICKS, Proc, p_ticks),
                FIELD(P_TSIZE, Proc, p_tsize),
                FIELD(P_DSIZE, Proc, p_dsize),
                FIELD(P_SSIZE, Proc, p_ssize),
                FIELD(P_SZPT, Proc, p_szpt),
                FIELD(P_RSSIZE, Proc, p_rssize),
                FIELD(P_P0BR, Proc, p_p0br),
                FIELD(P_SWADDR, Proc, p_swaddr),
                FIELD(P_POIP, Proc, p_poip),
                FIELD(P_TEXTP, Proc, p_textp),
                FIELD(P_XLINK, Proc, p_xlink),
                FIELD(P_NDX, Proc, p_ndx),
                FIELD(P_HOLDER, Proc, p_holder),
                FIELD(P_MINFLT, Proc, p_ru.ru_minflt),
                FIELD(P_MAJFLT, Proc, p_ru.ru_majflt),
                FIELD(P_SWAP_SECTORS, Proc, p_swsize),
                FIELD(P_MSIZE, Proc, p_msize),
                FIELD(P_MAPS, Proc, p_maps),

                FIELD(X_COUNT, Text, x_count),
                FIELD(X_CCOUNT, Text, x_ccount),
                FIELD(X_CADDR, Text, x_caddr),
                FIELD(X_SIZE, Text, x_size),
                FIELD(X_RSSIZE, Text, x_rssize),
                FIELD(X_DADDR, Text, x_daddr),
                FIELD(X_PTDADDR, Text, x_ptdaddr),
                FIELD(X_DEVICE, Text, x_device),
                FIELD(X_INODE, Text, x_inode),
                FIELD(X_NAME, Text, x_name),

                FIELD(M_ADDR, Mapent, m_addr),
                FIELD(M_SIZE, Mapent, m_size),
                FIELD(SW_DEV, Swdevt, sw_dev),
                FIELD(SW_NBLKS, Swdevt, sw_nblks),
                FIELD(U_DMAP, User, u_dmap.dm_map),
                FIELD(U_SMAP, User, u_smap.dm_map),

                FIELD(S_TOP, MapSpace, s_top),
                FIELD(S_OWN, MapSpace, s_own),
                FIELD(S_INHERITED, MapSpace, s_inherited),
                FIELD(S_LOADED, MapSpace, s_loaded),
                FIELD(S_COUNT, MapSpace, s_count),
                FIELD(S_MAPPINGS, MapSpace, s_mappings),

                FIELD(MAPPING_START, Mapping, m_start),
                FIELD(MAPPING_END, Mapping, m_end),
                FIELD(MAPPING_OBJECT, Mapping, m_object),
                FIELD(MAPPING_FIRST, Mapping, m_first),
                FIELD(MAPPING_PROTECTION, Mapping, m_protection),
                FIELD(MAPPING_FLAGS, Mapping, m_flags),

                FIELD(O_COUNT, Object, o_count),
                FIELD(O_WRITERS, Object, o_writers),
                FIELD(O_SERIAL, Object, o_serial),
                FIELD(O_CLUSTERS, Object, o_clusters),
                FIELD(O_RSSIZE, Object, o_rssize),
                FIELD(O_INODE, Object, o_inode),
                FIELD(O_DEVICE, Object, o_device),
                FIELD(O_WRITTEN, Object, o_written),
                FIELD(O_SWAP, Object, o_swap.dm_map),
            },
};
