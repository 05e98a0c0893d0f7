libstarvax_a_SOURCES += \
	emu/observe/berkeley.c \
	emu/observe/berkeley.h \
	emu/observe/berkeley_probes.c \
	emu/observe/described.c \
	emu/observe/event_names.c \
	emu/observe/events.c \
	emu/observe/events.h \
	emu/observe/executable.c \
	emu/observe/executable.h \
	emu/observe/export.c \
	emu/observe/export.h \
	emu/observe/heat.c \
	emu/observe/heat.h \
	emu/observe/invariants.c \
	emu/observe/invariants.h \
	emu/observe/invariants_mappings.c \
	emu/observe/invariants_maps.c \
	emu/observe/invariants_sharing.c \
	emu/observe/kernel.c \
	emu/observe/kernel.h \
	emu/observe/mappings.c \
	emu/observe/mappings.h \
	emu/observe/model.c \
	emu/observe/model.h \
	emu/observe/observer.c \
	emu/observe/observer.h \
	emu/observe/observer_audit.c \
	emu/observe/observer_explain.c \
	emu/observe/observer_hooks.c \
	emu/observe/observer_record.c \
	emu/observe/observer_state.h \
	emu/observe/phrases.c \
	emu/observe/policies.c \
	emu/observe/policies.h \
	emu/observe/present.c \
	emu/observe/present.h \
	emu/observe/queries.c \
	emu/observe/ring_memory.h \
	emu/observe/scribe.c \
	emu/observe/scribe.h \
	emu/observe/segments.c \
	emu/observe/story.c \
	emu/observe/story.h \
	emu/observe/symbols.c \
	emu/observe/symbols.h \
	emu/observe/timeline.c \
	emu/observe/timeline.h

tests_libsupport_a_SOURCES += tests/observe/guest.c tests/observe/guest.h
unit_tests += tests/observe/invariants_test tests/observe/mappings_test \
	tests/observe/observer_test tests/observe/symbols_test
script_tests += tests/observe/exports.test
