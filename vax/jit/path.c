#include "vax/jit/path.h"

#include "vax/decode.h"
#include "vax/frame.h"
#include "vax/interpreter.h"

/* A path shorter than this runs on into code that has a region already, to spare a jump. */
enum { SHORT_PATH = 12 };

static bool calls_procedure(const Instruction *instruction)
{
    return instruction->opcode == OPCODE_CALLS || instruction->opcode == OPCODE_CALLG;
}

static bool is_call(const Instruction *instruction)
{
    return calls_procedure(instruction) || instruction->opcode == OPCODE_JSB ||
           instruction->opcode == OPCODE_BSBB || instruction->opcode == OPCODE_BSBW;
}

static bool is_return(const Instruction *instruction)
{
    return instruction->opcode == OPCODE_RET || instruction->opcode == OPCODE_RSB;
}

bool leads_anywhere(const Instruction *instruction)
{
    if (instruction_falls_through(instruction) || branch_operand(instruction) != NULL) {
        return false;
    }
    const Operand *target = &instruction->operands[calls_procedure(instruction)];
    return !(is_call(instruction) || instruction->opcode == OPCODE_JMP) ||
           target->addressing != ADDRESSING_DISPLACEMENT || target->base != REGISTER_ZERO ||
           target->index != REGISTER_ZERO;
}

/* Only a guess, which translated code will check. */
static uint32_t frame_status(const Cpu *cpu)
{
    const Walk walk = walk_tables(cpu->mmu.memory, &cpu->mmu.map, cpu->r[FP] + SIZE_LONG,
                                  MODE_KERNEL, ACCESS_READ);
    uint32_t status = 0;
    memory_read_long(cpu->mmu.memory, walk.physical_address, &status);
    return status;
}

static bool claim_bytes(CodePages *pages, const Block *block, PathStep *step)
{
    const Instruction *instruction = &step->instruction;
    const Extent *extents = block->extents;
    const uint32_t length = instruction->next_address - instruction->address - extents[1].length;
    const uint32_t physical = extents[0].physical + (instruction->address - block->address);
    step->first_page = pages_claim(pages, instruction->address, physical, length);
    step->last_page = step->first_page;
    if (extents[1].length != 0) {
        step->last_page = pages_claim(pages, instruction->address + length, extents[1].physical,
                                      extents[1].length);
    }
    return step->first_page != NULL && step->last_page != NULL;
}

/* Runs an instruction and adds it to the path. False if it cannot be part of one. */
static bool take_step(HotPath *path, CodePages *pages, const Block *block,
                      const Instruction *instruction)
{
    Cpu *cpu = pages->cpu;
    PathStep *step = &path->steps[path->count];
    *step = (PathStep){.instruction = *instruction};
    const bool is_claimed = !block->is_transient && claim_bytes(pages, block, step);
    if (instruction->opcode == OPCODE_RET) {
        step->status = frame_status(cpu);
    }
    interpreter_execute(cpu, block, instruction);
    if (!is_claimed) {
        return false;
    }
    if (calls_procedure(instruction)) {
        step->status = frame_status(cpu);
    }
    step->next_pc = cpu->r[PC];
    if (is_call(instruction) && path->depth++ == 0) {
        path->outer_call = path->count;
    } else if (is_return(instruction) && path->depth != 0) {
        path->depth--;
        step->is_followed = true;
    }
    path->count++;
    return true;
}

static bool goes_on(HotPath *path, const Cpu *cpu, Regions *regions)
{
    PathStep *step = &path->steps[path->count - 1];
    const Instruction *instruction = &step->instruction;
    const uint32_t head = path->steps[0].instruction.address;
    const Operand *branch = branch_operand(instruction);
    const bool is_jump = !is_call(instruction) && !is_return(instruction);
    if (branch != NULL && is_jump && branch->value == head && path->depth == 0) {
        /* The path is a loop, even if this turn happened to be its last. */
        step->next_pc = head;
    }
    const uint32_t pc = step->next_pc;
    if (path->count == PATH_LIMIT || pc == head || cpu->cycles >= cpu->deadline ||
        hooks_cover(&cpu->hooks, pc) || (is_jump && pc <= instruction->address) ||
        (leads_anywhere(instruction) && !step->is_followed)) {
        return false;
    }
    const bool is_same_page = (pc ^ step->last_page->address) < PAGE_SIZE;
    const CodeRegion *region =
        is_same_page ? regions_find(regions, pc, path->mode, step->last_page->key) : NULL;
    return region == NULL || (!region->is_loop && (path->count < SHORT_PATH || path->depth != 0));
}

void path_record(HotPath *path, CodePages *pages, Regions *regions)
{
    Cpu *cpu = pages->cpu;
    path->mode = cpu_mode(cpu);
    path->count = 0;
    path->depth = 0;
    const Block *block = NULL;
    const Instruction *next = NULL;
    for (;;) {
        if (next == NULL) {
            block = code_cache_find(cpu->code);
            next = block->instructions;
        }
        if (!take_step(path, pages, block, next) || !goes_on(path, cpu, regions)) {
            return;
        }
        next = successor(cpu, next, block->instructions + block->count);
    }
}

void path_trim(HotPath *path)
{
    if (path->depth != 0) {
        path->count = path->outer_call + 1;
        path->depth = 0;
    }
}
