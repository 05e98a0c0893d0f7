libstarvax_a_SOURCES += \
	emu/dev/attach.c \
	emu/dev/backplane.c emu/dev/backplane.h \
	emu/dev/boot.c emu/dev/boot.h \
	emu/dev/clocks.c \
	emu/dev/cmi/dw750.c \
	emu/dev/cmi/ka750.c emu/dev/cmi/ka750.h \
	emu/dev/cmi/ms750.c \
	emu/dev/cmi/tu58.c \
	emu/dev/cmi/tu58_drive.c emu/dev/cmi/tu58_drive.h \
	emu/dev/console.c \
	emu/dev/console_link.h \
	emu/dev/device.c emu/dev/device.h \
	emu/dev/devices.def \
	emu/dev/hardware.c emu/dev/hardware.h \
	emu/dev/massbus/massbus.c emu/dev/massbus/massbus.h \
	emu/dev/massbus/massbus_disk.c \
	emu/dev/massbus/tm03.c \
	emu/dev/sbi/dw780.c \
	emu/dev/sbi/floppy.c emu/dev/sbi/floppy.h \
	emu/dev/sbi/ka780.c emu/dev/sbi/ka780.h \
	emu/dev/sbi/ms780.c \
	emu/dev/spindle.c emu/dev/spindle.h \
	emu/dev/transport.c emu/dev/transport.h \
	emu/dev/typist.c emu/dev/typist.h \
	emu/dev/unibus/deuna.c emu/dev/unibus/deuna.h \
	emu/dev/unibus/deuna_functions.c \
	emu/dev/unibus/deuna_link.c \
	emu/dev/unibus/dz11.c \
	emu/dev/unibus/lp11.c \
	emu/dev/unibus/mscp.c \
	emu/dev/unibus/mscp_packet.h \
	emu/dev/unibus/ts11.c emu/dev/unibus/ts11.h \
	emu/dev/unibus/ts11_commands.c emu/dev/unibus/ts11_commands.h \
	emu/dev/unibus/uda.c emu/dev/unibus/uda.h \
	emu/dev/unibus/unibus.c emu/dev/unibus/unibus.h \
	emu/dev/unit.c emu/dev/unit.h

tests_libsupport_a_SOURCES += tests/dev/rig.c tests/dev/rig.h
unit_tests += \
	tests/dev/clocks_test tests/dev/cmi_test tests/dev/console_test tests/dev/deuna_test \
	tests/dev/dz11_test tests/dev/massbus_test tests/dev/parts_test tests/dev/random_test \
	tests/dev/sbi_test tests/dev/ts11_test tests/dev/uda_test
script_tests += tests/dev/options.test

EXTRA_DIST += doc/hardware.md doc/network.md doc/images.md doc/running-bsd.md doc/install-bsd.script
include tests/media/local.mk
