/*
 * The one way in. Whatever the host tells the machine is an Input, stamped with the cycle at
 * which it arrived, so that the same inputs at the same cycles repeat a run bit for bit.
 */
#ifndef EMU_MACHINE_INPUT_H
#define EMU_MACHINE_INPUT_H

#include <stdbool.h>
#include <stdint.h>

/* Recordings store these numbers: add at the end. */
typedef enum InputKind {
    INPUT_CONSOLE,      /* value: a typed byte */
    INPUT_TIME_OF_DAY,  /* value: the time-of-day register */
    INPUT_LINE_BYTE,    /* unit: a terminal line; value: a received byte */
    INPUT_LINE_CARRIER, /* unit: a terminal line; value: 1 if someone is connected */
    INPUT_CLOCK_CREDIT, /* value: cycles more that the clocks may count before they stand still */
    INPUT_FRAME,        /* payload: an Ethernet frame, without its check sequence */
    INPUT_KIND_COUNT,
} InputKind;

/* A credit that frees the clocks again, as they are at power-up. */
#define CLOCK_CREDIT_UNLIMITED UINT32_MAX

enum { INPUT_PAYLOAD_LIMIT = 2048 };

typedef struct Input {
    uint64_t cycle;
    InputKind kind;
    uint32_t unit;
    uint32_t value;
    /* Borrowed for the call that passes the input: whoever keeps it makes a copy. */
    const uint8_t *payload;
    uint32_t payload_size; /* at most INPUT_PAYLOAD_LIMIT */
} Input;

/*
 * Every input is offered to each receiver in turn. One returns false, having changed nothing, if
 * the input is not for it, or if it has no room: the host then tries again later.
 */
typedef struct InputReceiver {
    bool (*receive)(void *context, const Input *input);
    void *context;
    struct InputReceiver *next;
} InputReceiver;

/* Hears of each input that was accepted. */
typedef struct InputRecorder {
    void (*record)(void *context, const Input *input);
    void *context;
} InputRecorder;

#endif
