/* What each driver offers to the switches and to autoconfiguration. */
#ifndef DEV_DRIVERS_H
#define DEV_DRIVERS_H

#include "dev/device.h"

#define MAX_MASSBUS_ADAPTERS 4
#define DRIVES_PER_ADAPTER 8

extern const BlockDriver hp_driver;
extern const CharacterDriver raw_hp_driver;
extern const CharacterDriver console_driver;
extern const CharacterDriver memory_driver;

void console_attach(void);

/* Maps the first pages of a nexus's registers into system space. */
void *nexus_map(int nexus, int pages);

/* Takes on the Massbus adapter at this nexus, and its disks. */
void massbus_attach(int nexus);

#endif
