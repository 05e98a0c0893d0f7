libstarvax_a_SOURCES += \
	emu/gdb/access.c \
	emu/gdb/commands.c \
	emu/gdb/execution.c \
	emu/gdb/object.h \
	emu/gdb/packet.c \
	emu/gdb/packet.h \
	emu/gdb/server.c \
	emu/gdb/server.h \
	emu/gdb/stub.c \
	emu/gdb/stub.h \
	emu/gdb/threads.c

if HAVE_LIBDW
script_tests += tests/gdb/protocol.test
endif
EXTRA_DIST += tests/gdb/protocol.test tests/gdb/protocol.py tests/gdb/real-gdb.test \
	tests/gdb/check
