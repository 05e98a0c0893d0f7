/*
 * Doubly linked queues: of absolute addresses, and the interlocked ones of displacements.
 * Each instruction makes sure of every write before it makes the first.
 */
#include "vax/exception.h"
#include "vax/operand.h"

/* Offsets of an entry's two links. */
enum { FORWARD = 0, BACKWARD = 4 };

/* The low bit of a self-relative header's forward link: another processor holds the queue. */
enum { INTERLOCK = 1 };

static uint32_t read_link(Cpu *cpu, uint32_t address, Access intent)
{
    return read_with_intent(cpu, address, SIZE_LONG, intent);
}

static void write_link(Cpu *cpu, uint32_t address, uint32_t value)
{
    write_virtual(cpu, address, SIZE_LONG, value);
}

void execute_insert_queue(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t entry = operand_address(cpu, &instruction->operands[0]);
    const uint32_t predecessor = operand_address(cpu, &instruction->operands[1]);
    const uint32_t successor = read_link(cpu, predecessor + FORWARD, ACCESS_WRITE);
    check_access(cpu, successor + BACKWARD, SIZE_LONG, ACCESS_WRITE);
    check_access(cpu, entry, SIZE_QUAD, ACCESS_WRITE);
    write_link(cpu, entry + FORWARD, successor);
    write_link(cpu, entry + BACKWARD, predecessor);
    write_link(cpu, successor + BACKWARD, entry);
    write_link(cpu, predecessor + FORWARD, entry);
    set_compare_conditions(cpu, successor, predecessor, SIZE_LONG);
}

void execute_remove_queue(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t entry = operand_address(cpu, &instruction->operands[0]);
    const Location result = locate(cpu, &instruction->operands[1]);
    const uint32_t successor = read_link(cpu, entry + FORWARD, ACCESS_READ);
    const uint32_t predecessor = read_link(cpu, entry + BACKWARD, ACCESS_READ);
    const bool was_empty = predecessor == entry;
    if (!was_empty) {
        check_access(cpu, successor + BACKWARD, SIZE_LONG, ACCESS_WRITE);
        check_writable(cpu, result, SIZE_LONG);
        write_link(cpu, predecessor + FORWARD, successor);
        write_link(cpu, successor + BACKWARD, predecessor);
    }
    store(cpu, result, SIZE_LONG, entry);
    set_compare_conditions(cpu, successor, predecessor, SIZE_LONG);
    cpu->conditions.overflow = was_empty;
}

static uint32_t require_aligned(Cpu *cpu, uint32_t address)
{
    if (address % SIZE_QUAD != 0) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    return address;
}

/* The entry that a self-relative link leads to. */
static uint32_t follow(Cpu *cpu, uint32_t entry, uint32_t direction)
{
    return require_aligned(cpu, entry + read_link(cpu, entry + direction, ACCESS_READ));
}

/* Makes `second` the neighbour of `first` in the given direction. */
static void join(Cpu *cpu, uint32_t first, uint32_t second, uint32_t direction)
{
    write_link(cpu, first + direction, second - first);
    write_link(cpu, second + (direction ^ BACKWARD), first - second);
}

/* The header's forward link, with its interlock bit. */
static uint32_t read_header(Cpu *cpu, uint32_t header)
{
    const uint32_t link = read_link(cpu, header, ACCESS_WRITE);
    require_aligned(cpu, link & ~(uint32_t)INTERLOCK);
    return link;
}

static void insert_relative(Cpu *cpu, const Operand operands[], uint32_t direction)
{
    const uint32_t entry = operand_address(cpu, &operands[0]);
    const uint32_t header = operand_address(cpu, &operands[1]);
    require_aligned(cpu, entry | header);
    if (entry == header) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    check_access(cpu, entry, SIZE_QUAD, ACCESS_WRITE);
    const uint32_t link = read_header(cpu, header);
    if (link & INTERLOCK) {
        cpu_set_conditions(cpu, PSL_C);
        return;
    }
    const uint32_t neighbour = link == 0 ? header : follow(cpu, header, direction);
    check_access(cpu, neighbour, SIZE_QUAD, ACCESS_WRITE);
    join(cpu, entry, neighbour, direction);
    join(cpu, header, entry, direction);
    cpu_set_conditions(cpu, link == 0 ? PSL_Z : 0);
}

static void remove_relative(Cpu *cpu, const Operand operands[], uint32_t direction)
{
    const uint32_t header = operand_address(cpu, &operands[0]);
    const Location result = locate(cpu, &operands[1]);
    require_aligned(cpu, header);
    if (!result.in_register && result.place == header) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    check_writable(cpu, result, SIZE_LONG);
    const uint32_t link = read_header(cpu, header);
    if (link & INTERLOCK) {
        cpu_set_conditions(cpu, PSL_V | PSL_C);
        return;
    }
    if (link == 0) {
        store(cpu, result, SIZE_LONG, header);
        cpu_set_conditions(cpu, PSL_Z | PSL_V);
        return;
    }
    const uint32_t entry = follow(cpu, header, direction);
    const uint32_t neighbour = follow(cpu, entry, direction);
    check_access(cpu, neighbour, SIZE_QUAD, ACCESS_WRITE);
    join(cpu, header, neighbour, direction);
    store(cpu, result, SIZE_LONG, entry);
    cpu_set_conditions(cpu, neighbour == header ? PSL_Z : 0);
}

SIZED_HANDLER(insert_head, insert_relative, FORWARD)
SIZED_HANDLER(insert_tail, insert_relative, BACKWARD)
SIZED_HANDLER(remove_head, remove_relative, FORWARD)
SIZED_HANDLER(remove_tail, remove_relative, BACKWARD)
