/* A thread's registers and memory. GDB's registers are R0 to R15 and then the PSL. */
#include "emu/gdb/object.h"
#include "emu/monitor/state.h"

enum { GDB_REGISTER_COUNT = REGISTER_COUNT + 1 };

static MachineLocation register_location(uint32_t number)
{
    return (MachineLocation){.space = number == REGISTER_COUNT ? SPACE_PSL : SPACE_GENERAL,
                             .address = number};
}

/* Those of a process that is swapped out are not available. */
static void add_registers(GdbStub *stub, uint32_t first, uint32_t count)
{
    Context context;
    stub->debugger->subject = thread_subject(stub, stub->thread);
    const bool is_available = subject_context(stub->debugger, &context);
    context.r[PC] = pc_for_gdb(stub, context.r[PC]);
    for (uint32_t number = first; number < first + count; number++) {
        uint8_t bytes[SIZE_LONG];
        store_little(bytes, SIZE_LONG, number < REGISTER_COUNT ? context.r[number] : context.psl);
        if (is_available) {
            add_hex(&stub->reply, bytes, SIZE_LONG);
        } else {
            add_format(&stub->reply, "xxxxxxxx");
        }
    }
}

bool read_registers(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    add_registers(stub, 0, GDB_REGISTER_COUNT);
    return true;
}

bool read_one_register(GdbStub *stub, const char *arguments)
{
    uint32_t number = 0;
    if (!take_hex_number(&arguments, &number) || number >= GDB_REGISTER_COUNT) {
        return false;
    }
    add_registers(stub, number, 1);
    return true;
}

/* A write that changes nothing must not discard the future. */
static bool set_register(GdbStub *stub, uint32_t number, const uint8_t bytes[SIZE_LONG])
{
    const MachineLocation location = register_location(number);
    const uint32_t value = load_little(bytes, SIZE_LONG);
    uint64_t old = 0;
    stub->debugger->subject = thread_subject(stub, stub->thread);
    if (location_read(stub->debugger, &location, SIZE_LONG, &old) && old == value) {
        return true;
    }
    if (!location_write(stub->debugger, &location, SIZE_LONG, value)) {
        return false;
    }
    monitor_changed_machine(stub->monitor);
    return true;
}

/* The PSL goes first, since it chooses the stack whose pointer SP is. */
bool write_registers(GdbStub *stub, const char *arguments)
{
    uint8_t bytes[GDB_REGISTER_COUNT][SIZE_LONG];
    bool written = take_hex_bytes(&arguments, (uint8_t *)bytes, sizeof bytes);
    for (uint32_t number = GDB_REGISTER_COUNT; written && number-- > 0;) {
        written = set_register(stub, number, bytes[number]);
    }
    return written;
}

bool write_one_register(GdbStub *stub, const char *arguments)
{
    uint32_t number = 0;
    uint8_t bytes[SIZE_LONG];
    return take_hex_number(&arguments, &number) && number < GDB_REGISTER_COUNT &&
           take_prefix(&arguments, "=") && take_hex_bytes(&arguments, bytes, SIZE_LONG) &&
           set_register(stub, number, bytes);
}

/* Takes "ADDRESS,LENGTH", and makes the subject whoever has that address. */
static bool take_range(GdbStub *stub, const char **cursor, uint32_t *address, uint32_t *length)
{
    if (!take_hex_number(cursor, address) || !take_prefix(cursor, ",") ||
        !take_hex_number(cursor, length)) {
        return false;
    }
    stub->debugger->subject =
        thread_subject(stub, *address >= SYSTEM_BASE ? THREAD_ANY : stub->thread);
    return true;
}

bool read_guest_memory(GdbStub *stub, const char *arguments)
{
    uint8_t bytes[PACKET_LIMIT / 2];
    uint32_t address = 0;
    uint32_t length = 0;
    MapRegisters map;
    if (!take_range(stub, &arguments, &address, &length) || !subject_map(stub->debugger, &map)) {
        return false;
    }
    length = length < sizeof bytes ? length : (uint32_t)sizeof bytes;
    const uint32_t count = peek_virtual(stub->debugger, &map, address, bytes, length);
    add_hex(&stub->reply, bytes, count);
    return count != 0;
}

static bool write_bytes(GdbStub *stub, uint32_t address, const void *bytes, uint32_t length)
{
    const MachineLocation location = {.space = SPACE_VIRTUAL, .address = address};
    const bool written = location_write_bytes(stub->debugger, &location, bytes, length);
    if (written && length != 0) {
        monitor_changed_machine(stub->monitor);
    }
    return written;
}

bool write_memory_in_hex(GdbStub *stub, const char *arguments)
{
    uint8_t bytes[PACKET_LIMIT / 2];
    uint32_t address = 0;
    uint32_t length = 0;
    return take_range(stub, &arguments, &address, &length) && take_prefix(&arguments, ":") &&
           length <= sizeof bytes && take_hex_bytes(&arguments, bytes, length) &&
           write_bytes(stub, address, bytes, length);
}

bool write_memory_in_binary(GdbStub *stub, const char *arguments)
{
    const char *end = stub->decoder.data + stub->decoder.length;
    uint32_t address = 0;
    uint32_t length = 0;
    return take_range(stub, &arguments, &address, &length) && take_prefix(&arguments, ":") &&
           length == (size_t)(end - arguments) && write_bytes(stub, address, arguments, length);
}
