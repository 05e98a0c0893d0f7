libstarvax_a_SOURCES += emu/display/display.h

if HAVE_SDL
libstarvax_a_SOURCES += \
	emu/display/box.h \
	emu/display/canvas.c \
	emu/display/canvas.h \
	emu/display/commands.c \
	emu/display/controls.c \
	emu/display/controls.h \
	emu/display/display.c \
	emu/display/escapes.c \
	emu/display/escapes.h \
	emu/display/flow_chart.c \
	emu/display/fonts.c \
	emu/display/fonts.h \
	emu/display/grid.c \
	emu/display/grid.h \
	emu/display/internal.h \
	emu/display/keys.c \
	emu/display/memory_map.c \
	emu/display/overlays.c \
	emu/display/paint.c \
	emu/display/painter.c \
	emu/display/painter.h \
	emu/display/plot.c \
	emu/display/plot.h \
	emu/display/process_list.c \
	emu/display/scene.c \
	emu/display/scene.h \
	emu/display/selection.c \
	emu/display/tb_panel.c \
	emu/display/terminal.c \
	emu/display/terminal.h \
	emu/display/theme.c \
	emu/display/theme.h \
	emu/display/view_console.c \
	emu/display/view_memory.c \
	emu/display/view_overview.c \
	emu/display/view_spaces.c \
	emu/display/view_story.c \
	emu/display/view_swap.c \
	emu/display/view_timeline.c \
	emu/display/view_translation.c \
	emu/display/widgets.c \
	emu/display/widgets.h \
	emu/display/sdl/window.c \
	emu/display/sdl/window_events.c
else
libstarvax_a_SOURCES += emu/display/absent.c
endif

if HAVE_SDL
unit_tests += tests/display/console_test tests/display/corruption_test tests/display/layout_test
script_tests += tests/display/screenshot.test tests/display/window.test
endif
EXTRA_DIST += tests/display/close_window.py tests/bench/display.py

.PHONY: bench-display
bench-display: all
	$(srcdir)/tests/bench/display.py ./starvax$(EXEEXT) $(VIEWS)
