libstarvax_a_SOURCES += \
	vax/access.c vax/access.h \
	vax/arithmetic.h \
	vax/assemble.c vax/assemble.h \
	vax/assemble_parser.c vax/assemble_parser.h \
	vax/branch.c \
	vax/byte_set.h \
	vax/call.c \
	vax/code_cache.c vax/code_cache.h \
	vax/compatibility.c vax/compatibility.h \
	vax/cpu.c vax/cpu.h \
	vax/decode.c vax/decode.h \
	vax/disassemble.c vax/disassemble.h \
	vax/exception.c vax/exception.h \
	vax/field.c \
	vax/frame.h \
	vax/hooks.c vax/hooks.h \
	vax/idle.c vax/idle.h \
	vax/instruction.h \
	vax/integer.c \
	vax/interpreter.c vax/interpreter.h \
	vax/model.c vax/model.h \
	vax/opcodes.c vax/opcodes.h \
	vax/operand.c vax/operand.h \
	vax/operations.h \
	vax/privileged.c \
	vax/psl.h \
	vax/quadword.c \
	vax/queue.c \
	vax/runners/attempt.h \
	vax/runners/families.h \
	vax/runners/runners.c vax/runners/runners.h \
	vax/specifier.h \
	vax/stalls.h \
	vax/system.c \
	vax/timing.c vax/timing.h
EXTRA_DIST += vax/opcodes.def vax/opcodes_complex.def vax/runners/runners.def

include vax/jit/local.mk
include vax/floating/local.mk
include vax/strings/local.mk
include tests/vax/local.mk
