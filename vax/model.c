#include "vax/model.h"

#include "vax/exception.h"

_Noreturn void cpu_read_timed_out(Cpu *cpu, Timeout timeout)
{
    /* The shortest frame has only its count of further bytes, which is zero. */
    Exception check = {.vector = VECTOR_MACHINE_CHECK, .parameter_count = 1};
    cpu->unanswered_address = timeout.physical_address;
    if (cpu->model != NULL) {
        cpu->model->read_failed(cpu, timeout, &check);
    }
    cpu_fault_with(cpu, &check);
}

void cpu_write_timed_out(Cpu *cpu, Timeout timeout)
{
    cpu->unanswered_address = timeout.physical_address;
    if (cpu->model != NULL) {
        cpu->model->write_failed(cpu, timeout);
    }
    cpu_request_interrupt(cpu, LEVEL_WRITE_TIMEOUT, true);
}
