/* The format of executables. It needs only <stdint.h>, so host tools can include it too. */
#ifndef GUEST_A_OUT_H
#define GUEST_A_OUT_H

#include <stdint.h>

/* A file is this header, then text, data, relocations, symbols and the symbols' names. The names
 * start with a longword that holds their size, itself included. */
struct exec {
    uint32_t a_magic;
    uint32_t a_text;
    uint32_t a_data;
    uint32_t a_bss;
    uint32_t a_syms;
    uint32_t a_entry; /* the address of an entry mask: the first instruction is two bytes on */
    uint32_t a_trsize;
    uint32_t a_drsize;
};

#define OMAGIC 0407 /* data follows text at once, and both can be written */
#define NMAGIC 0410 /* text is read-only and shared; in memory, data starts on the next cluster */
#define ZMAGIC 0413 /* also paged on demand: header, text and data each fill whole clusters */

#define N_CLUSTER 1024
#define N_BADMAG(header)                                                                           \
    ((header).a_magic != OMAGIC && (header).a_magic != NMAGIC && (header).a_magic != ZMAGIC)
#define N_TXTOFF(header) ((header).a_magic == ZMAGIC ? N_CLUSTER : sizeof(struct exec))
#define N_SYMOFF(header)                                                                           \
    (N_TXTOFF(header) + (header).a_text + (header).a_data + (header).a_trsize + (header).a_drsize)
#define N_STROFF(header) (N_SYMOFF(header) + (header).a_syms)

struct nlist {
    uint32_t n_strx; /* where the name is among the names; C's names get a leading underscore */
    uint8_t n_type;
    uint8_t n_other;
    uint16_t n_desc;
    uint32_t n_value;
};

#define N_UNDF 0x00
#define N_EXT 0x01
#define N_ABS 0x02
#define N_TEXT 0x04
#define N_DATA 0x06
#define N_BSS 0x08
#define N_TYPE 0x1e
#define N_STAB 0xe0

#endif
