libstarvax_a_SOURCES += \
	emu/media/disk.c emu/media/disk.h \
	emu/media/drive_type.c emu/media/drive_type.h \
	emu/media/foreign.c emu/media/foreign.h \
	emu/media/image.c emu/media/image.h \
	emu/media/image_file.c emu/media/image_file.h \
	emu/media/image_history.c \
	emu/media/image_layers.h \
	emu/media/image_packed.c \
	emu/media/image_snapshot.c \
	emu/media/sector_map.c emu/media/sector_map.h \
	emu/media/tape.c emu/media/tape.h \
	emu/media/tape_command.c emu/media/tape_command.h

unit_tests += tests/image/image_test
script_tests += tests/image/images.test
