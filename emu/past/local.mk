libstarvax_a_SOURCES += \
	emu/past/checkpoint.c emu/past/checkpoint.h \
	emu/past/history.c \
	emu/past/seek.c
