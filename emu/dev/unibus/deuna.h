/*
 * The DEUNA Ethernet controller. Its port (deuna.c) takes commands through four registers, its
 * functions (deuna_functions.c) read and set its parameters through a block in memory, and its
 * link (deuna_link.c) moves frames between two rings of descriptors and the wire. Frames come in
 * as INPUT_FRAME and go out through hardware_output(), both without their check sequence.
 */
#ifndef EMU_DEV_UNIBUS_DEUNA_H
#define EMU_DEV_UNIBUS_DEUNA_H

#include "emu/dev/unibus/unibus.h"

enum {
    STATION_SIZE = 6, /* an Ethernet address */
    DEUNA_MULTICAST_LIMIT = 10,
    DEUNA_QUEUE_LENGTH = 16,
    DEUNA_BUFFER_SIZE = 1536,
    LONGEST_FRAME = 1514,
};

/* The causes of an interrupt, in PCSR0. */
enum {
    PCSR0_RCBI = 0x0400, /* a frame found no buffer */
    PCSR0_DNI = 0x0800,  /* a command is done */
    PCSR0_TXI = 0x1000,
    PCSR0_RXI = 0x2000,
    PCSR0_PCEI = 0x4000, /* a command failed */
    PCSR0_SERI = 0x8000, /* see the extended status */
};

enum {
    MODE_LOOPBACK = 0x0004,
    MODE_PAD = 0x1000,
    MODE_NO_CHAINING = 0x2000,
    MODE_ALL_MULTICASTS = 0x4000,
    MODE_PROMISCUOUS = 0x8000,
};

typedef struct DescriptorRing {
    uint32_t base;
    uint8_t entry_words;
    uint16_t length;
    uint16_t next;
} DescriptorRing;

/* In one direction. The bytes are those after the header. */
typedef struct FrameCounts {
    uint32_t frames;
    uint32_t multicast_frames;
    uint32_t bytes;
    uint32_t multicast_bytes;
} FrameCounts;

typedef struct Deuna {
    Hardware *hardware;
    UnibusDevice port;
    InputReceiver wire;

    uint16_t pcsr0;   /* without the summary bit */
    uint32_t pointer; /* PCSR2 and PCSR3 */
    uint32_t control_block;
    bool running;
    uint16_t mode;
    uint16_t status; /* extended */
    uint8_t default_station[STATION_SIZE];
    uint8_t station[STATION_SIZE];
    uint8_t load_server[STATION_SIZE];
    uint8_t multicasts[DEUNA_MULTICAST_LIMIT * STATION_SIZE];
    uint8_t multicast_count;
    DescriptorRing transmit_ring;
    DescriptorRing receive_ring;

    FrameCounts sent;
    FrameCounts received;
    uint16_t lost;
    uint64_t counted_since;

    /* Frames on their way in, which the wire delivers one after another. */
    uint8_t queue[DEUNA_QUEUE_LENGTH * DEUNA_BUFFER_SIZE];
    uint16_t queue_sizes[DEUNA_QUEUE_LENGTH];
    uint8_t queue_first;
    uint8_t queue_count;
    Event transmitter;
    Event receiver;
} Deuna;

/* Sets bits of PCSR0, and interrupts if that is enabled. */
void deuna_signal(Deuna *deuna, uint16_t causes);

/* Carries out the function in the control block. False if it is wrong, or memory does not answer.
 */
bool deuna_run_function(Deuna *deuna);

/* Zeroes the counters. */
void deuna_clear_counts(Deuna *deuna);

/* Adds the link's events and its receiver to the machine. */
void deuna_add_link(Deuna *deuna);

/* Makes the link look for frames to send. */
void deuna_poll(Deuna *deuna);

/* Stops the link, and drops the frames on their way in. */
void deuna_stop(Deuna *deuna);

#endif
