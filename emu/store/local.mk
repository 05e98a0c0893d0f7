libstarvax_a_SOURCES += \
	emu/store/archive.c emu/store/archive.h \
	emu/store/recording.c \
	emu/store/saved_units.c \
	emu/store/snapshot.c
