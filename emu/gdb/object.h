/* The stub's state, and how its files answer a packet. */
#ifndef EMU_GDB_OBJECT_H
#define EMU_GDB_OBJECT_H

#include "emu/debug/debugger.h"
#include "emu/gdb/packet.h"
#include "emu/gdb/stub.h"

/* A thread's number is its process's, but GDB keeps 0 for "any thread". */
enum { THREAD_ANY = 0, THREAD_SWAPPER = 100000, THREAD_PROCESSOR = 100001 };

/* GDB's own numbers. */
enum { GDB_SIGINT = 2, GDB_SIGTRAP = 5 };

struct GdbStub {
    Session *session;
    Monitor *monitor;
    Debugger *debugger;
    StubState state;
    ExitStatus status;
    FILE *printed; /* what the monitor prints, on its way to GDB */
    char *printed_bytes;
    size_t printed_size;

    /* Of one connection. */
    bool is_attached;
    bool has_heard;
    bool skips_acks;
    PacketDecoder decoder;
    Buffer reply; /* the data of the packet that is being made */
    Buffer last_packet;
    Buffer output;
    uint32_t thread;         /* whose registers and memory are meant */
    uint32_t listed_threads; /* so far, by qfThreadInfo and qsThreadInfo */
    char program[NAME_SIZE]; /* in which user addresses are; "" for the thread's */
};

/*
 * Answers a packet; `arguments` is what follows its name. It adds its answer to `reply`, which is
 * then sent unless the stub is no longer stopped. False makes the answer an error.
 */
typedef bool PacketHandler(GdbStub *stub, const char *arguments);

/* stub.c: sends `reply` and empties it; sends what the monitor has printed, for GDB to show. */
void stub_send_reply(GdbStub *stub);
void stub_send_printed(GdbStub *stub);

/* threads.c */
uint32_t running_thread(GdbStub *stub);
Subject thread_subject(GdbStub *stub, uint32_t thread);
bool take_thread(const char **cursor, uint32_t *thread);
PacketHandler choose_thread, test_thread, name_running_thread, list_first_threads,
    list_more_threads, describe_thread;

/* access.c */
PacketHandler read_registers, read_one_register, write_registers, write_one_register,
    read_guest_memory, write_memory_in_hex, write_memory_in_binary;

/* execution.c. The last two go on with a run, and end one without a word to GDB. */
PacketHandler tell_last_stop, resume, resume_for_a_step, resume_by_actions, go_back_a_step,
    go_back_to_a_hit, insert_point, remove_point;
uint64_t work_on_run(GdbStub *stub);
void abandon_run(GdbStub *stub);
void remove_all_points(GdbStub *stub);

/* The PC, or just past an entry mask at which GDB has a breakpoint, the address that it expects. */
uint32_t pc_for_gdb(GdbStub *stub, uint32_t pc);

/* commands.c */
PacketHandler begin_monitor_command, name_debug_files;
uint64_t work_on_command(GdbStub *stub);

#endif
