libstarvax_a_SOURCES += \
	emu/ffs/bits.h \
	emu/ffs/check.c emu/ffs/check.h \
	emu/ffs/command.c emu/ffs/command.h \
	emu/ffs/directory.c emu/ffs/directory.h \
	emu/ffs/drive_choice.c emu/ffs/drive_choice.h \
	emu/ffs/extract.c \
	emu/ffs/format.c emu/ffs/format.h \
	emu/ffs/groups.c emu/ffs/groups.h \
	emu/ffs/host_paths.c emu/ffs/host_paths.h \
	emu/ffs/inode.c emu/ffs/inode.h \
	emu/ffs/label.c emu/ffs/label.h \
	emu/ffs/layout.h \
	emu/ffs/listing.c emu/ffs/listing.h \
	emu/ffs/manifest.c emu/ffs/manifest.h \
	emu/ffs/mount.c emu/ffs/mount.h \
	emu/ffs/partitions.c emu/ffs/partitions.h \
	emu/ffs/path.c emu/ffs/path.h \
	emu/ffs/transfer.c emu/ffs/transfer.h \
	emu/ffs/tree.c emu/ffs/tree.h \
	emu/ffs/volume.c emu/ffs/volume.h

unit_tests += tests/ffs/ffs_test
script_tests += tests/ffs/disk_tool.test
tests_libsupport_a_SOURCES += tests/ffs/tahoe.c tests/ffs/tahoe.h
