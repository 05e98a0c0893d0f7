libstarvax_a_SOURCES += \
	emu/observe/berkeley.c \
	emu/observe/berkeley.h \
	emu/observe/berkeley_probes.c \
	emu/observe/berkeley_releases.c \
	emu/observe/described.c \
	emu/observe/event_names.c \
	emu/observe/event_source.c \
	emu/observe/event_source.h \
	emu/observe/events.c \
	emu/observe/events.h \
	emu/observe/evictions.c \
	emu/observe/evictions.h \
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
	emu/observe/observer_audit.h \
	emu/observe/observer_explain.c \
	emu/observe/observer_hooks.c \
	emu/observe/observer_hooks.h \
	emu/observe/observer_record.c \
	emu/observe/observer_record.h \
	emu/observe/observer_state.h \
	emu/observe/phrases.c \
	emu/observe/present.c \
	emu/observe/present.h \
	emu/observe/process_log.c \
	emu/observe/process_log.h \
	emu/observe/process_story.c \
	emu/observe/process_story.h \
	emu/observe/queries.c \
	emu/observe/segments.c \
	emu/observe/stored_record.c \
	emu/observe/stored_record.h \
	emu/observe/story.c \
	emu/observe/story.h \
	emu/observe/swap_decision.c \
	emu/observe/swap_decision.h \
	emu/observe/swap_walk.c \
	emu/observe/swap_walk.h \
	emu/observe/symbols.c \
	emu/observe/symbols.h \
	emu/observe/table_lists.c \
	emu/observe/table_lists.h \
	emu/observe/timeline.c \
	emu/observe/timeline.h \
	emu/observe/vocabulary.c \
	emu/observe/vocabulary.h \
	emu/observe/vocabulary_version_1.c

tests_libsupport_a_SOURCES += tests/observe/guest.c tests/observe/guest.h
unit_tests += tests/observe/invariants_test tests/observe/mappings_test \
	tests/observe/observer_test tests/observe/story_test tests/observe/table_test tests/observe/symbols_test
script_tests += tests/observe/explain.test tests/observe/exports.test
