/* The two memory controllers: MS780-C up to 8 MB in all, MS780-E beyond. */
#ifndef EMU_DEV_SBI_MEMORY_CONTROLLER_H
#define EMU_DEV_SBI_MEMORY_CONTROLLER_H

#include "emu/dev/sbi/sbi.h"

enum { MEMORY_CONTROLLER_COUNT = 2, MEMORY_REGISTER_COUNT = 4 };

typedef struct MemoryController {
    bool is_ms780e;
    uint32_t power_up[MEMORY_REGISTER_COUNT];
    uint32_t registers[MEMORY_REGISTER_COUNT];
} MemoryController;

/* The two share the machine's memory evenly, number 0 taking the lower part. */
void memory_controller_add(MemoryController *controller, Sbi *sbi, uint32_t number);

#endif
