libstarvax_a_SOURCES += vax/jit/jit.h vax/jit/scratch.h

if HAVE_JIT
libstarvax_a_SOURCES += \
	vax/jit/accounts.h \
	vax/jit/allocator.c vax/jit/allocator.h \
	vax/jit/backend.h \
	vax/jit/code_space.c vax/jit/code_space.h \
	vax/jit/codes.c vax/jit/codes.h \
	vax/jit/conditions.c \
	vax/jit/emitter.h \
	vax/jit/generate.c vax/jit/generate.h \
	vax/jit/ir.c vax/jit/ir.h \
	vax/jit/jit.c \
	vax/jit/lower.c vax/jit/lower.h \
	vax/jit/operands.c \
	vax/jit/pages.c vax/jit/pages.h \
	vax/jit/passes.c vax/jit/passes.h \
	vax/jit/path.c vax/jit/path.h \
	vax/jit/refill.c vax/jit/refill.h \
	vax/jit/regions.c vax/jit/regions.h \
	vax/jit/rules/branch.c \
	vax/jit/rules/call.c \
	vax/jit/rules/field.c \
	vax/jit/rules/floating.c \
	vax/jit/rules/integer.c \
	vax/jit/rules/quadword.c \
	vax/jit/rules/system.c \
	vax/jit/runtime.c vax/jit/runtime.h \
	vax/jit/stalls.c \
	vax/jit/tables.h \
	vax/jit/translator.h
else
libstarvax_a_SOURCES += vax/jit/absent.c
endif

if JIT_X86
libstarvax_a_SOURCES += vax/jit/x86/backend.c vax/jit/x86/encode.c vax/jit/x86/encode.h
endif
if JIT_ARM64
libstarvax_a_SOURCES += vax/jit/arm64/backend.c
endif
