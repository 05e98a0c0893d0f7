libstarvax_a_SOURCES += \
	emu/media/compression.c emu/media/compression.h \
	emu/media/crc.c emu/media/crc.h \
	emu/media/decoder.h \
	emu/media/decoder_libarchive.c \
	emu/media/decoder_zlib.c \
	emu/media/disk.c emu/media/disk.h \
	emu/media/drive_type.c emu/media/drive_type.h \
	emu/media/foreign.c emu/media/foreign.h \
	emu/media/image.c emu/media/image.h \
	emu/media/image_file.c emu/media/image_file.h \
	emu/media/image_file_open.c \
	emu/media/image_history.c \
	emu/media/image_layers.h \
	emu/media/image_packed.c \
	emu/media/image_snapshot.c \
	emu/media/image_transaction.c \
	emu/media/sector.h \
	emu/media/sector_map.c emu/media/sector_map.h \
	emu/media/sector_pool.c emu/media/sector_pool.h \
	emu/media/tape.c emu/media/tape.h \
	emu/media/tape_check.c \
	emu/media/tape_command.c emu/media/tape_command.h \
	emu/media/tape_layout.h \
	emu/media/tape_scan.c emu/media/tape_scan.h \
	emu/media/undo_log.c emu/media/undo_log.h

unit_tests += tests/image/compressed_test tests/image/image_test tests/image/overlay_test \
	tests/image/tape_test
script_tests += tests/image/atomic.test tests/image/images.test
tests_libsupport_a_SOURCES += tests/image/packer.c tests/image/packer.h
