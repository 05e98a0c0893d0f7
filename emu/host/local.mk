libstarvax_a_SOURCES += \
	emu/host/large_block.c emu/host/large_block.h \
	emu/host/workers.c emu/host/workers.h
