libstarvax_a_SOURCES += \
	emu/media/disk.h \
	emu/media/drive_type.h \
	emu/media/image.h \
	emu/media/tape.h \
	emu/media/tape_command.h
