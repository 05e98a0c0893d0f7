/* What the guest target shares with its seeds: the actions, and the layout of its machine. */
#ifndef TESTS_FUZZ_TARGETS_GUEST_H
#define TESTS_FUZZ_TARGETS_GUEST_H

#include "tests/fuzz/target.h"

/* Each is a byte, and but for the first is followed by 16 bits for a place and 32 for a value. */
typedef enum Action {
    ACTION_RUN,   /* a byte for the mode, one for the size, and the code */
    ACTION_WRITE, /* the place is a block, and then a register's index in it */
    ACTION_READ,
    ACTION_POKE,
    ACTION_SET_REGISTER,
    ACTION_MOVE_TO_PROCESSOR,
    ACTION_INPUT,
    ACTION_WAIT, /* for 2 to the power of the place cycles */
    ACTION_COUNT,
} Action;

enum { HANDLERS = 0x200, PAGE_TABLE = 0x400, CODE = 0x1000, DATA = 0x2000, STACK = 0x6000 };
enum { FIRST_POINTER = 6, COUNTER = 11 }; /* registers */
enum { PIECE_MAPPED = 8, LONGEST_PIECE = 120, UNIBUS_SPACE = 0x20100000 };

typedef enum RegisterBlock {
    BLOCK_MEMORY,
    BLOCK_UNIBUS,
    BLOCK_UNIBUS_MAP,
    BLOCK_DISK_ADAPTER,
    BLOCK_DISK,
    BLOCK_DISK_MAP,
    BLOCK_TAPE_ADAPTER,
    BLOCK_TAPE,
    BLOCK_TAPE_MAP,
    BLOCK_UDA,
    BLOCK_TS11,
    BLOCK_DZ11,
    BLOCK_COUNT,
} RegisterBlock;

extern const uint32_t register_blocks[BLOCK_COUNT];

void make_guest_seeds(Seeds *seeds);

#endif
