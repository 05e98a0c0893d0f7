/*
 * Routines that build and remove the frame of a CALLS, each unrolled for one entry mask. They are
 * shared, since a copy at every call would crowd the host's caches. Translated code runs only with
 * the PSW's trap enables clear, and leaves any frame that would set one to the interpreter.
 */
#include "vax/frame.h"
#include "vax/jit/translator.h"

typedef struct Frame {
    Translator *translator;
    uint32_t mask;
    uint32_t longwords; /* with the count of arguments */
    uint32_t base;      /* the guest register by which it is found */
    uint32_t offset;    /* from that register */
    bool is_split;      /* between two pages, so each longword is looked up by itself */
} Frame;

typedef void FrameWork(const Frame *frame);

static Operand part_of(const Frame *frame, uint32_t first, uint32_t longwords)
{
    return implied(ADDRESSING_DISPLACEMENT, frame->base, longwords * SIZE_LONG,
                   frame->offset + first * SIZE_LONG);
}

/* A longword of a frame that has been probed. If it is split, this destroys RAX and RCX. */
static Place slot(const Frame *frame, uint32_t number)
{
    if (!frame->is_split) {
        return at(RAX, number * SIZE_LONG);
    }
    const Operand longword = part_of(frame, number, 1);
    emit_address(frame->translator, &longword);
    return emit_lookup(frame->translator);
}

static void move_long(const Frame *frame, Place target, Place source)
{
    if (target.kind == PLACE_MEMORY) {
        source = out_of_memory(frame->translator, RDX, SIZE_LONG, source);
    }
    x86_move(frame->translator->code, SIZE_LONG, target, source);
}

static Place status_of(const Frame *frame)
{
    return immediate(FRAME_MADE_BY_CALLS | frame->mask << FRAME_MASK_SHIFT);
}

static void build(const Frame *frame)
{
    Code *code = frame->translator->code;
    uint32_t next = FRAME_REGISTERS;
    for (uint32_t rest = frame->mask; rest != 0; rest &= rest - 1) {
        move_long(frame, slot(frame, next++), guest_register((uint32_t)__builtin_ctz(rest)));
    }
    move_long(frame, slot(frame, next), host_register(RSI));
    move_long(frame, slot(frame, FRAME_PC), CPU_FIELD(r[PC]));
    move_long(frame, slot(frame, FRAME_FP), guest_register(FP));
    move_long(frame, slot(frame, FRAME_AP), guest_register(AP));
    move_long(frame, slot(frame, FRAME_STATUS), status_of(frame));
    move_long(frame, slot(frame, FRAME_HANDLER), immediate(0));
    const Place sp = guest_register(SP);
    x86_alu(code, ALU_SUB, SIZE_LONG, sp, immediate(SIZE_LONG));
    move_long(frame, guest_register(AP), sp);
    x86_alu(code, ALU_SUB, SIZE_LONG, sp, immediate((frame->longwords - 1) * SIZE_LONG));
    move_long(frame, guest_register(FP), sp);
}

static void remove_frame(const Frame *frame)
{
    Translator *translator = frame->translator;
    x86_alu(translator->code, ALU_CMP, SIZE_LONG, slot(frame, FRAME_STATUS), status_of(frame));
    bail_if(translator, IF_NOT_EQUAL);
    uint32_t next = FRAME_REGISTERS;
    for (uint32_t rest = frame->mask; rest != 0; rest &= rest - 1) {
        move_long(frame, guest_register((uint32_t)__builtin_ctz(rest)), slot(frame, next++));
    }
    copy_to(translator, RDX, SIZE_BYTE, slot(frame, next));
    const Place top = copy_to(translator, RSI, SIZE_LONG, guest_register(FP));
    x86_load_address(translator->code, SIZE_LONG, RSI,
                     indexed(RSI, RDX, SIZE_LONG, frame->longwords * SIZE_LONG));
    move_long(frame, guest_register(SP), top);
    move_long(frame, guest_register(AP), slot(frame, FRAME_AP));
    const Place pc = copy_to(translator, RSI, SIZE_LONG, slot(frame, FRAME_PC));
    move_long(frame, guest_register(FP), slot(frame, FRAME_FP));
    copy_to(translator, RAX, SIZE_LONG, pc);
}

/* Both instructions clear the condition codes, given such a frame. */
static void succeed(Translator *translator, Access access)
{
    translator->clear_codes = 0;
    store_result(translator, SIZE_LONG, immediate(1));
    clear_codes(translator, CODES_V | CODES_C);
    /* Only the builder, which writes the frame, answers by the host's flags. */
    if (access == ACCESS_WRITE) {
        x86_alu(translator->code, ALU_CMP, SIZE_LONG, host_register(RAX), host_register(RAX));
    }
    x86_return(translator->code);
}

/* Aims the bails from `first` on at the code that comes next. */
static void land_bails(Translator *translator, uint32_t first)
{
    Step *step = &translator->steps[0];
    while (step->bail_count > first) {
        x86_aim(translator->code, step->bails[--step->bail_count], x86_here(translator->code));
    }
}

static void emit_frame(Frame frame, Access access, FrameWork *work)
{
    Translator *translator = frame.translator;
    x86_test(translator->code, SIZE_LONG, guest_register(frame.base), SIZE_LONG - 1);
    bail_if(translator, IF_NOT_EQUAL);
    const uint32_t refusals = translator->steps[0].bail_count;
    const Operand whole = part_of(&frame, 0, frame.longwords);
    emit_place(translator, &whole, access);
    work(&frame);
    succeed(translator, access);

    land_bails(translator, refusals);
    const Operand ends[] = {part_of(&frame, 0, 1), part_of(&frame, frame.longwords - 1, 1)};
    emit_place(translator, &ends[0], access);
    emit_place(translator, &ends[1], access);
    frame.is_split = true;
    work(&frame);
    succeed(translator, access);

    land_bails(translator, 0);
}

/* Begins a routine among the cold code, as a block of one instruction that needs all its codes. */
static Frame begin_routine(Translator *routine, const Translator *user, uint32_t mask)
{
    *routine = (Translator){.code = &user->draft->cold, .steps[0].needed_codes = CODES_ALL};
    return (Frame){.translator = routine,
                   .mask = mask,
                   .longwords = FRAME_REGISTERS + count_registers(mask) + 1};
}

const void *frame_builder(const Translator *translator, uint32_t mask)
{
    const void **known = &translator->runtime->frame_routines[mask].builder;
    if (*known == NULL) {
        Translator routine;
        Frame frame = begin_routine(&routine, translator, mask);
        frame.base = SP;
        frame.offset = 0 - frame.longwords * SIZE_LONG;
        *known = x86_here(routine.code);
        copy_to(&routine, RAX, SIZE_LONG, host_register(RDI));
        copy_to(&routine, RAX, SIZE_WORD, emit_probe(&routine, SIZE_WORD, ACCESS_READ));
        x86_alu(routine.code, ALU_CMP, SIZE_LONG, host_register(RAX), immediate(mask));
        bail_if(&routine, IF_NOT_EQUAL);
        emit_frame(frame, ACCESS_WRITE, build);
        x86_return(routine.code);
    }
    return *known;
}

const void *frame_remover(const Translator *translator, uint32_t mask)
{
    const void **known = &translator->runtime->frame_routines[mask].remover;
    if (*known == NULL) {
        Translator routine;
        Frame frame = begin_routine(&routine, translator, mask);
        frame.base = FP;
        *known = x86_here(routine.code);
        emit_frame(frame, ACCESS_READ, remove_frame);
        x86_jump_indirect(routine.code, host_register(RDI));
    }
    return *known;
}
