/* Shifts, masks and bit fields: packs records, then takes their CRC a bit at a time. */
#include <benchmark.h>

#define COUNT 2000

static union {
    struct {
        uint32_t frame : 21, spare : 5, modified : 1, protection : 4, valid : 1;
    };
    uint32_t whole;
} entries[COUNT];

static uint32_t pack_and_check(uint32_t round)
{
    for (uint32_t i = 0; i < COUNT; i++) {
        entries[i].frame = i * 37 + round;
        entries[i].protection = i >> 3;
        entries[i].modified = entries[i / 2].frame >> 2;
        entries[i].valid = entries[i].protection > 2;
    }
    uint32_t crc = UINT32_MAX;
    for (int i = 0; i < COUNT; i++) {
        crc ^= entries[i].whole;
        for (int bit = 0; bit < 32; bit++) {
            crc = (crc & 1) != 0 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
        }
    }
    return ~crc;
}

int main(int argc, char **argv)
{
    return run_benchmark(argc, argv, pack_and_check);
}
