libstarvax_a_SOURCES += \
	emu/host/clock.c emu/host/clock.h \
	emu/host/file.c emu/host/file.h \
	emu/host/file_copy.c emu/host/file_copy.h \
	emu/host/limits.h \
	emu/host/memory.c emu/host/memory.h \
	emu/host/output.c emu/host/output.h \
	emu/host/output_guard.c emu/host/output_guard.h \
	emu/host/path.c emu/host/path.h \
	emu/host/poller.c emu/host/poller.h \
	emu/host/program.c emu/host/program.h \
	emu/host/signals.c emu/host/signals.h \
	emu/host/socket.c emu/host/socket.h \
	emu/host/terminal.c emu/host/terminal.h \
	emu/host/uninterrupted.c emu/host/uninterrupted.h \
	emu/host/workers.c emu/host/workers.h
