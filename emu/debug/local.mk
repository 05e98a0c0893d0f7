libstarvax_a_SOURCES += \
	emu/debug/debugger.c \
	emu/debug/debugger.h \
	emu/debug/location.c \
	emu/debug/location.h \
	emu/debug/motion.c \
	emu/debug/motion.h \
	emu/debug/peek.c \
	emu/debug/peek.h \
	emu/debug/points.c \
	emu/debug/points.h \
	emu/debug/programs.c \
	emu/debug/programs.h \
	emu/debug/reverse.c \
	emu/debug/reverse.h \
	emu/debug/subject.c \
	emu/debug/subject.h \
	emu/debug/triggers.c \
	emu/debug/triggers.h \
	emu/debug/unwind.c \
	emu/debug/unwind.h \
	emu/debug/watch.c
