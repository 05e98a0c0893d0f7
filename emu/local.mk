libstarvax_a_SOURCES += \
	emu/component.c emu/component.h \
	emu/count.h \
	emu/error.c emu/error.h \
	emu/input.h \
	emu/machine.c emu/machine.h \
	emu/printable.c emu/printable.h \
	emu/scheduler.c emu/scheduler.h \
	emu/large_block.c emu/large_block.h \
	emu/text_file.c emu/text_file.h \
	emu/workers.c emu/workers.h
