/* Exceptions and the console, for tests of the bare machine. */
#include "tests/bare/support/bare.h"

#include <setjmp.h>

#define VECTOR_COUNT 128
#define TRANSMITTER_READY 0x80
#define SOFTWARE_DONE 0xf01

int main(void);

struct exception exception;
struct registers registers;

static uint32_t control_block[VECTOR_COUNT] PAGE_ALIGNED;
static char outer_stacks[USER_MODE][1024];
static jmp_buf way_back;
static bool attempting;
static bool (*current_repair)(void);

static void transmit(uint32_t data)
{
    while ((mfpr(TXCS) & TRANSMITTER_READY) == 0) {
    }
    mtpr(TXDB, data);
}

static _Noreturn void stop(void)
{
    transmit(SOFTWARE_DONE);
    for (;;) {
        __asm__ volatile("halt");
    }
}

/* As much of <stdio.h> as TAP needs. */

FILE *const stdout = NULL;

int putchar(int character)
{
    if (character == '\n') {
        transmit('\r');
    }
    transmit(character);
    return character;
}

int fflush(FILE *stream)
{
    (void)stream;
    return 0;
}

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    char line[160];
    const int length = vsnprintf(line, sizeof line, format, arguments);
    for (const char *next = line; *next != '\0'; next++) {
        putchar(*next);
    }
    fflush(stream);
    return length;
}

int printf(const char *format, ...)
{
    va_list list;
    va_start(list, format);
    const int count = vfprintf(stdout, format, list);
    va_end(list);
    return count;
}

static int parameter_count(const uint32_t *frame)
{
    switch (frame[0]) {
    case MACHINE_CHECK:
        return 1 + frame[1] / 4;
    case ACCESS_VIOLATION:
    case TRANSLATION_NOT_VALID:
        return 2;
    default:
        return frame[0] == ARITHMETIC || (frame[0] >= CHMK && frame[0] <= CHMU);
    }
}

/* The frame is the vector, the parameters, the PC and the PSL. */
int take_exception(uint32_t *frame)
{
    const int count = parameter_count(frame);
    if (frame[0] == CHMK && frame[2] == ADDRESS(after_procedure)) {
        longjmp(way_back, 1);
    }
    exception = (struct exception){
        frame[0], {frame[1], frame[2]}, frame[1 + count], frame[2 + count], read_psl()};
    if (!attempting) {
        printf("Bail out! exception %x at PC %x\n", exception.vector, exception.pc);
        stop();
    }
    if (current_repair == NULL || !current_repair()) {
        longjmp(way_back, 2);
    }
    frame[1 + count] = exception.pc;
    frame[2 + count] = exception.psl;
    return 4 * count;
}

enum vector attempt(enum mode mode, void (*procedure)(void), bool (*repair)(void))
{
    for (int outer = EXECUTIVE_MODE; outer <= USER_MODE; outer++) {
        mtpr(KSP + outer, ADDRESS(outer_stacks[outer - 1]) + sizeof *outer_stacks);
    }
    current_repair = repair;
    attempting = true;
    const int way = setjmp(way_back);
    if (way == 0) {
        call_with_psl(mode << 24 | mode << 22, procedure);
    }
    mtpr(IPL, 31);
    attempting = false;
    return way == 1 ? NO_EXCEPTION : exception.vector;
}

void run_test(void)
{
    for (int i = 0; i < VECTOR_COUNT; i++) {
        control_block[i] = ADDRESS(entry_points[i]);
    }
    mtpr(SCBB, ADDRESS(control_block));
    main();
    stop();
}
