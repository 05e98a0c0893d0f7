/*
 * Probes mark events for an observer outside the machine. Each is one NOP, and an ObserverProbe in
 * the kernel's text that says where the NOP is and which registers then hold the arguments.
 * An ObserverSource gives its line. <observer.h> lists the events and their arguments.
 */
#ifndef KERN_PROBE_H
#define KERN_PROBE_H

#include <observer.h>

/* Assembles the number of the register that holds operand n. */
#define PROBE_REGISTER(n)                                                                          \
    ".irp number,0,1,2,3,4,5,6,7,8,9,10,11\n"                                                      \
    ".ifc %" #n ",%%r\\number\n.byte \\number\n.endif\n"                                           \
    ".endr\n"

#ifdef __vax__
#define PROBE(event, registers, ...)                                                               \
    __asm__ volatile inline(                                                                       \
        "9: nop\n"                                                                                 \
        ".pushsection .probes, \"a\"\n"                                                            \
        ".long 9b, %c0\n" registers ".balign 4, 0xFF\n"                                            \
        ".section .probe_sources, \"a\"\n"                                                         \
        ".long %c[file], %c[function], %c[line]\n"                                                 \
        ".popsection"                                                                              \
        :                                                                                          \
        : "n"(OBSERVER_EVENT_##event),                                                             \
          __VA_ARGS__, [file] "i"(__FILE__), [function] "i"(__func__), [line] "n"(__LINE__)        \
        : "memory")
#else
#define PROBE(event, registers, ...) __asm__("" : : "n"(OBSERVER_EVENT_##event), __VA_ARGS__)
#endif

#define PROBE_ARGUMENT(value) "r"((uint32_t)(value))

#define PROBE0(event) PROBE(event, ".byte 0xFF\n", "n"(0))
#define PROBE1(event, a) PROBE(event, PROBE_REGISTER(1), PROBE_ARGUMENT(a))
#define PROBE2(event, a, b)                                                                        \
    PROBE(event, PROBE_REGISTER(1) PROBE_REGISTER(2), PROBE_ARGUMENT(a), PROBE_ARGUMENT(b))
#define PROBE3(event, a, b, c)                                                                     \
    PROBE(event, PROBE_REGISTER(1) PROBE_REGISTER(2) PROBE_REGISTER(3), PROBE_ARGUMENT(a),         \
          PROBE_ARGUMENT(b), PROBE_ARGUMENT(c))
#define PROBE4(event, a, b, c, d)                                                                  \
    PROBE(event, PROBE_REGISTER(1) PROBE_REGISTER(2) PROBE_REGISTER(3) PROBE_REGISTER(4),          \
          PROBE_ARGUMENT(a), PROBE_ARGUMENT(b), PROBE_ARGUMENT(c), PROBE_ARGUMENT(d))

extern int32_t observer_ready;

/* The operations under way that leave the memory system's structures in disagreement. */
extern int32_t reshaping;

#endif
