libstarvax_a_SOURCES += \
	emu/ffs/check.c \
	emu/ffs/command.c emu/ffs/command.h \
	emu/ffs/directory.c \
	emu/ffs/extract.c \
	emu/ffs/ffs.h \
	emu/ffs/format.c \
	emu/ffs/groups.c \
	emu/ffs/host_paths.c emu/ffs/host_paths.h \
	emu/ffs/inode.c \
	emu/ffs/internal.h \
	emu/ffs/layout.h \
	emu/ffs/listing.c emu/ffs/listing.h \
	emu/ffs/manifest.c emu/ffs/manifest.h \
	emu/ffs/mount.c emu/ffs/mount.h \
	emu/ffs/partitions.c emu/ffs/partitions.h \
	emu/ffs/transfer.c emu/ffs/transfer.h \
	emu/ffs/tree.c \
	emu/ffs/volume.c

unit_tests += tests/ffs/ffs_test
script_tests += tests/ffs/disk_tool.test
