/*
 * Everything outside the processor and memory, as the rest of the emulator sees it.
 *
 * A machine starts with the devices that its model lists, and others can be added. Which of them
 * the guest can see is part of their state: a drive and its controller appear when something is
 * first attached, and stay. The images are not part of it, so attach the same ones before restoring
 * the fields.
 */
#ifndef EMU_DEV_HARDWARE_H
#define EMU_DEV_HARDWARE_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/machine/machine.h"
#include "emu/media/drive_type.h"
#include "emu/media/image.h"

typedef struct Hardware Hardware;

/* Builds the devices that the model lists. NULL if the host has no room. */
Hardware *hardware_create(Machine *machine);

/* Closes the images. */
void hardware_destroy(Hardware *hardware);

/*
 * Builds the device of that name in devices.def, unless the machine has it, and appends its
 * components. The guest does not see it yet. Between runs.
 */
bool hardware_add_device(Hardware *hardware, const char *name, Error *error);

/* The same, and lets the guest see it. Most guests look only as they boot. */
bool hardware_plug_in(Hardware *hardware, const char *name, Error *error);

/* Takes what a device sends to the outside, in mid-run, also while the past is being repeated. */
typedef struct DeviceOutput {
    void *context;
    void (*write)(void *context, const uint8_t *bytes, size_t size); /* NULL to drop it all */
} DeviceOutput;

/* Replaces the output of a device, which need not have been added yet. */
void hardware_connect_output(Hardware *hardware, const char *name, DeviceOutput output);

/* Whether the guest can see a component: for lists that leave out the others. */
bool hardware_is_present(const Component *component);

/* What the processor would read in I/O space, or from IPR_ICCS to IPR_TXDB. Changes nothing. */
bool hardware_peek(const Hardware *hardware, uint32_t address, uint32_t size, uint32_t *value);
bool hardware_peek_register(const Hardware *hardware, uint32_t number, uint32_t *value);

/* Units: hp0 to hp7, ra0 to ra3, ts0, ht0, and cs0, the console's floppy or cartridge */

enum { UNIT_COUNT = 15, UNIT_NAME_SIZE = 8, CARTRIDGE_SIZE = 512 * SECTOR_SIZE };

typedef enum UnitKind {
    UNIT_MASSBUS_DISK,
    UNIT_MSCP_DISK,
    UNIT_TS11_TAPE,
    UNIT_MASSBUS_TAPE,
    UNIT_FLOPPY,
    UNIT_CARTRIDGE, /* the 11/750's TU58 */
} UnitKind;

/* Totals since power-up. They are machine state, so they go back in time with it. */
typedef struct UnitActivity {
    uint64_t reads;
    uint64_t writes;
    uint64_t bytes_read;
    uint64_t bytes_written;
    uint64_t position; /* of the heads, as an offset in the image */
} UnitActivity;

typedef struct UnitInfo {
    char name[UNIT_NAME_SIZE];
    UnitKind kind;
    uint32_t nexus;        /* its adapter's TR number; 0 for cs0 */
    uint32_t csr;          /* its controller's 18-bit Unibus address, or 0 */
    uint32_t number;       /* on its controller */
    Image *image;          /* NULL if nothing is attached */
    const char *drive;     /* "rp06", "ts11" */
    const DriveType *type; /* of a disk; else NULL */
    const char *reason;    /* why a disk got that type: "from its footer"; else "" */
    bool busy;
    UnitActivity activity;
} UnitInfo;

typedef struct AttachRequest {
    const char *unit; /* NULL or empty for a disk that is to choose the first free hp or ra */
    const char *path;
    const char *type; /* NULL or empty to let the image decide */
    ImageMode mode;   /* image_mode() tells what became of it */
    Image *image;     /* if not NULL, it is taken over, or closed, in place of opening `path` */
} AttachRequest;

/* Between runs. Sets `*index`, unless it is NULL. On failure nothing has changed. */
bool hardware_attach(Hardware *hardware, const AttachRequest *request, uint32_t *index,
                     Error *error);

/* Between runs. Lets the guest see an empty unit, as a drive of `type` unless that is NULL. */
bool hardware_add_drive(Hardware *hardware, const char *name, const char *type, Error *error);

/* Between runs. The drive goes off line. Refused if writes cannot be flushed. */
bool hardware_detach(Hardware *hardware, const char *unit, Error *error);

/* `index` is below UNIT_COUNT. */
UnitInfo hardware_unit(const Hardware *hardware, uint32_t index);
bool hardware_find_unit(const Hardware *hardware, const char *name, uint32_t *index, Error *error);

/* Waits until the host's disk has every write. */
bool hardware_flush(Hardware *hardware, Error *error);

/*
 * Tries again the writes that the host refused, which stopped the machine with STOP_HOST_ERROR.
 * No instruction may run until this is true. It costs next to nothing when there are none.
 */
bool hardware_retry(Hardware *hardware, Error *error);

/* Terminals: the console, and the DZ11s' lines. Their input comes through machine_input(). */

enum { LINE_COUNT = 32 }; /* the most: see hardware_line_count() */

/* Any callback may be NULL. They are called in mid-run, and may call machine_stop(). */
typedef struct TerminalListener {
    void *context;
    /* Bytes come as a terminal shows them: without parity, and without NUL or DEL fill. */
    void (*console_output)(void *context, uint8_t byte);
    /* Bytes come as they are on the wire. */
    void (*line_output)(void *context, uint32_t line, uint8_t byte);
    void (*line_hung_up)(void *context, uint32_t line); /* the guest dropped DTR */
    struct TerminalListener *next;
} TerminalListener;

/* The owner keeps the struct alive while it listens. */
void hardware_listen(Hardware *hardware, TerminalListener *listener);
void hardware_unlisten(Hardware *hardware, TerminalListener *listener);

/* How many typed bytes the guest has yet to read. */
uint32_t hardware_console_backlog(const Hardware *hardware);

/* Plugs in DZ11s until there are at least `count` lines, which is 8, 16, 24 or 32. */
bool hardware_add_lines(Hardware *hardware, uint32_t count, Error *error);
uint32_t hardware_line_count(const Hardware *hardware);

/* `line` is below LINE_COUNT. A line is ready while the guest holds its DTR up. */
bool hardware_line_is_ready(const Hardware *hardware, uint32_t line);
bool hardware_line_has_carrier(const Hardware *hardware, uint32_t line);

/* Time */

/*
 * Whether any device but the clocks will do something by itself: finish a transfer, take another
 * byte, hand over a typed one. An idle guest with no busy device waits for its user or a timer.
 */
bool hardware_is_busy(const Hardware *hardware);

/* After a HALT: lets time pass until transfers in flight are complete. */
void hardware_settle(Hardware *hardware);

#endif
