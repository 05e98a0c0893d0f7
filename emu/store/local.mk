libstarvax_a_SOURCES += \
	emu/store/archive.c emu/store/archive.h \
	emu/store/attachment.h \
	emu/store/drives.c emu/store/drives.h emu/store/drives_restore.c \
	emu/store/fields.c emu/store/fields.h \
	emu/store/memory_pieces.c emu/store/memory_pieces.h \
	emu/store/migrate.c emu/store/migrate.h \
	emu/store/payload.c emu/store/payload.h \
	emu/store/recorder.c emu/store/recorder.h \
	emu/store/replay.c emu/store/replay.h \
	emu/store/saved_state.c emu/store/saved_state.h \
	emu/store/store.c emu/store/store.h
