libstarvax_a_SOURCES += \
	emu/debug/channels.c \
	emu/debug/channels.h \
	emu/debug/debug_info.c \
	emu/debug/debug_info.h \
	emu/debug/debugger.c \
	emu/debug/debugger.h \
	emu/debug/dwarf/dwarf.h \
	emu/debug/frames.c \
	emu/debug/frames.h \
	emu/debug/line_step.c \
	emu/debug/line_step.h \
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
	emu/debug/sites.c \
	emu/debug/sites.h \
	emu/debug/source.c \
	emu/debug/source.h \
	emu/debug/source_text.c \
	emu/debug/source_text.h \
	emu/debug/subject.c \
	emu/debug/subject.h \
	emu/debug/triggers.c \
	emu/debug/triggers.h \
	emu/debug/types.c \
	emu/debug/types.h \
	emu/debug/unwind.c \
	emu/debug/unwind.h \
	emu/debug/value.c \
	emu/debug/value.h \
	emu/debug/watch.c

if HAVE_LIBDW
libstarvax_a_SOURCES += \
	emu/debug/dwarf/evaluate.c \
	emu/debug/dwarf/import.c \
	emu/debug/dwarf/import.h \
	emu/debug/dwarf/lines.c \
	emu/debug/dwarf/scopes.c \
	emu/debug/dwarf/types.c
else
libstarvax_a_SOURCES += emu/debug/dwarf/absent.c
endif

unit_tests += tests/debug/unwind_test
if HAVE_LIBDW
script_tests += tests/debug/source.test tests/debug/compiled.test
endif
EXTRA_DIST += tests/debug/source.test tests/debug/compiled.test tests/debug/damage.py
