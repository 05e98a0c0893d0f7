libstarvax_a_SOURCES += \
	emu/monitor/c_expression.c \
	emu/monitor/c_expression.h \
	emu/monitor/c_operators.c \
	emu/monitor/c_operators.h \
	emu/monitor/capture.c \
	emu/monitor/capture.h \
	emu/monitor/clauses.c \
	emu/monitor/clauses.h \
	emu/monitor/code.c \
	emu/monitor/code.h \
	emu/monitor/command.c \
	emu/monitor/command.h \
	emu/monitor/commands/code.c \
	emu/monitor/commands/console.c \
	emu/monitor/commands/data.c \
	emu/monitor/commands/devices.c \
	emu/monitor/commands/help.c \
	emu/monitor/commands/kernel.c \
	emu/monitor/commands/mapping.c \
	emu/monitor/commands/running.c \
	emu/monitor/commands/scripts.c \
	emu/monitor/commands/source.c \
	emu/monitor/commands/stopping.c \
	emu/monitor/commands/story.c \
	emu/monitor/commands/teaching.c \
	emu/monitor/commands/time.c \
	emu/monitor/commands/tracing.c \
	emu/monitor/complete.c \
	emu/monitor/complete.h \
	emu/monitor/editor.h \
	emu/monitor/expect.c \
	emu/monitor/expect.h \
	emu/monitor/expression.c \
	emu/monitor/expression.h \
	emu/monitor/frame_text.c \
	emu/monitor/frame_text.h \
	emu/monitor/history.c \
	emu/monitor/hits.c \
	emu/monitor/hits.h \
	emu/monitor/line.c \
	emu/monitor/line.h \
	emu/monitor/monitor.c \
	emu/monitor/monitor.h \
	emu/monitor/names.c \
	emu/monitor/names.h \
	emu/monitor/operators.c \
	emu/monitor/operators.h \
	emu/monitor/paths.c \
	emu/monitor/paths.h \
	emu/monitor/pattern_cost.c \
	emu/monitor/pattern_cost.h \
	emu/monitor/piped.c \
	emu/monitor/profile.c \
	emu/monitor/prompt.c \
	emu/monitor/prompt.h \
	emu/monitor/qualifiers.c \
	emu/monitor/qualifiers.h \
	emu/monitor/released_words.c \
	emu/monitor/released_words.h \
	emu/monitor/report.c \
	emu/monitor/report.h \
	emu/monitor/run.c \
	emu/monitor/run.h \
	emu/monitor/source_places.c \
	emu/monitor/source_places.h \
	emu/monitor/state.h \
	emu/monitor/system_calls.c \
	emu/monitor/system_calls.h \
	emu/monitor/tasks.c \
	emu/monitor/tasks.h \
	emu/monitor/trace.c \
	emu/monitor/tracers.h \
	emu/monitor/value_text.c \
	emu/monitor/value_text.h

if HAVE_READLINE
libstarvax_a_SOURCES += emu/monitor/editor_readline.c
else
libstarvax_a_SOURCES += emu/monitor/readline_absent.c
endif

tests_libsupport_a_SOURCES += tests/monitor/rig.c tests/monitor/rig.h
unit_tests += tests/monitor/abbreviations_test tests/monitor/slices_test
unit_tests += tests/monitor/complete_test tests/monitor/restricted_test tests/monitor/terminal_test
script_tests += tests/monitor/control.test tests/monitor/guest.test tests/monitor/language.test \
	tests/monitor/commands.test tests/monitor/scripts.test
EXTRA_DIST += tests/monitor/common.sh tests/monitor/echo.script doc/examples/overflow.script
