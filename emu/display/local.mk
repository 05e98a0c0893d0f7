libstarvax_a_SOURCES += emu/display/display.h emu/display/lesson.h emu/display/sdl/window.h

if HAVE_DISPLAY
libstarvax_a_SOURCES += \
	emu/display/bars.c \
	emu/display/bars.h \
	emu/display/box.h \
	emu/display/canvas.c \
	emu/display/canvas.h \
	emu/display/commands.c \
	emu/display/controls.c \
	emu/display/controls.h \
	emu/display/display.c \
	emu/display/display_state.h \
	emu/display/escapes.c \
	emu/display/escapes.h \
	emu/display/flow_chart.c \
	emu/display/flow_chart.h \
	emu/display/font_files.h \
	emu/display/fonts.c \
	emu/display/fonts.h \
	emu/display/gif_file.c \
	emu/display/gif_file.h \
	emu/display/grid.c \
	emu/display/grid.h \
	emu/display/input.h \
	emu/display/keys.c \
	emu/display/keys.h \
	emu/display/lesson.c \
	emu/display/lesson_bar.c \
	emu/display/lesson_bar.h \
	emu/display/lesson_figures.c \
	emu/display/lesson_figures.h \
	emu/display/lesson_menu.c \
	emu/display/lesson_menu.h \
	emu/display/lesson_player.c \
	emu/display/lesson_player.h \
	emu/display/lesson_script.c \
	emu/display/lesson_script.h \
	emu/display/memory_map.c \
	emu/display/overlays.c \
	emu/display/overlays.h \
	emu/display/paint.c \
	emu/display/panes.h \
	emu/display/plot.c \
	emu/display/plot.h \
	emu/display/png_file.c \
	emu/display/png_file.h \
	emu/display/process_list.c \
	emu/display/scene.c \
	emu/display/scene.h \
	emu/display/selection.c \
	emu/display/selection.h \
	emu/display/tb_panel.c \
	emu/display/terminal.c \
	emu/display/terminal.h \
	emu/display/theme.c \
	emu/display/theme.h \
	emu/display/totals.c \
	emu/display/ui.h \
	emu/display/view_console.c \
	emu/display/view_memory.c \
	emu/display/view_spaces.c \
	emu/display/view_story.c \
	emu/display/view_swap.c \
	emu/display/view_timeline.c \
	emu/display/view_translation.c \
	emu/display/viewport.c \
	emu/display/viewport.h \
	emu/display/views.c \
	emu/display/views.h \
	emu/display/widgets.c \
	emu/display/widgets.h
if !WEB
libstarvax_a_SOURCES += emu/display/font_files.c
endif
else
libstarvax_a_SOURCES += emu/display/absent.c
endif

if HAVE_SDL
libstarvax_a_SOURCES += \
	emu/display/sdl/events.c \
	emu/display/sdl/events.h \
	emu/display/sdl/painter.c \
	emu/display/sdl/painter.h \
	emu/display/sdl/window.c \
	emu/display/sdl/x_server.c \
	emu/display/sdl/x_server.h
script_tests += tests/display/window.test
else
libstarvax_a_SOURCES += emu/display/sdl/absent.c
endif

if HAVE_DISPLAY
unit_tests += tests/display/console_test tests/display/corruption_test tests/display/layout_test \
	tests/display/lessons_test tests/display/viewport_test
tests_libsupport_a_SOURCES += tests/display/flaws.c tests/display/flaws.h
script_tests += tests/display/lessons.test tests/display/screenshot.test
endif
EXTRA_DIST += tests/display/close_window.py tests/bench/display.py

.PHONY: bench-display
bench-display: all
	$(srcdir)/tests/bench/display.py ./starvax$(EXEEXT) $(VIEWS)

# The lessons lie with the bundled guest, whose programs they run.
lesson_files = $(addprefix lessons/,1-translation.lesson 2-demand.lesson 3-clock.lesson \
	4-frames.lesson 5-swap.lesson 6-tables.lesson 7-thrashing.lesson 8-fork.lesson)
EXTRA_DIST += $(lesson_files)
noinst_DATA += guest/lessons.stamp

guest/lessons.stamp: $(lesson_files)
	$(AM_V_GEN)rm -rf guest/lessons && $(MKDIR_P) guest/lessons
	$(AM_V_at)for file in $(lesson_files); do cat $(srcdir)/$$file >guest/$$file; done
	$(AM_V_at)touch $@
