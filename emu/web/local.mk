# `make web` builds the page into web/. It configures this same tree again in wasm/, for Emscripten,
# and there WEB is true.

web_sources = \
	emu/web/description.c emu/web/description.h \
	emu/web/font_files.c \
	emu/web/page.c emu/web/page.h \
	emu/web/picture.c emu/web/picture.h \
	emu/web/reallocarray.c \
	emu/web/screen.c emu/web/screen.h \
	emu/web/tools.c emu/web/tools.h \
	emu/web/words.c emu/web/words.h

EXTRA_DIST += $(addprefix emu/web/,assemble.py build-libraries build-program serve.py site) tests/web

if WEB
EXTRA_PROGRAMS += program.mjs
program_mjs_SOURCES = $(web_sources)
program_mjs_LDADD = $(PRODUCT_LIBS)
program_mjs_LDFLAGS = --no-entry -sMODULARIZE -sEXPORT_ES6 -sENVIRONMENT=worker \
	-sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=33554432 -sFORCE_FILESYSTEM -sDYNAMIC_EXECUTION=0 \
	-sEXPORTED_FUNCTIONS=_malloc,_free -sEXPORTED_RUNTIME_METHODS=FS

web-objects: libstarvax.a $(program_mjs_OBJECTS)
else
if HAVE_DISPLAY
# Compiled by `make check` too, so that a change to what it calls shows without Emscripten.
check_LIBRARIES += emu/web/libpage.a
emu_web_libpage_a_SOURCES = $(web_sources)
endif
endif

.PHONY: web web-objects check-web bench-web clean-web
web: guest/system.dsk guest/lessons.stamp
	$(AM_V_GEN)$(srcdir)/emu/web/build-program wasm
	$(AM_V_at)$(srcdir)/emu/web/assemble.py wasm guest "$$($(srcdir)/emu/web/build-libraries)" web

check-web: web
	$(srcdir)/tests/web/run page.test.mjs --test-reporter=tap

bench-web: web
	$(srcdir)/tests/web/run bench.mjs

clean-local: clean-web
clean-web:
	rm -rf wasm web
