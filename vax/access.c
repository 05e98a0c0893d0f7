#include "vax/access.h"

#include "vax/exception.h"
#include "vax/timing.h"

static void charge_for_walk(Cpu *cpu, uint64_t misses_before)
{
    cpu->idle.effects++;
    if (cpu->timing == TIMING_DETAILED) {
        cpu->cycles += (cpu->mmu.counters.tb_misses - misses_before) * TB_MISS_CYCLES;
    }
}

void mind_code_pages(Cpu *cpu)
{
    const Tb *tb = &cpu->mmu.tb;
    if (tb_lookup(tb, cpu->instruction_pc) == 0 || tb_lookup(tb, cpu->r[PC] - 1) == 0) {
        cpu_attend(cpu);
    }
}

/* A walk may push out the entry for a page of the instruction, or replace it. */
static void mind_walk(Cpu *cpu, uint32_t walked)
{
    if ((walked ^ cpu->instruction_pc) < PAGE_SIZE || (walked ^ (cpu->r[PC] - 1)) < PAGE_SIZE) {
        cpu_attend(cpu);
    }
    mind_code_pages(cpu);
}

static Translation walk(Cpu *cpu, uint32_t address, Mode mode, Access access, uint32_t *physical)
{
    const uint64_t misses = cpu->mmu.counters.tb_misses;
    const Translation result = mmu_translate(&cpu->mmu, address, mode, access, physical);
    charge_for_walk(cpu, misses);
    return result;
}

Translation translate_or_report(Cpu *cpu, uint32_t address, Mode mode, Access access,
                                uint32_t *physical)
{
    if (mmu_translate_quickly(&cpu->mmu, address, mode, access, physical)) {
        return TRANSLATION_OK;
    }
    const Translation result = walk(cpu, address, mode, access, physical);
    mind_walk(cpu, address);
    return result;
}

Translation probe_virtual(Cpu *cpu, uint32_t address, Mode mode, Access access)
{
    if (host_page_hit(cached_page(cpu, mode, address), address, 1, access)) {
        return TRANSLATION_OK;
    }
    const uint64_t misses = cpu->mmu.counters.tb_misses;
    const Translation result = mmu_probe(&cpu->mmu, address, mode, access);
    charge_for_walk(cpu, misses);
    mind_walk(cpu, address);
    return result;
}

static uint32_t translate(Cpu *cpu, uint32_t address, Access access)
{
    uint32_t physical;
    const Translation result = translate_or_report(cpu, address, cpu_mode(cpu), access, &physical);
    if (result != TRANSLATION_OK) {
        cpu_memory_fault(cpu, result, address, access);
    }
    return physical;
}

static Timeout timeout_of(const Reference *reference)
{
    return (Timeout){.physical_address = reference->physical_address,
                     .virtual_address = reference->virtual_address,
                     .is_virtual = reference->source == REFERENCE_VIRTUAL};
}

static bool is_in_memory(const Cpu *cpu, const Reference *reference)
{
    return memory_contains(cpu->mmu.memory, reference->physical_address, reference->length);
}

static void remember_page(Cpu *cpu, const Reference *reference)
{
    host_pages_add(&cpu->mmu.host_pages, cpu->mmu.memory, cpu_mode(cpu), reference);
}

/* The detailed model: every longword that a reference touches goes to the cache or the buffer. */
static void simulate_stalls(Cpu *cpu, const Reference *reference)
{
    const uint32_t end = reference->physical_address + reference->length;
    uint32_t longword = reference->physical_address & ~3U;
    const uint32_t overlap = reference->length > SIZE_LONG ? STRING_LOOP_CYCLES : 1;
    for (; longword < end; longword += SIZE_LONG) {
        cpu->stalls.counters.translations += reference->source == REFERENCE_VIRTUAL;
        cpu->cycles += reference->access == ACCESS_READ
                           ? stall_on_read(&cpu->stalls, longword)
                           : stall_on_write(&cpu->stalls, cpu->cycles, overlap);
    }
}

static void simulate_alignment(Cpu *cpu, uint32_t address, uint32_t size)
{
    if (cpu->timing == TIMING_DETAILED && address % SIZE_LONG + size > SIZE_LONG) {
        cpu->stalls.counters.unaligned++;
        cpu->cycles += UNALIGNED_CYCLES;
    }
}

/* Accounts for a reference to memory that exists, and returns where its bytes are. */
ALWAYS_INLINE uint8_t *reach_memory(Cpu *cpu, const Reference *reference)
{
    Memory *memory = cpu->mmu.memory;
    memory_announce(memory, reference);
    cpu->idle.effects += memory->watchers != NULL;
    if (cpu->timing == TIMING_DETAILED) {
        simulate_stalls(cpu, reference);
    }
    if (reference->source == REFERENCE_VIRTUAL) {
        remember_page(cpu, reference);
    }
    return memory->bytes + reference->physical_address;
}

/* A device may start or finish something at any reference, so the engines must look around. */
static void use_bus(Cpu *cpu)
{
    cpu->idle.effects++;
    cpu->cycles += IO_CYCLES;
    cpu_attend(cpu);
}

static uint32_t perform_read(Cpu *cpu, const Reference *reference)
{
    if (is_in_memory(cpu, reference)) {
        return load_little(reach_memory(cpu, reference), reference->length);
    }
    use_bus(cpu);
    uint32_t value = 0;
    if (cpu->bus.read == NULL || reference->length == 3 ||
        !cpu->bus.read(cpu->bus.context, reference->physical_address, reference->length, &value)) {
        cpu_read_timed_out(cpu, timeout_of(reference));
    }
    return value & size_mask(reference->length);
}

static void perform_write(Cpu *cpu, const Reference *reference, uint32_t value)
{
    const uint32_t size = reference->length;
    value &= size_mask(size);
    if (is_in_memory(cpu, reference)) {
        uint8_t *bytes = reach_memory(cpu, reference);
        cpu->idle.effects += load_little(bytes, size) != value;
        store_little(bytes, size, value);
        return;
    }
    use_bus(cpu);
    if (cpu->bus.write == NULL || size == 3 ||
        !cpu->bus.write(cpu->bus.context, reference->physical_address, size, value)) {
        cpu_write_timed_out(cpu, timeout_of(reference));
    }
}

ALWAYS_INLINE Reference resolve(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    return (Reference){.source = REFERENCE_VIRTUAL,
                       .access = access,
                       .virtual_address = address,
                       .physical_address = translate(cpu, address, access),
                       .length = length};
}

/* Translates both parts of a reference that may span two pages. Returns how many there are. */
static uint32_t resolve_parts(Cpu *cpu, uint32_t address, uint32_t length, Access access,
                              Reference parts[2])
{
    const uint32_t room = page_room(address);
    if (length <= room) {
        parts[0] = resolve(cpu, address, length, access);
        return 1;
    }
    parts[0] = resolve(cpu, address, room, access);
    parts[1] = resolve(cpu, address + room, length - room, access);
    return 2;
}

/*
 * The detailed model must see every reference, so it keeps the inline probes from hitting and
 * makes its own here. Returns NULL on a miss.
 */
ALWAYS_INLINE uint8_t *reach_timed(Cpu *cpu, uint32_t address, uint32_t size, Access intent)
{
    const HostPage *page = cached_page(cpu, cpu_mode(cpu), address);
    if (cpu->timing != TIMING_DETAILED || address % SIZE_LONG + size > SIZE_LONG ||
        !host_page_hit(page, address, 1, intent)) {
        return NULL;
    }
    cpu->stalls.counters.translations++;
    return host_page_bytes(page, address);
}

static __attribute__((noinline)) uint32_t read_in_full(Cpu *cpu, uint32_t address, uint32_t size,
                                                       Access intent)
{
    Reference parts[2];
    const uint32_t count = resolve_parts(cpu, address, size, intent, parts);
    simulate_alignment(cpu, address, size);
    parts[0].access = ACCESS_READ;
    uint32_t value = perform_read(cpu, &parts[0]);
    if (count == 2) {
        parts[1].access = ACCESS_READ;
        value |= perform_read(cpu, &parts[1]) << 8 * parts[0].length;
    }
    return value;
}

static __attribute__((noinline)) void write_in_full(Cpu *cpu, uint32_t address, uint32_t size,
                                                    uint32_t value)
{
    Reference parts[2];
    const uint32_t count = resolve_parts(cpu, address, size, ACCESS_WRITE, parts);
    simulate_alignment(cpu, address, size);
    perform_write(cpu, &parts[0], value);
    if (count == 2) {
        perform_write(cpu, &parts[1], value >> 8 * parts[0].length);
    }
}

uint32_t read_virtual_slowly(Cpu *cpu, uint32_t address, uint32_t size, Access intent)
{
    const uint8_t *bytes = reach_timed(cpu, address, size, intent);
    if (bytes == NULL) {
        return read_in_full(cpu, address, size, intent);
    }
    cpu->cycles += stall_on_read(&cpu->stalls, (uint32_t)(bytes - cpu->mmu.memory->bytes));
    return load_little(bytes, size);
}

void write_virtual_slowly(Cpu *cpu, uint32_t address, uint32_t size, uint32_t value)
{
    uint8_t *bytes = reach_timed(cpu, address, size, ACCESS_WRITE);
    if (bytes == NULL) {
        write_in_full(cpu, address, size, value);
        return;
    }
    cpu->cycles += stall_on_write(&cpu->stalls, cpu->cycles, 1);
    cpu->idle.effects += load_little(bytes, size) != (value & size_mask(size));
    store_little(bytes, size, value);
}

void check_access_slowly(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    const uint32_t last = address + length - 1;
    if (!host_page_hit(cached_page(cpu, cpu_mode(cpu), address), address, 1, access) ||
        !host_page_hit(cached_page(cpu, cpu_mode(cpu), last), last, 1, access)) {
        Reference parts[2];
        resolve_parts(cpu, address, length, access, parts);
    }
}

uint8_t *reach_span_slowly(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    const Reference reference = resolve(cpu, address, length, access);
    if (!is_in_memory(cpu, &reference)) {
        return NULL;
    }
    cpu->idle.effects += access == ACCESS_WRITE;
    return reach_memory(cpu, &reference);
}

static __attribute__((noinline)) uint32_t translate_fetch_in_full(Cpu *cpu, uint32_t address)
{
    Reference reference = {.source = REFERENCE_VIRTUAL, .virtual_address = address, .length = 1};
    uint32_t *physical = &reference.physical_address;
    if (!mmu_translate_quickly(&cpu->mmu, address, cpu_mode(cpu), ACCESS_READ, physical)) {
        const Translation result = walk(cpu, address, cpu_mode(cpu), ACCESS_READ, physical);
        if (result != TRANSLATION_OK) {
            cpu_memory_fault(cpu, result, address, ACCESS_READ);
        }
    }
    if (!is_in_memory(cpu, &reference)) {
        cpu_read_timed_out(cpu, timeout_of(&reference));
    }
    remember_page(cpu, &reference);
    return *physical;
}

uint32_t translate_fetch(Cpu *cpu, uint32_t address)
{
    Memory *memory = cpu->mmu.memory;
    const HostPage *page = cached_page(cpu, cpu_mode(cpu), address);
    const uint32_t physical = host_page_hit(page, address, 1, ACCESS_READ)
                                  ? (uint32_t)(host_page_bytes(page, address) - memory->bytes)
                                  : translate_fetch_in_full(cpu, address);
    memory->touched[physical >> PAGE_SHIFT] |= TOUCHED_EXECUTE;
    return physical;
}

static Reference physical_long(uint32_t address, Access access)
{
    return (Reference){.source = REFERENCE_PHYSICAL,
                       .access = access,
                       .physical_address = address & PHYSICAL_ADDRESS_MASK,
                       .length = SIZE_LONG};
}

uint32_t read_physical_long(Cpu *cpu, uint32_t address)
{
    const Reference reference = physical_long(address, ACCESS_READ);
    return perform_read(cpu, &reference);
}

void write_physical_long(Cpu *cpu, uint32_t address, uint32_t value)
{
    const Reference reference = physical_long(address, ACCESS_WRITE);
    perform_write(cpu, &reference, value);
}
