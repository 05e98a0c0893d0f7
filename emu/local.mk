libstarvax_a_SOURCES += \
	emu/component.c emu/component.h \
	emu/count.h \
	emu/error.c emu/error.h \
	emu/input.h \
	emu/machine.c emu/machine.h \
	emu/scheduler.c emu/scheduler.h \
	emu/workers.c emu/workers.h
