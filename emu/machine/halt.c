#include "emu/dev/backplane.h"
#include "emu/dev/unibus/unibus.h"
#include "emu/machine/machine.h"
#include "vax/exception.h"

/* Says what would be at a physical address that did not answer. */
static Error name_absent(const Machine *machine, uint32_t address)
{
    const MachineModel *model = machine->config.model;
    const uint32_t nexus = (address - model->nexus_base) / NEXUS_SIZE;
    Error name;
    if (nexus < TR_COUNT) {
        fail(&name, "the nexus at %s %u", model->bus == BUS_SBI ? "TR" : "slot", nexus);
    } else if (address - model->unibus_base < UNIBUS_SIZE) {
        fail(&name, "Unibus address %o", address - model->unibus_base);
    } else {
        fail(&name, "anything beyond the %uK of memory", machine->memory.size / 1024);
    }
    return name;
}

Error machine_explain_halt(const Machine *machine)
{
    const Cpu *cpu = machine->cpu;
    const char *reason = halt_reason_text(cpu->halt);
    const uint32_t vector = cpu->last_vector;
    Error text;
    if (cpu->halt != HALT_ILLEGAL_VECTOR) {
        fail(&text, "%s", reason);
    } else if (vector != VECTOR_MACHINE_CHECK && vector != VECTOR_WRITE_TIMEOUT) {
        fail(&text, "%s, at 0x%x (%s)", reason, vector, vector_name(vector));
    } else {
        fail(&text, "%s, at 0x%x (%s): the guest got no answer at 0x%x from %s", reason, vector,
             vector_name(vector), cpu->unanswered_address,
             name_absent(machine, cpu->unanswered_address).message);
    }
    return text;
}
