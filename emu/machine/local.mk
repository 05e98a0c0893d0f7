libstarvax_a_SOURCES += \
	emu/machine/component.c emu/machine/component.h \
	emu/machine/halt.c \
	emu/machine/input.h \
	emu/machine/machine.c emu/machine/machine.h \
	emu/machine/model.c emu/machine/model.h \
	emu/machine/rate.h \
	emu/machine/scheduler.c emu/machine/scheduler.h \
	emu/machine/state_hash.c
