libstarvax_a_SOURCES += \
	emu/past/checkpoint.c emu/past/checkpoint.h \
	emu/past/history.c emu/past/history.h \
	emu/past/input_log.c emu/past/input_log.h \
	emu/past/moments.c emu/past/moments.h \
	emu/past/piece_pool.c emu/past/piece_pool.h \
	emu/past/seek.c emu/past/seek.h
