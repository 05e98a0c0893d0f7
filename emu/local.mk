libstarvax_a_SOURCES += \
	emu/component.c emu/component.h \
	emu/error.c emu/error.h \
	emu/input.h \
	emu/scheduler.c emu/scheduler.h
