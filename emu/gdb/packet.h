/* The framing of GDB's remote protocol, $DATA#CHECKSUM, and the hexadecimal inside it. */
#ifndef EMU_GDB_PACKET_H
#define EMU_GDB_PACKET_H

#include "emu/base/buffer.h"

enum { PACKET_LIMIT = 4096 };

typedef enum PacketEvent {
    PACKET_NONE,
    PACKET_WHOLE,
    PACKET_DAMAGED,   /* its checksum is wrong, or it is too long */
    PACKET_INTERRUPT, /* Ctrl-C, between packets */
    PACKET_REFUSED,   /* GDB wants the last packet again */
} PacketEvent;

typedef enum PacketPart { PART_BETWEEN, PART_DATA, PART_SUM_HIGH, PART_SUM_LOW } PacketPart;

/* Starts zeroed. */
typedef struct PacketDecoder {
    PacketPart part;
    bool is_escaped;
    bool is_damaged;
    uint8_t sum;
    size_t length;
    char data[PACKET_LIMIT + 1]; /* a whole packet's, without escapes, and then a NUL */
} PacketDecoder;

/* Takes the next byte from GDB. */
PacketEvent packet_decode(PacketDecoder *decoder, uint8_t byte);

/* Appends a packet with that data, escaping what must be. */
void packet_encode(Buffer *output, const Buffer *data);

/* Append text without its NUL, and two digits for each byte. */
void add_format(Buffer *data, const char *format, ...) __attribute__((format(printf, 2, 3)));
void add_hex(Buffer *data, const void *bytes, size_t size);

/* Each moves the cursor past what it takes, and returns false if that is not there. */
bool take_prefix(const char **cursor, const char *prefix);
bool take_hex_number(const char **cursor, uint32_t *number);
bool take_hex_bytes(const char **cursor, uint8_t *bytes, size_t size);

#endif
