/* One VAX, built from a model and a list of devices. Nothing is shared between two of them. */
#ifndef EMU_MACHINE_MACHINE_H
#define EMU_MACHINE_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/base/error.h"
#include "emu/machine/component.h"
#include "emu/machine/input.h"
#include "emu/machine/model.h"
#include "emu/machine/rate.h"
#include "emu/machine/scheduler.h"
#include "vax/cpu.h"

#define MEMORY_MINIMUM (512U * 1024)
#define MEMORY_MAXIMUM (128U * 1024 * 1024) /* of any model */

enum { COMPONENT_LIMIT = 96 };

/*
 * A correction to what anything costs starts a new timing revision, and applies only from that
 * one on, so that a recording replays under the costs that it was made with.
 */
enum {
    TIMING_REVISION_FIRST = 1,
    TIMING_REVISION_UNIBUS_RATE = 2, /* a UDA50's transfers wait for the Unibus */
    TIMING_REVISION_NEWEST = TIMING_REVISION_UNIBUS_RATE,
};

/* Machine.config has no default left in it. */
typedef struct MachineConfig {
    const MachineModel *model; /* NULL for the 11/780 */
    uint32_t memory_size;      /* a multiple of 64 KB */
    Engine engine;
    TimingModel timing;
    uint32_t timing_revision; /* 0 for the newest */
} MachineConfig;

typedef enum StopReason {
    STOP_LIMIT,         /* the run reached the cycle it was given */
    STOP_REQUESTED,     /* by a tool: a breakpoint, a watchpoint, text that was expected */
    STOP_HALT,          /* the processor halted; Cpu.halt says why */
    STOP_SOFTWARE_DONE, /* the guest sent the console that code */
    STOP_REBOOT,        /* the guest asked the console to boot it again */
    STOP_HOST_ERROR,    /* see Machine.host_error; a refused write is tried again when it goes on */
} StopReason;

typedef struct Machine {
    MachineConfig config;
    Memory memory;
    Cpu *cpu;
    StateField *cpu_fields; /* the architecture's and the model's */
    Scheduler scheduler;
    struct Hardware *hardware; /* the devices: emu/dev/hardware.h */

    Component components[COMPONENT_LIMIT];
    uint32_t component_count;
    InputReceiver *receivers;
    InputRecorder recorder;

    StopReason stop;
    Error host_error;
} Machine;

/* A machine at power-up, with the devices that always exist. NULL, with `error`, on failure. */
Machine *machine_create(const MachineConfig *config, Error *error);
void machine_destroy(Machine *machine);

/* The console's INIT and UNJAM: resets the processor and every device, and keeps memory. */
void machine_reset(Machine *machine);

/*
 * Runs to the first boundary between instructions at or after cycle `limit`, or until something
 * stops it, and fires the events due there. Where a run is cut never changes its course.
 * A run after a halt goes on from the PC.
 */
StopReason machine_run(Machine *machine, uint64_t limit);

/* Why the processor has halted, in words, with the absent hardware if that led to it. */
Error machine_explain_halt(const Machine *machine);

/* Lets time pass with the processor halted, so that devices finish their work. */
void machine_wait(Machine *machine, uint64_t cycles);

/* Ends the run at the next boundary. Of several reasons, the last in StopReason is reported. */
void machine_stop(Machine *machine, StopReason reason);

/* Stamps an input and delivers it; between runs only. False if it must be offered again later. */
bool machine_input(Machine *machine, InputKind kind, uint32_t unit, uint32_t value);

/* The same for an input with a payload. Its own `cycle` is ignored. */
bool machine_deliver(Machine *machine, const Input *offered);

/* For devices, as they are created. The component is copied; the device keeps the receiver alive.
 */
void machine_add_receiver(Machine *machine, InputReceiver *receiver);
void machine_add_component(Machine *machine, const Component *component);

/* NULL if there is none. Letter case does not matter. */
const Component *machine_find_component(const Machine *machine, const char *name);

/* Gives every field its power-up value. Call machine_state_changed() before the next run. */
void machine_power_up_fields(Machine *machine);

/* Call after changing components' fields. Memory is changed through memory_write(). */
void machine_state_changed(Machine *machine);

/*
 * A digest of memory and of every field of every component, the same on any host. A field or a
 * device that release 0.1.0 lacked leaves it unchanged while it is as at power-up.
 */
uint64_t machine_state_hash(const Machine *machine);

static inline uint64_t machine_now(const Machine *machine)
{
    return machine->cpu->cycles;
}

/* Cycles in a second. */
static inline uint64_t machine_rate(const Machine *machine)
{
    return machine->config.model->rate;
}

/* The cycles that so many microseconds take. */
static inline uint64_t machine_microseconds(const Machine *machine, uint64_t count)
{
    return cycles_of_microseconds(machine_rate(machine), count);
}

#endif
