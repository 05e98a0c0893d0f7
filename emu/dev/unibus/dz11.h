/* The DZ11 multiplexer: eight terminal lines, each at the speed that the guest sets. */
#ifndef EMU_DEV_UNIBUS_DZ11_H
#define EMU_DEV_UNIBUS_DZ11_H

#include "emu/dev/typist.h"
#include "emu/dev/unibus/unibus.h"

enum { DZ11_ADDRESS = 0760100, DZ11_SILO_SIZE = 64 };

typedef struct Line {
    bool present;
    bool carrier;
    uint16_t parameters;
    Typist typist;
} Line;

typedef struct Dz11 {
    Machine *machine;
    TerminalListener *const *listeners;
    UnibusDevice port;
    uint16_t csr; /* without RDONE */
    uint16_t tcr;
    uint16_t silo[DZ11_SILO_SIZE];
    uint8_t silo_count;
    uint8_t arrivals; /* since the silo was last read */
    bool had_cause[UNIBUS_DEVICE_VECTORS];
    Event receiver;
    Event scanner;
    Line lines[LINE_COUNT];
} Dz11;

void dz11_add(Dz11 *dz11, Unibus *unibus, TerminalListener *const *listeners);
void dz11_make_present(Dz11 *dz11);

#endif
