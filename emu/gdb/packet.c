#include "emu/gdb/packet.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ESCAPE = '}', ESCAPE_BIT = 0x20, INTERRUPT = 0x03 };

/* -1 for a character that is no digit. */
static int digit_value(int character)
{
    if (!isxdigit((unsigned char)character)) {
        return -1;
    }
    return isdigit((unsigned char)character) ? character - '0' : (character | 0x20) - 'a' + 10;
}

static void take_data(PacketDecoder *decoder, uint8_t byte)
{
    decoder->sum = (uint8_t)(decoder->sum + byte);
    if (byte == ESCAPE && !decoder->is_escaped) {
        decoder->is_escaped = true;
        return;
    }
    decoder->is_damaged |= decoder->length == PACKET_LIMIT;
    if (!decoder->is_damaged) {
        decoder->data[decoder->length++] = (char)(decoder->is_escaped ? byte ^ ESCAPE_BIT : byte);
    }
    decoder->is_escaped = false;
}

PacketEvent packet_decode(PacketDecoder *decoder, uint8_t byte)
{
    if (byte == '$') {
        *decoder = (PacketDecoder){.part = PART_DATA};
        return PACKET_NONE;
    }
    switch (decoder->part) {
    case PART_BETWEEN:
        if (byte == INTERRUPT) {
            return PACKET_INTERRUPT;
        }
        return byte == '-' ? PACKET_REFUSED : PACKET_NONE;
    case PART_DATA:
        if (byte == '#') {
            decoder->part = PART_SUM_HIGH;
        } else {
            take_data(decoder, byte);
        }
        return PACKET_NONE;
    case PART_SUM_HIGH:
        decoder->is_damaged |= digit_value(byte) != decoder->sum >> 4;
        decoder->part = PART_SUM_LOW;
        return PACKET_NONE;
    default:
        decoder->is_damaged |= digit_value(byte) != (decoder->sum & 0xF);
        decoder->part = PART_BETWEEN;
        return decoder->is_damaged ? PACKET_DAMAGED : PACKET_WHOLE;
    }
}

void packet_encode(Buffer *output, const Buffer *data)
{
    unsigned sum = 0;
    buffer_add(output, "$", 1);
    for (size_t i = 0; i < data->size; i++) {
        uint8_t byte = data->bytes[i];
        if (byte == '$' || byte == '#' || byte == '*' || byte == ESCAPE) {
            buffer_add_number(output, ESCAPE, 1);
            sum += ESCAPE;
            byte ^= ESCAPE_BIT;
        }
        buffer_add(output, &byte, 1);
        sum += byte;
    }
    add_format(output, "#%02x", sum & 0xFF);
}

void add_format(Buffer *data, const char *format, ...)
{
    char text[PACKET_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    buffer_add(data, text, strlen(text));
}

void add_hex(Buffer *data, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        add_format(data, "%02x", ((const uint8_t *)bytes)[i]);
    }
}

bool take_prefix(const char **cursor, const char *prefix)
{
    const bool is_there = strncmp(*cursor, prefix, strlen(prefix)) == 0;
    *cursor += is_there ? strlen(prefix) : 0;
    return is_there;
}

/* GDB may extend the sign of a system address to 64 bits. */
bool take_hex_number(const char **cursor, uint32_t *number)
{
    uint64_t value = 0;
    size_t count = 0;
    for (; digit_value(**cursor) >= 0; ++*cursor, count++) {
        value = value << 4 | (uint64_t)digit_value(**cursor);
    }
    *number = (uint32_t)value;
    return count >= 1 && count <= 16 && (value <= UINT32_MAX || ~value <= INT32_MAX);
}

bool take_hex_bytes(const char **cursor, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++, *cursor += 2) {
        const int high = digit_value((*cursor)[0]);
        const int low = high >= 0 ? digit_value((*cursor)[1]) : -1;
        if (low < 0) {
            return false;
        }
        bytes[i] = (uint8_t)(high << 4 | low);
    }
    return true;
}
